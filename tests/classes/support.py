"""Seeded graphs, and what plain enumeration says of them."""

import random

import networkx as nx


def digraph(G, arcs):
    D = nx.DiGraph()
    D.add_nodes_from(G)
    D.add_edges_from(arcs)
    return D


def random_chordal(size, rng, keep=0.8):
    """Each new vertex joins part of a clique. The vertices are shuffled."""
    names = rng.sample(range(size), size)
    G, cliques = nx.empty_graph(size), [names[:1]]
    for v in names[1:]:
        clique = rng.choice(cliques[-rng.choice((1, 3, size)) :])
        joined = [u for u in clique if rng.random() < keep] or [rng.choice(clique)]
        G.add_edges_from((u, v) for u in joined)
        cliques.append([*joined, v])
    return G


def random_dag(G, rng):
    rank = dict(zip(G, rng.sample(range(len(G)), len(G)), strict=True))
    return digraph(G, [(u, v) if rank[u] < rank[v] else (v, u) for u, v in G.edges])


def small_skeletons(count, most_edges=11):
    """Pairs of a graph and a random source. Every other graph is chordal, and so has a large class."""
    for seed in range(count):
        rng = random.Random(seed)
        size = rng.randint(2, 8)
        G = random_chordal(size, rng) if seed % 2 else nx.gnp_random_graph(size, 0.5, seed=rng)
        while G.size() > most_edges:
            G.remove_node(max(G))
        yield G, rng


def causal_learn_graph(G, marks):
    """The graph on the vertices X0, X1, ... with a mark such as --> or <-> on each edge."""
    from causallearn.graph.GeneralGraph import GeneralGraph
    from causallearn.graph.GraphNode import GraphNode

    graph, place = GeneralGraph([GraphNode(f"X{v}") for v in G]), {v: i for i, v in enumerate(G)}
    codes = {"-": -1, "<": 1, ">": 1, "o": 2}
    for (u, v), mark in marks.items():
        graph.graph[place[u], place[v]], graph.graph[place[v], place[u]] = codes[mark[0]], codes[mark[-1]]
    return graph
