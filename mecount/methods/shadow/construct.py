"""Algorithm Construct MEC, which shows that every extension belongs to an MEC. Counting never calls it."""

from __future__ import annotations

from mecount.graphs.skeleton import Arc
from mecount.methods.shadow.lbfs import lbfs
from mecount.methods.shadow.mixed import MixedGraph, markov_union


def _orient_component(component: MixedGraph, extension: MixedGraph, directed: set[Arc]) -> None:
    """Add to `directed` the edges of one undirected component that the extension forces."""
    around = component.neighbours
    rank = {v: i for i, v in enumerate(lbfs(component, extension))}
    for v in rank:
        # Latest first, so that w -> v is settled before u -> w -> v is looked for.
        for u in sorted((u for u in around[v] if rank[u] < rank[v]), key=rank.__getitem__, reverse=True):
            along_a_path = any((w, u) in directed for w in around[u] - around[v])
            in_a_triangle = any((u, w) in directed and (w, v) in directed for w in around[u] & around[v])
            if along_a_path or in_a_triangle:
                directed.add((u, v))


def construct_mec(first: MixedGraph, second: MixedGraph, extension: MixedGraph) -> MixedGraph:
    """The one MEC of the union that contains an extension of the two MECs' shadows, and projects to them."""
    union = markov_union(first, second, extension)
    directed = set(union.directed)
    for mec in first, second:
        for members in mec.undirected_components():
            _orient_component(mec.induced(members), extension, directed)
    return union.orient(directed)
