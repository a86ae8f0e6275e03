"""Which edges of a DAG are undirected in its class, with and without the required arcs."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.kernels.dag import (
    ABSENT,
    MEMBERS,
    STACK,
    Dag,
    half_between,
    new_stamp,
    parent_slots,
    turn_to,
)
from mecount.approximation.kernels.weight import list_component
from mecount.runtime.jit import leaf_subroutine


@leaf_subroutine
def _open_components(dag: Dag) -> None:
    """Mark as open the edges that are undirected in the class: those within a largest set C(v)."""
    earlier = new_stamp(dag)
    for i in range(len(dag.vertices)):
        v = dag.lists[STACK, i]
        if dag.weights[v].in_set < earlier:
            component = new_stamp(dag)
            for j in range(list_component(dag, v)):
                dag.weights[dag.lists[MEMBERS, j]].in_set = component
    for half in range(len(dag.halves)):
        near, far = dag.weights[dag.halves[half].vertex], dag.weights[dag.halves[half ^ 1].vertex]
        dag.halves[half].is_open = near.in_set == far.in_set


@leaf_subroutine
def _is_forced(dag: Dag, tail: int, head: int) -> bool:
    """Whether Meek's (1995) rule 1, 2 or 4 directs this arc. Rule 3 needs a v-structure, and none is open."""
    for slot in parent_slots(dag, tail):
        is_settled = not dag.halves[dag.slots[slot].half].is_open
        if is_settled and half_between(dag, dag.slots[slot].neighbour, head) == ABSENT:
            return True
    for slot in parent_slots(dag, head):
        if dag.halves[dag.slots[slot].half].is_open:
            continue
        for far_slot in parent_slots(dag, dag.slots[slot].neighbour):
            if not dag.halves[dag.slots[far_slot].half].is_open:
                far = dag.slots[far_slot].neighbour
                is_detour = half_between(dag, far, tail) != ABSENT and half_between(dag, far, head) == ABSENT
                if far == tail or is_detour:
                    return True
    return False


@leaf_subroutine
def _close_forced(dag: Dag) -> None:
    """Close the required arcs, and all that Meek's rules then direct."""
    changed = True
    while changed:
        changed = False
        for arc in range(len(dag.halves)):
            own, other = dag.halves[arc], dag.halves[arc ^ 1]
            if own.is_open and own.is_arc and (own.is_required or _is_forced(dag, own.vertex, other.vertex)):
                own.is_open = other.is_open = False
                changed = True


def mark_undirected(dag: Dag, arcs: NDArray[np.bool_], informed: bool, undirected: NDArray[np.bool_]) -> None:
    """Mark the undirected edges in the class of each row of `arcs`, as `anneal_weight` writes them.

    The DAG is left as the last row has it.
    If `informed`, an edge is undirected only if it takes both directions under the required arcs.
    """
    for row in range(len(arcs)):
        turn_to(dag, arcs[row])
        _open_components(dag)
        if informed:
            _close_forced(dag)
        for edge in range(arcs.shape[1]):
            undirected[row, edge] = dag.halves[2 * edge].is_open
