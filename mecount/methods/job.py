"""What every method offers: `prepare(problem)` returns a `Job`, which knows its cost before it runs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Arc, Skeleton


@dataclass(frozen=True)
class Problem:
    """One connected skeleton to count, within `max_memory` bytes.

    With `dags` the count is of acyclic orientations, not of classes. `required` arcs lie on edges.
    """

    skeleton: Skeleton
    max_memory: int
    required: frozenset[Arc] = frozenset()
    decomposition: TreeDecomposition | None = None
    dags: bool = False


@dataclass(frozen=True)
class Estimate:
    """The predicted cost of a job.

    `work` is in steps of about a nanosecond each, so that methods can be compared, and `memory` is in
    bytes. Both are integers because they can pass the range of a float. `width` is that of the
    decomposition in use, or n - 1 for a method that treats the graph as a whole.
    """

    width: int
    work: int
    memory: int


class Monitor:
    """Where a running job reports its progress and the size of its tables."""

    def __init__(self, on_progress: Callable[[float], None] | None = None) -> None:
        self._on_progress = on_progress
        self.largest_table = 0

    def progress(self, fraction: float) -> None:
        """Report the share of this job that is done, from 0 to 1."""
        if self._on_progress is not None:
            self._on_progress(fraction)

    def table(self, entries: int) -> None:
        self.largest_table = max(self.largest_table, entries)


class Job(Protocol):
    @property
    def estimate(self) -> Estimate: ...

    def run(self, monitor: Monitor) -> int: ...
