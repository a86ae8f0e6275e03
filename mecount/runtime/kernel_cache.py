"""Numba's disk cache, keyed on all that a kernel can see. Importing this module imports Numba.

Numba itself looks only at the file that defines a kernel, and so would serve machine code that was built
from an older subroutine or constant of another file.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from mecount.runtime import intrinsics


def fingerprint(kernel: Callable[..., Any]) -> str:
    """A digest of the kernel, and of every function and constant that it names, however indirectly.

    It is taken from the loaded objects, because their files may have changed since they were imported.
    """
    # Numba reaches an overload through a registry, not by name.
    overloads = [value for value in vars(intrinsics).values() if _is_defined_in(value, intrinsics)]
    return hashlib.sha256("\n".join(_describe((kernel, *overloads), set())).encode()).hexdigest()


def _is_defined_in(value: object, module: ModuleType) -> bool:
    return isinstance(value, FunctionType) and value.__module__ == module.__name__


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    value = getattr(value, "_defn", value)  # the function behind an intrinsic
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen and value.__module__.partition(".")[0] not in ("numpy", "numba", "typing"):
            seen.add(value)
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            yield from _describe((value.__code__, value.__defaults__, vars(value), *cells), seen)
            yield from _describe(_named(value.__code__, value.__globals__), seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, tuple | list | dict):
        yield f"{type(value).__name__} of {len(value)}"
        for item in value.items() if isinstance(value, dict) else value:
            yield from _describe(item, seen)
    elif isinstance(value, ModuleType):
        yield f"{value.__name__} {vars(value).get('__version__')}"
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    elif isinstance(value, type):
        yield repr((value, getattr(value, "_fields", None), getattr(value, "_field_defaults", None)))
    else:
        yield repr(value)


def _named(code: CodeType, scope: dict[str, Any]) -> list[Any]:
    """The globals that the code names, and what it takes from modules of this package among them."""
    found = [scope[name] for name in code.co_names if name in scope]
    modules = [each for each in found if isinstance(each, ModuleType) and each.__name__.startswith("mecount")]
    found += [vars(module)[name] for module in modules for name in code.co_names if name in vars(module)]
    return found + [_named(inner, scope) for inner in code.co_consts if isinstance(inner, CodeType)]


class KernelCache(FunctionCache):
    """The fingerprint is in the file names, so two versions that share a folder never mix their files."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        super().__init__(kernel)
        digest = fingerprint(kernel)
        name = f"{kernel.__module__}.{kernel.__qualname__}-{digest[:20]}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, digest)
