"""The vertices on the paths between two vertices, and the repair of heights when those paths turn round.

A search goes up along the arcs (`sign` 1) or down against them (-1), from whichever end has fewer.
"""

from __future__ import annotations

from typing import NamedTuple

from mecount.approximation.kernels.dag import (
    ABSENT,
    SPACING,
    STACK,
    VISITED,
    WORK,
    Dag,
    new_stamp,
    reset_heights,
)
from mecount.runtime.jit import leaf_subroutine

TOO_MANY = -1


class Paths(NamedTuple):
    """The outcome of a search for the paths between two vertices.

    The list VISITED holds `visited` vertices, each after all that it leads to; `goal` is not among them.

    Those on a path to the goal, and the goal, have the stamp `between`. No arc leads from a visited vertex
    to another vertex whose signed height is between the goal's and `ceiling`.
    """

    visited: int
    goal: int
    sign: int
    between: int
    ceiling: int


@leaf_subroutine
def onward_slots(dag: Dag, v: int, sign: int) -> tuple[int, int]:
    """The range of slots by which a search leaves v: children or parents, and pins."""
    vertex = dag.vertices[v]
    if sign > 0:
        return vertex.stop - vertex.children, vertex.pins_stop + 0
    return vertex.pins_start + 0, vertex.start + vertex.parents


@leaf_subroutine
def search(dag: Dag, low: int, high: int, most: int) -> Paths:
    """Find the paths from `low` to `high`. If they have over `most` vertices, `visited` is TOO_MANY."""
    vertices, stack, finished = dag.vertices, dag.lists[STACK], dag.lists[VISITED]
    sign = 1 if vertices[low].children <= vertices[high].parents else -1
    origin, goal = (low, high) if sign > 0 else (high, low)
    seen = new_stamp(dag)
    between, limit = seen + 1, sign * vertices[goal].height
    ceiling = limit + SPACING
    vertices[goal].stamp, vertices[origin].stamp = between, seen
    depth, visited, inside, steps = 1, 0, 1, 0
    v = origin
    slot, stop = onward_slots(dag, v, sign)
    while True:
        steps += 1
        if slot == stop:
            finished[visited] = v
            visited += 1
            depth -= 1
            if depth == 0:
                break
            stamp, v = vertices[v].stamp, stack[depth]
            slot, stop = vertices[v].cursor, onward_slots(dag, v, sign)[1]
            if stamp == between:
                inside += 1
                vertices[v].stamp = between
            continue
        w = dag.slots[slot].neighbour
        slot += 1
        height = sign * vertices[w].height
        if height > limit:
            ceiling = min(ceiling, height)
        elif vertices[w].stamp == between:
            vertices[v].stamp = between
            if inside + depth > most or dag.slots[slot - 1].half == ABSENT:
                visited = TOO_MANY
                break
        elif vertices[w].stamp != seen:
            stack[depth], vertices[v].cursor, vertices[w].stamp = v, slot, seen
            depth += 1
            v = w
            slot, stop = onward_slots(dag, v, sign)
    dag.counters[WORK] += 4 + steps
    return Paths(visited, goal + 0, sign, between, ceiling)


@leaf_subroutine
def lift(dag: Dag, found: Paths) -> None:
    """Move the visited vertices past the goal, once the arcs among those on paths have been reversed."""
    floor = found.sign * dag.vertices[found.goal].height
    step = (found.ceiling - floor) // (found.visited + 1)
    if step == 0:
        reset_heights(dag)
        return
    first, last = 1, found.visited
    for i in range(found.visited):
        vertex = dag.vertices[dag.lists[VISITED, i]]
        if vertex.stamp == found.between:
            vertex.height = found.sign * (floor + first * step)
            first += 1
        else:
            vertex.height = found.sign * (floor + last * step)
            last -= 1
