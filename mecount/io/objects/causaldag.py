"""The graphs of causaldag, which its package graphical_models defines. They keep sets of edges."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import UNDIRECTED
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin

_MARKS = {"arcs": "", "directed": "", "edges": UNDIRECTED, "undirected": UNDIRECTED, "bidirected": "<->"}


def read(origin: Origin, G: Any) -> MarkedGraph:
    kinds = [kind for kind in _MARKS if hasattr(G, kind)]
    if not kinds:
        raise origin.error("it has no arcs or edges to read; pass them as a list of pairs")
    weights = getattr(G, "arc_weights", {})
    edges = (Link(a, b, _MARKS[kind], weights.get((a, b))) for kind in kinds for a, b in getattr(G, kind))
    return links.graph(origin, _in_order(G.nodes), edges)


def _in_order(nodes: Iterable[Any]) -> list[Any]:
    """The order of a set of texts differs between runs, and a seeded sample would too."""
    try:
        return sorted(nodes)
    except TypeError:
        return sorted(nodes, key=repr)
