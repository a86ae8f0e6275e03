"""The definition, executed: list the acyclic orientations and group them by v-structures.

This is the reference for the tests, so it imports nothing from mecount.
"""

from collections import defaultdict
from itertools import combinations


def acyclic_orientations(G):
    """Each DAG on the skeleton G, as a frozenset of arcs."""
    edges = list(G.edges())
    bit = {v: 1 << i for i, v in enumerate(G)}
    stack = [((), dict(bit))]
    while stack:
        arcs, reach = stack.pop()
        if len(arcs) == len(edges):
            yield frozenset(arcs)
            continue
        a, b = edges[len(arcs)]
        for u, v in (a, b), (b, a):
            if not reach[v] & bit[u]:
                grown = {w: row | reach[v] if row & bit[u] else row for w, row in reach.items()}
                stack.append(((*arcs, (u, v)), grown))


def v_structures(G, arcs):
    """The pairs (collider, {parent, parent}) of a DAG."""
    parents = defaultdict(list)
    for u, v in arcs:
        parents[v].append(u)
    return frozenset(
        (v, frozenset((a, b)))
        for v, row in parents.items()
        for a, b in combinations(row, 2)
        if not G.has_edge(a, b)
    )


def classes(G):
    """The DAGs of each class, keyed by its v-structures."""
    grouped = defaultdict(list)
    for dag in acyclic_orientations(G):
        grouped[v_structures(G, dag)].append(dag)
    return dict(grouped)


def essential_graphs(G):
    """Each class as the union of its DAGs: an undirected edge is two opposite arcs."""
    return {frozenset().union(*dags) for dags in classes(G).values()}


def count_classes(G, required=()):
    """The classes in which some DAG has all the required arcs."""
    required = frozenset(required)
    return len({v_structures(G, dag) for dag in acyclic_orientations(G) if required <= dag})
