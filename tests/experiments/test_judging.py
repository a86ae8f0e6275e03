"""How runs become verdicts, cells and files."""

import io
import os
import signal

import networkx as nx
import pandas as pd
import pytest

from experiments import verify
from experiments.benchmark import targets
from experiments.benchmark.cases import FAR_AHEAD_OF_GANAK, RATIOS, all_cases
from experiments.harness import report, solvers
from experiments.harness.limits import GIB, MIB, Limits, Run, Status
from experiments.harness.solvers import Answer
from experiments.harness.text import digits, exact_frame
from experiments.studies import agreement
from oracles.reference.known_values import path_classes

TIMED_OUT = Run(Status.TIMED_OUT, 5)
REFUSED = Run(Status.REFUSED, 0.1)
CRASHED = Run(Status.CRASHED, 0.1, note="KeyError")
CASES = all_cases()


def done(count=1, seconds=1.0, peak=0, estimate=None):
    return Run(Status.DONE, seconds, Answer(count, estimated_memory=estimate), peak)


def test_ganak_is_exact_far_past_a_float():
    run = solvers.measure("ganak", nx.path_graph(110), Limits(120, GIB))
    assert type(run.value.count) is int
    assert run.value.count == path_classes(110) > 2**70


def test_ganak_on_graphs_whose_formula_is_empty_or_forced():
    for G in nx.empty_graph(0), nx.empty_graph(2), nx.path_graph(2), nx.complete_graph(4):
        assert solvers.measure("ganak", G, Limits(120, GIB)).value.count == 1


def test_a_slow_encoding_is_no_time_out_of_ganak(monkeypatch):
    monkeypatch.setattr(solvers.andersson_cnf, "encode", lambda G: signal.pause())
    run = solvers.measure("ganak", nx.path_graph(3), Limits(0.05, GIB))
    assert (run.status, run.note) == (Status.REFUSED, "no formula: timed out")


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


def test_a_count_that_misses_the_known_value_is_a_fault():
    assert solvers.faults("G", {"auto": done(5)}, expected=6) == [
        "G: the counts disagree (auto 5, expected 6)"
    ]


def test_verify_does_not_take_auto_for_a_second_opinion():
    assert verify.conclusion("G", {"auto": done(), "euler": done(), "pysat": TIMED_OUT})[1] == 3
    line, status = verify.conclusion("G", {"euler": done(), "shadow": done(), "pysat": TIMED_OUT})
    assert (line, status) == ("Agreed: euler, shadow. No solver outside mecount finished.", 0)


def test_integers_reach_the_csv_whole_beside_gaps():
    long = Run(Status.DONE, 1.0, Answer(10**5000 + 1, largest_table=2**60 + 1), 0)
    section = report.Section("")
    section.attach("t.csv", exact_frame([solvers.record(long), solvers.record(TIMED_OUT)]))
    table = pd.read_csv(io.BytesIO(section.files["t.csv"]), dtype=str, keep_default_na=False)
    assert list(table.mecs) == ["1" + "0" * 4999 + "1", ""] == [digits(10**5000 + 1), ""]
    assert list(table.largest_table) == [str(2**60 + 1), ""]


@pytest.mark.parametrize(
    ("measured", "verdicts"),
    [
        ({"munin1": {"mecount": done(seconds=4.9)}}, ["met"]),
        ({"munin1": {"mecount": done(seconds=5.1)}}, ["missed"]),
        ({"munin1": {"mecount": REFUSED}}, ["missed"]),
        ({"mildew": {"mecount": done(seconds=0.004), "ganak": TIMED_OUT}}, ["met"]),
        ({"mildew": {"mecount": done(seconds=0.006), "ganak": TIMED_OUT}}, ["undecided"]),
        ({"mildew": {"mecount": done(seconds=0.006), "ganak": done(seconds=5)}}, ["missed"]),
        ({"mildew": {"mecount": Run(Status.CRASHED, 0.001), "ganak": TIMED_OUT}}, ["missed"]),
        ({"ladder-2x1000": {"mecount": done()}}, []),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": done(seconds=11)}}, ["met"]),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": done(seconds=30)}}, ["missed"]),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": TIMED_OUT}}, ["missed"]),
        ({"process-insurance": {"mecount": done()}, "cold-insurance": {"mecount": done(seconds=4)}}, ["met"]),
        ({"process-insurance": {"mecount": done()}, "cold-insurance": {"mecount": TIMED_OUT}}, ["missed"]),
        ({"grid-8x100": {"mecount": done()}, "resume-grid-8x100": {"mecount": done()}}, ["missed"]),
        ({"cold-tutorial-1": {"mecount": done(seconds=2.1)}}, ["missed"]),
        ({"pigs": {"mecount": done(peak=300 * MIB, estimate=500 * MIB)}}, ["met"]),
        ({"pigs": {"mecount": done(peak=300 * MIB, estimate=10 * MIB)}}, ["missed"]),
        ({"pigs": {"mecount": done(peak=10 * MIB, estimate=300 * MIB)}}, ["missed"]),
    ],
)
def test_targets(measured, verdicts):
    assert [target.verdict for target in targets.judge(CASES, measured)] == verdicts


def test_one_refused_network_misses_the_target_for_all():
    quick = {"mecount": done(seconds=0.001), "ganak": TIMED_OUT}
    measured = {case.name: quick for case in CASES if case.group == "networks"}
    assert len(measured) == 25
    assert targets.judge(CASES, measured)[0].verdict == "met"
    assert targets.judge(CASES, measured | {"pigs": {"mecount": REFUSED}})[0].verdict == "missed"


def test_every_target_names_cases_that_exist():
    names = [case.name for case in CASES]
    assert len(names) == len(set(names))
    assert {*FAR_AHEAD_OF_GANAK, *(name for ratio in RATIOS for name in (ratio.case, ratio.baseline))} <= set(
        names
    )


def test_a_ratio_is_a_lower_bound_after_a_time_out_and_absent_after_a_refusal():
    cells = [targets.ratio_cell(other, done(seconds=0.5)) for other in (done(seconds=5), TIMED_OUT, REFUSED)]
    assert cells == ["10x", "> 10x", ""]
    assert targets.ratio_cell(TIMED_OUT, done(seconds=6)) == ""


def test_ctrl_c_cannot_split_a_publication(tmp_path, monkeypatch):
    replace = os.replace

    def replace_under_ctrl_c(source, target):
        signal.raise_signal(signal.SIGINT)
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_under_ctrl_c)
    report.publish({"a": b"1", "b": b"2"}, tmp_path)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"a": b"1", "b": b"2"}
