"""Where a job runs, and where it keeps its work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mecount.core.checkpoint import Checkpoint
    from mecount.core.snapshots import Bookmark


@dataclass(frozen=True)
class Venue:
    """By default, this process and nothing on disk.

    `name` is that of the running piece in the checkpoint. `max_memory` is set where the limit may differ
    from the one that the job was planned for.
    """

    checkpoint: Checkpoint | None = None
    scheduler: str | None = None
    max_memory: int | None = None
    name: str = ""

    @property
    def takes_pieces(self) -> bool:
        """Whether it is any use to cut a job into pieces."""
        return self.checkpoint is not None or self.scheduler is not None

    def alone(self) -> Venue:
        """The same limit, without checkpoint or cluster."""
        return Venue(max_memory=self.max_memory)

    def within(self, name: str) -> Venue:
        return replace(self, name=f"{self.name}/{name}" if self.name else name)

    def bookmark(self, moduli: Sequence[int] = (0,)) -> Bookmark | None:
        """The running piece's place to keep its tables. The modulus 0 stands for Python integers."""
        return None if self.checkpoint is None else self.checkpoint.bookmark(self.name, moduli)
