"""Where a job runs, and where it keeps its work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mecount.core.storage import ResumePoint, Storage


@dataclass(frozen=True)
class RunContext:
    """By default, this process and nothing on disk.

    `name` is that of the running piece in the checkpoint. `max_memory` is set where the limit may differ
    from the one that the job was planned for.
    """

    checkpoint: Storage | None = None
    scheduler: str | None = None
    max_memory: int | None = None
    name: str = ""

    @property
    def uses_pieces(self) -> bool:
        """Whether it is any use to cut a job into pieces."""
        return self.checkpoint is not None or self.scheduler is not None

    def in_process(self) -> RunContext:
        """The same limit, without checkpoint or cluster."""
        return RunContext(max_memory=self.max_memory)

    def for_piece(self, name: str) -> RunContext:
        return replace(self, name=f"{self.name}/{name}" if self.name else name)

    def resume_point(self, moduli: Sequence[int] = (0,)) -> ResumePoint | None:
        """The running piece's place to keep its tables. The modulus 0 stands for Python integers."""
        return None if self.checkpoint is None else self.checkpoint.resume_point(self.name, moduli)
