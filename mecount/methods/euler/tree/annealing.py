"""Simulated annealing on binary trees of products, by the cost of their tables.

The leaves are edges and small tables. The scope of a node holds the vertices that occur both inside and
outside its subtree. A move turns ((a, b), c) into ((a, c), b), which changes one scope and two costs
(Kalachev, Panteleev and Yung, 2021, use it for tensor networks). Floating point only ranks the trees:
every tree gives the same count.
"""

import numpy as np
from numpy.typing import NDArray

from mecount.methods.euler.encoding import Words
from mecount.runtime.jit import leaf_subroutine, popcount

Reals = NDArray[np.float64]

# The columns of `nodes`. A leaf has no children (-1). HOT is 1 if the table needs an order; BARE is 1 for
# an edge, which is no table and costs nothing until an end is eliminated.
FIRST, SECOND, HOT, BARE = range(4)
# The rows of `prices`, which has a column for each number of vertices. Add 1 for an ordered table.
VISIT, STORE = 0, 2
# What a vertex does to the terms of a step by being in both tables, by being in neither, and by its ties.
_SHARED, _FRESH, _TIED = 1.17, 0.8, 1.6
_DEFERRED = 0.1


@leaf_subroutine
def _price(
    nodes: Words, scopes: Words, a: int, b: int, out: int, tied: Words, prices: Reals, powers: Reals
) -> float:
    """The cost of multiplying a and b into the scope of `out`."""
    first, second, third = np.uint64(a), np.uint64(b), np.uint64(out)  # spares the test for negative indices
    bag = shared = kept = flagged = 0
    for word in range(len(tied)):
        either = scopes[first, word] | scopes[second, word]
        bag += popcount(either)
        flagged += popcount(either & tied[word])
        shared += popcount(scopes[first, word] & scopes[second, word])
        kept += popcount(scopes[third, word])
    if bag >= prices.shape[1]:
        return np.inf
    ordered = nodes[first, HOT] | nodes[second, HOT]
    visit = prices[VISIT + ordered, bag] * powers[2, flagged]
    store = prices[STORE + ordered, kept] * powers[2, min(flagged, kept)]
    if not (nodes[first, BARE] or nodes[second, BARE]):
        return visit * powers[0, shared] + store
    return _DEFERRED * visit if kept == bag else visit * powers[1, 2 - shared] + store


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

    Scopes and `tied` are bit sets. The last node is scratch space. Steps cheaper than `floor` move almost
    freely.
    """
    np.random.seed(seed)
    spare = len(nodes) - 1
    powers = np.empty((3, prices.shape[1]))
    for i in range(prices.shape[1]):
        powers[0, i], powers[1, i], powers[2, i] = _SHARED**i, _FRESH**i, _TIED**i
    inner = np.flatnonzero(nodes[:spare, FIRST] >= 0)
    costs = np.zeros(len(nodes))
    for i in range(len(inner)):
        x = inner[i]
        costs[x] = _price(nodes, scopes, nodes[x, FIRST], nodes[x, SECOND], x, tied, prices, powers)
    least = np.inf
    for sweep in range(len(coldness) + 1):
        total = costs.sum()
        if total < least:
            least = total
            for x in range(len(best)):
                best[x, FIRST], best[x, SECOND] = nodes[x, FIRST], nodes[x, SECOND]
        if sweep == len(coldness):
            break
        for i in range(len(inner)):
            top = inner[i]
            draw = 4 * np.random.random()
            side, inner_side = int(draw) & 1, int(draw) >> 1
            if nodes[nodes[top, side], FIRST] < 0:
                side = 1 - side
            middle, c = nodes[top, side], nodes[top, 1 - side]
            a, b = nodes[middle, inner_side], nodes[middle, 1 - inner_side]
            if a < 0:
                continue
            for word in range(len(tied)):
                scopes[spare, word] = (scopes[a, word] | scopes[c, word]) & (
                    scopes[b, word] | scopes[top, word]
                )
            nodes[spare, HOT] = nodes[a, HOT] | nodes[c, HOT]
            lower = _price(nodes, scopes, a, c, spare, tied, prices, powers)
            upper = _price(nodes, scopes, spare, b, top, tied, prices, powers)
            gain = (costs[middle] + costs[top] + floor) / (lower + upper + floor)
            if gain < 1 and draw - int(draw) >= gain ** coldness[sweep]:
                continue
            nodes[middle, 1 - inner_side], nodes[top, 1 - side] = c, b
            nodes[middle, HOT], costs[middle], costs[top] = nodes[spare, HOT], lower, upper
            for word in range(len(tied)):
                scopes[middle, word] = scopes[spare, word]
    return least
