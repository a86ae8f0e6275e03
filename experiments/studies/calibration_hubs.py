"""Seeded hubs under knowledge, on which a Markov chain is easily caught in a light order of the hubs."""

from __future__ import annotations

import random
from itertools import combinations, count, pairwise

import networkx as nx

Arcs = list[tuple[int, int]]


class _Builder:
    """A graph that grows from its hubs, with its required arcs."""

    def __init__(self, hubs: int, rng: random.Random) -> None:
        self.graph = nx.empty_graph(hubs)
        self.required: Arcs = []
        self._rng = rng
        self._numbers = count(hubs)

    def path(self, first: int | None, last: int | None, edges: int, required: list[int]) -> list[int]:
        """Add a path whose edges of these numbers are required. An end that is None is a new vertex."""
        vertices = [next(self._numbers) if v is None else v for v in (first, *[None] * (edges - 1), last)]
        nx.add_path(self.graph, vertices)
        self.required += [arc for i, arc in enumerate(pairwise(vertices)) if i in required]
        return vertices

    def bundle(self, s: int, t: int, informed: bool, others: list[int]) -> None:
        """Add many like paths from s to t. Some have a chord, a leaf, or an edge to one of the `others`."""
        rng = self._rng
        edges = rng.choice((2, 2, 3, 3, 4))
        required = rng.sample(range(edges), rng.randint(1, edges - 1)) if informed else []
        extra = rng.choice((None, None, "chord", "leaf", "hub") if informed else ("chord", "chord", "leaf"))
        # The longer the free part of a path, the less it matters, so the more there are.
        for _ in range(rng.randint(10, 40) * min(3, edges - len(required))):
            vertices = self.path(s, t, edges, required)
            if extra == "chord" and edges > 2:
                self.graph.add_edge(vertices[0], vertices[2])
            elif extra == "leaf":
                self.path(vertices[1], None, 1, [])
            elif extra == "hub" and others:
                self.graph.add_edge(vertices[1], others[0])

    def gadgets(self, s: int, t: int, informed: bool) -> None:
        """Add many copies of a small random graph between s and t, with some arcs of a DAG from s to t."""
        rng, size = self._rng, self._rng.randint(4, 5)
        gadget = nx.empty_graph(size)
        while not nx.is_connected(gadget) or gadget.has_edge(0, size - 1):
            gadget = nx.gnm_random_graph(size, rng.randint(size - 1, size + 1), seed=rng)
        required = [edge for edge in gadget.edges if informed and rng.random() < 0.35]
        for _ in range(rng.randint(12, 45)):
            names = [s, *(next(self._numbers) for _ in range(size - 2)), t]
            self.graph.add_edges_from((names[u], names[v]) for u, v in gadget.edges)
            self.required += [(names[u], names[v]) for u, v in required]


def _rivals(rng: random.Random, informed: bool) -> _Builder:
    """Two or three hubs, with bundles of paths or gadgets that lead round them in a circle."""
    hubs = list(range(rng.choice((2, 3))))
    built = _Builder(len(hubs), rng)
    circle = list(pairwise([*hubs, 0]))
    for s, t in circle + [(t, s) for s, t in circle if rng.random() < 0.3]:
        if rng.random() < 0.35:
            built.gadgets(s, t, informed)
        else:
            built.bundle(s, t, informed, [hub for hub in hubs if hub not in (s, t)])
    built.graph.add_edges_from(pair for pair in combinations(hubs, 2) if rng.random() < 0.25)
    return built


def rival_hubs(rng: random.Random) -> tuple[nx.Graph, Arcs]:
    """Rival hubs with required arcs on their paths (in three cases of five), with tiers, or with neither."""
    kind = rng.choice(("arcs", "arcs", "arcs", "tiers", "none"))
    built = _rivals(rng, informed=kind == "arcs")
    if kind == "arcs" and rng.random() < 0.5:
        # Required ancestors make a hub late in a random order.
        root = built.path(None, 0, 12, list(range(12)))[0]
        built.path(root, 0, 8, list(range(8)))
    if kind == "tiers":
        G = built.graph
        tiers = {v: 1 if G.degree[v] > 9 else rng.choices((0, 1, 2), (1, 6, 1))[0] for v in G}
        built.required = [(u, v) for u, v in G.to_directed().edges if tiers[u] < tiers[v]]
    return built.graph, built.required
