"""The table by edges, and the choice between the recurrence and the enumeration."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass

from mecount.census.arguments import checked_bound, checked_integer
from mecount.census.totals import columns_by_edges
from mecount.errors import InputError


@dataclass(frozen=True)
class Census:
    """Counts over all graphs on `vertices` vertices. Entry m of each tuple is for m edges.

    Classes and DAGs are on labelled vertices; skeletons are counted up to isomorphism. Under a bound
    `max_parents` the skeletons are None, and the tuples end at the most edges that it allows.
    """

    vertices: int
    skeletons_by_edges: tuple[int, ...] | None
    mecs_by_edges: tuple[int, ...]
    dags_by_edges: tuple[int, ...]
    max_parents: int | None = None

    @property
    def skeletons(self) -> int | None:
        """The unlabelled graphs (OEIS A000088)."""
        return None if self.skeletons_by_edges is None else sum(self.skeletons_by_edges)

    @property
    def mecs(self) -> int:
        """The Markov equivalence classes (OEIS A007984)."""
        return sum(self.mecs_by_edges)

    @property
    def dags(self) -> int:
        """The labelled DAGs (OEIS A003024)."""
        return sum(self.dags_by_edges)


def run_census(
    n: int,
    *,
    max_parents: int | None = None,
    enumerate: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    shards: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Census:
    """Count all Markov equivalence classes and all DAGs on n labelled vertices, by their number of edges.

    The counts come from a recurrence, which can bound the in-degree by `max_parents`. `progress` is called
    with the share that is done.

    With `enumerate`, or any of the options that follow, each skeleton is counted instead. That is an
    independent check for n up to 12, and needs the extra `census`. The graphs are cut into `shards` parts,
    which run in `jobs` local processes (by default, one for each usable core) or on the Dask cluster at the
    address `scheduler`. Finished shards are stored in the file `checkpoint`, from which a later call
    carries on.

    Raises `TooLargeError` for an n out of reach, and `InputError` for a bad argument, a checkpoint of
    another job, or a geng, worker or scheduler that fails.

    >>> census = run_census(4)
    >>> census.mecs, census.dags
    (185, 543)
    >>> run_census(3).mecs_by_edges
    (1, 3, 6, 1)
    >>> run_census(3, max_parents=1).mecs_by_edges
    (1, 3, 3)
    """
    n, bound = checked_integer("the number of vertices", n), checked_bound(max_parents)
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be callable, got {progress!r}")
    if not enumerate and all(option is None for option in (jobs, scheduler, checkpoint, shards)):
        mecs, dags, *skeletons = map(tuple, columns_by_edges(n, bound, progress))
        return Census(n, skeletons[0] if skeletons else None, mecs, dags, bound)
    if bound is not None:
        raise InputError(
            "max_parents needs the recurrence: leave out enumerate, jobs, scheduler, checkpoint and shards"
        )
    from mecount.census.enumeration import enumerate_graphs

    total = enumerate_graphs(n, jobs, scheduler, checkpoint, shards, progress)
    return Census(n, total.graphs, total.mecs, total.dags)
