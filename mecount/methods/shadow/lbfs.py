"""The modified lexicographic breadth-first search (after Rose, Tarjan and Lueker, 1976)."""

from __future__ import annotations

from mecount.methods.shadow.mixed import MixedGraph, markov_union
from mecount.methods.shadow.tfp import arcs_reached


def canonical_source_nodes(graph: MixedGraph) -> frozenset[int]:
    """The vertices at which no triangle-free path ends that begins with a directed edge."""
    return graph.vertices - {v for _, v in graph.directed | arcs_reached(graph, graph.directed)}


def lbfs(component: MixedGraph, extension: MixedGraph | None = None) -> list[int]:
    """An LBFS order of an undirected graph, in which u precedes v wherever the extension has u -> v.

    Such an order exists when `component` is an undirected connected component of one of the two MECs that
    `extension` extends. Without an extension this is the ordinary search.
    """
    guide = component if extension is None else markov_union(component, extension.induced(component.vertices))
    order = []
    # The first set of the paper's sequence is last here.
    sequence = [set(component.vertices)] if component.vertices else []
    while sequence:
        first = sequence[-1]
        v = min(canonical_source_nodes(guide.induced(first)) if guide.directed else first)
        order.append(v)
        first.remove(v)
        row = component.neighbours[v]
        sequence = [part for cell in sequence for part in (cell - row, cell & row) if part]
    return order
