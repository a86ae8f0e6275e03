"""Seeded graphs, knowledge and decompositions for the tests."""

import random
from functools import cache
from itertools import combinations

import networkx as nx


@cache
def atlas(most):
    """All graphs of up to `most` <= 7 vertices, the empty one too."""
    return [G for G in nx.graph_atlas_g() if len(G) <= most]


def sparse_with_triangles(seed, fewest=8, most=14, most_edges=15):
    """A random tree, with triangles closed on it and further edges across it."""
    rng = random.Random(seed)
    G = nx.random_labeled_tree(rng.randint(fewest, most), seed=rng)
    while G.number_of_edges() < most_edges and rng.random() < 0.95:
        wedges = [pair for v in G for pair in combinations(G[v], 2) if not G.has_edge(*pair)]
        closes_triangle = rng.random() < 0.6 or nx.is_tree(G)
        G.add_edge(*rng.choice(wedges if closes_triangle else sorted(nx.non_edges(G))))
    return G


def with_trees(G, sizes, seed=0):
    """G with a random tree of each size hung from its first vertices."""
    G = nx.convert_node_labels_to_integers(G)
    for anchor, size in enumerate(sizes):
        names = [anchor, *range(len(G), len(G) + size)]
        G.add_edges_from(
            (names[u], names[v]) for u, v in nx.random_labeled_tree(size + 1, seed=seed + anchor).edges
        )
    return G


def some_arcs(G, rng, share=0.25):
    """Random arcs on edges of G. They may form a cycle."""
    return [edge[:: rng.choice((1, -1))] for edge in G.edges if rng.random() < share]


def relabelled(G, rng):
    """G with names of mixed types, and with vertices and edges in another order."""
    names = {v: rng.choice((f"v{i}", (i, None), -i - 1, frozenset([i]))) for i, v in enumerate(G)}
    H = nx.Graph()
    H.add_nodes_from(rng.sample(list(names.values()), len(G)))
    H.add_edges_from(rng.sample([(names[u], names[v]) for u, v in G.edges], G.number_of_edges()))
    return H


def random_order_decomposition(G, rng, widest=5):
    """The decomposition of an elimination order that is random among the vertices of small degree."""
    H, eliminated = nx.Graph(G), []
    while H:
        least = min(degree for _, degree in H.degree)
        v = rng.choice([v for v, degree in H.degree if degree <= max(least, widest - 1)])
        eliminated.append((v, frozenset(H[v])))
        H.add_edges_from(combinations(H[v], 2))
        H.remove_node(v)
    tree = nx.Graph()
    for v, scope in reversed(eliminated):
        holder = next((bag for bag in tree if scope <= bag), None)
        tree.add_node(scope | {v})
        if holder is not None:
            tree.add_edge(holder, scope | {v})
    return tree
