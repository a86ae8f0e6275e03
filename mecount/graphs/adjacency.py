"""A skeleton as flat arrays, for kernels.

They are the standard library's arrays: Numba reads them in place, and the interpreter reads them several
times as fast as NumPy's. So a job can move from the one to the other halfway.
"""

from __future__ import annotations

from array import array
from functools import lru_cache
from itertools import accumulate, count
from typing import NamedTuple, TypeAlias

from mecount.graphs.skeleton import Skeleton
from mecount.runtime.jit import leaf_subroutine

Words: TypeAlias = "array[int]"

NOWHERE = -1


def words(length: int) -> Words:
    """That many zeros."""
    return array("q", [0]) * length


class Adjacency(NamedTuple):
    """Each vertex has a *slot* for each of its neighbours, in their ascending order.

    The slots of v are `range(starts[v], starts[v + 1])`. A slot leads to the vertex `neighbour[slot]`, whose
    slot for the way back is `mirror[slot]`. Both lie on the edge with the place `edge[slot]` in
    `Skeleton.edges`.
    """

    starts: Words
    neighbour: Words
    mirror: Words
    edge: Words


@lru_cache(maxsize=2)
def adjacency_of(skeleton: Skeleton) -> Adjacency:
    """The arrays of a skeleton. Callers share them, and must not change them."""
    starts = array("q", accumulate(map(len, skeleton.neighbours), initial=0))
    graph = Adjacency(starts, words(starts[-1]), words(starts[-1]), words(starts[-1]))
    free_slots = [count(start) for start in starts]
    for edge, (u, v) in enumerate(skeleton.iter_edges()):
        at_u, at_v = next(free_slots[u]), next(free_slots[v])
        graph.neighbour[at_u], graph.neighbour[at_v] = v, u
        graph.mirror[at_u], graph.mirror[at_v] = at_v, at_u
        graph.edge[at_u] = graph.edge[at_v] = edge
    return graph


@leaf_subroutine
def find_slot(graph: Adjacency, v: int, w: int) -> int:
    """The slot of v that leads to w, or `NOWHERE` if they are not adjacent. v has some neighbour."""
    slot = graph.starts[v]
    span = graph.starts[v + 1] - slot
    while span > 1:
        half = span >> 1
        if graph.neighbour[slot + half] <= w:
            slot += half
        span -= half
    return slot if graph.neighbour[slot] == w else NOWHERE


@leaf_subroutine
def are_apart(graph: Adjacency, slot: int, other: int) -> bool:
    """Whether two different slots of a vertex lead to neighbours that are not adjacent."""
    return find_slot(graph, graph.neighbour[slot], graph.neighbour[other]) == NOWHERE
