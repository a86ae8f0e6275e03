"""Just-in-time compilation with Numba, and the decision whether a job is long enough to need it.

A *kernel* is a plain function in the subset of Python that Numba compiles, and a *subroutine* is a function
that kernels call. A small job runs them as they are, and never imports Numba. A larger one calls
`compiled(kernel)`. *Work* is predicted time, in nanoseconds.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeVar, cast

from mecount.runtime.jit.compile_lock import compiler_session

Kernel = Callable[..., Any]
F = TypeVar("F", bound=Kernel)

# The measured cost of importing Numba and loading a first kernel from disk. Further kernels cost little.
LOADING_WORK = 600_000_000
# A job that would spend this long in the interpreter compiles the kernels that it lacks. Compiling takes
# longer than that, but only once. A shorter job is at most twice as slow as it would be with its kernels.
COMPILING_THRESHOLD = 2_000_000_000

# The work that this process has done in the interpreter: in all, and in place of each group of kernels.
_interpreted_work = 0
_spent_instead: Counter[tuple[Kernel, ...]] = Counter()
# Every subroutine and intrinsic, for the compiler to register with Numba once that is loaded.
_marked: list[Kernel] = []
_compiled: dict[Kernel, Kernel] = {}


def _mark(function: F, **options: Any) -> F:
    vars(function)["jit_options"] = options
    _marked.append(function)
    return function


def subroutine(function: F) -> F:
    """Mark a function as one that kernels may call. It must not recurse."""
    return _mark(function, leaf=False)


def leaf_subroutine(function: F) -> F:
    """Mark a subroutine that allocates no array. It is inlined, and spared Numba's reference counting."""
    return _mark(function, leaf=True)


def intrinsic(generate: Callable[..., Any], results: int = 1) -> Callable[[F], F]:
    """Mark a function of int64 arguments that compiled code replaces by a few processor instructions.

    The interpreter runs the function's own body. The compiler calls `generate(builder, *arguments)` with
    llvmlite's IRBuilder, and gets a list of `results` int64 values.
    """
    return lambda function: _mark(function, generate=generate, results=results)


@intrinsic(lambda builder, mask: [builder.ctpop(mask)])
def popcount(mask: int) -> int:
    """The number of set bits."""
    return int(mask).bit_count()


def compiled(kernel: F) -> F:
    """The kernel as machine code that releases the GIL.

    At its first call the code is loaded from the disk cache, or else compiled and stored there.
    """
    if kernel not in _compiled:
        with compiler_session():
            from mecount.runtime.jit.dispatch import CompiledKernel

            if kernel not in _compiled:
                _compiled[kernel] = CompiledKernel(kernel, _marked)
    return cast(F, _compiled[kernel])


def should_interpret(work: int, ahead: int = 0, kernels: Sequence[Kernel] = ()) -> bool:
    """Whether to do `work` in the interpreter, and not load or compile the `kernels` that would spare it.

    `ahead` is what the same job will ask for later. Work that was interpreted earlier in this process counts
    too, so that many small jobs end up compiled. Whether to compile never depends on earlier processes, so
    a job compiles in its first run or not at all.

    The answer depends on what the disk cache holds, so it must never change a result.
    """
    global _interpreted_work
    group, loading = tuple(kernels), 0 if _compiled else LOADING_WORK
    if _interpreted_work + work + ahead >= loading and (
        _spent_instead[group] + work + ahead >= COMPILING_THRESHOLD
        or all(kernel in _compiled or _is_on_disk(kernel) for kernel in group)
    ):
        return False
    _interpreted_work += work
    _spent_instead[group] += work
    return True


def interpreted_or_compiled(kernel: F, work: int, ahead: int = 0) -> F:
    """The kernel itself or its machine code, as `should_interpret` decides."""
    return kernel if should_interpret(work, ahead, [kernel]) else compiled(kernel)


def compile_if_worthwhile(work: int, kernels: Sequence[Kernel]) -> None:
    """Choose machine code now if the coming calls add up to enough `work`, so that none is interpreted."""
    if not should_interpret(0, work, kernels):
        for kernel in kernels:
            compiled(kernel)


def kernels_on_disk() -> dict[Kernel, bool]:
    """For each kernel that this process has asked machine code for, whether the disk cache holds it now."""
    _is_on_disk.cache_clear()
    return {kernel: _is_on_disk(kernel) for kernel in _compiled}


@cache
def _is_on_disk(kernel: Kernel) -> bool:
    from mecount.runtime.jit.disk_cache import KernelFiles

    return KernelFiles(kernel).exist()
