"""What the size spectrum and exact samples took in release 0.1.0, in a unit that suits any machine.

That release spent nearly all its time in the interpreter, so the unit is the time of a fixed loop of plain
Python. To measure again, in a checkout:

    mkdir old && git archive b6a337f mecount | tar -x -C old
    PYTHONPATH=old:. python -P -m experiments.benchmark.first_release
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import networkx as nx

import mecount
from mecount.planning.warm_up import warm_up
from oracles.reference import families

SAMPLES, MOST_VERTICES = 200, 109

SPECTRUM_GRAPHS: dict[str, Callable[[], nx.Graph]] = {
    "dense-10": partial(families.half_dense, 10),
    "hubs-3-of-14": partial(families.hubs_with_targets, 3, 14, families.SEED),
    "sparse-18-21": partial(nx.gnm_random_graph, 18, 21, families.SEED),
}
SPECTRUM_LOOPS = {
    "dense-10": 2500,
    "hubs-3-of-14": 1900,
    "sparse-18-21": 1100,
}
SAMPLE_LOOPS = {
    "cancer": 16,
    "earthquake": 16,
    "survey": 23,
    "asia": 33,
    "sachs": 47,
    "child": 72,
    "insurance": 3400,
    "water": 1700,
    "mildew": 380,
    "alarm": 330,
    "magic-niab": 280,
    "ecoli70": 410,
    "barley": 1700,
    "hailfinder": 380,
    "magic-irri": 570,
    "hepar2": 600,
    "win95pts": 1100,
    "arth150": 1900,
    "pathfinder": 1500,
}


class Timing(NamedTuple):
    """The processor time of a task, in seconds and in runs of the loop."""

    seconds: float
    loops: float


def processor_seconds(task: Callable[[], object]) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def _loop() -> None:
    rows: dict[int, frozenset[int]] = {}
    for i in range(20_000):
        rows[i % 64] = frozenset(w for w in range(i % 8) if w not in rows.get(w, ()))


def timed(task: Callable[[], object]) -> Timing:
    """The time of the task, once tiny jobs have paid for the lazy imports."""
    mecount.size_spectrum(nx.house_graph())
    mecount.sample_mecs(nx.house_graph(), 1)
    before, seconds, after = map(processor_seconds, [_loop, task, _loop])
    return Timing(seconds, 2 * seconds / (before + after))


def spectrum_tasks() -> dict[str, Callable[[], object]]:
    return {name: partial(mecount.size_spectrum, make()) for name, make in SPECTRUM_GRAPHS.items()}


def sample_tasks() -> dict[str, Callable[[], object]]:
    return {
        name: partial(mecount.sample_mecs, families.network(name), SAMPLES, seed=families.SEED)
        for name, row in families.network_index().items()
        if int(row["vertices"]) <= MOST_VERTICES
    }


if __name__ == "__main__":
    warm_up()
    for tasks in spectrum_tasks(), sample_tasks():
        for name, task in tasks.items():
            print(name, timed(task), flush=True)
