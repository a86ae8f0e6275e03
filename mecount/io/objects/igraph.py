"""The graphs of igraph, with the attributes name and weight if they have them."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import UNDIRECTED
from mecount.io.containers import links
from mecount.io.containers.links import Link
from mecount.io.origin import Origin


def read(origin: Origin, g: Any) -> MarkedGraph:
    names = g.vs["name"] if "name" in g.vs.attributes() else range(g.vcount())
    weights = g.es["weight"] if "weight" in g.es.attributes() else [None] * g.ecount()
    mark = "" if g.is_directed() else UNDIRECTED
    edges = zip(g.get_edgelist(), map(values.quantity, weights), strict=True)
    return links.graph(origin, names, (Link(names[u], names[v], mark, weight) for (u, v), weight in edges))
