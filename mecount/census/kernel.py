"""The subset recurrence for many small graphs at once, in 32-bit words.

With g(S) = (-1)^|S| f(S), the recurrence of the method `subset` reads g({}) = 1 and

    g(S) = -(sum of g(S - X) over the non-empty X in S that can be the childless tie groups of G[S]).

For DAGs, X must be independent. For classes, no vertex of S may lie in the *conflict set* of X: the
vertices that are in the closed neighbourhood of one end of an edge in X, but not of the other.

Machine words suffice. The recurrence only adds and negates, so unsigned 32-bit arithmetic gives each
count modulo 2^32. Every DAG has a topological order, and an order fixes the DAG, so

    1 <= classes <= DAGs <= n! <= 12! < 2^32,

and the residue is the count. 13! does not fit, hence `MAX_VERTICES`.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mecount.census.tally import MAX_VERTICES
from mecount.runtime.jit import compiled, subroutine

# Graphs go through the recurrence side by side, so that the innermost loops become vector instructions.
_LANES = 64
# Marks the conflict set of an X that is not independent. It lies above the bits of the vertices.
_HAS_EDGE = 1 << 15


def count_batch(adjacency: NDArray[np.uint32]) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """The classes and the DAGs of each graph; `adjacency[i, v]` is the neighbour mask of v in graph i.

    >>> path, triangle = [0b010, 0b101, 0b010], [0b110, 0b101, 0b011]
    >>> [counts.tolist() for counts in count_batch(np.array([path, triangle], np.uint32))]
    [[2, 1], [4, 6]]
    """
    if adjacency.shape[1] > MAX_VERTICES:
        raise ValueError(f"counts on more than {MAX_VERTICES} vertices do not fit the kernel's words")
    return compiled(_count_batch)(adjacency, _LANES)


def _count_batch(adjacency: NDArray[np.uint32], lanes: int) -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    graphs, n = adjacency.shape
    closed = np.zeros((n, lanes), np.uint32)
    conflicts = np.zeros((1 << n, lanes), np.uint32)
    classes = np.ones((1 << n, lanes), np.uint32)
    dags = np.ones((1 << n, lanes), np.uint32)
    class_counts = np.empty(graphs, np.uint32)
    dag_counts = np.empty(graphs, np.uint32)
    sign = -1 if n % 2 else 1
    for first in range(0, graphs, lanes):
        for lane in range(lanes):
            for v in range(n):
                closed[v, lane] = adjacency[min(first + lane, graphs - 1), v] | (1 << v)
        _fill_conflicts(closed, conflicts)
        _run_recurrence(conflicts, classes, False)
        _run_recurrence(conflicts, dags, True)
        for lane in range(min(lanes, graphs - first)):
            class_counts[first + lane] = sign * classes[-1, lane]
            dag_counts[first + lane] = sign * dags[-1, lane]
    return class_counts, dag_counts


@subroutine
def _fill_conflicts(closed: NDArray[np.uint32], conflicts: NDArray[np.uint32]) -> None:
    """The conflict set of every X. A pair in X misses one of its top two vertices, or is those two."""
    n, lanes = closed.shape
    for v in range(n):
        for u in range(v):
            pair = (1 << v) | (1 << u)
            for lane in range(lanes):
                adjacent = closed[v, lane] >> u & 1
                conflicts[pair, lane] = (closed[v, lane] ^ closed[u, lane]) | _HAS_EDGE if adjacent else 0
            for rest in range(1, 1 << u):
                whole, without_u, without_v = rest | pair, rest | (1 << v), rest | (1 << u)
                for lane in range(lanes):
                    conflicts[whole, lane] = (
                        conflicts[pair, lane] | conflicts[without_u, lane] | conflicts[without_v, lane]
                    )


@subroutine
def _run_recurrence(conflicts: NDArray[np.uint32], table: NDArray[np.uint32], dags: bool) -> None:
    """Set `table[S, lane]` to g(S). The casts to 32 bits keep Numba from widening the vectors."""
    size, lanes = conflicts.shape
    # Consecutive graphs from geng are alike, so many an X is barred in all lanes and can be skipped.
    in_all_lanes = conflicts[:, 0].copy()
    for x in range(size):
        for lane in range(lanes):
            in_all_lanes[x] &= conflicts[x, lane]
    candidates = np.empty(size, np.uint32)
    total = np.empty(lanes, np.uint32)
    for s in range(1, size):
        barred = np.uint32(_HAS_EDGE if dags else s)
        x, found = s, 0
        while x:
            candidates[found] = x
            found += (in_all_lanes[x] & barred) == 0
            x = (x - 1) & s
        total[:] = 0
        for x in candidates[:found]:
            conflict, rest = conflicts[x], table[s ^ x]
            for lane in range(lanes):
                term = rest[lane]
                total[lane] -= term if np.uint32(conflict[lane] & barred) == 0 else np.uint32(0)
        for lane in range(lanes):
            table[s, lane] = total[lane]
