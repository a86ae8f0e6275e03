"""Read graphs from the files that other tools write."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from mecount.errors import InputError
from mecount.graphs.skeleton import Skeleton

if TYPE_CHECKING:
    import networkx as nx

__all__ = ["read_graph", "read_graphs"]


def read_edges(text: str, name: str) -> Skeleton:
    rows = [row for line in text.splitlines() if (row := line.split("#")[0].split())]
    if not rows or any(len(row) > 2 for row in rows):
        raise InputError(f"{name}: not a list of edges")
    names = dict.fromkeys(cell for row in rows for cell in row)
    return Skeleton.from_edges(names, ((row[0], row[-1]) for row in rows))


def read_graph(path: str | os.PathLike[str], format: str | None = None) -> nx.Graph:
    import networkx as nx

    with open(path, encoding="utf-8") as file:
        skeleton = read_edges(file.read(), str(path))
    G = nx.Graph()
    G.add_nodes_from(skeleton.labels)
    G.add_edges_from((skeleton.labels[u], skeleton.labels[v]) for u, v in skeleton.edges)
    return G


def read_graphs(path: str | os.PathLike[str], format: str | None = None) -> Iterator[nx.Graph]:
    yield read_graph(path, format)
