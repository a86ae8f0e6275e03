"""The reduction of docs/hardness.md, run."""

from collections import Counter
from itertools import count
from math import factorial

import networkx as nx
import pytest

import mecount
from tests.enumeration import acyclic_orientations, classes


def with_leaves(G, k):
    H = nx.Graph(G)
    H.add_edges_from((v, (v, leaf)) for v in G for leaf in range(k))
    return H


def orientations_from_classes(G):
    n = len(G)
    k = next(k for k in count(1) if 2**k > n * factorial(n) * (k + 1))
    return -(-mecount.count_mecs(with_leaves(G, k)) // 2 ** (k * n))


def test_one_count_of_classes_gives_the_acyclic_orientations():
    graphs = [G for G in nx.graph_atlas_g() if 1 <= len(G) <= 5]
    for G in [*graphs, nx.complete_bipartite_graph(3, 3), nx.wheel_graph(7), nx.petersen_graph()]:
        assert orientations_from_classes(G) == sum(1 for _ in acyclic_orientations(G)), G.edges


@pytest.mark.parametrize(
    ("G", "k"),
    [(nx.empty_graph(1), 4), (nx.path_graph(2), 4), (nx.complete_graph(3), 3), (nx.cycle_graph(4), 2)],
)
def test_a_dag_with_two_leaves_above_each_vertex_is_alone_in_its_class(G, k):
    def is_anchored(dag):
        leaf_parents = Counter(head for tail, head in dag if tail not in G)
        return all(leaf_parents[v] >= 2 for v in G)

    orientations = sum(1 for _ in acyclic_orientations(G))
    grouped = classes(with_leaves(G, k)).values()
    assert sum(map(len, grouped)) == orientations * 2 ** (k * len(G))
    sizes = [len(dags) for dags in grouped if any(map(is_anchored, dags))]
    assert sizes == [1] * orientations * (2**k - k - 1) ** len(G)
