"""How runs become verdicts on the speed targets."""

import pytest

from experiments.benchmark import targets
from experiments.benchmark.cases import FAR_AHEAD_OF_COUNTERS, RATIOS, all_cases
from experiments.harness.limits import MIB, Run, Status
from tests.experiments.runs import REFUSED, TIMED_OUT, done

CASES = all_cases()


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
        ({"mildew": {"mecount": done(seconds=0.004), "ganak": TIMED_OUT, "d4": done()}}, ["missed"]),
        ({"mildew": {"mecount": done(seconds=0.004), "d4": REFUSED, "ganak": TIMED_OUT}}, ["met"]),
        ({"ladder-2x1000": {"mecount": done()}}, []),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": done(seconds=11)}}, ["met"]),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": done(seconds=30)}}, ["missed"]),
        ({"ladder-2x1000": {"mecount": done()}, "ladder-2x10000": {"mecount": TIMED_OUT}}, ["missed"]),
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
    assert {
        *FAR_AHEAD_OF_COUNTERS,
        *(name for ratio in RATIOS for name in (ratio.case, ratio.baseline)),
    } <= set(names)


def test_a_ratio_is_a_lower_bound_after_a_time_out_and_absent_after_a_refusal():
    cells = [targets.ratio_cell(other, done(seconds=0.5)) for other in (done(seconds=5), TIMED_OUT, REFUSED)]
    assert cells == ["10x", "> 10x", ""]
    assert targets.ratio_cell(TIMED_OUT, done(seconds=6)) == ""
