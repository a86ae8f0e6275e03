"""Compiling kernels with the help of Numba's private parts. Import this module within a `compiler_session`.

Left to itself, Numba optimises each subroutine and makes machine code for it, then does both again within
each of its callers, and starts afresh for a caller with other options. Here a subroutine is translated to
LLVM IR once, and only whole kernels are optimised. That takes about a third off the time to compile.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags, compile_extra
from numba.core.registry import CPUDispatcher, cpu_target

from mecount.runtime.jit import fallback
from mecount.runtime.jit.compile_lock import allow_interrupt, compiler_session
from mecount.runtime.jit.fingerprint import fingerprint
from mecount.runtime.jit.serialization import KernelCache
from mecount.runtime.waits import COMPILING, waiting

Function = Callable[..., Any]

_registered: set[Function] = set()
# For each subroutine, its fingerprint and its translation for each tuple of argument types.
_translations: dict[Function, tuple[str, dict[tuple[Any, ...], Any]]] = {}


class Dispatcher(CPUDispatcher):
    """What `numba.njit` would return, but with our pipeline and our disk cache.

    `marked` lists the subroutines and intrinsics that the kernel may call.
    """

    def __init__(self, kernel: Function, marked: Sequence[Function]) -> None:
        options = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        super().__init__(kernel, targetoptions=options, pipeline_class=_KernelCompiler)
        self._cache = KernelCache(kernel)
        for function in marked:
            if function not in _registered:
                _register(function)

    def compile(self, signature: Any) -> Any:
        with compiler_session(), fallback.using_private_interface():
            return super().compile(signature)


class _KernelCompiler(Compiler):
    """Numba's pipeline, which runs only for a kernel that is not in the disk cache."""

    def compile_extra(self, kernel: Function) -> Any:
        allow_interrupt()
        # A notebook may have reloaded a module, and the kernel will be stored under what it sees now.
        for function in [f for f, (digest, _) in _translations.items() if digest != fingerprint(f)]:
            del _translations[function]
        with waiting(COMPILING):
            return super().compile_extra(kernel)


class _LinkedOnly(JITCodeLibrary):
    """The LLVM IR of a subroutine, which gets no machine code of its own and is linked into kernels.

    LLVM's passes on single functions still run on it, since loops are not vectorised without them.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _widened(numba_type: Any) -> Any:
    """int64 for any signed integer, or Numba would translate a subroutine anew for each width and literal."""
    return types.int64 if isinstance(numba_type, types.Integer) and numba_type.signed else numba_type


def _translate(function: Function, arguments: tuple[Any, ...], leaf: bool) -> Any:
    """Numba's `CompileResult` of a subroutine for these argument types."""
    if function not in _translations:
        _translations[function] = fingerprint(function), {}
    _, known = _translations[function]
    arguments = tuple(map(_widened, arguments))
    if arguments not in known:
        allow_interrupt()
        flags = Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.error_model, flags.nrt, flags.forceinline = "numpy", not leaf, leaf
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _LinkedOnly(target.codegen(), function.__name__)
        known[arguments] = compile_extra(typing, target, function, arguments, None, flags, {}, library)
        allow_interrupt()
    return known[arguments]


def _register(function: Function) -> None:
    _registered.add(function)
    leaf = vars(function)["jit_options"].get("leaf")
    # An intrinsic needs nothing private, and only Numba's own way fills in default arguments.
    if leaf is None or function.__defaults__:
        fallback.register(function)
        return

    def signature_for(arguments: tuple[Any, ...]) -> Any:
        # A registration cannot be withdrawn. On None, Numba tries the next one, which is the fallback's.
        return None if function in fallback.registered else _translate(function, arguments, leaf).signature

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translation = _translate(function, signature.args, leaf)
        context.add_linking_libs([translation.library])
        return context.call_internal(builder, translation.fndesc, signature, arguments)

    fallback.register_lowering(function, signature_for, generate)
