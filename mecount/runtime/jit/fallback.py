"""Compiling kernels through Numba's public interface alone. Import this module within a `compiler_session`.

Nothing is cached on disk here. Numba's own cache looks only at the file that defines a kernel, and so would
serve code that was built from an older subroutine or constant of another file.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any

import numba
from numba import types
from numba.extending import lower_builtin, register_jitable, type_callable

from mecount.runtime.jit.compile_lock import compiler_session
from mecount.runtime.waits import COMPILING, waiting

Function = Callable[..., Any]

# The subroutines and intrinsics that `register` has made known to Numba.
registered: set[Function] = set()


class PrivateInterfaceError(Exception):
    """A private part of Numba is gone or has changed. The message is that of the original error."""


@contextmanager
def using_private_interface() -> Iterator[None]:
    """Turn what a changed name or signature in Numba would raise into `PrivateInterfaceError`."""
    try:
        yield
    except (
        ImportError,
        AttributeError,
        TypeError,
        LookupError,
        NameError,
        ValueError,
        RuntimeError,
    ) as error:
        raise PrivateInterfaceError(f"{type(error).__name__}: {error}".splitlines()[0]) from error


class PublicDispatcher:
    """`numba.njit` of a kernel, compiled within a `compiler_session` for each new tuple of argument types."""

    def __init__(self, kernel: Function, marked: Sequence[Function]) -> None:
        for function in marked:
            register(function)
        self._function = numba.njit(kernel, nogil=True, error_model="numpy")
        self.signatures: list[tuple[Any, ...]] = []

    def __call__(self, *arguments: Any) -> Any:
        signature = tuple(map(numba.typeof, arguments))
        if signature not in self.signatures:
            with compiler_session(), waiting(COMPILING):
                self._function.compile(signature)
                self.signatures.append(signature)
        return self._function(*arguments)


def register(function: Function) -> None:
    """Let kernels call a function that is marked as a subroutine or an intrinsic."""
    if function not in registered:
        registered.add(function)
        options = vars(function)["jit_options"]
        if "leaf" in options:
            register_jitable(error_model="numpy", forceinline=options["leaf"])(function)
        else:
            _register_intrinsic(function, **options)


def register_lowering(function: Function, signature_for: Function, generate: Function) -> None:
    """Tell Numba the type of a call to `function`, from its arguments' types, and how to emit its LLVM IR."""

    # Numba matches a call's arguments to the parameters of the typer, which `wraps` makes the function's.
    @wraps(function)
    def typer(*arguments: Any, **keywords: Any) -> Any:
        return signature_for(inspect.signature(function).bind(*arguments, **keywords).args)

    type_callable(function)(lambda _context: typer)
    lower_builtin(function, types.VarArg(types.Any))(generate)


def _register_intrinsic(function: Function, generate: Function, results: int) -> None:
    returned = types.int64 if results == 1 else types.UniTuple(types.int64, results)

    def generate_results(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        words = generate(builder, *arguments)
        return words[0] if results == 1 else context.make_tuple(builder, returned, words)

    register_lowering(function, lambda arguments: returned(*[types.int64] * len(arguments)), generate_results)
