"""The runs of one graph on a real Dask cluster, on loopback."""

import signal
import warnings

import networkx as nx
import pytest

import mecount
from mecount import approximation
from tests.census.test_cluster import start_scheduler, start_worker

pytestmark = [pytest.mark.cluster, pytest.mark.slow]


def test_a_lost_worker_costs_only_time(launch, tmp_path):
    _, address = start_scheduler(launch, tmp_path)
    workers = []
    for name in "ab":
        (tmp_path / name).mkdir()
        workers.append(start_worker(launch, tmp_path / name, address, threads=1))

    def kill_one_halfway(done):
        if done > 0.3:
            workers[0].kill()

    G, options = nx.gnm_random_graph(15, 30, seed=1), {"exact": False, "seed": 1, "seconds": 600}
    spread = approximation.count_mecs(G, scheduler=address, progress=kill_one_halfway, **options)
    assert workers[0].wait() == -signal.SIGKILL
    assert spread == approximation.count_mecs(G, **options) and spread.converged


def test_an_estimate_ends_on_a_cluster_without_workers(launch, tmp_path):
    _, address = start_scheduler(launch, tmp_path)
    G, options = nx.gnm_random_graph(15, 30, seed=1), {"exact": False, "scheduler": address}
    with pytest.raises(mecount.InputError, match="no workers"):
        approximation.edge_marginals(G, seconds=0.1, **options)

    worker = start_worker(launch, tmp_path, address, threads=1)
    approximation.count_dags(G, error=0.5, **options)
    with warnings.catch_warnings(action="ignore", category=approximation.ConvergenceWarning):
        last = approximation.count_dags(G, error=1e-5, seconds=5, progress=lambda _: worker.kill(), **options)
    assert worker.wait() == -signal.SIGKILL and last.error > 1e-5
