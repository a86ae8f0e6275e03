"""Finished shards on disk. docs/census.md specifies the format."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from math import comb

from mecount.census.shard import MAX_SHARDS, Split
from mecount.census.tally import Tally
from mecount.execution.journal import Fields, Journal, JournalFormat, open_journal

_COLUMNS = ("graphs", "labelled", "mecs", "dags")
_FORMAT = JournalFormat("census", 1, ("vertices", "shards", "geng"), ("shard", *_COLUMNS))


class ShardStore:
    """The journal of a census. `split` is None until the file has a header."""

    def __init__(self, journal: Journal) -> None:
        self.name = journal.name
        self._journal = journal
        self.split: Split | None
        match journal.header:
            case None:
                self.split = None
            case {"vertices": int(vertices), "shards": int(shards), "geng": str(geng)} if (
                vertices > 0 and 0 < shards <= MAX_SHARDS
            ):
                self.split = Split(vertices, shards, geng)
            case _:
                raise journal.damage(1)

    def finished_shards(self) -> Iterator[tuple[int, Tally]]:
        """Each stored shard once. Exhaust this before adding to the file."""
        return self._journal.records(self._parse)

    def begin(self, split: Split) -> None:
        """Make the file ready for `add`."""
        self.split = split
        self._journal.begin(asdict(split))

    def add(self, index: int, tally: Tally) -> None:
        """Store a shard. It is on the disk when this returns."""
        self._journal.add({"shard": index} | {key: list(map(str, row)) for key, row in asdict(tally).items()})

    def _parse(self, record: Fields) -> tuple[int, Tally]:
        assert self.split is not None
        bins = comb(self.split.vertices, 2) + 1
        if record["shard"] not in range(self.split.shards) or any(
            len(record[key]) != bins for key in _COLUMNS
        ):
            raise ValueError
        return record["shard"], Tally(*(tuple(map(int, record[key])) for key in _COLUMNS))


@contextmanager
def open_checkpoint(path: str | os.PathLike[str]) -> Iterator[ShardStore]:
    """Open or create a checkpoint, and keep other runs out of it."""
    with open_journal(path, _FORMAT) as journal:
        yield ShardStore(journal)
