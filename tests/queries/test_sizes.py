"""The size of one class, against enumeration."""

import math
import sys
from itertools import product

import networkx as nx
import pytest
from hypothesis import given

from mecount import InputError
from mecount.queries.sizes import class_size
from tests import enumeration
from tests.queries.strategies import QUICK, skeletons
from tests.skeletons import atlas


def digraph(G, arcs):
    D = nx.DiGraph()
    D.add_nodes_from(G)
    D.add_edges_from(arcs)
    return D


def sizes(G):
    """The size for each DAG and each essential graph on G."""
    classes = enumeration.classes(G).values()
    return {arcs: len(dags) for dags in classes for arcs in (*dags, frozenset().union(*dags))}


def test_every_small_mixed_graph_has_its_size_or_is_refused():
    for G in atlas(5):
        if G.size() > 6:
            continue
        expected = sizes(G)
        for marks in product(*([[(u, v)], [(v, u)], [(u, v), (v, u)]] for u, v in G.edges)):
            arcs = frozenset(arc for mark in marks for arc in mark)
            if arcs in expected:
                assert class_size(digraph(G, arcs)) == expected[arcs]
            else:
                with pytest.raises(InputError, match="neither a DAG nor an essential graph"):
                    class_size(digraph(G, arcs))


@QUICK
@given(skeletons())
def test_dags_and_essential_graphs_of_larger_skeletons(G):
    for arcs, size in sizes(G).items():
        assert class_size(digraph(G, arcs)) == size


def test_large_classes():
    """A tree has one DAG for each root, and a clique one for each order."""
    assert class_size(nx.path_graph(5000, nx.DiGraph)) == class_size(nx.star_graph(4999)) == 5000
    assert class_size(nx.disjoint_union_all([nx.complete_graph(30)] * 2)) == math.factorial(30) ** 2


@pytest.mark.parametrize(
    ("arcs", "cause"),
    [
        ("ab bc ca cd dc", "the directed cycle 'a' -> 'b' -> 'c' -> 'a'"),
        ("ab bc cb", "in 'a' -> 'b' -- 'c' the ends are not adjacent"),
        ("ab bc cb ac ca", "the partly directed cycle 'a' -> 'b' -- 'c' -- 'a'"),
        ("ab ba bc cb cd dc da ad ae ea be eb", "the cycle 'a' -- 'b' -- 'c' -- 'd' -- 'a' has no chord"),
        ("ab ba bc", "no v-structure compels the arc 'b' -> 'c'"),
        ("ab bb", "has the edge 'b' -> 'b'"),
        ("ba bc ad da", "reversed it would be one"),
    ],
)
def test_the_message_names_the_cause(arcs, cause):
    with pytest.raises(InputError, match=cause):
        class_size(nx.DiGraph(arcs.split()))


def test_a_long_cycle_is_not_spelt_out():
    with pytest.raises(InputError, match=r"0 -- 1 -- .* -- 10 \.\.\. -- 0 has no chord"):
        class_size(nx.cycle_graph(3000))


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "cliquepicking", None)
    with pytest.raises(InputError, match=r"extra \[sizes\]"):
        class_size(nx.path_graph(2))
