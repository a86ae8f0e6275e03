"""Numba's compiled code as bytes, for `disk_cache`. Import this module within a `compiler_session`."""

from __future__ import annotations

import pickle
import pkgutil
import sys
from collections.abc import Callable
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from mecount.runtime.jit.disk_cache import KernelFiles

# Numba's settings that change the machine code.
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_TOOLCHAIN = (
    sys.version,
    *(library.__version__ for library in (numba, llvmlite, np)),
    *(pkgutil.get_data("mecount.runtime.jit", name) for name in ("compiler.py", "fallback.py")),
)


class KernelCache(NullCache):
    """Takes the place of a dispatcher's own cache. An *overload* is the code for one tuple of types."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._kernel = kernel

    def load_overload(self, arguments: Any, target: Any) -> Any:
        target.refresh()
        code = KernelFiles(self._kernel).load(_variant(arguments, target.codegen()))
        return None if code is None else CompileResult._rebuild(target, *pickle.loads(code))

    def save_overload(self, arguments: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # addresses that hold only in this process
            KernelFiles(self._kernel).save(_variant(arguments, result.codegen), dumps(result._reduce()))


def _variant(arguments: Any, codegen: Any) -> object:
    """All that goes into the machine code besides the kernel's fingerprint."""
    settings = [getattr(config, name, None) for name in _SETTINGS]
    return [*map(_describe_type, arguments)], codegen.magic_tuple(), settings, _TOOLCHAIN


def _describe_type(numba_type: Any) -> object:
    """A Numba type with its fields. A named tuple's name omits them, though their order is compiled in."""
    members = [_describe_type(member) for member in getattr(numba_type, "types", ())]
    return str(numba_type), getattr(numba_type, "fields", None), members
