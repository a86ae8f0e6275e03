"""The table of what is in reach."""

from dataclasses import replace
from unittest.mock import Mock

import networkx as nx
import pytest

import mecount
from experiments.harness.settings import SMOKE
from experiments.studies import reach


@pytest.mark.parametrize(
    ("work", "fits", "verdict"),
    [(59 * 10**9, True, reach.AT_ONCE), (61 * 10**9, True, reach.LONG), (1, False, reach.REFUSED)],
)
def test_a_plan_gets_its_verdict(monkeypatch, work, fits, verdict):
    monkeypatch.setattr(mecount, "plan", lambda G, max_memory: Mock(work=work, fits=fits, width=3, memory=9))
    assert reach.forecast(nx.Graph()) == reach.Forecast(verdict, 3, work, 9)


def test_a_row_for_each_size_of_a_family(monkeypatch):
    monkeypatch.setattr(
        reach, "FAMILIES", [reach.Family("Cycle of {}", lambda n, _: nx.cycle_graph(n), (40, 50))]
    )
    table = reach.run(replace(SMOKE, reach_sizes=None, reach_seeds=2)).paragraphs[1]
    assert "| Cycle of 40 | 2 | 2 | 2 | 0 | 0 |" in table and "| Cycle of 50 | 2 | 2 | 2 | 0 | 0 |" in table
