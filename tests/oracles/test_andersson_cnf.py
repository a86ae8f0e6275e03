from itertools import islice

import networkx as nx
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from oracles import pysat_oracle
from oracles.andersson_cnf import Formula, TooManyCyclesError, to_dimacs
from oracles.chordless import chordless_cycles
from oracles.reference.families import network
from tests.oracles.cases import UP_TO_FIVE, UP_TO_SIX, true_classes


@pytest.mark.parametrize(
    ("condition", "G", "intruder"),
    [
        ("chain_graph", nx.cycle_graph(4), {(0, 1), (1, 2), (2, 3), (3, 0)}),
        ("chordal_components", nx.cycle_graph(4), set(nx.cycle_graph(4).to_directed().edges)),
        ("no_arrow_into_line", nx.star_graph(3), {(1, 0), (2, 0), (0, 3), (3, 0)}),
        ("strong_protection", nx.path_graph(2), {(0, 1)}),
    ],
)
def test_each_condition_is_needed(monkeypatch, condition, G, intruder):
    assert pysat_oracle.essential_graphs(G) == true_classes(G)
    monkeypatch.setattr(Formula, condition, lambda *_: [])
    assert intruder in pysat_oracle.essential_graphs(G) - true_classes(G)


def test_the_dimacs_text_has_one_model_a_class_over_all_its_variables():
    for G in UP_TO_FIVE[3:] + UP_TO_SIX[53::3]:
        text = to_dimacs(G)
        cnf = CNF(from_string=text)
        assert f"p cnf {cnf.nv} {len(cnf.clauses)}" in text.splitlines()
        with Solver(bootstrap_with=cnf.clauses) as solver:
            assert sum(1 for _ in solver.enum_models()) == len(true_classes(G)), G.edges


def test_a_name_cannot_break_out_of_its_comment():
    assert CNF(from_string=to_dimacs(nx.Graph([("a\n1 0", "b")]))).clauses == (
        CNF(from_string=to_dimacs(nx.path_graph(2))).clauses
    )


def test_export_refuses_rather_than_leave_a_cycle_out():
    G = nx.complete_bipartite_graph(3, 3)
    assert "p cnf" in to_dimacs(G, max_cycles=9)
    with pytest.raises(TooManyCyclesError, match="more than 8 chordless cycles"):
        to_dimacs(G, max_cycles=8)


def test_chordless_cycles_match_networkx():
    for G in [*UP_TO_SIX, *(nx.gnm_random_graph(16, 28, seed=seed) for seed in range(20))]:
        found = list(chordless_cycles(G))
        assert sorted(map(sorted, found)) == sorted(map(sorted, nx.chordless_cycles(G))), G.edges
        assert all(nx.is_path(G, [*cycle, cycle[0]]) for cycle in found)


def test_chordless_cycles_keep_coming_where_dead_ends_abound():
    G = nx.convert_node_labels_to_integers(network("link"))
    found = list(islice(chordless_cycles(G), 50))
    assert len(set(map(frozenset, found))) == 50
    assert all(G.subgraph(cycle).size() == len(cycle) for cycle in found)
