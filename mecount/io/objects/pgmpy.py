"""The graphs and networks of pgmpy, which are graphs of NetworkX with marks in their attributes."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.objects import networkx
from mecount.io.origin import Origin


def read(origin: Origin, G: Any) -> MarkedGraph:
    return networkx.read(origin, G, _mark)


def _mark(a: Any, b: Any, attributes: dict[str, Any]) -> str:
    if marks := attributes.get("marks"):
        return values.draw(marks[a], marks[b])
    return "<->" if attributes.get("type") == "bidirected" else ""
