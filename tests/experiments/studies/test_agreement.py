"""The cross-check of `shadow` by the oracles and a model count."""

import networkx as nx
import pytest

from experiments.harness import solvers
from experiments.harness.limits import GIB, Limits
from experiments.harness.settings import FULL
from experiments.studies import agreement
from oracles.reference import families
from tests.experiments.runs import CRASHED, REFUSED, TIMED_OUT, done


@pytest.mark.parametrize(
    ("runs", "verdict", "fails"),
    [
        ([done(2**80), done(2**80)], "agreed", False),
        ([done(2**80), done(2**80 + 1)], "disagreed", True),
        ([done(1), done(2), TIMED_OUT], "disagreed", True),
        ([done(), done(), TIMED_OUT], "timed out", False),
        ([done(), done(), REFUSED], "otherwise unfinished", False),
        ([done(), done(), CRASHED], "otherwise unfinished", True),
    ],
)
def test_agreement(runs, verdict, fails):
    by_solver = dict(zip(("euler", "pysat", "shadow"), runs, strict=False))
    assert agreement.verdict(by_solver) == verdict
    assert bool(solvers.faults("G", by_solver)) == fails


@pytest.mark.slow
def test_shadow_euler_and_a_model_count_agree_on_a_sample_of_the_patchworks():
    graphs = dict(list(families.patchworks(12).items())[1::2])
    runs = agreement.count_all(graphs, agreement.ON_LARGE, Limits(120, 4 * GIB, cpu=True))
    assert [agreement.verdict(by_solver) for by_solver in runs.values()] == ["agreed"] * 6
    assert sum(by_solver["shadow"].value.count > 10**6 for by_solver in runs.values()) >= 4


def test_a_patchwork_has_its_size_a_long_cycle_and_a_chordal_part():
    for G in families.patchworks(20, 12, 30).values():
        assert 12 <= len(G) <= 30 and nx.is_connected(G)
        assert any(len(cycle) >= 6 for cycle in nx.chordless_cycles(G))
        assert any(len(nx.common_neighbors(G, u, v)) >= 2 for u, v in G.edges)


def test_the_long_form_has_every_connected_graph_of_seven_vertices():
    assert len(agreement._small_graphs(FULL)["all connected graphs of 7 vertices"]) == 853
