"""The size of one class: its number of DAGs. Needs the extra [sizes]."""

from __future__ import annotations

from collections.abc import Sequence
from types import ModuleType
from typing import TYPE_CHECKING

from mecount.errors import InputError
from mecount.graphs.skeleton import Arc, MarkedGraph
from mecount.io.conversion import marked_graph_of
from mecount.queries.recognition import class_of

if TYPE_CHECKING:
    import networkx as nx


def require_cliquepicking() -> ModuleType:
    try:
        import cliquepicking
    except ImportError:
        raise InputError(
            "class sizes need the package cliquepicking, which the extra [sizes] installs"
        ) from None
    return cliquepicking


def size_from_edges(edges: Sequence[Arc]) -> int:
    """The DAGs of a class are the ways to orient its undirected edges, whatever its arcs."""
    number = {v: i for i, v in enumerate(dict.fromkeys(v for edge in edges for v in edge))}
    arcs = [(number[u], number[v]) for u, v in edges]
    return int(require_cliquepicking().mec_size(arcs + [(v, u) for u, v in arcs])) if arcs else 1


def size_of_class(graph: MarkedGraph) -> int:
    return size_from_edges(class_of(graph).edges)


def class_size(D: nx.Graph) -> int:
    """The number of DAGs in the Markov equivalence class of D, a DAG or an essential graph (CPDAG).

    This is the size of one class, where `count_mecs` is the number of classes with D's skeleton. It takes
    polynomial time, by the Clique-Picking algorithm of Wienöbst, Bannach and Liśkiewicz, and needs the
    extra [sizes].

    Args:
        D: a `DiGraph` in which an undirected edge is two opposite arcs, as `iter_mecs` gives them. All
            the edges of a `Graph` are undirected. Other objects are read as `as_graph` reads them with
            `directed=True`.

    Raises:
        InputError: D is neither a DAG nor an essential graph. The message shows where it fails.

    >>> import networkx as nx
    >>> class_size(nx.DiGraph(["ab", "bc"])), class_size(nx.DiGraph(["ab", "cb"]))
    (3, 1)
    >>> class_size(nx.complete_graph(5))
    120
    """
    return size_of_class(marked_graph_of(D))
