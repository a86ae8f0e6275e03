"""What the report claims as a confirmation of a network's count."""

import json
import re

import networkx as nx
import pytest

from experiments.harness import attempts, solvers
from experiments.harness.limits import GIB, Limits, Status
from experiments.harness.settings import SMOKE
from experiments.studies import confirmation, real_networks
from experiments.studies.confirmation import MODEL_COUNT, REORDERED, SHADOW
from oracles.reference import families
from tests.experiments.runs import TIMED_OUT, done
from tests.processes import ROOT


@pytest.mark.parametrize(
    ("runs", "witnesses", "strength"),
    [
        ({MODEL_COUNT: done(7), REORDERED: done(7)}, [MODEL_COUNT, REORDERED], "an unrelated method"),
        ({MODEL_COUNT: done(7), "model count (stored)": done(7)}, [MODEL_COUNT], "an unrelated method"),
        ({"model count (stored)": done(7)}, ["model count (stored)"], "an unrelated method"),
        ({SHADOW: done(8), REORDERED: done(7)}, [REORDERED], "the same method in another order"),
        ({MODEL_COUNT: TIMED_OUT}, [], "nothing"),
        ({"mecount": TIMED_OUT, MODEL_COUNT: TIMED_OUT}, [], "no exact count"),
    ],
)
def test_only_an_equal_count_is_a_witness(runs, witnesses, strength):
    count, found = confirmation.witnesses({"mecount": done(7)} | runs)
    assert (found, confirmation.strength(count, found)) == (witnesses, strength)


def test_the_same_plan_again_is_no_other_order():
    G = nx.complete_graph(3)
    runs = confirmation.second_runs(G, solvers.solve("auto", G, GIB), Limits(120, GIB))
    assert (runs[SHADOW].value.count, runs[REORDERED].status) == (1, Status.REFUSED)


@pytest.mark.slow
def test_stored_runs_are_compared_and_need_different_plans(tmp_path, monkeypatch):
    def store(*runs):
        records = [{"network": "cancer", "estimated_work": work, "mecs": mecs} for work, mecs in runs]
        (tmp_path / "frontier.json").write_text(json.dumps(records))

    monkeypatch.setattr(confirmation, "RESULTS", tmp_path)
    store(("1", "12"), ("1", "12"), ("2", None))
    assert list(confirmation.stored_runs("cancer")) == ["mecount (stored)"]
    store(("1", "12"), ("2", "13"))
    (fault,) = real_networks.run(SMOKE).faults
    assert fault.startswith("cancer: the counts disagree") and "another order (stored) 13" in fault


def test_the_manual_places_each_network_once_and_claims_the_model_counts_that_are_stored():
    page = (ROOT / "docs" / "verification.md").read_text()
    table = page.partition("| Networks | Confirmed by |")[2].partition("\n\n")[0]
    rows = [(cell.split(", "), by) for cell, by in re.findall(r"^\| (.+?) \| (.+) \|", table, re.MULTILINE)]
    assert sorted(name for names, _ in rows for name in names) == sorted(families.network_index())
    claimed = {name for names, by in rows if "model count" in by for name in names}
    assert claimed == {attempt.network for attempt in attempts.load(ROOT / "results") if attempt.mecs}
