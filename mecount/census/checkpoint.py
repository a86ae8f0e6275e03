"""Finished shards on disk: JSON lines, only ever appended to. docs/census.md specifies the format."""

from __future__ import annotations

import json
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from math import comb
from typing import Any, BinaryIO

from mecount.census.shard import MAX_SHARDS, Split
from mecount.census.tally import Tally
from mecount.errors import InputError

_FORMAT = "mecount census checkpoint"
_VERSION = 1
_RECORD_START = b'{"shard":'
_LONGEST_HEADER = 4096


class Checkpoint:
    """An open, locked checkpoint. `split` is None while the file is empty.

    Reading changes nothing, so a file that is refused stays as it was.
    """

    def __init__(self, file: BinaryIO, name: str) -> None:
        self.name = name
        self.split: Split | None = None
        self._file = file
        self._intact_bytes = 0
        self._lacks_newline = False
        file.seek(0)
        if header := file.readline(_LONGEST_HEADER):
            self.split = self._parse_header(header)
            self._accept(header)

    def finished_shards(self) -> Iterator[tuple[int, Tally]]:
        """Each stored shard once. Exhaust this before adding to the file."""
        if self.split is None:
            return
        checksums: dict[int, int] = {}
        for number, line in enumerate(self._file, start=2):
            try:
                index, tally, checksum = _parse_record(line, self.split)
            except (ValueError, KeyError, TypeError, RecursionError):
                if _is_torn(line):
                    return
                raise InputError(
                    f"line {number} of the checkpoint {self.name} is damaged: "
                    "delete that line, and its shard will be counted again"
                ) from None
            self._accept(line)
            if index not in checksums:
                checksums[index] = checksum
                yield index, tally
            elif checksums[index] != checksum:
                raise InputError(f"the checkpoint {self.name} has two different counts for shard {index}")

    def begin(self, split: Split) -> None:
        """Make the file ready for `add`: write its header, or cut off a half-written last line."""
        if self.split is None:
            self.split = split
            self._append(_encode({"format": _FORMAT, "version": _VERSION, **asdict(split)}) + b"\n")
            _sync_folder(self.name)
        else:
            self._file.truncate(self._intact_bytes)
            if self._lacks_newline:
                self._append(b"\n")

    def add(self, index: int, tally: Tally) -> None:
        """Store a shard. It is on the disk when this returns."""
        assert self.split is not None
        record = {"shard": index} | {key: list(map(str, row)) for key, row in asdict(tally).items()}
        self._append(_encode(record | {"crc32": _checksum(record, self.split)}) + b"\n")

    def _accept(self, line: bytes) -> None:
        self._intact_bytes += len(line)
        self._lacks_newline = not line.endswith(b"\n")

    def _append(self, data: bytes) -> None:
        # Past the buffer, which would try a failed write again on closing.
        try:
            while data:
                data = data[os.write(self._file.fileno(), data) :]
            os.fsync(self._file.fileno())
        except OSError as error:
            raise InputError(f"cannot write the checkpoint {self.name}: {error.strerror}") from None

    def _parse_header(self, line: bytes) -> Split:
        try:
            header = json.loads(line)
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != _FORMAT:
            raise InputError(f"{self.name} exists and is not a census checkpoint; it was left as it is")
        if header.get("version") != _VERSION:
            raise InputError(
                f"the checkpoint {self.name} has format version {header.get('version')}, "
                f"and this mecount reads version {_VERSION}"
            )
        match header:
            case {"vertices": int(vertices), "shards": int(shards), "geng": str(geng)} if (
                0 < shards <= MAX_SHARDS
            ):
                return Split(vertices, shards, geng)
        raise InputError(f"line 1 of the checkpoint {self.name} is damaged")


@contextmanager
def open_checkpoint(path: str | os.PathLike[str]) -> Iterator[Checkpoint]:
    """Open or create a checkpoint, and keep other runs out of it."""
    name = os.fspath(path)
    if os.path.exists(name) and not os.path.isfile(name):
        raise InputError(f"the checkpoint {name} is not a regular file")
    try:
        file = open(name, "a+b")  # noqa: SIM115 - the caller's own OSErrors must not be caught here
    except OSError as error:
        raise InputError(f"cannot open the checkpoint {name}: {error.strerror}") from None
    with file:
        _lock(file, name)
        yield Checkpoint(file, name)


def _parse_record(line: bytes, split: Split) -> tuple[int, Tally, int]:
    stored = json.loads(line)
    columns = [field.name for field in fields(Tally)]
    record = {key: stored[key] for key in ("shard", *columns)}
    if (
        stored["crc32"] != _checksum(record, split)
        or record["shard"] not in range(split.shards)
        or any(len(record[key]) != comb(split.vertices, 2) + 1 for key in columns)
    ):
        raise ValueError
    return record["shard"], Tally(*(tuple(map(int, record[key])) for key in columns)), stored["crc32"]


def _is_torn(line: bytes) -> bool:
    """Whether a crash can have left this line: the start of a record, perhaps padded with zero bytes."""
    return not line.endswith(b"\n") and _RECORD_START.startswith(line[: len(_RECORD_START)].rstrip(b"\0"))


def _checksum(record: dict[str, Any], split: Split) -> int:
    """It covers the job too, so a line from another checkpoint fails."""
    return zlib.crc32(_encode(asdict(split) | record))


def _encode(value: dict[str, Any]) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _lock(file: BinaryIO, name: str) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise InputError(f"the checkpoint {name} is in use by another census") from None
    except OSError:
        # Some cluster file systems have no locks. A shard that two runs store still counts once.
        pass


def _sync_folder(name: str) -> None:
    """Make a new file's name survive a power cut, where the system allows it."""
    try:
        folder = os.open(os.path.dirname(os.path.abspath(name)), os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
    except OSError:
        pass
