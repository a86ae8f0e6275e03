"""Which of a few chosen vertices are ancestors of which."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.kernels.dag import STACK, Dag, parent_slots, turn_to


def mark_ancestors(dag: Dag, arcs: NDArray[np.bool_], masks: NDArray[np.int64]) -> None:
    """For each DAG, a row of `arcs`, give each vertex in that row of `masks` the bits of all its ancestors.

    Pins are not followed. The DAG is left as the last row has it.
    """
    for row in range(len(arcs)):
        turn_to(dag, arcs[row])
        for i in range(len(dag.vertices)):
            v = dag.lists[STACK, i]
            for slot in parent_slots(dag, v):
                masks[row, v] |= masks[row, dag.slots[slot].neighbour]
