"""Shadows by their definition, and the graphs and decompositions to try them on."""

import random
from collections import Counter
from itertools import combinations, product

import networkx as nx

from mecount.core.job import Monitor, Problem
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton
from mecount.methods.shadow import prepare
from mecount.methods.shadow.mixed import MixedGraph
from mecount.shadows import Shadow
from tests.enumeration import essential_graphs

MEMORY = 2**30


def graph(edges):
    """The graph on integers that is written as "0-1 1-2"."""
    return nx.Graph(tuple(map(int, edge.split("-"))) for edge in edges.split())


def digraph(vertices, arcs):
    result = nx.empty_graph(vertices, create_using=nx.DiGraph)
    result.add_edges_from(arcs)
    return result


def mixed(vertices, arcs):
    return MixedGraph(frozenset(vertices), frozenset(arcs))


def mixed_orientations(G):
    """Every way to give each edge one direction or none."""
    options = [([(u, v)], [(v, u)], [(u, v), (v, u)]) for u, v in G.edges]
    return (frozenset(arc for part in choice for arc in part) for choice in product(*options))


def true_shadow(G, mec, vertices):
    """The shadow of the essential graph with the arcs `mec`, by listing its triangle-free paths."""
    vertices = frozenset(vertices)
    arcs = frozenset(arc for arc in mec if vertices.issuperset(arc))
    p1, p2 = set(), set()
    paths = list(arcs)
    while paths:
        path = paths.pop()
        *_, u, v = path
        for w in G[v]:
            if (v, w) in mec and w not in path and w not in G[u]:
                paths.append((*path, w))
                if (v, w) in arcs:
                    p1.add((path[:2], (v, w)))
                if w in vertices:
                    p2.add((path[:2], w))
    return Shadow(vertices, arcs, frozenset(p1), frozenset(p2))


def true_table(G, vertices):
    return dict(Counter(true_shadow(G, mec, vertices) for mec in essential_graphs(G)))


def count(G, tree=None):
    skeleton = Skeleton.from_networkx(G)
    decomposition = None if tree is None else TreeDecomposition.from_networkx(tree, skeleton)
    return prepare(Problem(skeleton, MEMORY, decomposition=decomposition)).run(Monitor())


def rooted(tree, root):
    """The same decomposition with another first node, which is its root."""
    result = nx.empty_graph([root])
    result.add_edges_from(tree.edges)
    return result


def random_decomposition(G, rng):
    """One of NetworkX's decompositions, for a random vertex order and with a random root."""
    shuffled = nx.empty_graph(rng.sample(list(G), len(G)))
    shuffled.add_edges_from(G.edges)
    heuristic = rng.choice([nx.approximation.treewidth_min_degree, nx.approximation.treewidth_min_fill_in])
    tree = heuristic(shuffled)[1]
    return rooted(tree, rng.choice(list(tree)))


def cycle(n, rng):
    """A long cycle, with up to three pendant vertices."""
    G = nx.cycle_graph(n - rng.randrange(4))
    G.add_edges_from((v, rng.randrange(v)) for v in range(len(G), n))
    return G


def theta(n, rng):
    a, b = sorted(rng.sample(range(2, n), 2))
    G = nx.Graph()
    for inner in range(2, a), range(a, b), range(b, n):
        nx.add_path(G, [0, *inner, 1])
    return G


def ladder(n, rng):
    """Two paths, with rungs at their ends and at some places between."""
    length = (n + 1) // 2
    G = nx.ladder_graph(length)
    G.remove_edges_from((v, v + length) for v in range(1, length - 1) if rng.random() < 0.4)
    return G


def ring(n, rng):
    """A strip of triangles, closed by a path."""
    G = nx.cycle_graph(n)
    G.add_edges_from((v, v + 2) for v in range(rng.randint(2, min(6, n - 4))))
    return G


def partial_2_tree(n, rng):
    G = nx.complete_graph(3)
    for v in range(3, n):
        edge = rng.choice([edge for edge in G.edges if all(G.degree[u] < 5 for u in edge)] or list(G.edges))
        G.add_edges_from((v, u) for u in edge)
    for edge in rng.sample(list(G.edges), n // 2):
        if edge not in nx.bridges(G):
            G.remove_edge(*edge)
    return G


FAMILIES = [cycle, theta, ladder, ring, partial_2_tree]


def sparse_graph(family, seed, largest=16):
    rng = random.Random(f"{family.__name__} {seed}")
    return family(rng.randint(8, largest), rng), rng


def splits(G):
    """Each pair of vertex sets that a separator of up to three vertices cuts one component off with."""
    for size in range(4):
        for separator in map(set, combinations(G, size)):
            parts = list(nx.connected_components(G.subgraph(set(G) - separator)))
            if len(parts) > 1:
                yield parts[0] | separator, set(G) - parts[0]
