"""Real Dask schedulers and workers, each a process of its own, on loopback and without dashboards."""

import json
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import networkx as nx
import psutil
import pytest

from mecount.census import run_census
from mecount.errors import InputError, TooLargeError
from mecount.runtime.parallel import ordered_map
from tests import processes as support
from tests.enumeration import count_classes
from tests.processes import MECOUNT, assert_published, stored_shards, wait_until

pytestmark = pytest.mark.cluster

# Dask serves its health checks over HTTP even without a dashboard, by default on all interfaces.
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def start(launch, program, arguments, log, ready, site=None):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *LOOPBACK, *arguments]
    with log.open("w") as file:
        process = launch(command, site=site, stderr=file)
    wait_until(lambda: ready in log.read_text() or process.poll() is not None)
    assert process.poll() is None, log.read_text()
    assert {link.laddr.ip for link in psutil.Process(process.pid).net_connections()} == {"127.0.0.1"}
    return process


def start_scheduler(launch, folder):
    log = folder / "scheduler.log"
    process = start(launch, "scheduler", ["--port", "0"], log, ready="dashboard at:")
    return process, log.read_text().split("Scheduler at:")[1].split()[0]


def start_worker(launch, folder, address, threads, site=None):
    arguments = [address, "--no-nanny", "--nthreads", threads, "--local-directory", folder]
    return start(launch, "worker", arguments, folder / "worker.log", ready="Registered to:", site=site)


@pytest.fixture(scope="module")
def cluster(launch_for_module, tmp_path_factory):
    """The address of a scheduler that has one worker with two threads."""
    folder = tmp_path_factory.mktemp("cluster")
    _, address = start_scheduler(launch_for_module, folder)
    start_worker(launch_for_module, folder, address, threads=2)
    return address


def test_a_worker_is_killed_in_the_middle_of_a_shard(cluster, launch, fake_wheel, tmp_path):
    site = fake_wheel('"$GENG" "$@" | head -n 3; touch started; exec sleep 600')
    victim = start_worker(launch, tmp_path, cluster, threads=1, site=site)

    def kill_once_started():
        wait_until((tmp_path / "started").exists)
        victim.kill()

    with ThreadPoolExecutor() as background:
        killed = background.submit(kill_once_started)
        census = run_census(8, scheduler=cluster, shards=24, checkpoint=tmp_path / "checkpoint")
        killed.result()
    assert victim.wait() == -signal.SIGKILL
    assert_published(census, 8)
    assert stored_shards(tmp_path / "checkpoint") == 24


def test_the_whole_run_is_killed_and_resumed(cluster, launch, fake_wheel, tmp_path):
    checkpoint = tmp_path / "checkpoint"
    site = fake_wheel('echo >> calls; [ $(wc -l < calls) -gt 5 ] && exec sleep 600; exec "$GENG" "$@"')
    _, address = start_scheduler(launch, tmp_path)
    start_worker(launch, tmp_path, address, threads=1, site=site)
    command = launch(
        [*MECOUNT, "census", 8, "--scheduler", address, "--shards", 12, "--checkpoint", checkpoint]
    )
    wait_until(lambda: stored_shards(checkpoint) == 5 or command.poll() is not None)
    launch.kill_all()
    assert command.returncode == -signal.SIGKILL
    before = checkpoint.read_text()

    reports = []
    assert_published(run_census(8, scheduler=cluster, checkpoint=checkpoint, progress=reports.append), 8)
    assert len(reports) == 1 + 7
    after = checkpoint.read_text()
    assert after.startswith(before)
    assert sorted(json.loads(line)["shard"] for line in after.splitlines()[1:]) == list(range(12))


def test_order_laziness_and_errors(cluster, tmp_path):
    def remote(function, items):
        return ordered_map(function, items, jobs=None, scheduler=cluster)

    a, b = tmp_path / "a", tmp_path / "b"
    assert list(remote(support.meet, [(a, b), (b, a)])) == ["a", "b"]
    assert list(islice(remote(str, count()), 20)) == list(map(str, range(20)))
    # Dask would take a bare tuple that starts with a function for a task.
    assert list(remote(len, [(abs, -1)])) == [2]
    seen = []
    with pytest.raises(TooLargeError, match="three is too large"):
        seen.extend(remote(support.refuse_three, count()))
    assert seen == [0, 1, 2]


def test_a_worker_with_another_mecount_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("mecount.runtime.parallel.cluster.__version__", "0.0.0")
    with pytest.raises(InputError, match=r"a Dask worker has mecount .*, not 0\.0\.0"):
        run_census(3, scheduler=cluster)


def test_a_scheduler_without_workers_and_then_a_lost_one(launch, tmp_path):
    scheduler, address = start_scheduler(launch, tmp_path)
    command = launch([*MECOUNT, "census", 4, "--scheduler", address], stderr=subprocess.PIPE)
    assert command.stderr.readline() == f"waiting for a worker to join {address}\n"
    scheduler.kill()
    message = command.stderr.read()
    assert f"lost the Dask scheduler at {address}" in message and message.count("\n") == 1, message
    assert command.wait() == 2


def test_an_unreachable_scheduler_is_one_message(monkeypatch):
    monkeypatch.setattr("mecount.runtime.parallel.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in f"tcp://127.0.0.1:{deaf.getsockname()[1]}", "unknown://address":
            with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
                run_census(3, scheduler=address)


@pytest.mark.parametrize("flag", ["--jobs", "--scheduler"])
def test_count_keeps_the_order_of_a_stream(flag, request, launch, tmp_path):
    graphs = [G for G in nx.graph_atlas_g() if 1 <= len(G) <= 5]
    expected = [count_classes(G) for G in graphs]
    stream = tmp_path / "graphs.g6"
    stream.write_bytes(b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs) * 20)
    value = 2 if flag == "--jobs" else request.getfixturevalue("cluster")
    output, _ = launch([*MECOUNT, "count", stream, flag, value], stdout=subprocess.PIPE).communicate()
    assert [int(line.split("\t")[1]) for line in output.splitlines()] == expected * 20
