"""Numba, loaded only when a job repays the second that this takes.

Kernels are plain functions in the subset of Python that Numba compiles. Small jobs run them as they are.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])

# Interpreting may cost this much in all (in nanoseconds) before compiled code takes over for good.
INTERPRETER_BUDGET = 600_000_000

_interpreted_work = 0
_unregistered: list[tuple[Callable[..., Any], bool]] = []
_compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
_lock = threading.Lock()


def popcount(mask: int) -> int:
    """The number of set bits. Compiled code gets the processor's instruction."""
    return int(mask).bit_count()


def subroutine(function: F) -> F:
    """Mark a function that kernels call."""
    _unregistered.append((function, True))
    return function


def leaf_subroutine(function: F) -> F:
    """Mark a function that kernels call and that allocates nothing, so it need not count references."""
    _unregistered.append((function, False))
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

            import mecount.intrinsics  # noqa: F401  (teaches Numba `popcount`)

            while _unregistered:
                function, allocates = _unregistered.pop()
                options = {} if allocates else {"_nrt": False, "forceinline": True}
                register_jitable(error_model="numpy", **options)(function)
            try:
                _compiled[kernel] = numba.njit(kernel, nogil=True, error_model="numpy", cache=True)
            except RuntimeError:  # no folder is writable
                _compiled[kernel] = numba.njit(kernel, nogil=True, error_model="numpy")
        return cast(F, _compiled[kernel])
