"""The skeleton: a simple undirected graph on the vertices 0..n-1."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from mecount.errors import InputError, InputWarning

if TYPE_CHECKING:
    import networkx as nx

Node = Hashable
Arc = tuple[int, int]


@dataclass(frozen=True)
class Skeleton:
    """Vertex `v` has the user's name `labels[v]` and is adjacent to `neighbours[v]`."""

    labels: tuple[Node, ...]
    neighbours: tuple[frozenset[int], ...]

    @classmethod
    def from_edges(cls, labels: Iterable[Node], edges: Iterable[tuple[Node, Node]]) -> Skeleton:
        """Build from distinct names and pairs of them. Repeated edges count once; loops are dropped."""
        names = tuple(labels)
        index = {name: v for v, name in enumerate(names)}
        neighbours: list[set[int]] = [set() for _ in names]
        for a, b in edges:
            u, v = index[a], index[b]
            if u != v:
                neighbours[u].add(v)
                neighbours[v].add(u)
        return cls(names, tuple(map(frozenset, neighbours)))

    @classmethod
    def from_networkx(cls, G: nx.Graph) -> Skeleton:
        """The skeleton of any NetworkX graph. A self-loop is dropped with an `InputWarning`."""
        import networkx as nx

        if not isinstance(G, nx.Graph):
            raise InputError(f"expected a NetworkX graph, got {type(G).__name__}")
        looped = list(nx.nodes_with_selfloops(G))
        if looped:
            more = f" and at {len(looped) - 1} more vertices" if len(looped) > 1 else ""
            warnings.warn(f"dropped the self-loop at {looped[0]!r}{more}", InputWarning, stacklevel=4)
        return cls.from_edges(G.adj, ((a, b) for a, row in G.adjacency() for b in row))

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def index(self) -> dict[Node, int]:
        """The vertex that carries each of the user's names."""
        return {name: v for v, name in enumerate(self.labels)}

    @cached_property
    def edges(self) -> tuple[Arc, ...]:
        """Each edge once, as (u, v) with u < v, in ascending order."""
        return tuple((u, v) for u, row in enumerate(self.neighbours) for v in sorted(row) if u < v)

    def adjacency_masks(self) -> list[int]:
        """The neighbours of each vertex as a bit mask. Quadratic in size: for small graphs."""
        return [sum(1 << v for v in row) for row in self.neighbours]

    def induced(self, vertices: Sequence[int]) -> Skeleton:
        """The induced subgraph, in which `vertices[i]` becomes vertex i."""
        place = {v: i for i, v in enumerate(vertices)}
        inside = frozenset(place)
        return Skeleton(
            tuple(self.labels[v] for v in vertices),
            tuple(frozenset(place[w] for w in self.neighbours[v] & inside) for v in vertices),
        )

    def components(self) -> list[list[int]]:
        """The vertices of each connected component, in ascending order."""
        seen = [False] * len(self)
        found = []
        for start in range(len(self)):
            if seen[start]:
                continue
            seen[start] = True
            members = [start]
            for v in members:
                for w in self.neighbours[v]:
                    if not seen[w]:
                        seen[w] = True
                        members.append(w)
            found.append(sorted(members))
        return found
