"""Machine code on disk, in the folder that Numba chooses. Import this module within a `compiler_session`.

Numba's own files will not do. They are keyed on the file that defines a kernel, and so serve code that was
built from an older subroutine or constant of another file; and they are run unchecked. Here each kernel has
one file for each signature and processor, named after all that went into it, and with a checksum.
"""

from __future__ import annotations

import hashlib
import os
import pickle
import pkgutil
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import config
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from mecount.runtime.fingerprint import fingerprint

# A folder keeps this many files, those used last. That leaves room for several versions and processors.
KEPT_FILES = 64
_SUFFIX = ".mecount-kernel"
_SETTINGS = ("OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_TOOLCHAIN = (
    sys.version,
    *(library.__version__ for library in (numba, llvmlite, np)),
    pkgutil.get_data("mecount.runtime", "compiler.py"),
)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def _describe_type(numba_type: Any) -> object:
    """The name of a named tuple's type leaves out its fields, whose order is compiled in."""
    members = [_describe_type(member) for member in getattr(numba_type, "types", ())]
    return str(numba_type), getattr(numba_type, "fields", None), members


class _Files:
    """Takes the place of Numba's index and data files. A file that cannot be read or written is a miss."""

    def __init__(self, folder: str, kernel: Callable[..., Any]) -> None:
        self._folder, self._kernel = Path(folder), kernel

    def _prefix(self) -> str:
        settings = [getattr(config, name, None) for name in _SETTINGS]
        return (
            f"{self._kernel.__name__.strip('<>')}-{_digest(fingerprint(self._kernel), _TOOLCHAIN, settings)}"
        )

    def _path(self, key: tuple[Any, ...]) -> Path:
        arguments, processor, *_ = key
        return (
            self._folder / f"{self._prefix()}-{_digest(*map(_describe_type, arguments), processor)}{_SUFFIX}"
        )

    def exist(self) -> bool:
        return any(self._folder.glob(f"{self._prefix()}-*{_SUFFIX}"))

    def load(self, key: tuple[Any, ...]) -> Any:
        path = self._path(key)
        try:
            checksum, _, payload = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != _checksum(path, payload):
            return None
        with suppress(OSError):
            os.utime(path)
        return pickle.loads(payload)

    def save(self, key: tuple[Any, ...], code: Any) -> None:
        path, payload = self._path(key), dumps(code)
        # If the process dies here, the draft is pruned in time like any other file.
        draft = self._folder / f"draft-{uuid.uuid4().hex}{_SUFFIX}"
        try:
            draft.write_bytes(_checksum(path, payload) + b"\n" + payload)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        by_last_use = sorted(self._folder.glob(f"*{_SUFFIX}"), key=os.path.getmtime)
        for old in by_last_use[:-KEPT_FILES]:
            old.unlink(missing_ok=True)


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).hexdigest().encode()


class KernelCache(FunctionCache):
    """Raises `RuntimeError` if no folder is writable."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        super().__init__(kernel)
        self._cache_file = _Files(self.cache_path, kernel)

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(OSError):  # the folder is full or gone
            super().save_overload(signature, result)


def is_stored(kernel: Callable[..., Any]) -> bool:
    """Whether the kernel is likely to load without compiling."""
    try:
        return KernelCache(kernel)._cache_file.exist()
    except (RuntimeError, OSError):
        return False
