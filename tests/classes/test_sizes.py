"""The size of one class, against enumeration."""

import math
import random
import subprocess
import sys
from itertools import product

import networkx as nx
import pytest
from hypothesis import given

from mecount import InputError, class_size
from mecount.graphs.chordal.clique_picking import CliquePicking
from mecount.graphs.skeleton import Skeleton
from mecount.queries.sizes import _cliquepicking
from tests import enumeration
from tests.classes.support import digraph, random_chordal
from tests.processes import ROOT
from tests.queries.strategies import QUICK, skeletons
from tests.skeletons import atlas


def sizes(G):
    """The size for each DAG and each essential graph on G."""
    classes = enumeration.classes(G).values()
    return {arcs: len(dags) for dags in classes for arcs in (*dags, frozenset().union(*dags))}


@pytest.mark.slow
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


@pytest.mark.slow
@QUICK
@given(skeletons())
def test_dags_and_essential_graphs_of_larger_skeletons(G):
    for arcs, size in sizes(G).items():
        assert class_size(digraph(G, arcs)) == size


@pytest.mark.slow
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


def test_our_clique_picking_agrees_with_that_of_its_authors():
    cliquepicking = pytest.importorskip("cliquepicking")
    for seed in range(200):
        rng = random.Random(seed)
        G = random_chordal(rng.randint(2, 80), rng, keep=rng.choice((0.5, 0.8, 0.95)))
        expected = cliquepicking.mec_size(list(G.to_directed().edges))
        assert CliquePicking(Skeleton.from_networkx(G)).count == expected


def test_sizes_do_not_need_cliquepicking(monkeypatch):
    monkeypatch.setitem(sys.modules, "cliquepicking", None)
    monkeypatch.setattr("mecount.queries.sizes._cliquepicking", _cliquepicking.__wrapped__)
    G = nx.Graph(["ab", "ac", "bc", "bd", "cd", "de", "xy"])
    assert class_size(G) == len(enumeration.classes(G)[frozenset()])


DEEP_GRAPHS = """
import threading
import networkx as nx
from mecount import class_size, iter_members, sample_members

def answer():
    for size in 40, 41, 40_000:
        G = nx.path_graph(size)
        G.add_edges_from([(0, 2), (1, 3)])
        print(class_size(G))
    G.remove_nodes_from(range(3000, 40_000))
    print(sample_members(G, 1)[0].size(), next(iter_members(G)).size())

class_size(nx.complete_graph(3))  # the imports need more stack than the counts
threading.stack_size(1 << 17)
threading.Thread(target=answer).start()
"""


@pytest.mark.slow
def test_a_deep_clique_tree_fits_a_small_stack():
    """A root in the tail directs the tail, and the two edges from its first vertex into the head."""
    done = subprocess.run([sys.executable, "-c", DEEP_GRAPHS], cwd=ROOT, capture_output=True, text=True)
    head = nx.Graph([(0, 1), (1, 2), (2, 3), (0, 2), (1, 3)])
    dags = enumeration.classes(head)[frozenset()]
    from_the_tail = sum({(3, 1), (3, 2)} <= dag for dag in dags)
    sizes = [len(dags) + (size - 4) * from_the_tail for size in (40, 41, 40_000)]
    assert (done.returncode, done.stdout.split()) == (0, [*map(str, sizes), "3001", "3001"])
