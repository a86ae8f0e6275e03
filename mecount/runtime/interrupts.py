"""Making sure that Ctrl-C is not lost."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Long enough for a finalizer to return, and too short to notice. If another is running by then, we try again.
_RETRY_SECONDS = 0.01


@contextmanager
def repeating_lost_interrupts() -> Iterator[None]:
    """Send the main thread SIGINT again whenever Python has dropped a KeyboardInterrupt.

    Ctrl-C raises in whatever Python code is running. If that is a finalizer or a callback of the garbage
    collector, as Numba and Dask have many, Python prints "Exception ignored" and carries on. This replaces
    `sys.unraisablehook`, so it is for a program that owns its process, and not for a library call.
    """
    previous, retries = sys.unraisablehook, []

    def hook(unraisable: sys.UnraisableHookArgs) -> None:
        if isinstance(unraisable.exc_value, KeyboardInterrupt):
            # From another thread, since a signal sent here would be raised, and dropped, within this hook.
            retries.append(threading.Timer(_RETRY_SECONDS, _interrupt_main_thread))
            retries[-1].start()
        else:
            previous(unraisable)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = previous
        for retry in retries:  # so that none strikes after the block
            retry.join()


def _interrupt_main_thread() -> None:
    if hasattr(signal, "pthread_kill"):  # which also ends a wait in a system call
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:
        signal.raise_signal(signal.SIGINT)
