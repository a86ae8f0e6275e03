"""Numba, loaded only when a job repays the second that this takes.

Kernels are plain functions in the subset of Python that Numba compiles. Small jobs run them as they are.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

# Interpreting may cost this much in all (in nanoseconds) before compiled code takes over for good.
INTERPRETER_BUDGET = 600_000_000

_interpreted_work = 0
_unregistered: list[Callable[..., Any]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_lock = threading.Lock()


def popcount(mask: int) -> int:
    """The number of set bits. Compiled code gets the processor's instruction."""
    return int(mask).bit_count()


def subroutine(function: F) -> F:
    """Mark a function that kernels call."""
    vars(function)["jit_options"] = {}
    _unregistered.append(function)
    return function


def leaf_subroutine(function: F) -> F:
    """Mark a function that kernels call and that allocates nothing, so it need not count references."""
    vars(function)["jit_options"] = {"_nrt": False, "forceinline": True}
    _unregistered.append(function)
    return function


def should_interpret(work: int, ahead: int = 0) -> bool:
    """Whether to spend `work` in the interpreter, not load Numba. A yes is charged to the budget.

    `ahead` is what the job will ask for later: it is no use starting unless that fits too.
    """
    global _interpreted_work
    if _compiled or _interpreted_work + work + ahead > INTERPRETER_BUDGET:
        return False
    _interpreted_work += work
    return True


def compiled(kernel: F) -> F:
    """The kernel as machine code that releases the GIL, cached on disk where that is possible."""
    with _lock:
        if kernel not in _compiled:
            import numba
            from numba.extending import register_jitable

            from mecount.runtime.kernel_cache import KernelCache

            while _unregistered:
                function = _unregistered.pop()
                register_jitable(error_model="numpy", **vars(function)["jit_options"])(function)
            dispatcher = numba.njit(kernel, nogil=True, error_model="numpy")
            with suppress(RuntimeError):  # no folder is writable
                dispatcher._cache = KernelCache(kernel)
            _compiled[kernel] = dispatcher
        return cast(F, _compiled[kernel])
