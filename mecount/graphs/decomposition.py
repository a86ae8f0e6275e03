"""Rooted tree decompositions, and their link with elimination orders."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mecount.errors import InputError
from mecount.graphs.skeleton import Skeleton

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class TreeDecomposition:
    """Bags listed children first, so the root is last. `parents[i] > i`, and -1 for the root."""

    bags: tuple[frozenset[int], ...]
    parents: tuple[int, ...]

    @property
    def width(self) -> int:
        return max(map(len, self.bags), default=1) - 1

    @classmethod
    def from_order(cls, skeleton: Skeleton, order: Sequence[int]) -> TreeDecomposition:
        """Bag i holds `order[i]` and its neighbours at the time it is eliminated."""
        rank = {v: i for i, v in enumerate(order)}
        later = [{w for w in skeleton.neighbours[v] if rank[w] > i} for i, v in enumerate(order)]
        parents = []
        for i, scope in enumerate(later):
            parent = min(map(rank.__getitem__, scope), default=len(order) - 1)
            parents.append(parent if parent > i else -1)
            later[parent] |= scope - {order[parent]}
        bags = tuple(frozenset(scope | {v}) for v, scope in zip(order, later, strict=True))
        return cls(bags, tuple(parents))

    @classmethod
    def from_tree(
        cls, bags: Sequence[frozenset[int]], links: Iterable[tuple[int, int]], root: int = 0
    ) -> TreeDecomposition:
        """Root the tree whose edges `links` join positions in `bags`."""
        if not bags:
            return cls((), ())
        adjacent: list[set[int]] = [set() for _ in bags]
        for a, b in links:
            adjacent[a].add(b)
            adjacent[b].add(a)
        above = {root: -1}
        downward = [root]
        for a in downward:
            for b in sorted(adjacent[a] - {above[a]}):
                if b in above:
                    raise InputError("the decomposition is not a tree: its bags form a cycle")
                above[b] = a
                downward.append(b)
        if len(downward) < len(bags):
            raise InputError("the decomposition is not a tree: its bags are not connected")
        upward = downward[::-1]
        place = {a: i for i, a in enumerate(upward)} | {-1: -1}
        return cls(tuple(bags[a] for a in upward), tuple(place[above[a]] for a in upward))

    @classmethod
    def from_networkx(cls, tree: nx.Graph, skeleton: Skeleton) -> TreeDecomposition:
        """Check a user's tree of frozensets against the skeleton. Its first node becomes the root."""
        import networkx as nx

        if not isinstance(tree, nx.Graph):
            hint = "; NetworkX returns (width, tree), so pass the tree" if isinstance(tree, tuple) else ""
            raise InputError(
                f"a decomposition is a NetworkX tree of frozensets, not a {type(tree).__name__}{hint}"
            )
        for bag in tree:
            if not isinstance(bag, frozenset):
                raise InputError(f"each node of a decomposition is a frozenset of vertices, not {bag!r}")
            for name in bag:
                if name not in skeleton.index:
                    raise InputError(f"the decomposition has the vertex {name!r}, which the graph lacks")
        place = {bag: i for i, bag in enumerate(tree)}
        bags = [frozenset(skeleton.index[name] for name in bag) for bag in tree]
        decomposition = cls.from_tree(bags, ((place[a], place[b]) for a, b in tree.edges()))
        decomposition.check(skeleton)
        return decomposition

    def check(self, skeleton: Skeleton) -> None:
        """Raise `InputError` unless this decomposes the skeleton."""
        names = skeleton.labels
        top: dict[int, int] = {}
        for i in range(len(self.bags)):
            for v in self.forgotten(i):
                if top.setdefault(v, i) != i:
                    raise InputError(f"the decomposition's bags that hold {names[v]!r} are not connected")
        for v, name in enumerate(names):
            if v not in top:
                raise InputError(f"no bag of the decomposition holds the vertex {name!r}")
        # Two subtrees meet exactly when one of them holds the top of the other.
        for u, v in skeleton.edges:
            if u not in self.bags[top[v]] and v not in self.bags[top[u]]:
                raise InputError(f"no bag of the decomposition holds the edge {names[u]!r} - {names[v]!r}")

    def forgotten(self, i: int) -> frozenset[int]:
        """The vertices of bag i that its parent lacks."""
        parent = self.parents[i]
        return self.bags[i] - self.bags[parent] if parent >= 0 else self.bags[i]

    def elimination_order(self) -> list[int]:
        """An order whose bags are no larger than these."""
        return [v for i in range(len(self.bags)) for v in sorted(self.forgotten(i))]

    def order_ending_at(self, last: int) -> list[int]:
        """The same, with the vertex `last` at the end."""
        root = next(i for i, bag in enumerate(self.bags) if last in bag)
        links = ((i, parent) for i, parent in enumerate(self.parents) if parent >= 0)
        order = self.from_tree(self.bags, links, root).elimination_order()
        order.remove(last)
        return [*order, last]

    def split(self, components: Sequence[Sequence[int]]) -> list[TreeDecomposition]:
        """The decomposition of each connected component, numbered as `Skeleton.induced` numbers it."""
        home = {v: (c, i) for c, members in enumerate(components) for i, v in enumerate(members)}
        pieces: list[dict[int, set[int]]] = [{} for _ in components]
        for b, bag in enumerate(self.bags):
            for v in bag:
                component, vertex = home[v]
                pieces[component].setdefault(b, set()).add(vertex)
        found = []
        for piece in pieces:
            place = {b: i for i, b in enumerate(piece)}
            parents = tuple(place.get(self.parents[b], -1) for b in piece)
            found.append(TreeDecomposition(tuple(map(frozenset, piece.values())), parents))
        return found
