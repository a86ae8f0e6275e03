"""The mixed graphs of pywhy-graphs, which hold a graph of NetworkX for each kind of edge."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import UNDIRECTED
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin


def read(origin: Origin, G: Any) -> MarkedGraph:
    return links.graph(origin, G.nodes, _edges(G))


def _edges(G: Any) -> Iterator[Link]:
    """An arc among the circle edges is a circle at its head. So a o-> b is stored as two arcs."""
    layers = G.get_graphs()
    circles, arcs, bidirected = (
        layers.get(getattr(G, f"{kind}_edge_name", kind)) for kind in ("circle", "directed", "bidirected")
    )

    def end(a: Any, b: Any) -> str:
        return "o" if circles.has_edge(a, b) else ">" if arcs and arcs.has_edge(a, b) else "-"

    for layer in layers.values():
        for a, b, weight in layer.edges(data="weight"):
            mark = "<->" if layer is bidirected else "" if layer.is_directed() else UNDIRECTED
            if circles and "o" in (end(b, a), end(a, b)):
                mark = values.draw(end(b, a), end(a, b))
            yield Link(a, b, mark, values.quantity(weight))
