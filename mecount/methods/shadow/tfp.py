"""Triangle-free paths: those in which no vertex is adjacent to the next but one.

A path may take an undirected edge either way, and a directed one forwards. In a chain graph with chordal
undirected components, two triangle-free paths that overlap in an arc join into one. Such paths are
therefore found by following arcs, with no record of the vertices visited.
"""

from __future__ import annotations

from collections.abc import Iterable

from mecount.graphs.skeleton import Arc
from mecount.methods.shadow.frame import Frame, bits
from mecount.methods.shadow.mixed import MixedGraph


def arcs_reached(graph: MixedGraph, starts: Iterable[Arc]) -> set[Arc]:
    """The last arcs of the triangle-free paths that begin with one of `starts` and have two arcs or more."""
    reached: set[Arc] = set()
    pending = list(starts)
    while pending:
        u, v = pending.pop()
        for w in graph.neighbours[v] - graph.neighbours[u] - {u}:
            if (v, w) in graph.arcs and (v, w) not in reached:
                reached.add((v, w))
                pending.append((v, w))
    return reached


def transitive_closure(frame: Frame, paths: int, joints: Iterable[int]) -> int:
    """Join the paths that overlap in one of the arcs `joints`, in P1 and P2 at once.

    This is Warshall's algorithm. One product adds the joint's row to every row that reaches the joint.
    """
    if not paths:
        return 0
    stride, first_row, first_column = frame.stride, frame.first_row, frame.first_column
    # Whatever reaches an arc reaches its head, so each row holds its own head while the rows are joined.
    paths |= frame.one_arc_paths
    for joint in joints:
        if reaching := paths >> joint & first_column:
            paths |= reaching * (paths >> joint * stride & first_row)
    return paths ^ frame.one_arc_paths


def tfp(frame: Frame, arcs: int) -> int:
    """Algorithm TFP: the path functions (P1, P2) of the graph that has these arcs of the frame."""
    return transitive_closure(frame, frame.two_arc_paths & frame.domain(arcs), bits(arcs))
