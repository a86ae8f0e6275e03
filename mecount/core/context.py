"""Where a job runs, and where it keeps its work."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mecount.core.storage import ResumePoint, Storage


@dataclass(frozen=True)
class RunContext:
    """The setting of a running job: its checkpoint, its Dask cluster, and its memory limit.

    The default is this process, with nothing on disk. `name` is the path of the running piece in the
    checkpoint, such as "component 0/block 2 5". `max_memory` is set where the limit may differ from the one
    that the job was planned for, as after a resumption.
    """

    checkpoint: Storage | None = None
    scheduler: str | None = None
    max_memory: int | None = None
    name: str = ""

    @property
    def uses_pieces(self) -> bool:
        """Whether to cut the job into pieces, which only a checkpoint or a cluster has a use for."""
        return self.checkpoint is not None or self.scheduler is not None

    def in_process(self) -> RunContext:
        """A context with the same memory limit, but no checkpoint and no cluster."""
        return RunContext(max_memory=self.max_memory)

    def for_piece(self, name: str) -> RunContext:
        """The context of the piece called `name` within the running one."""
        return replace(self, name=f"{self.name}/{name}" if self.name else name)

    def resume_point(self, moduli: Sequence[int] = (0,)) -> ResumePoint | None:
        """Where the running piece loads and saves its tables, or None without a checkpoint.

        The modulus 0 stands for tables of Python integers.
        """
        return None if self.checkpoint is None else self.checkpoint.resume_point(self.name, moduli)
