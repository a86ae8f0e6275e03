"""The weight q of a DAG: the product of 1 / |C(v)|, which adds up to 1 in each class.

C(v) holds v, and holds x if the parents of x are those of v and a non-empty clique inside C(v). The last
of that clique is then a parent of x and a child of all its other parents: x *follows* it. A *fed* vertex
has parents in its pendant trees. docs/approximation.md has the proofs.
"""

from __future__ import annotations

import math

from mecount.approximation.kernels.dag import (
    ABSENT,
    AFFECTED,
    MEMBERS,
    STACK,
    WORK,
    Dag,
    child_slots,
    half_between,
    has_arc,
    new_stamp,
    parent_slots,
)
from mecount.runtime.jit import leaf_subroutine


@leaf_subroutine
def _has_private_parent(dag: Dag, v: int) -> bool:
    """Whether v is fed, so that C(v) is v alone.

    A source whose trees cannot feed it by themselves (a leaf, say) counts as not fed.
    """
    own = dag.weights[v]
    return own.is_fed and (dag.vertices[v].parents > 0 or own.plain_source == 0)


@leaf_subroutine
def _follows(dag: Dag, x: int, leader: int, triangles: int) -> bool:
    """Whether x's other parents are all parents of `leader`. Their edge lies in so many `triangles`."""
    own = dag.vertices[leader]
    # In a clique, x has all the leader's parents, and counting them is enough.
    if triangles == own.stop - own.start - 1:
        return dag.vertices[x].parents == own.parents + 1
    for slot in parent_slots(dag, x):
        parent = dag.slots[slot].neighbour
        if parent != leader:
            dag.counters[WORK] += 2
            if not has_arc(dag, parent, leader):
                return False
    return True


@leaf_subroutine
def _leader(dag: Dag, x: int) -> int:
    """The vertex that x follows, or ABSENT."""
    parents = dag.vertices[x].parents
    if parents == 0 or parents > dag.weights[x].most_triangles + 1 or dag.weights[x].is_fed:
        return ABSENT
    if parents == 1:
        return dag.slots[dag.vertices[x].start].neighbour
    leader, triangles = ABSENT, 0
    dag.counters[WORK] += parents
    for slot in parent_slots(dag, x):
        parent, shared = dag.slots[slot].neighbour, dag.halves[dag.slots[slot].half].triangles
        may_lead = min(shared, dag.vertices[parent].parents) >= parents - 1
        if may_lead and (leader == ABSENT or has_arc(dag, leader, parent)):
            leader, triangles = parent, shared
    return leader if leader != ABSENT and _follows(dag, x, leader, triangles) else ABSENT


@leaf_subroutine
def _has_parents_of(dag: Dag, x: int, v: int) -> bool:
    for slot in parent_slots(dag, v):  # noqa: SIM110 - Numba has no generator expressions
        if not has_arc(dag, dag.slots[slot].neighbour, x):
            return False
    return True


@leaf_subroutine
def list_component(dag: Dag, v: int) -> int:
    """Write C(v) to the list MEMBERS, and return its size."""
    members, least = dag.lists[MEMBERS], dag.vertices[v].parents
    members[0] = v
    if least > dag.weights[v].most_triangles or _has_private_parent(dag, v):
        return 1
    done, size = 0, 1
    while done < size:
        leader = members[done]
        done += 1
        dag.counters[WORK] += 1 + dag.vertices[leader].children
        for slot in child_slots(dag, leader):
            x, triangles = dag.slots[slot].neighbour, dag.halves[dag.slots[slot].half].triangles
            others, inherited = dag.vertices[x].parents - 1, dag.vertices[leader].parents
            if not least <= others <= min(inherited, triangles) or dag.weights[x].is_fed:
                continue
            if _follows(dag, x, leader, triangles) and (others == inherited or _has_parents_of(dag, x, v)):
                members[size] = x
                size += 1
    return size


@leaf_subroutine
def _bar(dag: Dag, tail: int, head: int, member: int) -> int:
    """Rule out as sources the members of C(v) that would reverse the required arc from tail to head.

    Those are the ones from which an induced path ends in head, tail. Returns how many were not yet ruled out.
    """
    queue, flood = dag.lists[STACK], new_stamp(dag)
    queue[0], dag.weights[head].flooded, dag.weights[tail].flooded = head, flood, flood
    done, end, barred = 0, 1, 0
    while done < end:
        v = queue[done]
        done += 1
        barred += dag.weights[v].in_set == member
        dag.weights[v].in_set = member + 1
        dag.counters[WORK] += dag.vertices[v].stop - dag.vertices[v].start
        for slot in range(dag.vertices[v].start, dag.vertices[v].stop):
            w = dag.slots[slot].neighbour
            if dag.weights[w].in_set >= member and dag.weights[w].flooded != flood:
                dag.weights[w].flooded = flood
                if half_between(dag, w, tail) == ABSENT:
                    queue[end] = w
                    end += 1
    return barred


@leaf_subroutine
def possible_sources(dag: Dag, v: int) -> int:
    """How many vertices of C(v) can be its source under the required arcs."""
    sources = size = list_component(dag, v)
    if size == 1:
        return 1
    members, member = dag.lists[MEMBERS], new_stamp(dag)
    for i in range(size):
        dag.weights[members[i]].in_set = member
    for i in range(size):
        if dag.weights[members[i]].has_required:
            for slot in child_slots(dag, members[i]):
                head = dag.slots[slot].neighbour
                if dag.halves[dag.slots[slot].half].is_required and dag.weights[head].in_set >= member:
                    sources -= _bar(dag, members[i], head, member)
    return sources


@leaf_subroutine
def log_term(dag: Dag, v: int) -> float:
    """The logarithm of the factor that v gives to the weight."""
    sources, own = possible_sources(dag, v), dag.weights[v]
    term = 0.0 if sources == 1 else -math.log(sources)
    if dag.vertices[v].parents == 0:
        term += own.fed_source if own.is_fed else own.plain_source
    return term


@leaf_subroutine
def list_holders(dag: Dag, x: int, listed: int, climbed: int, count: int) -> int:
    """Extend the list AFFECTED, of `count` vertices, by x and each v whose C(v) may hold x.

    Its vertices have a stamp from `listed` on: `climbed`, if their own holders in this DAG are there too.
    """
    fewest = dag.vertices[x].parents + 1
    while x != ABSENT and dag.weights[x].affected != climbed:
        dag.counters[WORK] += 2
        if dag.vertices[x].parents < fewest:
            fewest = dag.vertices[x].parents
            if dag.weights[x].affected < listed:
                dag.lists[AFFECTED, count] = x
                count += 1
            dag.weights[x].affected = climbed
        x = _leader(dag, x)
    return count
