"""Blocks (maximal biconnected subgraphs), and the tree that they form."""

from __future__ import annotations

from typing import NamedTuple

from mecount.graphs.skeleton import Skeleton


class Block(NamedTuple):
    """`exit` is the vertex that leads to the root. A root block has None."""

    vertices: list[int]
    exit: int | None


def _biconnected_sets(skeleton: Skeleton) -> list[list[int]]:
    """Hopcroft and Tarjan's search, on a connected skeleton."""
    visit = [0] * len(skeleton)
    low = [0] * len(skeleton)
    visit[0] = low[0] = clock = 1
    path = [(0, iter(skeleton.neighbours[0]), 0)]
    open_vertices = [0]
    found = []
    while path:
        v, untried, start = path[-1]
        for w in untried:
            if not visit[w]:
                visit[w] = low[w] = clock = clock + 1
                path.append((w, iter(skeleton.neighbours[w]), len(open_vertices)))
                open_vertices.append(w)
                break
            low[v] = min(low[v], visit[w])
        else:
            path.pop()
            if path:
                parent = path[-1][0]
                low[parent] = min(low[parent], low[v])
                if low[v] >= visit[parent]:
                    found.append(sorted([parent, *open_vertices[start:]]))
                    del open_vertices[start:]
    return found


def block_tree(skeleton: Skeleton) -> list[Block]:
    """The blocks of a connected skeleton, children first.

    The root is the largest block or, if every block is a bridge, vertex 0.
    """
    members = _biconnected_sets(skeleton)
    holders: list[list[int]] = [[] for _ in range(len(skeleton))]
    for b, vertices in enumerate(members):
        for v in vertices:
            holders[v].append(b)
    downward: list[tuple[int, int | None]] = [(b, 0) for b in holders[0]]
    if len(members) < len(skeleton) - 1:
        downward = [(max(range(len(members)), key=lambda b: len(members[b])), None)]
    for b, exit_vertex in downward:
        for v in members[b]:
            if v != exit_vertex:
                downward.extend((child, v) for child in holders[v] if child != b)
    return [Block(members[b], exit_vertex) for b, exit_vertex in reversed(downward)]
