"""The task of a worker: sum over one of geng's parts of the graphs on n vertices."""

from __future__ import annotations

import importlib.util
from contextlib import closing
from dataclasses import dataclass
from math import comb, factorial
from typing import TYPE_CHECKING

from mecount.census.geng import INSTALL_HINT, Geng
from mecount.census.tally import Tally
from mecount.errors import InputError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

MAX_SHARDS = 1_000_000


@dataclass(frozen=True)
class Split:
    """The graphs on `vertices` vertices, cut into `shards` parts by the geng of version `geng`."""

    vertices: int
    shards: int
    geng: str


def count_shard(split: Split, index: int) -> tuple[int, Tally]:
    """The sums over one shard, beside its index."""
    if importlib.util.find_spec("pynauty") is None:
        raise InputError(f"the enumeration needs pynauty: {INSTALL_HINT}")
    geng = Geng.find()
    if geng.version != split.geng:
        raise InputError(
            f"a worker has geng {geng.version}, but the census began with geng {split.geng}, "
            "whose shards may differ: install one version everywhere"
        )
    total = Tally.zero(split.vertices)
    with closing(geng.batches(split.vertices, index, split.shards)) as batches:
        for adjacency in batches:
            total += tally_batch(adjacency)
    return index, total


def tally_batch(adjacency: NDArray[np.uint32]) -> Tally:
    """The sums over fewer than 2^31 graphs; `adjacency[i, v]` is the neighbour mask of v in graph i."""
    # A process that only hands out shards need not load Numba.
    import numpy as np

    from mecount.census.kernel import count_batch
    from mecount.census.symmetry import group_orders

    n = adjacency.shape[1]
    bins = comb(n, 2) + 1
    edges = np.bitwise_count(adjacency).sum(axis=1, dtype=np.int64) // 2
    # Weighted sums pass 64 bits. So graphs with the same group order and edges are summed in words,
    # below 2^31 * 2^32, and weighted as Python integers.
    kinds, kind_of, sizes = np.unique(
        group_orders(adjacency) * bins + edges, return_inverse=True, return_counts=True
    )
    sums = np.zeros((2, len(kinds)), np.int64)
    for row, counts in zip(sums, count_batch(adjacency), strict=True):
        np.add.at(row, kind_of, counts.astype(np.int64))

    graphs, labelled, mecs, dags = ([0] * bins for _ in range(4))
    for kind, size, mec_sum, dag_sum in zip(kinds.tolist(), sizes.tolist(), *sums.tolist(), strict=True):
        order, m = divmod(kind, bins)
        labellings = factorial(n) // order
        graphs[m] += size
        labelled[m] += labellings * size
        mecs[m] += labellings * mec_sum
        dags[m] += labellings * dag_sum
    return Tally(tuple(graphs), tuple(labelled), tuple(mecs), tuple(dags))
