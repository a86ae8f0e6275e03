"""Chooses a tree decomposition by its predicted cost.

Width is a poor guide here: a table grows with the edges that cross its boundary.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter
from collections.abc import Iterator, Sequence

from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import min_fill_order
from mecount.graphs.skeleton import Skeleton
from mecount.methods.shadow.cost import CostModel, Forecast
from mecount.methods.shadow.schedule import schedule

# No table fits in memory with this many edges to orient.
HOPELESS_CUT = 60
# The search ends at this effort, or sooner once it has cost a tenth of the best job found.
SEARCH_EFFORT = 150_000
WORK_PER_EFFORT = 5_000


def small_cut_order(skeleton: Skeleton, rng: random.Random) -> list[int] | None:
    """A greedy elimination order that keeps few edges around each region of eliminated vertices.

    A random weight moves it between growing one region and growing many. None if a cut gets hopeless.
    """
    neighbours = skeleton.neighbours
    reward, noise = rng.choice((0.0, 0.5, 0.8, 1.0, 1.1)), rng.choice((0.5, 1.0, 2.0))
    salt = [noise * rng.random() for _ in neighbours]
    # A region is named after its last vertex, and counts its edges to each vertex outside.
    edges_out: dict[int, Counter[int]] = {}
    regions_at: list[set[int]] = [set() for _ in neighbours]
    # Eliminating v merges the regions beside it: their cuts add up to merged[v], and grow by growth[v].
    merged = [0] * len(neighbours)
    growth = [len(row) for row in neighbours]

    def score(v: int) -> float:
        return growth[v] + (1 - reward) * merged[v] + salt[v]

    remaining = set(range(len(neighbours)))
    heap = sorted((score(v), v) for v in remaining)
    order = []
    while remaining:
        key, v = heapq.heappop(heap)
        if v not in remaining or key != score(v):
            continue
        if merged[v] + growth[v] > HOPELESS_CUT:
            return None
        remaining.remove(v)
        order.append(v)
        cut = Counter(neighbours[v] & remaining)
        for w in cut:
            growth[w] -= 2
        for region in sorted(regions_at[v]):
            old = edges_out.pop(region)
            size = old.total()
            del old[v]
            cut.update(old)
            for w in old:
                merged[w] -= size
                regions_at[w].remove(region)
        edges_out[v], size = cut, cut.total()
        for w in cut:
            merged[w] += size
            regions_at[w].add(v)
            heapq.heappush(heap, (score(w), w))
    return order


def _decompose(skeleton: Skeleton, order: Sequence[int]) -> TreeDecomposition:
    """The order's decomposition, without the bags that only repeat part of their one child."""
    full = TreeDecomposition.from_order(skeleton, order)
    children = Counter(full.parents)
    parents = list(full.parents)
    bags = dict(enumerate(full.bags))
    for i, parent in enumerate(full.parents):
        if parent >= 0 and children[parent] == 1 and bags[parent] <= bags[i]:
            bags[parent] = bags.pop(i)
    # A bag that moved up takes its children along.
    for i in reversed(range(len(parents))):
        if parents[i] >= 0 and parents[i] not in bags:
            parents[i] = parents[parents[i]]
    place = {i: new for new, i in enumerate(bags)} | {-1: -1}
    return TreeDecomposition(tuple(bags.values()), tuple(place[parents[i]] for i in bags))


def _alternatives(skeleton: Skeleton) -> Iterator[list[int] | None]:
    rng = random.Random(0)
    while True:
        for _ in range(3):
            yield small_cut_order(skeleton, rng)
        yield min_fill_order(skeleton, rng)


def choose_decomposition(
    skeleton: Skeleton, watched: frozenset[int], max_memory: int
) -> tuple[TreeDecomposition, Forecast]:
    """The cheapest of some greedy decompositions that fits in memory. Always the same for one input."""
    model = CostModel(skeleton, max_memory)

    def attempt(order: Sequence[int]) -> tuple[TreeDecomposition, Forecast]:
        decomposition = _decompose(skeleton, order)
        return decomposition, model.forecast(schedule(skeleton, decomposition, watched))

    def rank(forecast: Forecast) -> tuple[int, int]:
        return max(forecast.memory, max_memory), forecast.work

    best = attempt(min_fill_order(skeleton))
    order_effort = 1 + len(skeleton) + len(skeleton.edges)
    effort = best[1].effort + order_effort
    orders = _alternatives(skeleton)
    while effort < SEARCH_EFFORT and (
        best[1].memory > max_memory or 10 * effort * WORK_PER_EFFORT < best[1].work
    ):
        effort += order_effort
        if (order := next(orders)) is not None:
            other = attempt(order)
            effort += other[1].effort
            if rank(other[1]) < rank(best[1]):
                best = other
    return best
