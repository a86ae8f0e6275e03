"""What a running job may ask of a checkpoint. `mecount.execution` implements it, with files."""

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
    """The saved tables of one unfinished pass, and the place to save newer ones."""

    @property
    def position(self) -> int:
        """How far the pass had got when its tables were saved, or 0 for a fresh start."""

    def tables(self) -> Iterator[tuple[int, Table]]:
        """The saved tables with their numbers, oldest first."""

    def save_if_due(self, position: int, alive: Mapping[int, Table]) -> None:
        """Save these tables if a snapshot is due. A number must always mean the same table."""

    def append_if_due(self, finished: Sequence[int] | Table) -> None:
        """The same for one table that only grows. Its stretches are numbered by their first entries."""


class Storage(Protocol):
    """The results of the finished pieces of a count, by name, and snapshots of the unfinished ones."""

    def rows(self, parts: Sequence[str]) -> Rows | None:
        """The values of these parts, if all of them are stored."""

    def store(self, rows: Mapping[str, Sequence[int]]) -> None:
        """Keep the values of finished parts."""

    def discard(self, parts: Sequence[str]) -> None:
        """Mark stored parts as wrong, so that they are computed again."""

    def snapshot_moduli(self, piece: str) -> Sequence[int]:
        """The moduli for which this piece has a snapshot to resume from."""

    def resume_point(self, piece: str, moduli: Sequence[int]) -> ResumePoint:
        """Where the pass of this piece over these moduli goes on."""
