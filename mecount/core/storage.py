"""What a running job may ask of a checkpoint. `mecount.execution` implements it, with files.

A checkpoint holds *parts*, which are the named results of finished pieces of a count, and one *snapshot*,
which is a copy of the tables of the piece that is under way.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

if TYPE_CHECKING:
    from numpy.typing import NDArray

# The result of a piece of a count: a row of integers for each modulus, or one exact row.
Rows = list[Sequence[int]]
# A row for each entry, and a column for each modulus. Python integers have no second axis.
Table: TypeAlias = "NDArray[Any]"


class ResumePoint(Protocol):
    """The snapshot of one unfinished piece, and the place to save a newer one."""

    @property
    def position(self) -> int:
        """How far the piece had got when its tables were saved, or 0 for a fresh start."""

    def tables(self) -> Iterator[tuple[int, Table]]:
        """The saved tables with their numbers, oldest first."""

    def save_if_due(self, position: int, alive: Mapping[int, Table]) -> None:
        """Save the tables that are still needed, if it is time for a snapshot.

        A table is written only once, so its number must never be reused for another.
        """

    def append_if_due(self, finished: Sequence[int] | Table) -> None:
        """Save the new entries of a table that only grows, if it is time for a snapshot.

        `tables` gives it back in stretches, each numbered by the index of its first entry.
        """


class Storage(Protocol):
    """An open checkpoint."""

    def rows(self, parts: Sequence[str]) -> Rows | None:
        """The values of these parts, if all of them are stored."""

    def store(self, rows: Mapping[str, Sequence[int]]) -> None:
        """Keep the values of finished parts."""

    def discard(self, parts: Sequence[str]) -> None:
        """Mark stored parts as wrong, so that they are computed again."""

    def snapshot_moduli(self, piece: str) -> Sequence[int]:
        """The moduli for which this piece has a snapshot to resume from."""

    def resume_point(self, piece: str, moduli: Sequence[int]) -> ResumePoint:
        """The snapshot of this piece for these moduli, or a fresh start if there is none."""
