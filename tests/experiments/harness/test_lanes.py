"""Tasks that run side by side."""

import os
import signal
from functools import partial

import pytest

from experiments.harness.lanes import in_lanes
from experiments.harness.limits import GIB, Limits, run_limited


def test_results_keep_their_order_and_a_task_may_start_a_process():
    tasks = [partial(run_limited, lambda i=i: i * i, Limits(60, GIB)) for i in range(5)]
    assert [run.value for run in in_lanes(tasks)] == [0, 1, 4, 9, 16]


@pytest.mark.parametrize(
    ("task", "error"),
    [(lambda: 1 / 0, ZeroDivisionError), (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt)],
)
def test_an_error_or_an_interrupt_reaches_the_caller(task, error):
    with pytest.raises(error):
        in_lanes([os.getpid, task, os.getpid])
