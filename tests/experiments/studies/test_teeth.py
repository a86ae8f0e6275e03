"""The cross-check finds the faults that are put into it."""

import networkx as nx
import pytest

from experiments.harness.limits import GIB, Limits
from experiments.harness.settings import SMOKE
from experiments.studies import paper_extension, teeth
from oracles.reference import families

AMPLE = Limits(120, GIB, cpu=True)


@pytest.mark.slow
@pytest.mark.parametrize("fault", teeth.FAULTS)
def test_each_fault_makes_too_many_classes_on_some_small_patchwork(fault):
    shown = teeth.first_disagreement(fault, families.patchworks(20, 12, 16), AMPLE)
    assert shown.faulty > shown.sound


def test_the_pseudo_code_gives_the_count_of_the_erratum_and_by_its_one_line_alone():
    G = nx.Graph([(0, 1), (0, 5), (6, 1), (6, 5), (1, 2), (2, 3), (3, 4), (4, 5)])
    tree = nx.Graph()
    nx.add_path(tree, map(frozenset, [{1, 5}, {1, 2, 5}, {2, 4, 5}, {2, 3, 4}]))
    nx.add_path(tree, map(frozenset, [{1, 5}, {0, 1, 5}, {1, 5, 6}]))
    assert paper_extension.count_mecs(G, decomposition=tree) == 72
    assert paper_extension.count_mecs(G, decomposition=tree, repaired=True) == 71


def test_a_fault_that_no_graph_shows_fails_the_experiments(monkeypatch):
    monkeypatch.setattr(teeth, "FAULTS", {"harmless": (len, len)})
    assert teeth.run(SMOKE).faults == ["the cross-check misses a fault: harmless"]
