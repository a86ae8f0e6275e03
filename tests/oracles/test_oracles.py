"""What both oracles promise, checked against the definition."""

import ast
from pathlib import Path

import networkx as nx
import pytest

import oracles
from oracles import ortools_oracle, pysat_oracle
from tests.oracles.cases import SPARSE, UP_TO_FIVE, UP_TO_SIX, both, listed_by, true_classes


@pytest.mark.slow
@both
def test_lists_the_essential_graphs_of_every_small_graph(oracle):
    for G in UP_TO_SIX + SPARSE:
        assert listed_by(oracle, G) == true_classes(G), G.edges


@both
def test_counts_every_small_graph(oracle):
    for G in UP_TO_FIVE:
        assert oracle.count_mecs(G) == len(true_classes(G)), G.edges


@pytest.mark.slow
@both
def test_a_clique_does_not_cost_its_orientations(oracle):
    G = nx.complete_graph(9)
    assert oracle.count_mecs(G) == 1
    assert oracle.essential_graphs(G) == {frozenset(G.to_directed().edges)}


@both
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_graph_stands_for_its_skeleton_and_is_left_alone(oracle, kind):
    a, b, c = "a", (1, 2), frozenset()
    G = kind([(a, b), (b, a), (a, b), (c, b), (c, c)])
    G.add_node(3.5)
    before = G.copy()
    assert oracle.essential_graphs(G) == {
        frozenset({(a, b), (c, b)}),
        frozenset({(a, b), (b, a), (c, b), (b, c)}),
    }
    assert nx.utils.graphs_equal(G, before)


@both
@pytest.mark.parametrize("timeout", [0, 0.1])
@pytest.mark.parametrize("question", ["count_mecs", "essential_graphs"])
def test_a_time_out_is_never_an_answer(oracle, question, timeout):
    with pytest.raises(TimeoutError):
        getattr(oracle, question)(nx.grid_2d_graph(6, 6), timeout=timeout)


@both
def test_refuses_what_is_no_graph(oracle):
    with pytest.raises(TypeError, match="NetworkX graph"):
        oracle.count_mecs([(0, 1)])


@pytest.mark.slow
def test_pysat_with_every_cycle_added_lazily(monkeypatch):
    monkeypatch.setattr(pysat_oracle, "_EAGER_CYCLES", 0)
    for G in UP_TO_FIVE + UP_TO_SIX[53::6] + SPARSE[:3]:
        assert pysat_oracle.essential_graphs(G) == true_classes(G), G.edges


@pytest.mark.slow
def test_ortools_with_a_restart_at_every_idle_solution(monkeypatch):
    monkeypatch.setattr(ortools_oracle, "_IDLE_SOLUTIONS", 0)
    monkeypatch.setattr(ortools_oracle, "_IDLE_PER_CLASS", 0)
    for G in UP_TO_FIVE:
        assert ortools_oracle.count_mecs(G) == len(true_classes(G)), G.edges
        assert ortools_oracle.essential_graphs(G) == true_classes(G), G.edges


def test_the_oracles_share_no_code_with_mecount_or_each_other():
    parts = {"oracles.narrow.circuit", "oracles.narrow.tree"}
    allowed = {
        "pysat_oracle": {"oracles.andersson_cnf", "oracles.chordless"},
        "andersson_cnf": {"oracles.chordless"},
        "narrow_cnf": {"oracles.narrow", *parts},
        "acyclic": parts,
        "chordal": {"oracles.chordless", "oracles.narrow", *parts},
    }
    folder = Path(oracles.__file__).parent
    for path in *folder.glob("*.py"), *folder.glob("narrow/*.py"):
        imported = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add("." * node.level + (node.module or ""))
        ours = {name for name in imported if name.split(".")[0] in {"", "mecount", "oracles", "experiments"}}
        assert ours == allowed.get(path.stem, set()), path.name
