"""From the graphs that users hold to skeletons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from mecount.graphs.skeleton import MarkedGraph, Skeleton
from mecount.io.origin import Options, warn

if TYPE_CHECKING:
    import networkx as nx

# An attribute of the object: an entry of `G.graph` would be written to the user's files.
_DROPPED_ARROWS = "_mecount_dropped_arrows"


def as_graph(
    obj: Any,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    threshold: float | None = None,
    select: str | None = None,
    directed: bool = False,
) -> nx.Graph:
    """The skeleton of an object, as a new undirected graph. Every function applies this to its `G`.

    `obj` is a graph of NetworkX, pgmpy, igraph or causal-learn; a NumPy, SciPy or pandas matrix; a
    pandas table of edges; pairs; or a dict of lists. Vertices keep their names, and those of a bare
    matrix are 0 to n - 1. The rules and the other arguments are those of `read_graph`, with the formats
    "matrix", "edgelist" and "adjlist".

    Raises `InputError` if the object is ambiguous or looks like a table of data. Whatever is left
    aside, such as a self-loop, is reported as an `InputWarning`.

    >>> import numpy as np
    >>> weights = np.array([[0, 0.9, 0.01], [0, 0, -1.2], [0, 0, 0]])
    >>> list(as_graph(weights, threshold=0.3).edges)
    [(0, 1), (1, 2)]
    >>> list(as_graph({"wet": ["rain", "hose"]}).edges)
    [('wet', 'rain'), ('wet', 'hose')]
    """
    options = Options(format, header, columns, None, threshold, select, directed)
    options.check(("matrix", "edgelist", "adjlist"))
    return to_networkx(_convert(obj, options), directed)


def to_networkx(graph: MarkedGraph, directed: bool) -> nx.Graph:
    """What `as_graph` and `read_graph` return. A skeleton remembers that it has lost arrows."""
    if directed:
        return graph.to_networkx()
    G = graph.skeleton.to_networkx()
    setattr(G, _DROPPED_ARROWS, graph.dropped_arrows)
    return G


def skeleton_of(G: Any) -> Skeleton:
    """What every public function applies to its `G`."""
    return _convert(G, Options()).skeleton


def marked_graph_of(G: Any) -> MarkedGraph:
    """G with its directions. A mark that no essential graph has raises `InputError`."""
    return _convert(G, Options(directed=True))


def mixed_graph_of(G: Any) -> MarkedGraph:
    """G with all its marks, two heads and circles too. A self-loop is dropped with a warning."""
    return _convert(G, Options(directed=True, mixed=True))


def networkx_of(G: Any) -> nx.Graph:
    """G itself if it is a NetworkX graph, which keeps the order and direction of its edges."""
    import networkx as nx

    return G if isinstance(G, nx.Graph) else as_graph(G)


def _convert(obj: Any, options: Options) -> MarkedGraph:
    import networkx as nx

    from mecount.io.objects import recognition

    if options == Options() and recognition.reader_of(obj) == "networkx":
        if looped := list(nx.nodes_with_selfloops(obj)):
            more = f" and at {len(looped) - 1} more vertices" if len(looped) > 1 else ""
            warn(f"dropped the self-loop at {looped[0]!r}{more}")
        return MarkedGraph(Skeleton.from_networkx(obj), dropped_arrows=obj.is_directed())
    if options.directed and isinstance(obj, nx.Graph) and getattr(obj, _DROPPED_ARROWS, False):
        warn(
            "this graph lost its arrows in read_graph or as_graph, so every edge counts as undirected; "
            "pass directed=True there to keep them"
        )
    notes: list[str] = []
    graph = recognition.marked_graph(obj, options, notes.append)
    for note in notes:
        warn(note)
    return graph
