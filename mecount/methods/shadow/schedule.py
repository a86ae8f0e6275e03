"""The order in which Count visits a tree decomposition, and the boundary of each table.

The steps act on a stack of tables, which stands in for the paper's recursion. Counting and estimating
read the same steps.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton


class Start(NamedTuple):
    """Push the table of the graph on one bag."""

    bag: frozenset[int]
    boundary: frozenset[int]


class Glue(NamedTuple):
    """Replace the two tables on top by the table of their union."""

    boundary: frozenset[int]


def _children(decomposition: TreeDecomposition) -> list[list[int]]:
    """The children of each bag, largest subtree first."""
    sizes = [1] * len(decomposition.bags)
    children: list[list[int]] = [[] for _ in sizes]
    for i, parent in enumerate(decomposition.parents):
        children[i].sort(key=lambda child: -sizes[child])
        if parent >= 0:
            sizes[parent] += sizes[i]
            children[parent].append(i)
    return children


def _postorder(children: list[list[int]]) -> list[int]:
    """Depth first and largest subtree first, so that few tables wait on the stack."""
    order, pending = [], [len(children) - 1]
    while pending:
        order.append(pending.pop())
        pending.extend(children[order[-1]])
    return order[::-1]


def schedule(
    skeleton: Skeleton, decomposition: TreeDecomposition, watched: frozenset[int] = frozenset()
) -> Iterator[Start | Glue]:
    """The steps that leave one table: that of the whole skeleton on `watched`.

    The paper keeps a table on a whole bag and its neighbours. Here a vertex of the bag is *needed* only
    while a separator still to be glued holds it, and a boundary is the needed vertices, their neighbours
    so far, and the watched vertices so far.
    """
    if not decomposition.bags:
        yield Start(frozenset(), frozenset())
        return

    def boundary_in(vertices: frozenset[int], uses: Counter[int]) -> frozenset[int]:
        needed = {v for v, times in uses.items() if times}
        return frozenset(
            v
            for v in vertices
            if v in needed or v in watched or not needed.isdisjoint(skeleton.neighbours[v])
        )

    children = _children(decomposition)
    boundaries: list[frozenset[int]] = []
    for i in _postorder(children):
        bag = decomposition.bags[i]
        separators = [bag & decomposition.bags[child] for child in children[i]]
        uses = Counter(v for separator in (bag - decomposition.forgotten(i), *separators) for v in separator)
        boundary = boundary_in(bag, uses)
        yield Start(bag, boundary)
        for separator in reversed(separators):
            uses.subtract(separator)
            boundary = boundary_in(boundary | boundaries.pop(), uses)
            yield Glue(boundary)
        boundaries.append(boundary)
