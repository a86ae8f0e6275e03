"""The lock around Numba's compiler, which also shields it from forks, Ctrl-C and Numba's own settings.

All use of the compiler happens within a `compiler_session`.
"""

from __future__ import annotations

import gc
import logging  # noqa: F401 - see the end of this file
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

from mecount.errors import TooLargeError
from mecount.runtime.limits import LIBRARY_ADDRESSES, address_space
from mecount.runtime.units import format_bytes

# A fork waits this long for a compilation in another thread. Any of our kernels compiles in less.
_FORK_PATIENCE_SECONDS = 20

_lock = threading.RLock()
_held_for_fork = threading.local()
_cancellations = 0
# While a session is open: the number of cancellations before it began, and its postponed Ctrl-C.
_session: tuple[int, list[Callable[[], object]]] | None = None


@contextmanager
def compiler_session() -> Iterator[None]:
    """Import Numba, and let one thread at a time use its compiler. Sessions may nest.

    Ctrl-C is postponed until `allow_interrupt` is called or the outermost session ends.
    """
    global _session
    cancellations = _cancellations
    with _lock, ExitStack() as undo:
        if _session is None:
            postponed: list[Callable[[], object]] = []
            undo.callback(_deliver, postponed)
            undo.enter_context(_postponing_interrupts(postponed))
            _session = cancellations, postponed
            undo.callback(_end_session)
            if gc.isenabled():  # the compiler makes many objects and little garbage
                gc.disable()
                undo.callback(gc.enable)
            undo.enter_context(_usable_numba())
        yield


def allow_interrupt() -> None:
    """Mark a point where the compiler can safely stop: a postponed Ctrl-C is raised here."""
    if _session is not None:
        cancellations, postponed = _session
        _deliver(postponed)
        if cancellations != _cancellations:
            raise KeyboardInterrupt


def cancel_compilation() -> None:
    """Stop what other threads are compiling or waiting to compile, since Python waits for them at exit."""
    global _cancellations
    _cancellations += 1


def _end_session() -> None:
    global _session
    _session = None


def _deliver(postponed: list[Callable[[], object]]) -> None:
    if postponed:
        handle = postponed[0]
        postponed.clear()
        handle()


@contextmanager
def _postponing_interrupts(postponed: list[Callable[[], object]]) -> Iterator[None]:
    """Collect the calls of the SIGINT handler in `postponed`, to be made later.

    Python swallows an exception in one of LLVM's callbacks or finalizers, which would lose the Ctrl-C and
    leave a broken kernel.
    """
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: postponed.append(partial(handler, *arguments)))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


@contextmanager
def _usable_numba() -> Iterator[None]:
    """Import Numba, and override NUMBA_DISABLE_JIT, under which a job of seconds would take hours."""
    if "numba" not in sys.modules:
        _prepare_import()
    from numba import config

    # Numba reads its environment again before it compiles, which would undo the override.
    getattr(config, "reload_config", lambda: None)()
    disabled, config.DISABLE_JIT = config.DISABLE_JIT, False
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled


def _prepare_import() -> None:
    threads = os.environ.get("NUMBA_NUM_THREADS", "1").strip()
    if not (threads.isdecimal() and int(threads) > 0):
        del os.environ["NUMBA_NUM_THREADS"]  # with such a value, nobody could import Numba
    # LLVM would abort the process.
    if (space := address_space()) is not None and space < LIBRARY_ADDRESSES:
        raise TooLargeError(
            f"this job needs Numba, and so {format_bytes(LIBRARY_ADDRESSES)} of address space; "
            f"`ulimit -v` allows {format_bytes(space)}"
        )


def _numba_lock_owners() -> list[Any]:
    """The objects that hold Numba's and LLVM's own locks, under which the user's functions compile too."""
    compiler = getattr(sys.modules.get("numba.core.compiler_lock"), "global_compiler_lock", None)
    llvm = getattr(getattr(sys.modules.get("llvmlite.binding.ffi"), "lib", None), "_lock", None)
    return [owner for owner in (compiler, llvm) if hasattr(owner, "_lock")]


def _before_fork() -> None:
    """Wait for the compiler, or a child would inherit it half changed, with locks that nobody releases."""
    _held_for_fork.locks = held = []
    if _lock.acquire(timeout=_FORK_PATIENCE_SECONDS):
        held.append(_lock)
    for owner in _numba_lock_owners():
        if owner._lock.acquire(timeout=_FORK_PATIENCE_SECONDS):
            held.append(owner._lock)


def _after_fork_in_parent() -> None:
    for lock in reversed(_held_for_fork.locks):
        lock.release()


def _after_fork_in_child() -> None:
    global _lock
    if _lock not in _held_for_fork.locks:
        _lock = threading.RLock()
        _end_session()
    for owner in _numba_lock_owners():
        if owner._lock not in _held_for_fork.locks:
            owner._lock = threading.RLock()
    _after_fork_in_parent()


if hasattr(os, "register_at_fork"):
    # The last hook registered runs first. That of `logging` takes a lock which the compiler needs to finish.
    os.register_at_fork(
        before=_before_fork, after_in_parent=_after_fork_in_parent, after_in_child=_after_fork_in_child
    )
