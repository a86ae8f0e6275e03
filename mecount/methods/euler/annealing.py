"""Simulated annealing on binary trees of products, by the cost of their tables.

The leaves are edges and small tables. The scope of a node holds the vertices that occur both inside and
outside its subtree. A move turns ((a, b), c) into ((a, c), b), which changes one scope and two costs
(Kalachev, Panteleev and Yung, 2021, use it for tensor networks). Floating point only ranks the trees:
every tree gives the same count.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mecount.jit import leaf_subroutine

Words = NDArray[np.int64]
Reals = NDArray[np.float64]

# The columns of `nodes`. A leaf has no children (-1). SIZE is that of the scope; HOT is 1 if the table
# needs an order; BARE is 1 for an edge, which is no table and costs nothing until an end is eliminated.
FIRST, SECOND, SIZE, HOT, BARE = range(5)
# The rows of `prices`, which has a column for each number of vertices. Add 1 for an ordered table.
VISIT, STORE = 0, 2
# What a vertex does to the terms of a step by being in both tables, by being in neither, and by its ties.
_SHARED, _FRESH, _TIED = 1.17, 0.8, 1.6
_DEFERRED = 0.1


@leaf_subroutine
def _price(
    nodes: Words,
    scopes: Words,
    a: int,
    b: int,
    kept: int,
    tied: Words,
    marks: Words,
    prices: Reals,
    powers: Reals,
) -> float:
    """The cost of multiplying a and b into a table of `kept` vertices. `marks` is left as zeros."""
    shared = flagged = 0
    for i in range(nodes[a, SIZE]):
        marks[scopes[a, i]] = 1
        flagged += tied[scopes[a, i]]
    for i in range(nodes[b, SIZE]):
        shared += marks[scopes[b, i]]
        flagged += tied[scopes[b, i]] & ~marks[scopes[b, i]]
    for i in range(nodes[a, SIZE]):
        marks[scopes[a, i]] = 0
    bag, ordered = nodes[a, SIZE] + nodes[b, SIZE] - shared, nodes[a, HOT] | nodes[b, HOT]
    visit = prices[VISIT + ordered, bag] * powers[2, flagged]
    store = prices[STORE + ordered, kept] * powers[2, min(flagged, kept)]
    if not (nodes[a, BARE] or nodes[b, BARE]):
        return visit * powers[0, shared] + store
    return _DEFERRED * visit if kept == bag else visit * powers[1, 2 - shared] + store


@leaf_subroutine
def _rotated_scope(
    nodes: Words, scopes: Words, a: int, c: int, b: int, top: int, spare: int, marks: Words
) -> int:
    """Write the scope of (a, c) in top = ((a, c), b) to the node `spare`, and return its size."""
    for node in (b, top):
        for i in range(nodes[node, SIZE]):
            marks[scopes[node, i]] = 1
    size = 0
    for node in (a, c):
        for i in range(nodes[node, SIZE]):
            v = scopes[node, i]
            scopes[spare, size] = v
            size += marks[v]
            marks[v] = 0
    for node in (b, top):
        for i in range(nodes[node, SIZE]):
            marks[scopes[node, i]] = 0
    return size


def anneal(
    nodes: Words,
    scopes: Words,
    tied: Words,
    prices: Reals,
    coldness: Reals,
    floor: float,
    seed: int,
    best: Words,
) -> float:
    """Sweep over the nodes once for each `coldness`. Returns the least cost met; `best` gets its children.

    The last node is scratch space. A scope may fill half a row of `scopes`. Steps cheaper than `floor`
    move almost freely.
    """
    np.random.seed(seed)
    spare, widest = len(nodes) - 1, scopes.shape[1] // 2 - 1
    powers = np.empty((3, prices.shape[1]))
    for i in range(prices.shape[1]):
        powers[0, i], powers[1, i], powers[2, i] = _SHARED**i, _FRESH**i, _TIED**i
    marks = np.zeros(len(tied), np.int64)
    inner = np.flatnonzero(nodes[:spare, FIRST] >= 0)
    costs = np.zeros(len(nodes))
    for x in inner:
        costs[x] = _price(
            nodes, scopes, nodes[x, FIRST], nodes[x, SECOND], nodes[x, SIZE], tied, marks, prices, powers
        )
    least = np.inf
    for sweep in range(len(coldness) + 1):
        if costs.sum() < least:
            least = costs.sum()
            for x in range(len(best)):
                best[x, FIRST], best[x, SECOND] = nodes[x, FIRST], nodes[x, SECOND]
        if sweep == len(coldness):
            break
        for top in inner:
            draw = 4 * np.random.random()
            side, inner_side = int(draw) & 1, int(draw) >> 1
            if nodes[nodes[top, side], FIRST] < 0:
                side = 1 - side
            middle, c = nodes[top, side], nodes[top, 1 - side]
            a, b = nodes[middle, inner_side], nodes[middle, 1 - inner_side]
            if a < 0:
                continue
            size = _rotated_scope(nodes, scopes, a, c, b, top, spare, marks)
            if size > widest:
                continue
            nodes[spare, SIZE], nodes[spare, HOT] = size, nodes[a, HOT] | nodes[c, HOT]
            lower = _price(nodes, scopes, a, c, size, tied, marks, prices, powers)
            upper = _price(nodes, scopes, spare, b, nodes[top, SIZE], tied, marks, prices, powers)
            gain = (costs[middle] + costs[top] + floor) / (lower + upper + floor)
            if gain < 1 and draw - int(draw) > gain ** coldness[sweep]:
                continue
            nodes[middle, 1 - inner_side], nodes[top, 1 - side] = c, b
            nodes[middle, SIZE], nodes[middle, HOT] = size, nodes[spare, HOT]
            costs[middle], costs[top] = lower, upper
            for i in range(size):
                scopes[middle, i] = scopes[spare, i]
    return least
