"""The narrow formula has the essential graphs of the formula on cycles, each once."""

import random

import networkx as nx
import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from oracles import andersson_cnf, narrow_cnf, pysat_oracle
from oracles.narrow import chordal, tree
from oracles.reference.families import network
from tests.oracles.cases import SPARSE, UP_TO_SIX, listed_by, true_classes


def essential_graphs(G, **options):
    """From every model over all variables, so that one that the edges do not fix would show as a repeat."""
    formula = narrow_cnf.encode(G, **options)
    assert {abs(x) for clause in formula.clauses for x in clause} == set(range(1, formula.variables + 1))
    with Solver(bootstrap_with=formula.clauses) as solver:
        found = [
            frozenset((u, v) for (v, u), reverse in formula.arrow.items() if model[reverse - 1] < 0)
            for model in solver.enum_models()
        ]
    assert len(found) == len(set(found))
    return set(found)


def both_ways(G):
    return set(G.to_directed().edges)


@pytest.mark.slow
def test_the_two_formulas_have_the_same_essential_graphs_on_all_graphs_of_up_to_six_vertices():
    for G in UP_TO_SIX:
        assert essential_graphs(G) == listed_by(pysat_oracle, G), G.edges


def test_any_tree_will_do(monkeypatch):
    def random_tree(search):
        parts = [search._leaf(*edge) for edge in search._edges]
        while len(parts) > 1:
            rng.shuffle(parts)
            parts.append(search._join(parts.pop(), parts.pop()))
        return parts[0]

    rng = random.Random(0)
    monkeypatch.setattr(tree._Search, "eliminate", random_tree)
    for G in SPARSE + UP_TO_SIX[100::12]:
        assert essential_graphs(G, rotations=0) == listed_by(pysat_oracle, G), G.edges


@pytest.mark.slow
def test_walks_in_place_of_a_list_of_holes(monkeypatch):
    monkeypatch.setattr(chordal, "_HOLES_PER_EDGE", 0)
    for G in nx.wheel_graph(5), nx.wheel_graph(7), nx.octahedral_graph(), *UP_TO_SIX[190::3]:
        assert essential_graphs(G) == listed_by(pysat_oracle, G), G.edges


@pytest.mark.parametrize(
    ("condition", "G", "intruder"),
    [
        (
            "no_partially_directed_triangle",
            nx.Graph([(0, 3), (1, 2), (1, 3), (2, 3)]),
            {(0, 3), (1, 2), (2, 1), (2, 3), (3, 1)},
        ),
        ("no_cycle_of_arrows", nx.cycle_graph(4), {(0, 1), (1, 2), (2, 3), (3, 0)}),
        ("no_hole_in_a_cluster", nx.wheel_graph(5), both_ways(nx.wheel_graph(5))),
        ("no_cycle_across_clusters", nx.house_graph(), both_ways(nx.house_graph())),
        ("no_arrow_into_line", nx.star_graph(3), {(1, 0), (2, 0), (0, 3), (3, 0)}),
        ("strong_protection", nx.path_graph(2), {(0, 1)}),
    ],
)
def test_each_condition_is_needed(condition, G, intruder):
    assert essential_graphs(G) == true_classes(G)
    assert intruder in essential_graphs(G, without=condition) - true_classes(G)


@pytest.mark.slow
@pytest.mark.parametrize(
    "family",
    [lambda n: nx.grid_2d_graph(3, n), nx.star_graph, lambda n: nx.complete_bipartite_graph(2, n)],
    ids=["grid", "star", "two hubs"],
)
def test_the_size_is_linear_at_a_fixed_width_whatever_the_cycles_and_degrees(family):
    short, long = (sum(map(len, narrow_cnf.encode(family(n), rotations=0).clauses)) for n in (30, 120))
    assert long < 6 * short


@pytest.mark.slow
@pytest.mark.parametrize(
    "G", [network("munin1"), nx.triangular_lattice_graph(3, 24)], ids=["munin1", "lattice"]
)
def test_no_graph_is_refused_for_its_cycles(G):
    with pytest.raises(andersson_cnf.TooManyCyclesError):
        andersson_cnf.encode(G)
    with Solver(bootstrap_with=narrow_cnf.encode(G, rotations=20_000).clauses) as solver:
        assert solver.solve()


def test_the_dimacs_text_is_the_formula_whatever_the_names():
    G = nx.MultiDiGraph([("a\n1 0", "é"), ("é", "a\n1 0"), ("é", (1, 2)), ("é", "é")])
    text, formula = narrow_cnf.to_dimacs(G), narrow_cnf.encode(nx.path_graph(3))
    assert text.isascii() and f"p cnf {formula.variables} {len(formula.clauses)}" in text.splitlines()
    assert CNF(from_string=text).clauses == formula.clauses
    assert narrow_cnf.to_dimacs(nx.empty_graph(2)).endswith("p cnf 0 0\n")


def test_bad_arguments():
    with pytest.raises(TypeError, match="NetworkX graph"):
        narrow_cnf.encode([(0, 1)])
    with pytest.raises(ValueError, match="unknown condition"):
        narrow_cnf.encode(nx.Graph(), without="chordality")
