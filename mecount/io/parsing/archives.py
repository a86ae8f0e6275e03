"""Zip archives, read within the limit on size."""

from __future__ import annotations

import io
import zipfile

from mecount.io import limits
from mecount.io.origin import show
from mecount.io.parsing.source import Source


class Archive:
    """The limit holds for all the members that are unpacked, together."""

    def __init__(self, source: Source, data: bytes) -> None:
        self._source = source
        self._unpacked = 0
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except Exception:  # a damaged directory gives errors of many types
            raise source.error("the zip archive is damaged or cut short") from None
        self.names = self._zip.namelist()

    def read(self, name: str) -> bytes:
        if name not in self.names:
            raise self._source.error(f"the archive lacks {show(name)}")
        member = self._zip.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack unbounded
            raise self._source.error(f"{show(name)} is packed in a way that neither Excel nor NumPy uses")
        if self._unpacked + member.file_size > limits.MAX_BYTES:
            raise self._source.error(
                f"unpacks to more than {limits.MAX_BYTES // 2**20} MiB, which is the limit"
            )
        self._unpacked += member.file_size
        try:
            with self._zip.open(member) as file:
                return file.read(member.file_size + 1)
        except MemoryError:
            raise
        except Exception:
            raise self._source.error(f"{show(name)} in the archive is damaged or encrypted") from None
