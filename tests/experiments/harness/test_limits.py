import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from experiments.harness.limits import GIB, MIB, Limits, Status, run_batch, run_limited
from mecount.errors import TooLargeError

AMPLE = Limits(60, GIB)


def hang():
    time.sleep(600)


def fail_with(error):
    def task():
        raise error

    return task


def test_a_value_of_any_length_comes_back_from_another_process():
    run = run_limited(lambda: (os.getpid(), 7**9000), AMPLE)
    assert run.status is Status.DONE
    assert run.value[0] != os.getpid()
    assert run.value[1] == 7**9000


@pytest.mark.slow
def test_a_batch_shares_a_process_and_restarts_after_a_kill():
    runs = run_batch([os.getpid, os.getpid, hang, os.getpid], Limits(1, GIB))
    assert [run.status for run in runs] == [Status.DONE, Status.DONE, Status.TIMED_OUT, Status.DONE]
    assert runs[0].value == runs[1].value != runs[3].value
    assert (runs[2].value, runs[2].seconds) == (None, 1)
    assert not psutil.pid_exists(runs[0].value)


def test_the_memory_limit_stops_a_run():
    def hoard():
        held = b"x" * (100 * MIB)
        hang()
        return held

    assert run_limited(hoard, Limits(60, 30 * MIB)).status is Status.OUT_OF_MEMORY


def test_the_peak_is_that_of_the_task_and_not_of_its_parent():
    assert len(b"x" * (200 * MIB)) > 0
    assert 60 * MIB < run_limited(lambda: len(b"x" * (64 * MIB)), AMPLE).peak_memory < 90 * MIB


@pytest.mark.parametrize(
    ("task", "status", "note"),
    [
        (fail_with(TooLargeError("width 40")), Status.REFUSED, "width 40"),
        (fail_with(MemoryError()), Status.OUT_OF_MEMORY, ""),
        (fail_with(KeyError(3)), Status.CRASHED, "KeyError: 3"),
        (lambda: os._exit(9), Status.CRASHED, "the process ended with status 9"),
    ],
)
def test_a_run_that_ends_badly_has_no_value_and_spares_the_next(task, status, note):
    bad, good = run_batch([task, lambda: 1], AMPLE)
    assert (bad.status, bad.value, bad.note) == (status, None, note)
    assert good.value == 1


def test_what_a_task_started_ends_with_it():
    pid = run_limited(
        lambda: subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"]).pid, AMPLE
    ).value
    for _ in range(500):
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.02)
                continue
        return
    pytest.fail("the task's own child is still running")


@pytest.mark.slow
def test_a_limit_on_processor_time_charges_work_and_not_waiting():
    def spin():
        while True:
            pass

    waiting, working = run_batch([lambda: time.sleep(0.4), spin], Limits(0.2, GIB, cpu=True))
    assert waiting.status is Status.DONE and waiting.seconds < 0.2
    assert (working.status, working.seconds) == (Status.TIMED_OUT, 0.2)
