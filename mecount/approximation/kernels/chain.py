"""The Markov chain on DAGs whose weight is q to a power: 0 for uniform DAGs, and 1 for uniform classes.

Its move reverses all arcs among the vertices on the paths from one vertex to another. The result is
acyclic, and the same move undoes it. Mostly that is one arc; the long moves swap hubs, which single arcs
cannot do while a common neighbour lies between them.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.kernels.dag import (
    ABSENT,
    AFFECTED,
    ARCS,
    VISITED,
    WORK,
    Dag,
    add_arc,
    new_stamp,
    remove_arc,
    reset_heights,
)
from mecount.approximation.kernels.paths import TOO_MANY, Paths, lift, onward_slots, search
from mecount.approximation.kernels.stages import Stages
from mecount.approximation.kernels.weight import list_holders, log_term
from mecount.runtime.jit import leaf_subroutine

# Some edges sit a sweep out, or those that are always accepted would only swing to and fro.
_RESTING = 0.2
# A sweep tries one pair of vertices with a common neighbour for this many edges.
_EDGES_PER_PAIR = 4
_NO_VERTEX = -1


@leaf_subroutine
def _list_arcs(dag: Dag, found: Paths) -> int:
    """Write the arcs on the paths to the list ARCS. Returns their number, or 0 if one is required."""
    count = 0
    for i in range(found.visited):
        v = dag.lists[VISITED, i]
        if dag.vertices[v].stamp == found.between:
            first, stop = onward_slots(dag, v, found.sign)
            for slot in range(first, stop):
                if dag.vertices[dag.slots[slot].neighbour].stamp == found.between:
                    half = dag.slots[slot].half
                    if half == ABSENT or dag.halves[half].is_required:
                        return 0
                    dag.lists[ARCS, count] = half if found.sign > 0 else half ^ 1
                    count += 1
    return count


@leaf_subroutine
def _toggle(dag: Dag, arcs: int, fed: int) -> None:
    """Reverse the listed arcs, and change whether the vertex `fed` is fed. Doing it again undoes it."""
    for i in range(arcs):
        remove_arc(dag, dag.lists[ARCS, i])
        dag.lists[ARCS, i] ^= 1
        add_arc(dag, dag.lists[ARCS, i])
    dag.counters[WORK] += 4 * arcs
    if fed != _NO_VERTEX:
        dag.weights[fed].is_fed = not dag.weights[fed].is_fed


@leaf_subroutine
def _try(dag: Dag, found: Paths, arcs: int, fed: int, power: float, rng: np.random.Generator) -> bool:
    """Toggle, and keep the result with the chance that Metropolis's rule gives."""
    stamp, affected = new_stamp(dag), 0
    for is_after in range(2):
        for i in range(found.visited + 1):
            v = dag.lists[VISITED, i] if i < found.visited else found.goal
            if v == found.goal or dag.vertices[v].stamp == found.between:
                affected = list_holders(dag, v, stamp, stamp + is_after, affected)
        if not is_after:
            _toggle(dag, arcs, fed)
    change = 0.0
    for i in range(affected):
        own = dag.weights[dag.lists[AFFECTED, i]]
        own.new_term = log_term(dag, dag.lists[AFFECTED, i])
        change += own.new_term - own.term
    if change < 0 and rng.random() >= math.exp(power * change):
        _toggle(dag, arcs, fed)
        return False
    for i in range(affected):
        own = dag.weights[dag.lists[AFFECTED, i]]
        own.term = own.new_term
    return True


@leaf_subroutine
def _pair(dag: Dag, turn: int, rng: np.random.Generator) -> tuple[int, int]:
    """The ends of edge number `turn` or, past the edges, of a random path of two edges.

    The choice does not depend on the arcs, so a move and its undoing are proposed equally often.
    """
    if 2 * turn < len(dag.halves):
        return dag.halves[2 * turn].vertex, dag.halves[2 * turn + 1].vertex
    half = int(rng.random() * len(dag.halves))
    middle = dag.vertices[dag.halves[half ^ 1].vertex]
    slot = middle.start + int(rng.random() * (middle.stop - middle.start))
    return dag.halves[half].vertex, dag.slots[slot].sorted_neighbour


@leaf_subroutine
def _sweep(dag: Dag, power: float, stop: NDArray[np.bool_], rng: np.random.Generator) -> None:
    reset_heights(dag)
    edges = len(dag.halves) // 2
    pairs = edges + (edges + _EDGES_PER_PAIR - 1) // _EDGES_PER_PAIR
    for turn in range(pairs + len(dag.vertices)):
        if stop[0]:
            return
        if turn < pairs:
            u, v = _pair(dag, turn, rng)
            draw = rng.random()
            if u == v or draw < _RESTING:
                continue
            # A move of s vertices or more is allowed about once in s times, so all sizes cost alike.
            most = 2 + int(min((draw - _RESTING) / (1 - draw), len(dag.vertices)))
            low, high = (u, v) if dag.vertices[u].height < dag.vertices[v].height else (v, u)
            found, fed = search(dag, low, high, most), _NO_VERTEX
            arcs = 0 if found.visited == TOO_MANY else _list_arcs(dag, found)
            if arcs == 0:
                continue
        else:
            fed, arcs = turn - pairs, 0
            own = dag.weights[fed]
            if own.fed_chance == 0 or (rng.random() < own.fed_chance) == own.is_fed:
                continue
            found = Paths(0, fed, 1, 0, 0)
        if _try(dag, found, arcs, fed, power, rng) and arcs:
            lift(dag, found)


def anneal_weight(dag: Dag, stages: Stages, rng: np.random.Generator, arcs: NDArray[np.bool_]) -> None:
    """Sweep once at each level of the power. The rows of `arcs`, if any, get the DAG at even intervals.

    An entry is true where the edge leaves its first vertex.
    """
    for v in range(len(dag.vertices)):
        dag.weights[v].term = log_term(dag, v)
    for stage in range(len(stages.log_weight_increments)):
        if stages.stop[0]:
            return
        log_weight = 0.0
        for v in range(len(dag.vertices)):
            log_weight += dag.weights[v].term
        stages.log_weight_increments[stage] = (stages.levels[stage + 1] - stages.levels[stage]) * log_weight
        _sweep(dag, stages.levels[stage + 1], stages.stop, rng)
        stages.work[stage] = dag.counters[WORK]
        if len(arcs) and (stage + 1) * len(arcs) % len(stages.work) == 0:
            for edge in range(arcs.shape[1]):
                arcs[stage * len(arcs) // len(stages.work), edge] = dag.halves[2 * edge].is_arc
