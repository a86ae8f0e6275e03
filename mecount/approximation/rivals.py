"""Rival hubs: pairs of hubs that stay in whichever order a Markov chain starts them in.

If many paths may lead from s to t, then in most DAGs with s before t a good many do. If many others may lead
back, the DAGs fall into two modes, and a chain passes between them only when all those paths are broken at
once. Without required arcs the modes mirror each other. With them, one can outweigh the other by any factor.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.executor import Executor, Stop
from mecount.approximation.hubs import Hubs
from mecount.approximation.kernels.edges import anneal_edges
from mecount.approximation.kernels.stages import Stages
from mecount.approximation.orientations import OrientationSpace, ancestors_among, directions
from mecount.approximation.request import stream
from mecount.graphs.skeleton import Arc
from mecount.runtime import jit

# So many random orders of the hubs are tried, each also reversed: every pair starts in both of its orders.
_PROBES = 8
# A probe holds its order for one stretch of sweeps, lets go, and looks after each of the later ones. Chains
# cross a barrier that lasts less long often enough to show both sides in their spread.
_STRETCH_SWEEPS, _LOOKS = 12, 12
# The first entry of the keys of the probes, which no other task of an estimate has.
_KEY = 1 << 29


class Rivals(NamedTuple):
    """A connected group of pairs of rival hubs. In each pair, the stronger link leaves the first hub.

    `misleading` lists those of them in which a run is drawn into what may be the lighter order.
    """

    pairs: list[Arc]
    misleading: list[Arc]


def _allowed_order(wanted: Sequence[int], hubs: Hubs) -> list[int]:
    """The hubs as wanted, except that each waits for its required ancestors."""
    waiting, order = list(wanted), []
    while waiting:
        order.append(next(v for v in waiting if all(hubs.strengths.get((u, v)) != math.inf for u in waiting)))
        waiting.remove(order[-1])
    return order


def _probe(
    space: OrientationSpace, hubs: list[int], order: list[int], seed: int, key: Sequence[int], stop: Stop
) -> NDArray[np.int64]:
    """Start a chain of flips from this order. Returns the hubs that stay ancestors of each, as bits."""
    rng = stream(seed, *key)
    pinned = space.pinned(tuple(pairwise(order)))
    dag = pinned.dag(pinned.arcs_up(pinned.scattered_heights(rng)))
    stretch = Stages.through(np.ones(_STRETCH_SWEEPS + 1), stop)
    jit.compiled(anneal_edges)(dag, stretch, rng)
    dag = space.dag(space.arcs_of(directions(dag)))
    looks = []
    for _ in range(_LOOKS):
        jit.compiled(anneal_edges)(dag, stretch, rng)
        looks.append(directions(dag))
    return np.bitwise_and.reduce(ancestors_among(np.array(hubs), dag, np.array(looks)))


def find_rivals(space: OrientationSpace, hubs: Hubs, seed: int, executor: Executor) -> list[Rivals] | None:
    """The groups of rivals that have a strong link, or None if the time ran out."""
    rng = stream(seed, _KEY)
    shuffled = [rng.permutation(hubs.vertices).tolist() for _ in range(_PROBES)]
    orders = (_allowed_order(wanted[::way], hubs) for wanted in shuffled for way in (1, -1))
    tasks = (partial(_probe, space, hubs.vertices, order, seed, (_KEY, i)) for i, order in enumerate(orders))
    with closing(executor.run(tasks)) as outcomes:
        probes = list(outcomes)
    if len(probes) < 2 * _PROBES:
        return None
    lasting = np.bitwise_or.reduce(probes).tolist()
    pairs = [
        max((s, t), (t, s), key=hubs.strengths.__getitem__)
        for (i, s), (j, t) in combinations(enumerate(hubs.vertices), 2)
        if lasting[i] >> j & lasting[j] >> i & 1
    ]
    return [
        Rivals(group, _with_link_in(hubs.misleading, group))
        for group in _connected(pairs)
        if _with_link_in(hubs.strong, group)
    ]


def _with_link_in(links: set[Arc], pairs: Sequence[Arc]) -> list[Arc]:
    return [(s, t) for s, t in pairs if (s, t) in links or (t, s) in links]


def _connected(pairs: Sequence[Arc]) -> list[list[Arc]]:
    """The pairs, by connected component."""
    groups: list[list[Arc]] = []
    for pair in pairs:
        touched = [group for group in groups if any(hub in other for other in group for hub in pair)]
        groups = [group for group in groups if group not in touched]
        groups.append([*(other for group in touched for other in group), pair])
    return groups
