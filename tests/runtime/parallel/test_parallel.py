import os
import signal
import subprocess
import sys
from itertools import count, islice

import pytest

from mecount.errors import InputError, TooLargeError
from mecount.runtime.limits import usable_cores
from mecount.runtime.parallel import ordered_map, unordered_map
from tests import processes as support
from tests.processes import has_ended, wait_until

HANGING_PROGRAM = """
import pathlib, signal, sys
from mecount.runtime.parallel import ordered_map
from tests.processes import hang_after_first
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell job ignores it
items = [(pathlib.Path(sys.argv[1]), number) for number in (1, 2, 3)]
try:
    list(ordered_map(hang_after_first, items, jobs=2, scheduler=None))
except KeyboardInterrupt:
    sys.exit(130)
"""


def local(function, items, jobs=2):
    return ordered_map(function, items, jobs=jobs, scheduler=None)


def test_results_keep_their_order_when_later_tasks_end_first(tmp_path):
    a, b, c = (tmp_path / name for name in "abc")
    # The first task waits for the third, which starts only after the second has ended.
    assert list(local(support.meet, [(a, c), (b, a), (c, a)])) == ["a", "b", "c"]


def test_unordered_results_do_not_wait_for_earlier_ones(tmp_path):
    a, b, release = (tmp_path / name for name in ("a", "b", "release"))
    results = unordered_map(support.meet, [(a, release), (b, a)], jobs=2, scheduler=None)
    assert next(results) == "b"
    release.touch()
    assert list(results) == ["a"]


@pytest.mark.parametrize("jobs", [1, 2, None])
def test_an_endless_stream_is_read_only_a_little_ahead(jobs):
    numbers = count()
    assert list(islice(local(str, numbers, jobs), 100)) == list(map(str, range(100)))
    assert next(numbers) <= 100 + 4 * (jobs or usable_cores())


def test_empty_input_and_items_larger_than_a_pipe():
    assert list(local(abs, [])) == []
    assert list(local(bytes.upper, [b"a" * 10**6] * 5)) == [b"A" * 10**6] * 5


def test_one_job_runs_in_this_process_and_more_do_not():
    assert set(local(support.pid_of_worker, range(5), jobs=1)) == {os.getpid()}
    workers = set(local(support.pid_of_worker, range(5)))
    assert os.getpid() not in workers and len(workers) <= 2
    assert all(map(has_ended, workers))


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_error_of_a_task_follows_all_earlier_results(jobs):
    seen = []
    with pytest.raises(TooLargeError, match="three is too large") as caught:
        seen.extend(local(support.refuse_three, count(), jobs))
    assert seen == [0, 1, 2] and caught.value.width == 3


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_error_of_the_input_follows_all_earlier_results(jobs):
    seen = []
    with pytest.raises(TooLargeError):
        seen.extend(local(str, map(support.refuse_three, count()), jobs))
    assert seen == ["0", "1", "2"]


def test_a_dead_worker_is_one_message():
    with pytest.raises(InputError, match="a worker process was killed by signal 9"):
        list(local(support.kill_own_process, range(20)))


def test_a_worker_that_cannot_start_is_one_message(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    with pytest.raises(InputError, match="cannot start a worker process"):
        list(local(abs, range(20)))


def test_closing_the_iterator_stops_running_tasks(tmp_path):
    results = local(support.hang_after_first, [(tmp_path, 0), (tmp_path, 1)])
    assert next(results) == 0
    (worker,) = wait_until(lambda: os.listdir(tmp_path))
    results.close()
    assert has_ended(int(worker))


def test_an_iterator_left_open_does_not_hold_up_the_exit(launch):
    program = (
        "import time; from mecount.runtime.parallel import ordered_map\n"
        "results = ordered_map(time.sleep, [0, 9999, 9999], jobs=2, scheduler=None); next(results)"
    )
    process = launch([sys.executable, "-c", program], stderr=subprocess.PIPE)
    assert (process.communicate(timeout=300)[1], process.returncode) == ("", 0)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_no_worker_outlives_its_parent(how, tmp_path, launch):
    if how == "kill" and sys.platform != "linux":
        pytest.skip("elsewhere a worker first ends the task in hand")
    process = launch([sys.executable, "-c", HANGING_PROGRAM, tmp_path], stderr=subprocess.PIPE)
    wait_until(lambda: len(os.listdir(tmp_path)) == 2)
    if how == "kill":
        process.kill()
    else:
        os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=300)[1] == ""
    assert process.returncode == (-signal.SIGKILL if how == "kill" else 130)
    wait_until(lambda: all(has_ended(int(worker)) for worker in os.listdir(tmp_path)))


def test_bad_arguments_are_refused_before_iteration():
    with pytest.raises(InputError, match="jobs must be a positive integer"):
        local(abs, [], jobs=-1)


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"extra \[cluster\]"):
        list(ordered_map(abs, [1], jobs=None, scheduler="unused://"))


def test_nothing_heavy_is_imported_until_it_is_used(launch):
    program = "import sys, mecount.runtime.parallel, mecount.cli.census; print(*sys.modules)"
    loaded = launch([sys.executable, "-c", program], stdout=subprocess.PIPE).communicate()[0].split()
    assert "mecount.cli.progress" in loaded
    assert not {"dask", "distributed", "multiprocessing", "concurrent", "numba", "numpy"} & set(loaded)
