"""The kernel that improves a contraction tree by simulated annealing.

It works on a binary tree of products, whose leaves are edges and small tables. The scope of a node holds the
vertices that occur both inside and outside its subtree. A move turns ((a, b), c) into ((a, c), b), which
changes one scope and two costs (Kalachev, Panteleev and Yung, 2021, use it for tensor networks). Floating
point only ranks the trees: every tree gives the same count.
"""

import numpy as np
from numpy.typing import NDArray

from mecount.methods.euler.encoding import Words
from mecount.methods.euler.tables.step import STORE
from mecount.runtime.jit import leaf_subroutine, popcount

Reals = NDArray[np.float64]

# The columns of `nodes`. The first two are the children, or -1 in a leaf. NEEDS_ORDER is 1 for an ordered
# table. IS_EDGE is 1 for an edge, which has no table and costs nothing until an end is eliminated. The last
# three count the node's tie flags that keep the value lowest, the value tied, and both.
FIRST, SECOND, NEEDS_ORDER, IS_EDGE, _LOWEST, _TIED, _BOTH = range(7)
COLUMNS = 7
# An empirical model of `step.cost` that is quick enough for every move. Each factor applies once for each:
_SHARED, _FRESH, _MOVE, _VALUE, _TWO_VALUES = range(5)
_FACTORS = (
    1.17,  # vertex in both tables, to the terms
    0.8,  # vertex that an edge brings into the bag, to the terms
    1.42,  # further move of a tie flag, to the terms
    2.0,  # further value of a tie flag, to the entries
    0.75,  # tie flag with two further values, which thus triples the entries
)
# An edge that eliminates nothing is taken in by a later step, so it costs only this share of a step.
_DEFERRED = 0.1
# What it costs, in terms, to store an entry of a table that is too large for the memory and must be sliced.
_OVERFLOW = 40


@leaf_subroutine
def _count_flags(nodes: Words, scopes: Words, seen: Words, x: int, neighbours: Words, ties: Words) -> None:
    """Fill in the counts of node x's tie flags, by the rule of `flags.tie.flag` on bit sets.

    The vertices that can be tied have the lowest numbers.
    """
    lowest = tied = both = 0
    for word in range((len(ties) + 63) >> 6):
        rest = scopes[x, word]
        while rest:
            v = 64 * word + popcount(~rest & (rest - 1))
            rest &= rest - 1
            if v >= len(ties):
                break
            unseen = to_come = eliminated = 0
            for i in range(seen.shape[1]):
                unseen |= neighbours[v, i] & ~seen[x, i]
                to_come |= ties[v, i] & ~seen[x, i]
                eliminated |= ties[v, i] & seen[x, i] & ~(scopes[x, i] if i < scopes.shape[1] else 0)
            lowest += to_come != 0
            tied += unseen != 0 and eliminated != 0
            both += to_come != 0 and eliminated != 0
    nodes[x, _LOWEST], nodes[x, _TIED], nodes[x, _BOTH] = lowest, tied, both


@leaf_subroutine
def _price(
    nodes: Words, scopes: Words, a: int, b: int, out: int, sizes: Reals, room: float, powers: Reals
) -> float:
    """The predicted cost, in terms, of multiplying the nodes a and b into the scope of the node `out`."""
    first, second, third = np.uint64(a), np.uint64(b), np.uint64(out)  # spares the test for negative indices
    bag = shared = kept = 0
    for word in range(scopes.shape[1]):
        bag += popcount(scopes[first, word] | scopes[second, word])
        shared += popcount(scopes[first, word] & scopes[second, word])
        kept += popcount(scopes[third, word])
    if bag >= sizes.shape[1]:
        return np.inf
    ordered, lowest = nodes[first, NEEDS_ORDER] | nodes[second, NEEDS_ORDER], nodes[third, _LOWEST]
    visit = sizes[ordered, bag] * powers[_MOVE, lowest + nodes[first, _TIED] + nodes[second, _TIED]]
    flags = powers[_VALUE, lowest + nodes[third, _TIED]] * powers[_TWO_VALUES, nodes[third, _BOTH]]
    entries = sizes[ordered, kept] * flags
    store = entries * (STORE if entries <= room else _OVERFLOW)
    if not (nodes[first, IS_EDGE] or nodes[second, IS_EDGE]):
        return visit * powers[_SHARED, shared] + store
    return _DEFERRED * visit if kept == bag else visit * powers[_FRESH, 2 - shared] + store


@leaf_subroutine
def _copy_row(rows: Words, source: int, target: int, start: int) -> None:
    for i in range(start, rows.shape[1]):
        rows[target, i] = rows[source, i]


def anneal(  # noqa: C901 - a move rewrites six arrays in place, and reads best beside the loop that makes it
    nodes: Words,
    sets: tuple[Words, Words, Words, Words],
    sizes: Reals,
    room: float,
    betas: Reals,
    floor: float,
    seed: int,
    best: Words,
) -> float:
    """Try a move at every inner node, once for each inverse temperature in `betas`.

    Returns the least cost met, and writes the children of that tree's nodes to `best`. The last node is
    scratch space. `sets` are four arrays of bit sets: each node's scope, the vertices in its subtree, each
    vertex's neighbours, and those that it may be tied to.

    `sizes[ordered, k]` is the size of a table of k vertices without tie flags, and a table should have at
    most `room` entries. `floor` is added to the costs that a move compares, so cheaper steps move almost
    freely.
    """
    np.random.seed(seed)
    scopes, seen, neighbours, ties = sets
    spare = len(nodes) - 1
    powers = np.ones((len(_FACTORS), 3 * sizes.shape[1]))
    for factor in range(len(_FACTORS)):
        for i in range(1, powers.shape[1]):
            powers[factor, i] = powers[factor, i - 1] * _FACTORS[factor]
    for x in range(spare):
        _count_flags(nodes, scopes, seen, x, neighbours, ties)
    inner = np.flatnonzero(nodes[:spare, FIRST] >= 0)
    costs = np.zeros(len(nodes))
    for i in range(len(inner)):
        x = inner[i]
        costs[x] = _price(nodes, scopes, nodes[x, FIRST], nodes[x, SECOND], x, sizes, room, powers)
    least = np.inf
    for sweep in range(len(betas) + 1):
        total = costs.sum()
        if total < least:
            least = total
            for x in range(len(best)):
                best[x, FIRST], best[x, SECOND] = nodes[x, FIRST], nodes[x, SECOND]
        if sweep == len(betas):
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
            for word in range(scopes.shape[1]):
                scopes[spare, word] = (scopes[a, word] | scopes[c, word]) & (
                    scopes[b, word] | scopes[top, word]
                )
            for word in range(seen.shape[1]):
                seen[spare, word] = seen[a, word] | seen[c, word]
            nodes[spare, NEEDS_ORDER] = nodes[a, NEEDS_ORDER] | nodes[c, NEEDS_ORDER]
            _count_flags(nodes, scopes, seen, spare, neighbours, ties)
            lower = _price(nodes, scopes, a, c, spare, sizes, room, powers)
            upper = _price(nodes, scopes, spare, b, top, sizes, room, powers)
            gain = (costs[middle] + costs[top] + floor) / (lower + upper + floor)
            if gain < 1 and draw - int(draw) >= gain ** betas[sweep]:
                continue
            nodes[middle, 1 - inner_side], nodes[top, 1 - side] = c, b
            costs[middle], costs[top] = lower, upper
            _copy_row(nodes, spare, middle, NEEDS_ORDER)
            _copy_row(scopes, spare, middle, 0)
            _copy_row(seen, spare, middle, 0)
    return least
