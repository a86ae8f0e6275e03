"""The graphs of NetworkX."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin


def read(origin: Origin, G: Any, mark: Callable[[Any, Any, Any], str] = lambda *_: "") -> MarkedGraph:
    """An undirected edge is listed from both ends. `mark` finds an edge's mark in its attributes."""
    edges = (
        Link(a, b, mark(a, b, each), values.quantity(each.get("weight")))
        for a, row in G.adjacency()
        for b, attributes in row.items()
        for each in (attributes.values() if G.is_multigraph() else [attributes])
    )
    return links.graph(origin, G.adj, edges)
