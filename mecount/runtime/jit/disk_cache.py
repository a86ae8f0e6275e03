"""Machine code on disk. Nothing here imports Numba, so asking what is stored costs next to nothing.

Numba's own files will not do. They are keyed on the file that defines a kernel, and so serve code that was
built from an older subroutine or constant of another file; and they are run unchecked. Here each variant of
a kernel is one file, named after all that went into it, and with a checksum.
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
_TALLY = "tally"


class KernelFiles:
    """The files of a kernel as it is now. One that cannot be read or written counts as absent."""

    def __init__(self, kernel: Callable[..., Any]) -> None:
        self._prefix = f"{kernel.__name__.strip('<>')}-{fingerprint(kernel)[:24]}"
        self._folders = _folders(Path(kernel.__code__.co_filename))

    def exist(self) -> bool:
        with suppress(OSError):
            return any(any(folder.glob(f"{self._prefix}-*{_SUFFIX}")) for folder in self._folders)
        return False

    def load(self, variant: object) -> bytes | None:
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
        name = self._name(variant)

        def write(folder: Path) -> None:
            # If the process dies here, the draft is pruned in time like any other file.
            draft = folder / f"draft-{os.urandom(8).hex()}{_SUFFIX}"
            try:
                draft.write_bytes(_checksum(name, code) + b"\n" + code)
                draft.replace(folder / name)
            finally:
                draft.unlink(missing_ok=True)

        self._write(write)

    def tally(self) -> int:
        """A number that all processes add to. It is the length of a file, which no race or damage upsets."""
        paths = [folder / f"{self._prefix}.{_TALLY}{_SUFFIX}" for folder in self._folders]
        return sum(os.path.getsize(path) for path in paths if os.path.isfile(path))

    def add_to_tally(self, amount: int) -> None:
        def append(folder: Path) -> None:
            with open(folder / f"{self._prefix}.{_TALLY}{_SUFFIX}", "ab") as file:
                file.write(b"." * amount)

        self._write(append)

    def _name(self, variant: object) -> str:
        return f"{self._prefix}-{hashlib.sha256(repr(variant).encode()).hexdigest()[:24]}{_SUFFIX}"

    def _write(self, write: Callable[[Path], None]) -> None:
        """In the first folder that takes it."""
        for folder in self._folders:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                write(folder)
            except OSError:
                continue
            with suppress(OSError):
                for old in sorted(folder.glob(f"*{_SUFFIX}"), key=os.path.getmtime)[:-KEPT_FILES]:
                    old.unlink()
            return


def _folders(source: Path) -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "mecount")]
    folders = [source.parent / "__pycache__"] if os.path.isfile(source) else []
    home = (
        os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    )
    return folders + [Path(home, "mecount")] * os.path.isabs(home)


def _checksum(name: str, code: bytes) -> bytes:
    return hashlib.sha256(name.encode() + code).hexdigest().encode()
