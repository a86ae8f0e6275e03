"""Greedy elimination orders.

NetworkX's heuristics rescan the graph at every step, which is quadratic; these update a heap.
"""

from __future__ import annotations

import heapq
import random
from collections.abc import Sequence, Set

from mecount.graphs.skeleton import Skeleton

# Past this many neighbours no method can fill a table, so the exact fill is not worth computing.
HOPELESS_WIDTH = 27


def _fill(adjacent: Sequence[Set[int]], v: int) -> int:
    """The number of edges that eliminating v would add."""
    row = adjacent[v]
    pairs = len(row) * (len(row) - 1)
    if len(row) <= HOPELESS_WIDTH:
        for w in row:
            pairs -= len(adjacent[w] & row)
    return pairs // 2


def _eliminate(adjacent: list[set[int]], v: int, adds_edges: bool) -> set[int]:
    """Remove v and join its neighbours to each other. Returns the vertices whose fill may have changed."""
    row = adjacent[v]
    touched = set(row)
    for w in row:
        adjacent[w].discard(v)
    if adds_edges:
        for w in row:
            for added in row - adjacent[w] - {w}:
                touched |= adjacent[w] & adjacent[added]
                adjacent[w].add(added)
                adjacent[added].add(w)
    return touched


def min_fill_order(skeleton: Skeleton, rng: random.Random | None = None) -> list[int]:
    """Eliminate the vertex that adds the fewest edges, then that of least degree; `rng` breaks ties.

    Once the best vertex is past `HOPELESS_WIDTH`, the rest follow by degree.
    """
    adjacent = [set(row) for row in skeleton.neighbours]
    salt = list(range(len(adjacent)))
    if rng is not None:
        rng.shuffle(salt)
    keys = {v: (_fill(adjacent, v), len(row), salt[v], v) for v, row in enumerate(adjacent)}
    heap = sorted(keys.values())
    order = []
    while heap:
        key = heapq.heappop(heap)
        fill, degree, _, v = key
        if keys.get(v) != key:
            continue
        if degree > HOPELESS_WIDTH:
            break
        del keys[v]
        order.append(v)
        for w in _eliminate(adjacent, v, fill > 0):
            key = (_fill(adjacent, w), len(adjacent[w]), salt[w], w)
            if key != keys[w]:
                keys[w] = key
                heapq.heappush(heap, key)
    return order + sorted(keys, key=lambda v: len(adjacent[v]))


def order_width(skeleton: Skeleton, order: Sequence[int]) -> int:
    """The width of an elimination order, in near-linear time and memory however large the bags are."""
    rank = {v: i for i, v in enumerate(order)}
    # The ranks in the scope that waits at each rank, as a set and as a heap.
    waiting: dict[int, tuple[set[int], list[int]]] = {}

    def add(i: int, ranks: Set[int]) -> None:
        scope, heap = waiting.setdefault(i, (set(), []))
        for r in ranks - scope:
            scope.add(r)
            heapq.heappush(heap, r)

    width = 0
    for i, v in enumerate(order):
        add(i, {rank[w] for w in skeleton.neighbours[v] if rank[w] > i})
        scope, heap = waiting.pop(i)
        width = max(width, len(scope))
        if scope:
            scope.remove(parent := heapq.heappop(heap))
            other = waiting.get(parent, (set(), []))[0]
            if len(other) < len(scope):
                waiting[parent], scope = (scope, heap), other
            add(parent, scope)
    return width


def _distances(skeleton: Skeleton, start: int) -> dict[int, int]:
    distances, queue = {start: 0}, [start]
    for v in queue:
        found = sorted(w for w in skeleton.neighbours[v] if w not in distances)
        distances.update(dict.fromkeys(found, distances[v] + 1))
        queue.extend(found)
    return distances


def sweep_order(skeleton: Skeleton, widest: int) -> list[int] | None:
    """Sweep a connected skeleton from one end, a level at a time, widening the front least.

    None if the front passes `widest`.
    """
    rows = skeleton.neighbours
    front = [next(reversed(_distances(skeleton, 0)))]
    level = _distances(skeleton, front[0])
    reached, order = set(front), []
    while 0 < len(front) <= widest:
        v = min(front, key=lambda u: (level[u], len(rows[u]) - len(rows[u] & reached)))
        order.append(v)
        front.remove(v)
        front += sorted(rows[v] - reached)
        reached |= rows[v]
    return None if front else order
