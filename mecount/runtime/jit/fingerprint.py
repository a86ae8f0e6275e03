"""The key of a kernel in the disk cache: a hash of every function and constant that it uses.

Those that it reaches only through subroutines count too. The hash is taken from the loaded objects, because
their files may have changed since they were imported.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# Numba has its own code for what these hold, so only their versions matter.
_LIBRARIES = ("builtins", "llvmlite", "math", "numba", "numpy", "typing")


def fingerprint(kernel: Callable[..., Any]) -> str:
    """A digest that changes with anything of ours that goes into the kernel's machine code."""
    return hashlib.sha256("\n".join(_describe(kernel, set())).encode()).hexdigest()


def _is_library(module_name: str | None) -> bool:
    return (module_name or "").partition(".")[0] in _LIBRARIES


def _describe(value: Any, seen: set[FunctionType]) -> Iterator[str]:
    """Lines of text that identify a value and all that it refers to. `seen` stops cycles."""
    if isinstance(value, ModuleType):
        yield value.__name__
        return
    for wrapped in "_defn", "py_func":  # the function behind an intrinsic or a dispatcher
        value = getattr(value, wrapped, value)
    if isinstance(value, FunctionType):
        yield f"{value.__module__}.{value.__qualname__}"
        if value not in seen and not _is_library(value.__module__):
            seen.add(value)
            code, cells = value.__code__, [cell.cell_contents for cell in value.__closure__ or ()]
            named = _named(code, value.__globals__, cells)
            yield from _describe((code, value.__defaults__, value.__kwdefaults__, vars(value), named), seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, tuple | list | dict):
        yield f"{type(value).__name__} {getattr(value, '_fields', len(value))}"
        for item in value.items() if isinstance(value, dict) else value:
            yield from _describe(item, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.strides, value.tobytes()))
    elif isinstance(value, type):  # a named tuple's fields, or an enumeration's members
        yield repr(
            [value, *(getattr(value, name, None) for name in ("_fields", "_field_defaults", "__members__"))]
        )
    else:
        yield repr(value)


def _names(code: CodeType) -> list[str]:
    inner = [name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each)]
    return [*code.co_names, *inner]


def _named(code: CodeType, scope: dict[str, Any], cells: list[Any]) -> list[Any]:
    """The values that code can refer to: its closure's cells, globals, and attributes of our modules."""
    names = _names(code)
    found = cells + [scope[name] for name in names if name in scope]
    opened = set()
    for each in found:  # grows, for `package.module.CONSTANT`
        if isinstance(each, ModuleType) and each not in opened and not _is_library(each.__name__):
            opened.add(each)
            found += [vars(each)[name] for name in names if name in vars(each)]
    return found
