"""The networks and graphs of pyAgrum, whose vertices are numbers that may have names."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import UNDIRECTED
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin


def read(origin: Origin, model: Any) -> MarkedGraph:
    if hasattr(model, "dag") and not hasattr(model, "variable"):  # a Markov blanket
        model = model.dag()
    names = {node: _name(model, node) for node in sorted(model.nodes())}
    arcs = [(u, v, "") for u, v in sorted(model.arcs())] if hasattr(model, "arcs") else []
    edges = [(u, v, _mark(model, u, v)) for u, v in sorted(model.edges())] if hasattr(model, "edges") else []
    return links.graph(
        origin, names.values(), (Link(names[u], names[v], mark) for u, v, mark in arcs + edges)
    )


def _name(model: Any, node: int) -> Any:
    if hasattr(model, "variable"):
        return model.variable(node).name()
    is_named = model.hasName(node) if hasattr(model, "hasName") else hasattr(model, "nameFromId")
    return model.nameFromId(node) if is_named else node


def _mark(model: Any, u: int, v: int) -> str:
    """A PAG gives the mark at the second of two vertices."""
    if not hasattr(model, "isCircle"):
        return UNDIRECTED
    ends = (
        "o" if model.isCircle(*arc) else ">" if model.isArrowhead(*arc) else "-" for arc in ((v, u), (u, v))
    )
    return values.draw(*ends)
