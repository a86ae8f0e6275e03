"""One graph on many workers."""

import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest

import mecount
from mecount.methods.euler import routes as euler_routes
from oracles.reference import known_values as known
from tests.census.test_cluster import start_scheduler, start_worker
from tests.long_counts import on_workers
from tests.processes import MECOUNT, wait_until
from tests.routes import count_by

# On the import path of a worker, this makes it hang in its first pass.
HANG = """
import time
from pathlib import Path
from mecount.methods.euler import routes

def hang(*_):
    Path(__file__).with_name("started").touch()
    time.sleep(600)

routes.evaluate = hang
"""


def pieces_in(sent):
    return [item[1] for item in sent if isinstance(item, tuple)]


def test_the_moduli_of_one_block_are_shared_out_evenly(monkeypatch):
    sent = on_workers(monkeypatch, workers=4)
    assert count_by("euler residues", nx.cycle_graph(1200)) == known.cycle_classes(1200)
    lanes = [len(piece.moduli) for piece in pieces_in(sent)]
    assert len(lanes) == 4 and max(lanes) - min(lanes) <= 1 <= min(lanes)


def test_many_equal_blocks_travel_whole(monkeypatch):
    G = nx.Graph()
    for petal in range(12):
        nx.add_cycle(G, ["hub", *((petal, i) for i in range(4))])
    classes = count_by("blocks twins", G)
    sent = on_workers(monkeypatch, workers=12)
    assert count_by("euler residues", G) == classes
    assert sum(piece.name.startswith("block") for piece in pieces_in(sent)) == 11


@pytest.mark.parametrize("method", ["shadow", "brute"])
def test_a_method_without_pieces_runs_on_a_worker(method, monkeypatch):
    sent = on_workers(monkeypatch)
    assert mecount.count_mecs(nx.cycle_graph(8), method=method) == known.cycle_classes(8)
    assert [piece.name for piece in pieces_in(sent)] == ["component 0"]


@pytest.mark.cluster
def test_a_real_cluster_loses_a_worker_in_the_middle_of_a_pass(launch, tmp_path, monkeypatch):
    (site := tmp_path / "site").mkdir()
    (site / "sitecustomize.py").write_text(HANG)
    _, address = start_scheduler(launch, tmp_path)
    victim = start_worker(launch, site, address, threads=1, site=site)
    start_worker(launch, tmp_path, address, threads=1)

    def kill_once_started():
        wait_until((site / "started").exists)
        victim.kill()

    monkeypatch.setattr(euler_routes.ResidueRoute, "_most_lanes", lambda self, limit: [8])
    G, file, shares = nx.cycle_graph(3000), tmp_path / "checkpoint", []
    with ThreadPoolExecutor() as background:
        killed = background.submit(kill_once_started)
        count = count_by("euler residues", G, scheduler=address, checkpoint=file, progress=shares.append)
        killed.result()
    assert victim.wait() == -signal.SIGKILL
    assert count == known.cycle_classes(3000)
    assert file.read_text().count("/mod ") > 48 and shares == sorted(shares) and shares[-1] == 1

    nx.write_edgelist(G, graph := tmp_path / "cycle.edges", data=False)
    command = launch([*MECOUNT, "count", graph, "--scheduler", address], stdout=subprocess.PIPE)
    assert command.communicate()[0] == f"{count}\n"
