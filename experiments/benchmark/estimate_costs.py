"""The processor time of estimates, and what it was in release 0.1.0, in the unit of `first_release`.

The unit is a loop of plain Python and the kernels are machine code, so on another kind of processor the
ratios are rough. To measure again, in a checkout:

    mkdir old && git archive b6a337f mecount | tar -x -C old
    PYTHONPATH=old:. python -P -m experiments.benchmark.estimate_costs
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial

import networkx as nx

import mecount
from experiments.benchmark.first_release import Timing, processor_seconds, timed
from oracles.reference import families

# The time of one estimate varies by a fifth with its seed.
SEEDS = (1, 2, 3)
_GRAPHS: dict[str, Callable[[], nx.Graph]] = {
    "andes": partial(families.network, "andes"),
    "random-50-100": partial(nx.gnm_random_graph, 50, 100, seed=families.SEED),
    "random-100-200": partial(nx.gnm_random_graph, 100, 200, seed=families.SEED),
    "random-50-200": partial(nx.gnm_random_graph, 50, 200, seed=families.SEED),
    "scale-free-100-291": partial(nx.barabasi_albert_graph, 100, 3, seed=families.SEED),
}
FIRST_GRAPH = "random-100-200"
COUNT_LOOPS = {
    "andes": 650,
    "random-50-100": 133,
    "random-100-200": 344,
    "random-50-200": 387,
    "scale-free-100-291": 951,
}
FIRST_LOOPS = 830


def _count(G: nx.Graph, seed: int) -> object:
    return mecount.approximation.count_mecs(G, seed=seed, seconds=600)


def _timed(task: Callable[[], object]) -> Timing:
    """The unit is the median of several, since one loop is short beside these tasks."""

    def units() -> list[float]:
        return [each.seconds / each.loops for each in (timed(partial(sum, range(999))) for _ in range(5))]

    before, seconds, after = units(), processor_seconds(task), units()
    return Timing(seconds, seconds / statistics.median(before + after))


def time_counts() -> dict[str, Timing]:
    """For each graph, the time of an estimate with each seed, in all, with the kernels compiled."""
    from mecount.approximation.warm_up import warm_up

    warm_up()
    timings = {}
    for name, make in _GRAPHS.items():
        G = make()
        mecount.approximation.count_mecs(G, error=0.9)
        seconds, loops = zip(*(_timed(partial(_count, G, seed)) for seed in SEEDS), strict=True)
        timings[name] = Timing(sum(seconds), sum(loops))
    return timings


def time_first_estimate() -> Timing:
    """The time of an estimate in a new process with an empty cache, with its imports and its compiling."""
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-P", "-m", __spec__.name, "first"]
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        environment.setdefault("PYTHONPATH", os.curdir)
        return Timing(*json.loads(subprocess.check_output(command, env=environment)))


if __name__ == "__main__":
    if sys.argv[1:] == ["first"]:
        print(json.dumps(_timed(partial(_count, _GRAPHS[FIRST_GRAPH](), SEEDS[0]))))
    else:
        print(time_counts(), time_first_estimate(), sep="\n")
