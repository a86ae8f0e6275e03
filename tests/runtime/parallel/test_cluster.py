"""A real Dask cluster on loopback that lacks workers, is left early, or has another Python."""

import pickle
import subprocess
import sys
import time
from itertools import repeat

import pytest

from mecount.errors import InputError
from mecount.runtime.parallel import cluster, ordered_map, tasks, unordered_map
from mecount.version import __version__
from tests.census.test_cluster import start_scheduler, start_worker

pytestmark = pytest.mark.cluster

LEAVE_EARLY = """
import itertools, sys
from mecount.runtime.parallel import ordered_map
for _ in range(8):
    results = ordered_map(bytes, itertools.repeat(10**7), jobs=None, scheduler=sys.argv[1])
    next(results), next(results)
    results.close()
"""


@pytest.fixture(scope="module")
def address(launch_for_module, tmp_path_factory):
    """A scheduler without workers. Those that a test adds end with that test."""
    return start_scheduler(launch_for_module, tmp_path_factory.mktemp("scheduler"))[1]


@pytest.fixture(autouse=True)
def poll_often(monkeypatch):
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.05)


@pytest.mark.parametrize("mapping", [ordered_map, unordered_map])
def test_without_workers_a_deadline_ends_the_map(mapping, address):
    deadline = time.monotonic() + 0.5
    assert list(mapping(abs, repeat(1), jobs=None, scheduler=address, deadline=deadline)) == []
    assert time.monotonic() >= deadline


def test_without_workers_the_timeout_is_one_message(address, caplog):
    with pytest.raises(InputError, match=f"cluster at {address} has had no workers for"):
        list(ordered_map(abs, [1], jobs=None, scheduler=address, worker_timeout=0.2))
    assert caplog.messages == [f"waiting for a worker to join {address}"]


def test_the_last_worker_is_lost(address, launch, tmp_path, caplog):
    worker = start_worker(launch, tmp_path, address, threads=1)
    results = ordered_map(time.sleep, [0, 600], jobs=None, scheduler=address, worker_timeout=0.2)
    next(results)
    worker.kill()
    with pytest.raises(InputError, match="has had no workers for"):
        next(results)
    assert caplog.messages == [f"waiting for a worker to join {address}"]


def test_leaving_while_results_are_on_their_way_prints_nothing(address, launch, tmp_path):
    start_worker(launch, tmp_path, address, threads=2)
    client = launch([sys.executable, "-c", LEAVE_EARLY, address], stderr=subprocess.PIPE)
    assert (client.communicate(timeout=300)[1], client.returncode) == ("", 0)


def test_another_python_is_refused_before_anything_is_sent(address, monkeypatch):
    monkeypatch.setattr(cluster, "python_version", lambda: "3.99")
    monkeypatch.setattr("distributed.Client.submit", lambda *_, **__: pytest.fail("a task was sent"))
    with pytest.raises(InputError, match=r"the Dask scheduler has Python 3\.\d+, not 3\.99"):
        list(ordered_map(abs, [1], jobs=None, scheduler=address))


def test_a_worker_that_joins_later_with_another_python_leaves_the_request_unread():
    with pytest.raises(InputError, match=r"a Dask worker has Python 3\.\d+, not 3\.99"):
        pickle.loads(pickle.dumps(tasks.ClusterTask(__version__, "3.99", b"not a pickle")))
