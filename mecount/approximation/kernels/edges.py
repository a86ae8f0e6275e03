"""From no edges to a uniform DAG: an edge is absent with weight 1 - p, and has each direction with weight p.

The total weight is 1 at p = 0, and the number of DAGs at p = 1. This suits sparse skeletons, in which most
edges are free to point either way.

An edge is *free* if it may point either way without closing a cycle. A run's weight grows with the free
edges, and their number is noisy: an arc that joins many parents to many children closes paths, and takes the
freedom of other edges. A control variate cancels part of that noise. Just before an edge is drawn afresh, its
state is a sample of its conditional distribution, so any factor with the mean 1 over its states keeps the run
unbiased.
"""

from __future__ import annotations

import math

import numpy as np

from mecount.approximation.kernels.dag import WORK, Dag, add_arc, remove_arc, reset_heights
from mecount.approximation.kernels.paths import TOO_MANY, lift, search
from mecount.approximation.kernels.stages import Stages
from mecount.runtime.jit import leaf_subroutine

# An edge whose factor could be further than this from 1 is left out of the control variate.
_MOST_LEAN = 0.5
# The product of the factors goes into the logarithm before it can leave the range of a float.
_PRODUCT_RANGE = 1e100


@leaf_subroutine
def _excess_reach(dag: Dag, upward: int, p: float) -> tuple[float, float]:
    """How far a free edge's *reach* is above its mean, and a bound on that which holds for all its states.

    The reach of an arc is the root of its tail's parents plus the root of its head's children. That of an
    absent edge is 0. The edge is absent or `upward`.
    """
    low, high = dag.vertices[dag.halves[upward].vertex], dag.vertices[dag.halves[upward ^ 1].vertex]
    is_arc = dag.halves[upward].is_arc
    up = math.sqrt(low.parents) + math.sqrt(high.children)
    down = math.sqrt(high.parents - is_arc) + math.sqrt(low.children - is_arc)
    return up * is_arc - (up + down) * p / (1 + p), up + down


@leaf_subroutine
def _redraw(dag: Dag, edge: int, before: float, p: float, draw: float) -> tuple[bool, float, float]:
    """Draw the edge afresh at the level p. Returns whether it is free, and its `_excess_reach` before."""
    upward = 2 * edge
    low, high = dag.halves[upward].vertex, dag.halves[upward + 1].vertex
    if dag.vertices[low].height > dag.vertices[high].height or dag.halves[upward + 1].is_arc:
        upward, low, high = upward + 1, high, low
    was_upward = dag.halves[upward].is_arc
    found = search(dag, low, high, 2 if was_upward else 1)
    is_free = found.visited != TOO_MANY
    excess = bound = 0.0
    if is_free:
        excess, bound = _excess_reach(dag, upward, before)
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
    return is_free, excess, bound


def anneal_edges(dag: Dag, stages: Stages, rng: np.random.Generator) -> None:
    """Go from the required arcs alone to a uniform DAG. A stage raises p for one edge after another."""
    for stage in range(len(stages.work)):
        reset_heights(dag)
        before, p = stages.levels[stage], stages.levels[stage + 1]
        # The total weight of a free edge's states rises from 1 + before to 1 + p.
        rise = math.log1p((p - before) / (1 + before))
        tilt = stages.tilts[stage] * rise
        free, control, product, increment = 0, 0.0, 1.0, 0.0
        for edge in range(len(dag.halves) // 2):
            if stages.stop[0]:
                return
            if not dag.halves[2 * edge].is_required:
                is_free, excess, bound = _redraw(dag, edge, before, p, rng.random())
                free += is_free
                excess *= tilt * bound < _MOST_LEAN
                control += excess
                product *= 1 + tilt * excess
                if not 1 / _PRODUCT_RANGE < product < _PRODUCT_RANGE:
                    increment, product = increment + math.log(product), 1.0
        stages.log_weight_increments[stage] = free * rise + increment + math.log(product)
        stages.controls[stage] = control * rise
        stages.work[stage] = dag.counters[WORK]
