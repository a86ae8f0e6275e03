"""From an elimination order to a binary tree of contractions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton
from mecount.methods.euler.tables.contraction import Contraction


def contraction_tree(
    skeleton: Skeleton,
    order: Sequence[int],
    attached: frozenset[int] = frozenset(),
    keep_last: bool = False,
) -> Contraction:
    """The root of the tree that eliminates the vertices of a connected skeleton in this order.

    Each of the vertices `attached` gets a leaf. With `keep_last`, the last vertex stays in the root's scope.
    """
    rank = {v: i for i, v in enumerate(order)}
    decomposition = TreeDecomposition.from_order(skeleton, order)
    waiting: list[list[Contraction]] = [[] for _ in order]
    if attached:
        narrowest: dict[int, int] = {}
        for i in sorted(range(len(order)), key=lambda i: -len(decomposition.bags[i])):
            narrowest.update(dict.fromkeys(decomposition.bags[i] & attached, i))
        for v, i in narrowest.items():
            waiting[i].append(Contraction((v,), 1, is_attachment=True))
    for i, members in enumerate(decomposition.bags):
        bag = tuple(sorted(members, key=rank.__getitem__, reverse=True))
        children = _two_factors(waiting[i], rank)
        stays = keep_last and i == len(order) - 1
        node = Contraction(bag, 1, children) if stays else eliminate(bag, children)
        if decomposition.parents[i] >= 0:
            waiting[decomposition.parents[i]].append(node)
    return node


def eliminate(bag: tuple[int, ...], children: tuple[Contraction, ...]) -> Contraction:
    """The contraction that multiplies `children` and eliminates the last vertex of the bag.

    A single child that only multiplies over the same bag is merged into it.
    """
    if (
        len(children) == 1
        and len(children[0].bag) == children[0].kept == len(bag)
        and not children[0].is_attachment
    ):
        children = children[0].children
    return Contraction(bag, len(bag) - 1, children)


def with_sorted_bags(root: Contraction) -> Contraction:
    """A copy of the tree with every bag in the reverse of the order of elimination, as steps require."""
    nodes = root.children_first
    order = [v for node in nodes for v in reversed(node.bag[node.kept :])] + list(root.scope)
    rank = {v: i for i, v in enumerate(order)}
    copies: dict[Contraction, Contraction] = {}
    for node in nodes:
        bag = tuple(sorted(node.bag, key=rank.__getitem__, reverse=True))
        copies[node] = Contraction(bag, node.kept, tuple(map(copies.pop, node.children)), node.is_attachment)
    return copies[root]


def _two_factors(tables: list[Contraction], rank: dict[int, int]) -> tuple[Contraction, ...]:
    """Multiply tables until two remain, keeping the scopes of the products small."""
    if len(tables) <= 2:
        return tuple(tables)

    def multiply(a: Contraction, b: Contraction) -> Contraction:
        bag = tuple(sorted({*a.scope, *b.scope}, key=rank.__getitem__, reverse=True))
        return Contraction(bag, len(bag), (a, b))

    by_scope: dict[tuple[int, ...], Contraction] = {}
    for table in tables[:-1]:
        twin = by_scope.get(table.scope)
        by_scope[table.scope] = multiply(twin, table) if twin else table
    # Set aside, again and again, the table without which the others have the smallest scope.
    rest = [*by_scope.values(), tables[-1]]
    holders = Counter(v for table in rest for v in table.scope)
    aside = []
    while len(rest) > 1:
        table = max(rest, key=lambda each: (sum(holders[v] == 1 for v in each.scope), each.kept))
        rest.remove(table)
        holders.subtract(table.scope)
        aside.append(table)
    product = rest[0]
    for table in reversed(aside[1:]):
        product = multiply(table, product)
    return aside[0], product
