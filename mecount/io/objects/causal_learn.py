"""The graphs of causal-learn, where graph[u, v] is the mark at u of the edge between u and v."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin

_ENDS = {-1: "-", 2: "o"}  # all others have an arrowhead


def read(origin: Origin, G: Any) -> MarkedGraph:
    names, codes = G.get_node_names(), G.graph
    pairs = ((u, v) for u, v in zip(*codes.nonzero(), strict=True) if u < v)
    marks = ((u, v, values.draw(_ENDS.get(codes[u, v], ">"), _ENDS.get(codes[v, u], ">"))) for u, v in pairs)
    return links.graph(origin, names, (Link(names[u], names[v], mark, 1) for u, v, mark in marks))
