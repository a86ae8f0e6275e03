"""Hand out the shards, store and add up their sums, and check the total."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from numbers import Integral

from mecount.census.checkpoint import Checkpoint, open_checkpoint
from mecount.census.geng import Geng
from mecount.census.shard import MAX_SHARDS, Split, count_shard
from mecount.census.tally import MAX_VERTICES, Tally, find_discrepancy, unlabelled_graphs
from mecount.errors import InputError, TooLargeError
from mecount.runtime.parallel import check_workers, unordered_map

# geng deals out the graphs on n - 3 vertices, so many more shards than these would be uneven or empty.
_DEFAULT_SHARDS = {9: 16, 10: 256, 11: 4096, 12: 32768}


@dataclass(frozen=True)
class Census:
    """Counts over all graphs on `vertices` vertices. Entry m of each tuple is for m edges.

    Classes and DAGs are on labelled vertices; skeletons are counted up to isomorphism.
    """

    vertices: int
    skeletons_by_edges: tuple[int, ...]
    mecs_by_edges: tuple[int, ...]
    dags_by_edges: tuple[int, ...]

    @property
    def skeletons(self) -> int:
        """The unlabelled graphs (OEIS A000088)."""
        return sum(self.skeletons_by_edges)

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
    jobs: int | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    shards: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Census:
    """Count all Markov equivalence classes and all DAGs on n labelled vertices, for n from 1 to 12.

    Each is the sum, over the unlabelled graphs G, of n!/|Aut(G)| times the count for the skeleton G.
    The graphs are cut into `shards` parts, which run in `jobs` local processes (by default, one for each
    usable core) or on the Dask cluster at the address `scheduler`. Finished shards are stored in the file
    `checkpoint`, from which a later call carries on. `progress` is called with the share that is done.

    Needs the extra `census`. Raises `TooLargeError` for n above 12, and `InputError` for a bad argument,
    a checkpoint of another job, or a geng, worker or scheduler that fails.

    >>> census = run_census(4)
    >>> census.mecs, census.dags
    (185, 543)
    >>> run_census(3).mecs_by_edges
    (1, 3, 6, 1)
    """
    n = _positive("the number of vertices", n)
    if n > MAX_VERTICES:
        raise TooLargeError(
            f"the census goes up to {MAX_VERTICES} vertices, not {n}: "
            "13 vertices already have 5 * 10^13 skeletons"
        )
    if shards is not None and (shards := _positive("the number of shards", shards)) > MAX_SHARDS:
        raise InputError(f"the number of shards must be at most {MAX_SHARDS}, got {shards}")
    if not isinstance(checkpoint, str | os.PathLike | None):
        raise InputError(f"the checkpoint must be a path, got {checkpoint!r}")
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be callable, got {progress!r}")
    check_workers(jobs, scheduler)
    split = Split(n, shards or _DEFAULT_SHARDS.get(n, 1), Geng.find().version)

    with ExitStack() as stack:
        store = None if checkpoint is None else stack.enter_context(open_checkpoint(checkpoint))
        if store is None:
            total, missing = Tally.zero(n), list(range(split.shards))
        else:
            split, total, missing = _resume(store, split, shards_chosen=shards is not None)

        # Shards differ in size, so progress is measured in graphs.
        all_graphs = sum(unlabelled_graphs(n))
        report = progress or (lambda fraction: None)
        report(sum(total.graphs) / all_graphs)
        if not missing or (len(missing) == 1 and scheduler is None):
            jobs, scheduler = 1, None
        results = unordered_map(partial(count_shard, split), missing, jobs=jobs, scheduler=scheduler)
        for index, tally in stack.enter_context(closing(results)):
            if store is not None:
                store.add(index, tally)
            total += tally
            report(sum(total.graphs) / all_graphs)

    if discrepancy := find_discrepancy(n, total):
        suspects = "geng or pynauty" if store is None else f"geng, pynauty or the checkpoint {store.name}"
        raise InputError(f"the census failed its final check: {discrepancy}; suspect {suspects}")
    return Census(n, total.graphs, total.mecs, total.dags)


def _resume(store: Checkpoint, wanted: Split, shards_chosen: bool) -> tuple[Split, Tally, list[int]]:
    """The split to go on with, the sum of its stored shards, and the shards that are left."""
    split = store.split or wanted
    if split.vertices != wanted.vertices:
        raise InputError(
            f"the checkpoint {store.name} is of a census on {split.vertices} vertices, not {wanted.vertices}"
        )
    if shards_chosen and split.shards != wanted.shards:
        raise InputError(f"the checkpoint {store.name} has {split.shards} shards, not {wanted.shards}")
    total, finished = Tally.zero(split.vertices), set()
    for index, tally in store.finished_shards():
        total += tally
        finished.add(index)
    missing = [index for index in range(split.shards) if index not in finished]
    if missing:
        if split.geng != wanted.geng:
            raise InputError(
                f"the checkpoint {store.name} was begun with geng {split.geng}, whose shards may differ "
                f"from those of the installed geng {wanted.geng}: install that version, or use a new file"
            )
        store.begin(split)
    return split, total, missing


def _positive(name: str, value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} must be a positive integer, got {value!r}")
    return int(value)
