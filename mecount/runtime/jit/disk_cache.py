"""The disk cache of compiled kernels. It does not import Numba, so it is cheap to ask what is stored.

Numba's own cache will not do. It is keyed on the file that defines a kernel, and so serves code that was
built from an older subroutine or constant of another file, and it runs its files unchecked. Here each
*variant* of a kernel (its argument types, processor and compiler) is one file with a checksum, named after
all that went into it.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from mecount.runtime.jit.fingerprint import fingerprint

# A folder keeps this many files, those used last. That leaves room for several versions and processors.
KEPT_FILES = 128
_SUFFIX = ".mecount-kernel"


class KernelFiles:
    """The cached variants of one kernel. A file that cannot be read, or is damaged, counts as absent."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._prefix = f"{kernel.__name__.strip('<>')}-{fingerprint(kernel)[:24]}"
        self._folders = _folders(Path(kernel.__code__.co_filename))

    def exist(self) -> bool:
        """Whether any variant is stored."""
        with suppress(OSError):
            return any(any(folder.glob(f"{self._prefix}-*{_SUFFIX}")) for folder in self._folders)
        return False

    def load(self, variant: object) -> bytes | None:
        """The stored code of a variant, or None. Loading marks the file as recently used."""
        name = self._name(variant)
        for folder in self._folders:
            with suppress(OSError):
                checksum, _, code = (folder / name).read_bytes().partition(b"\n")
                if checksum == _checksum(name, code):
                    with suppress(OSError):
                        os.utime(folder / name)
                    return code
        return None

    def save(self, variant: object, code: bytes) -> None:
        """Store the code in the first folder that can be written, if there is one."""
        name = self._name(variant)
        for folder in self._folders:
            with suppress(OSError):
                _write_atomically(folder / name, _checksum(name, code) + b"\n" + code)
                _remove_old_files(folder)
                return

    def _name(self, variant: object) -> str:
        return f"{self._prefix}-{hashlib.sha256(repr(variant).encode()).hexdigest()[:24]}{_SUFFIX}"


def _write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # If the process dies here, the draft is removed in time like any other old file.
    draft = path.with_name(f"draft-{os.urandom(8).hex()}{_SUFFIX}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_old_files(folder: Path) -> None:
    with suppress(OSError):
        for old in sorted(folder.glob(f"*{_SUFFIX}"), key=os.path.getmtime)[:-KEPT_FILES]:
            old.unlink()


def _folders(source: Path) -> list[Path]:
    """Where to look for the kernels that the file `source` defines, in order of preference."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "mecount")]
    folders = [source.parent / "__pycache__"] if os.path.isfile(source) else []
    home = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    return folders + [Path(home, "mecount")] * os.path.isabs(home)


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).hexdigest().encode()
