import os
import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import psutil
import pytest

from mecount.runtime import limits
from mecount.runtime.memory import resolve_limit
from mecount.runtime.parallel import cluster_size, ordered_map
from mecount.runtime.parallel.threads import assuming_threads, thread_count
from tests.census.test_cluster import start, start_scheduler
from tests.processes import MECOUNT, ROOT, threads_of_worker

MIB = 1 << 20
V2 = "30 23 0:26 {root} {folder}/unified rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "31 23 0:27 {root} {folder}/memory rw - cgroup cgroup rw,memory\n"
    "32 23 0:28 {root} {folder}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)
# The membership, the mounts, the cgroup that is mounted, and the files. Each allows 300 MiB and 2.5 cores.
MACHINES = {
    "systemd": (
        "0::/user.slice/run.scope\n",
        V2,
        "/",
        {
            "unified/user.slice/memory.max": "max",
            "unified/user.slice/cpu.max": "max 100000",
            "unified/user.slice/run.scope/memory.high": 300 * MIB,
            "unified/user.slice/run.scope/cpu.max": "250000 100000",
            "unified/other.slice/memory.max": MIB,
        },
    ),
    "slurm, with the limit on an ancestor": (
        "4:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/slurm/job_7\n2:cpuset:/other\n0::/\n",
        V1 + V2,
        "/",
        {
            "memory/slurm/job_7/memory.limit_in_bytes": 300 * MIB,
            "memory/slurm/job_7/step_0/memory.limit_in_bytes": 2**63 - 4096,
            "memory/other/memory.limit_in_bytes": MIB,
            "cpu,cpuacct/slurm/cpu.cfs_quota_us": 125000,
            "cpu,cpuacct/slurm/cpu.cfs_period_us": 50000,
            "cpu,cpuacct/slurm/job_7/cpu.cfs_quota_us": -1,
            "cpu,cpuacct/slurm/job_7/cpu.cfs_period_us": 100000,
        },
    ),
    "a container, which sees its own part": (
        "0::/docker/abc/inner\n",
        V2,
        "/docker/abc",
        {"unified/inner/memory.max": 300 * MIB, "unified/cpu.max": "250000 100000"},
    ),
}


@pytest.fixture
def proc(tmp_path, monkeypatch):
    """An empty stand-in for /proc/self, on a machine with 16 cores."""
    monkeypatch.setattr(limits, "_PROC", str(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(16), raising=False)
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    for cached in "physical_memory", "_cpu_quotas":
        getattr(limits, cached).cache_clear()
    yield tmp_path
    for cached in "physical_memory", "_cpu_quotas":
        getattr(limits, cached).cache_clear()


@pytest.mark.parametrize("machine", MACHINES)
def test_nested_cgroups(proc, machine):
    membership, mounts, root, files = MACHINES[machine]
    folder = proc / "sys fs"
    (proc / "cgroup").write_text(membership)
    (proc / "mountinfo").write_text(mounts.format(root=root, folder=str(folder).replace(" ", r"\040")))
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{content}\n")
    assert (resolve_limit(None), thread_count()) == (200 * MIB, 3)


def test_windows_has_its_real_memory(proc, monkeypatch):
    monkeypatch.delattr(os, "sysconf", raising=False)
    monkeypatch.setitem(sys.modules, "resource", None)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(total=96 << 30))
    assert (resolve_limit(None), thread_count()) == (64 << 30, 16)


def test_local_workers_share_the_cores(proc, monkeypatch):
    def threads(jobs):
        return next(ordered_map(threads_of_worker, [0], jobs=jobs, scheduler=None))

    assert [threads(1), threads(5), threads(40)] == [16, 3, 1]
    monkeypatch.setenv("NUMBA_NUM_THREADS", "7")
    assert threads(5) == 7


@pytest.mark.slow
@pytest.mark.cluster
def test_the_tasks_of_a_dask_worker_share_its_own_limit(launch, tmp_path):
    _, address = start_scheduler(launch, tmp_path)
    arguments = [
        address,
        "--no-nanny",
        "--nthreads",
        2,
        "--memory-limit",
        "900MiB",
        "--local-directory",
        tmp_path,
    ]
    start(launch, "worker", arguments, tmp_path / "worker.log", ready="Registered to:")
    assert cluster_size(address) == 2
    assert list(ordered_map(resolve_limit, [None], jobs=None, scheduler=address)) == [300 * MIB]


def test_threads_are_assumed_only_within_the_block(proc):
    with assuming_threads(5):
        assert thread_count() == 5
    assert thread_count() == 16


@pytest.fixture
def under_ulimit(launch):
    if sys.platform != "linux":
        pytest.skip("needs a ulimit that is enforced")

    def run(limit, *arguments):
        command = ["sh", "-c", f'ulimit {limit}; exec "$@"', "sh", *MECOUNT, *arguments]
        process = launch(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        return *process.communicate(timeout=300), process.returncode

    return run


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["-v 3000000", "-d 3000000"])
def test_a_plan_sees_ulimit(under_ulimit, tmp_path, limit):
    """The table of all subsets of 29 vertices takes 4 GiB."""
    nx.write_edgelist(nx.gnm_random_graph(29, 200, seed=1), tmp_path / "dense.edges", data=False)
    output, _, _ = under_ulimit(limit, "plan", tmp_path / "dense.edges", "--method", "subset")
    assert "too large: " in output


def test_too_little_address_space_for_numba_is_one_message(under_ulimit):
    output, message, status = under_ulimit("-v 400000", "count", ROOT / "experiments/networks/barley.edges")
    assert (output, status, message.count("\n")) == ("", 3, 1) and "`ulimit -v` allows 390 MiB" in message
