"""Numba, loaded only when a job repays the second that this takes, or the several that compiling takes.

Kernels are plain functions in the subset of Python that Numba compiles. Small jobs run them as they are.
All work here is in nanoseconds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar, cast

from mecount.runtime.jit.compile_lock import compiler_session

Kernel = Callable[..., Any]
F = TypeVar("F", bound=Kernel)

# What it costs to load Numba, and to compile a kernel: so much for each, and for each byte of its bytecode.
LOADING_WORK = 600_000_000
_KERNEL_WORK, _BYTE_WORK = 300_000_000, 350_000
_TALLY_UNIT = 100_000_000

# The work spent in the interpreter: in all, and in place of each group of kernels.
_interpreted_work = 0
_spent_instead: Counter[tuple[Kernel, ...]] = Counter()
_unregistered: list[Kernel] = []
_compiled: dict[Kernel, Kernel] = {}


def _marked(function: F, **options: Any) -> F:
    vars(function)["jit_options"] = options
    _unregistered.append(function)
    return function


def subroutine(function: F) -> F:
    """Mark a function that kernels call. It must not recurse."""
    return _marked(function, leaf=False)


def leaf_subroutine(function: F) -> F:
    """Mark a subroutine that allocates nothing, so that it need not count references and is inlined."""
    return _marked(function, leaf=True)


def intrinsic(generate: Callable[..., Any], results: int = 1) -> Callable[[F], F]:
    """Mark a function from signed words to `results` of them, for which compiled code has its own LLVM IR.

    `generate(builder, *arguments)` gets llvmlite's IRBuilder, and returns a list of the results.
    """
    return lambda function: _marked(function, generate=generate, results=results)


@intrinsic(lambda builder, mask: [builder.ctpop(mask)])
def popcount(mask: int) -> int:
    """The number of set bits."""
    return int(mask).bit_count()


def compiled(kernel: F) -> F:
    """The kernel as machine code that releases the GIL, cached on disk where that is possible.

    It is compiled or loaded at its first call.
    """
    if kernel not in _compiled:
        with compiler_session():
            from mecount.runtime.jit.compiler import Dispatcher

            if kernel not in _compiled:
                _compiled[kernel] = Dispatcher(kernel, _unregistered)
    return cast(F, _compiled[kernel])


def should_interpret(work: int, ahead: int = 0, kernels: Sequence[Kernel] = ()) -> bool:
    """Whether `work` in the interpreter is cheaper than getting the `kernels` that would spare it.

    Each yes counts against later ones, so that many jobs, or many runs, end up compiled. `ahead` is what
    the job will ask for later: it is no use starting unless that fits as well. The answer depends on the
    state of the disk cache, so it must never change a result.
    """
    global _interpreted_work
    group, loading = tuple(kernels), 0 if _compiled else LOADING_WORK
    if _interpreted_work + work + ahead >= loading:
        missing = [kernel for kernel in group if kernel not in _compiled and _compiling_work(kernel)]
        compiling = sum(map(_compiling_work, missing))
        if not missing or _spent_instead[group] + work + ahead >= loading + compiling:
            return False
        _tally(missing, _spent_instead[group], work)
    _interpreted_work += work
    _spent_instead[group] += work
    return True


def interpreted_or_compiled(kernel: F, work: int, ahead: int = 0) -> F:
    """The kernel itself or its machine code, for calls that would take `work` in the interpreter."""
    return kernel if should_interpret(work, ahead, [kernel]) else compiled(kernel)


def compile_if_worthwhile(work: int, kernels: Sequence[Kernel]) -> None:
    """Settle on machine code now if the coming calls, of `work` in all, would get there one by one."""
    if not should_interpret(0, work, kernels):
        for kernel in kernels:
            compiled(kernel)


@cache
def _compiling_work(kernel: Kernel) -> int:
    """What compiling would cost, less what earlier processes have spent on doing without it."""
    from mecount.runtime.jit.disk_cache import KernelFiles
    from mecount.runtime.jit.fingerprint import bytecode_size

    if (files := KernelFiles(kernel)).exist():
        return 0
    return max(0, _KERNEL_WORK + _BYTE_WORK * bytecode_size(kernel) - _TALLY_UNIT * files.tally())


def _tally(kernels: Sequence[Kernel], before: int, work: int) -> None:
    """Note on disk that the interpreter stands in for these kernels, so that a repeated job gets them."""
    from mecount.runtime.jit.disk_cache import KernelFiles

    share = _TALLY_UNIT * len(kernels)
    if units := (before + work) // share - before // share:
        for kernel in kernels:
            KernelFiles(kernel).add_to_tally(units)
