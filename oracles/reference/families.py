"""The graphs that the experiments run on. Every random one is fixed by its seed."""

from __future__ import annotations

import csv
import random
from itertools import combinations
from pathlib import Path

import networkx as nx

SEED = 1
NETWORKS = Path(__file__).parents[2] / "experiments" / "networks"

_PAPER_EDGES = (
    "1-2 1-3 2-4 2-5 4-5 2-6 3-6 3-7 3-8 7-8 5-9 5-10 9-10 7-11 7-12 11-12 8-13 8-14 13-14 "
    "12-15 12-16 15-16 14-17"
)


def network_index() -> dict[str, dict[str, str]]:
    """The row of `index.tsv` for each benchmark network, smallest first."""
    with (NETWORKS / "index.tsv").open(encoding="utf-8", newline="") as lines:
        return {row["name"]: row for row in csv.DictReader(lines, delimiter="\t")}


def network(name: str) -> nx.Graph:
    """The skeleton of a benchmark network."""
    G = nx.Graph()
    for line in (NETWORKS / f"{name}.edges").read_text(encoding="utf-8").splitlines():
        nx.add_path(G, line.split())
    return G


def shuffled(G: nx.Graph, seed: int) -> nx.Graph:
    """The same graph with its vertices in another order, which leads mecount to another plan."""
    H = nx.Graph()
    H.add_nodes_from(random.Random(seed).sample(list(G), len(G)))
    H.add_edges_from(G.edges)
    return H


def paper_example() -> nx.Graph:
    """The running example of Sharma (2024)."""
    return nx.Graph(tuple(map(int, edge.split("-"))) for edge in _PAPER_EDGES.split())


def bistar(p: int, q: int) -> nx.Graph:
    """Two adjacent hubs with `p` and `q` leaves."""
    G = nx.disjoint_union(nx.star_graph(p), nx.star_graph(q))
    G.add_edge(0, p + 1)
    return G


def spider(legs: int, length: int) -> nx.Graph:
    """Paths of `length` edges that share one end."""
    return _with_tails(nx.empty_graph(1), [0] * legs, length)


def clique_with_paths(size: int, length: int) -> nx.Graph:
    """A clique with a path of `length` edges hanging from each vertex."""
    return _with_tails(nx.complete_graph(size), list(range(size)), length)


def _with_tails(G: nx.Graph, anchors: list[int], length: int) -> nx.Graph:
    for anchor in anchors:
        nx.add_path(G, [anchor, *range(len(G), len(G) + length)])
    return G


def half_dense(n: int) -> nx.Graph:
    """G(n, 1/2)."""
    return nx.gnp_random_graph(n, 0.5, seed=SEED)


def dense_with_tree(dense: int, tree: int) -> nx.Graph:
    """G(`dense`, 1/2) and a random tree on `tree` vertices, with one vertex in common."""
    G = half_dense(dense)
    G.add_edges_from((u + dense - 1, v + dense - 1) for u, v in nx.random_labeled_tree(tree, seed=SEED).edges)
    return G


def hubs_with_targets(hubs: int, size: int, seed: int) -> nx.Graph:
    """Hubs, half of whose pairs are adjacent, and vertices that each hang on up to three: many triangles."""
    rng = random.Random(seed)
    G = nx.gnp_random_graph(hubs, 0.5, seed=seed)
    for v in range(hubs, size):
        G.add_edges_from((v, hub) for hub in rng.sample(range(hubs), rng.choice((1, 2, 2, 3))))
    return G


def connected_graphs(most: int) -> dict[str, nx.Graph]:
    """Every connected graph of 1 to `most` <= 7 vertices, named by its place in NetworkX's atlas."""
    atlas = enumerate(nx.graph_atlas_g())
    return {f"atlas {i}": G for i, G in atlas if 1 <= len(G) <= most and nx.is_connected(G)}


def sparse_graph(seed: int, fewest: int, most: int) -> nx.Graph:
    """A random tree on `fewest` to `most` vertices, plus one or two triangles and up to two more edges."""
    rng = random.Random(seed)
    G = nx.random_labeled_tree(rng.randint(fewest, most), seed=rng)
    for _ in range(rng.randint(1, 2)):
        wedges = [(a, b) for v in G for a, b in combinations(sorted(G[v]), 2) if not G.has_edge(a, b)]
        G.add_edge(*rng.choice(wedges))
    G.add_edges_from(rng.sample(sorted(nx.non_edges(G)), rng.randint(0, 2)))
    return G
