"""How Numba compiles kernels and what they call. Import this module within a `compiler_session`.

Left to itself, Numba optimises each subroutine and makes machine code for it, then does both again within
each of its callers, and starts afresh for a caller with other options. Here a subroutine is translated once,
and only whole kernels are optimised. That takes about a quarter off the time to compile.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, Flags, compile_extra
from numba.core.registry import CPUDispatcher, cpu_target
from numba.extending import lower_builtin, register_jitable, type_callable

from mecount.runtime.jit.compile_lock import allow_interrupt, compiler_session
from mecount.runtime.jit.fingerprint import fingerprint
from mecount.runtime.jit.serialization import KernelCache
from mecount.runtime.waits import COMPILING, waiting

Function = Callable[..., Any]

# For each subroutine, its fingerprint and its translation for each tuple of argument types.
_translations: dict[Function, tuple[str, dict[tuple[Any, ...], Any]]] = {}


class Dispatcher(CPUDispatcher):
    """What `numba.njit` returns. `unregistered` collects the marked functions that Numba has yet to learn."""

    def __init__(self, kernel: Function, unregistered: list[Function]) -> None:
        options = {"nopython": True, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        super().__init__(kernel, targetoptions=options, pipeline_class=_KernelCompiler)
        self._unregistered = unregistered
        self._cache = KernelCache(kernel)

    def compile(self, signature: Any) -> Any:
        with compiler_session():
            while self._unregistered:
                function = self._unregistered.pop()
                options = vars(function)["jit_options"]
                (_register_subroutine if "leaf" in options else _register_intrinsic)(function, **options)
            return super().compile(signature)


class _KernelCompiler(Compiler):
    def compile_extra(self, kernel: Function) -> Any:
        allow_interrupt()
        # A notebook may have reloaded a module, and the kernel will be stored under what it sees now.
        for function in [f for f, (digest, _) in _translations.items() if digest != fingerprint(f)]:
            del _translations[function]
        with waiting(COMPILING):
            return super().compile_extra(kernel)


class _LinkedOnly(JITCodeLibrary):
    """LLVM IR that runs only as part of a kernel. Its function passes stay: vectorising depends on them."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _translate(function: Function, arguments: tuple[Any, ...], leaf: bool) -> Any:
    if function not in _translations:
        _translations[function] = fingerprint(function), {}
    _, known = _translations[function]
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


def _register(function: Function, signature_for: Function, generate: Function) -> None:
    # Numba matches a call's arguments to the parameters of the typer, which `wraps` makes the function's.
    @wraps(function)
    def typer(*arguments: Any, **keywords: Any) -> Any:
        return signature_for(inspect.signature(function).bind(*arguments, **keywords).args)

    type_callable(function)(lambda _context: typer)
    lower_builtin(function, types.VarArg(types.Any))(generate)


def _register_subroutine(function: Function, leaf: bool) -> None:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translation = _translate(function, signature.args, leaf)
        context.add_linking_libs([translation.library])
        return context.call_internal(builder, translation.fndesc, signature, arguments)

    if function.__defaults__:  # only Numba's own way fills them in
        register_jitable(error_model="numpy", _nrt=not leaf, forceinline=leaf)(function)
    else:
        _register(function, lambda arguments: _translate(function, arguments, leaf).signature, generate)


def _register_intrinsic(function: Function, generate: Function, results: int) -> None:
    returned = types.int64 if results == 1 else types.UniTuple(types.int64, results)

    def generate_results(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        words = generate(builder, *arguments)
        return words[0] if results == 1 else context.make_tuple(builder, returned, words)

    _register(function, lambda arguments: returned(*[types.int64] * len(arguments)), generate_results)
