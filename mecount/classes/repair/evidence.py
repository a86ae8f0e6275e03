"""What a learner's arrows say of each unshielded triple, and how far a DAG is from that."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from mecount.graphs.skeleton import Arc, MarkedGraph, Skeleton
from mecount.queries.conditions import extension_order

# (a, b, c), with b in the middle and a < c.
Triple = tuple[int, int, int]


def parent_sets(size: int, arcs: Iterable[Arc]) -> list[set[int]]:
    parents: list[set[int]] = [set() for _ in range(size)]
    for u, v in arcs:
        parents[v].add(u)
    return parents


def arcs_along(skeleton: Skeleton, order: Sequence[int]) -> list[Arc]:
    """The DAG with this topological order."""
    rank = {v: i for i, v in enumerate(order)}
    return [(u, v) if rank[u] < rank[v] else (v, u) for u, v in skeleton.edges]


class Evidence(NamedTuple):
    """`heads[v]` has the neighbours whose edge has a head at v. `arrows` are the edges with one head."""

    skeleton: Skeleton
    heads: list[set[int]]
    arrows: frozenset[Arc]
    required: frozenset[Arc]

    @classmethod
    def of(cls, graph: MarkedGraph, required: frozenset[Arc]) -> Evidence:
        """A circle counts as no head."""
        arrows = frozenset((u, v) for u, v in graph.arcs if (v, u) not in graph.arcs)
        headed = [*arrows, *graph.bidirected, *((v, u) for u, v in graph.bidirected)]
        return cls(graph.skeleton, parent_sets(len(graph.skeleton), headed), arrows, required)

    @property
    def triple_cost(self) -> int:
        """The cost of a triple, where a reversed arrow costs 1: more than that of all the arrows."""
        return len(self.arrows) + 1

    def component(self, vertices: Sequence[int]) -> Evidence:
        """That of a connected component, in which `vertices[i]` becomes vertex i."""
        place = {v: i for i, v in enumerate(vertices)}
        arcs = [(u, v) for v in vertices for u in self.skeleton.neighbours[v]]
        arrows, required = (
            frozenset((place[u], place[v]) for u, v in arcs if (u, v) in given)
            for given in (self.arrows, self.required)
        )
        heads = [{place[u] for u in self.heads[v]} for v in vertices]
        return Evidence(self.skeleton.induced(vertices), heads, arrows, required)

    def colliders(self, v: int, parents: Set[int], unless_in: Set[int] = frozenset()) -> Iterator[Triple]:
        """The v-structures of `parents` at v, but for those whose two parents are in `unless_in`."""
        near = self.skeleton.neighbours
        own, shared = parents - unless_in, parents & unless_in
        yield from ((a, v, c) for a, c in combinations(sorted(own), 2) if c not in near[a])
        yield from ((min(a, c), v, max(a, c)) for a in own for c in shared - near[a])

    def added(self, arcs: Iterable[Arc]) -> Iterator[Triple]:
        """The v-structures that these arcs have and the learner has not."""
        for v, parents in enumerate(parent_sets(len(self.skeleton), arcs)):
            yield from self.colliders(v, parents, self.heads[v])

    def removed(self, arcs: Iterable[Arc]) -> Iterator[Triple]:
        """The v-structures that the learner has and these arcs have not."""
        for v, parents in enumerate(parent_sets(len(self.skeleton), arcs)):
            yield from self.colliders(v, self.heads[v], parents)

    def faithful_order(self) -> list[int] | None:
        """The order of a DAG that has all the arrows and required arcs and is at distance 0, or None."""
        near, arcs = self.skeleton.neighbours, {*self.arrows, *self.required}
        for v, heads in enumerate(self.heads):
            # A head that is in a collider stays. Beside one that stays, an edge without a head leaves v.
            kept = [u for u in heads if (u, v) in arcs or len(heads & near[u]) < len(heads) - 1]
            arcs.update((u, v) for u in kept)
            arcs.update((v, w) for w in near[v] - heads if not near[w].issuperset(kept))
        edges = [(u, v) for u, v in self.skeleton.edges if u not in self.heads[v] or v not in self.heads[u]]
        edges = [(u, v) for u, v in edges if (u, v) not in self.arrows and (v, u) not in self.arrows]
        order = extension_order(self.skeleton, sorted(arcs), edges)
        is_faithful = order is not None and not any(self.added(arcs_along(self.skeleton, order)))
        return order if is_faithful else None
