"""The benchmark's cases that start or kill a process."""

import os
from functools import partial

import networkx as nx
import pytest

from experiments.benchmark import __main__ as benchmark
from experiments.benchmark import first_runs, processes
from experiments.benchmark.cases import Case, all_cases
from experiments.harness.limits import GIB, Limits, Status
from oracles.reference.known_values import cycle_classes

LIMITS = Limits(120, GIB)


def test_each_command_of_the_tutorial_has_a_cold_case():
    lines = [case.note for case in all_cases() if case.name.startswith("cold-tutorial")]
    assert lines == processes.tutorial_commands() and "mecount count examples/learned.txt" in lines


def test_a_cold_run_has_an_empty_cache_of_its_own():
    line = 'echo "$NUMBA_CACHE_DIR"; ls -A "$NUMBA_CACHE_DIR"'
    (first,), (second,) = (processes.run(line, cold=True).splitlines() for _ in range(2))
    assert len({first, second, os.environ.get("NUMBA_CACHE_DIR")}) == 3


@pytest.mark.parametrize(
    ("seconds", "verdict"),
    [([5, 1.1, 1, 1.2], "met"), ([4.5, 6.6, 1.2, 1], "missed"), ([4.5, 4.4, 4.4, 4.4], "missed")],
)
def test_only_the_first_run_may_be_slow(seconds, verdict):
    assert first_runs.judge(seconds, warm=1).verdict == verdict


def test_a_command_that_fails_inside_a_pipe_is_not_timed():
    with pytest.raises(AssertionError, match=r"status 2: .*absent"):
        processes.run("mecount count absent | wc -l", cold=False)


def test_a_killed_count_is_resumed_from_its_own_checkpoint():
    def resume(G):
        assert os.listdir() == ["count.checkpoint"]
        return processes.resume(G)

    case = Case("", "", query=resume, prepare=partial(processes.count_until_killed, share=0.5))
    assert benchmark.run_once(case, nx.cycle_graph(30), LIMITS).value.count == cycle_classes(30)


def test_a_count_that_was_not_killed_is_no_resumption():
    case = Case("", "", query=processes.resume, prepare=partial(processes.count_until_killed, share=2))
    run = benchmark.run_once(case, nx.cycle_graph(5), LIMITS)
    assert run.status is Status.CRASHED and "before it could be killed" in run.note
