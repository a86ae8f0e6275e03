"""What the report claims as a confirmation of a network's count."""

import json
import re

import networkx as nx
import pytest

from experiments.harness import solvers
from experiments.harness.limits import GIB, Limits, Run, Status
from experiments.harness.settings import SMOKE
from experiments.harness.solvers import Answer
from experiments.studies import confirmation, real_networks
from experiments.studies.confirmation import GANAK, REORDERED, SHADOW
from oracles.reference import families
from tests.processes import ROOT

TIMED_OUT = Run(Status.TIMED_OUT, 5)


def done(count):
    return Run(Status.DONE, 1.0, Answer(count))


@pytest.mark.parametrize(
    ("runs", "reference", "witnesses", "strength"),
    [
        ({GANAK: done(7), REORDERED: done(7)}, None, [GANAK, REORDERED], "an unrelated method"),
        ({GANAK: done(7), "Ganak (stored)": done(7)}, None, [GANAK], "an unrelated method"),
        ({GANAK: TIMED_OUT, "Ganak (stored)": done(7)}, None, ["Ganak (stored)"], "an unrelated method"),
        ({SHADOW: done(8), REORDERED: done(7)}, None, [REORDERED], "the same method in another order"),
        ({GANAK: TIMED_OUT}, 7, ["reference value"], "only a reference value"),
        ({GANAK: TIMED_OUT}, 8, [], "nothing"),
        ({"mecount": TIMED_OUT, GANAK: TIMED_OUT}, None, [], "no exact count"),
    ],
)
def test_only_an_equal_count_is_a_witness(runs, reference, witnesses, strength):
    count, found = confirmation.witnesses({"mecount": done(7)} | runs, reference)
    assert (found, confirmation.strength(count, found)) == (witnesses, strength)


def test_the_same_plan_again_is_no_other_order():
    G = nx.complete_graph(3)
    runs = confirmation.second_runs(G, solvers.solve("auto", G, GIB), Limits(120, GIB))
    assert (runs[SHADOW].value.count, runs[REORDERED].status) == (1, Status.REFUSED)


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


def test_the_manual_places_each_network_once_and_marks_those_with_a_reference_value():
    page = (ROOT / "docs" / "verification.md").read_text()
    table = page.partition("| Networks | Confirmed by |")[2].partition("\n\n")[0]
    named = [name for cell in re.findall(r"^\| (.+?) \|", table, re.MULTILINE) for name in cell.split(", ")]
    index = families.network_index()
    assert sorted(named) == sorted(name + "†" * bool(row["mecs"]) for name, row in index.items())
