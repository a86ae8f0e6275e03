"""Seeded families whose exact answers are in reach, to hold the estimates against."""

from __future__ import annotations

import random
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from experiments.studies.calibration_hubs import rival_hubs


class Instance(NamedTuple):
    graph: nx.Graph
    required: list[tuple[int, int]]


def _sparse(rng: random.Random) -> nx.Graph:
    n = rng.randint(15, 45)
    return nx.gnm_random_graph(n, int(n * rng.uniform(1.1, 1.45)), seed=rng)


def _dense(rng: random.Random) -> nx.Graph:
    return nx.gnp_random_graph(rng.randint(9, 17), rng.uniform(0.4, 0.92), seed=rng)


def _chordal(rng: random.Random) -> nx.Graph:
    """Each new vertex joins part of an earlier clique."""
    G, cliques = nx.path_graph(2), [[0, 1]]
    for v in range(2, rng.randint(10, 40)):
        clique = rng.choice(cliques)
        joined = rng.sample(clique, min(len(clique), rng.randint(2, 4)))
        G.add_edges_from((v, w) for w in joined)
        cliques.append([*joined, v])
    return G


def _hubs(rng: random.Random) -> nx.Graph:
    """A few regulators, some adjacent, that share many targets. Some targets are adjacent, or have leaves."""
    hubs, size = range(rng.randint(2, 4)), rng.randint(20, 70)
    G = nx.Graph(pair for pair in combinations(hubs, 2) if rng.random() < 0.6)
    for v in range(len(hubs), size):
        G.add_edges_from((v, hub) for hub in rng.sample(hubs, rng.randint(1, len(hubs))))
        if v > len(hubs) and rng.random() < 0.2:
            G.add_edge(v, rng.choice((v - 1, size + v)))
    return G


def _plain(make: Callable[[random.Random], nx.Graph]) -> Callable[[random.Random], Instance]:
    return lambda rng: Instance(make(rng), [])


def _with_knowledge(rng: random.Random) -> Instance:
    """A graph of any other family, with up to a third of the arcs of a random DAG."""
    G = rng.choice((_sparse, _dense, _chordal, _hubs))(rng)
    rank, share = {v: rng.random() for v in G}, rng.uniform(0.03, 0.33)
    return Instance(G, [(u, v) if rank[u] < rank[v] else (v, u) for u, v in G.edges if rng.random() < share])


FAMILIES = {
    "sparse": _plain(_sparse),
    "dense": _plain(_dense),
    "chordal": _plain(_chordal),
    "hubs": _plain(_hubs),
    "knowledge": _with_knowledge,
}


def instance(family: str, seed: int) -> Instance:
    """A graph of one of the `FAMILIES`, or of "rival hubs", which has a table of its own."""
    rng = random.Random(f"{family} {seed}")
    return Instance(*rival_hubs(rng)) if family == "rival hubs" else FAMILIES[family](rng)
