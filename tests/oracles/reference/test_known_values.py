"""The formulas, against plain enumeration."""

from collections import Counter

import networkx as nx
import pytest

from oracles.reference import families, known_values
from tests import enumeration


@pytest.mark.parametrize(
    ("graph", "formula", "arguments"),
    [
        (nx.path_graph, known_values.path_classes, [(1,), (2,), (3,), (8,)]),
        (nx.cycle_graph, known_values.cycle_classes, [(4,), (5,), (8,)]),
        (nx.star_graph, known_values.star_classes, [(1,), (2,), (6,)]),
        (families.bistar, known_values.bistar_classes, [(1, 1), (2, 4), (3, 3)]),
        (families.spider, known_values.spider_classes, [(3, 1), (4, 2), (3, 3)]),
        (lambda p: nx.complete_bipartite_graph(2, p), known_values.k2p_classes, [(2,), (3,), (5,)]),
    ],
)
def test_closed_forms(graph, formula, arguments):
    for sizes in arguments:
        assert formula(*sizes) == enumeration.count_classes(graph(*sizes)), sizes


@pytest.mark.parametrize(
    ("graph", "formula"),
    [
        (nx.path_graph, known_values.path_spectrum),
        (nx.cycle_graph, known_values.cycle_spectrum),
        (nx.star_graph, known_values.star_spectrum),
    ],
)
def test_spectra(graph, formula):
    for size in range(4, 8):
        assert formula(size) == Counter(map(len, enumeration.classes(graph(size))))


def test_the_two_oeis_entries_fit_each_other():
    for n, row in known_values.CLASSES_BY_EDGES.items():
        assert sum(row) == known_values.A007984[n]


def test_the_networks_have_their_listed_sizes():
    index = families.network_index()
    assert len(index) == 28
    for name, row in index.items():
        G = families.network(name)
        assert (len(G), G.size()) == (int(row["vertices"]), int(row["edges"])), name


def test_the_numbers_of_connected_graphs_are_those_of_oeis_a001349():
    assert Counter(map(len, families.connected_graphs(6).values())) == {1: 1, 2: 1, 3: 2, 4: 6, 5: 21, 6: 112}


def test_a_sparse_graph_is_fixed_by_its_seed_and_has_a_triangle():
    for seed in range(20):
        G = families.sparse_graph(seed, 8, 10)
        assert list(G.edges) == list(families.sparse_graph(seed, 8, 10).edges)
        assert nx.is_connected(G) and any(nx.triangles(G).values())
