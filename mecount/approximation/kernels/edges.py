"""From no edges to a uniform DAG: an edge is absent with weight 1 - p, and has each direction with weight p.

The total weight is 1 at p = 0, and the number of DAGs at p = 1. This suits sparse skeletons, in which most
edges are free to point either way.
"""

from __future__ import annotations

import math

import numpy as np

from mecount.approximation.kernels.dag import WORK, Dag, add_arc, remove_arc, reset_heights
from mecount.approximation.kernels.paths import TOO_MANY, lift, search
from mecount.approximation.kernels.stages import Stages
from mecount.runtime.jit import leaf_subroutine


@leaf_subroutine
def _redraw(dag: Dag, edge: int, p: float, draw: float) -> bool:
    """Draw the edge afresh, given the others. Returns whether it is free."""
    upward = 2 * edge
    low, high = dag.halves[upward].vertex, dag.halves[upward + 1].vertex
    if dag.vertices[low].height > dag.vertices[high].height or dag.halves[upward + 1].is_arc:
        upward, low, high = upward + 1, high, low
    was_upward = dag.halves[upward].is_arc
    found = search(dag, low, high, 2 if was_upward else 1)
    is_free = found.visited != TOO_MANY
    if is_free:
        draw *= 1 + p
    if was_upward and draw >= p:
        remove_arc(dag, upward)
    elif not was_upward and draw < p:
        add_arc(dag, upward)
        if dag.vertices[low].height == dag.vertices[high].height:
            reset_heights(dag)
    if draw >= 1:
        add_arc(dag, upward ^ 1)
        lift(dag, found)
    return is_free


def anneal_edges(dag: Dag, stages: Stages, rng: np.random.Generator) -> None:
    """The DAG starts with the required arcs alone. A stage raises p for one edge after another."""
    for stage in range(len(stages.log_weight_increments)):
        reset_heights(dag)
        before, p = stages.levels[stage], stages.levels[stage + 1]
        free = 0
        for edge in range(len(dag.halves) // 2):
            if stages.stop[0]:
                return
            if not dag.halves[2 * edge].is_required:
                free += _redraw(dag, edge, p, rng.random())
        stages.log_weight_increments[stage] = free * math.log1p((p - before) / (1 + before))
        stages.work[stage] = dag.counters[WORK]
