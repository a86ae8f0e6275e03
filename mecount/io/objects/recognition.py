"""Which library an object comes from. None is imported here: whoever has its objects has loaded it."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Set
from importlib import import_module
from typing import Any

from mecount.errors import InputError
from mecount.graphs.skeleton import MarkedGraph, Skeleton
from mecount.io.containers import shapes
from mecount.io.objects.caller import Caller
from mecount.io.origin import Options

# The module of this folder that reads the objects of a package, by the attribute that they have.
_READERS = (
    ("pgmpy", "adj", "pgmpy"),
    ("networkx", "adj", "networkx"),
    ("igraph", "get_edgelist", "igraph"),
    ("causallearn", "get_node_names", "causal_learn"),
    ("pandas", "iloc", "pandas"),
    ("scipy", "tocoo", "scipy"),
    ("builtins", "__array__", "numpy"),
)
# Where the results of causal-learn, pgmpy, LiNGAM and gCastle keep their graph.
_HOLDERS = ("G", "causal_graph_", "adjacency_matrix_", "causal_matrix")


def marked_graph(obj: Any, options: Options, report: Callable[[str], None]) -> MarkedGraph:
    origin = Caller(obj, options, report)
    found = _convert(origin, _unwrapped(obj))
    origin.check_selected()
    return origin.named(found)


def reader_of(obj: Any) -> str | None:
    packages = {kind.__module__.partition(".")[0] for kind in type(obj).__mro__}
    return next(
        (module for package, sign, module in _READERS if package in packages and hasattr(obj, sign)), None
    )


def _unwrapped(obj: Any) -> Any:
    """The graph within the result of a search, or else the object itself."""
    if type(obj) is dict and reader_of(obj.get("G")) == "causal_learn":  # ges
        return obj["G"]
    if isinstance(obj, tuple) and len(obj) == 2 and reader_of(obj[0]) == "causal_learn":  # fci
        return obj[0]
    held = (getattr(obj, name, None) for name in _HOLDERS if not isinstance(obj, Iterable))
    return next((graph for graph in held if graph is not None), obj)


def _convert(origin: Caller, obj: Any) -> MarkedGraph:
    if module := reader_of(obj):
        graph: MarkedGraph = import_module(f"mecount.io.objects.{module}").read(origin, obj)
        return graph
    if isinstance(obj, str | bytes | os.PathLike):
        raise InputError(f"expected a graph, got {type(obj).__name__}; read a file with read_graph")
    if not isinstance(obj, Iterable):
        raise InputError(f"expected a graph (of a library), a matrix or edges, got {type(obj).__name__}")
    data = obj if isinstance(obj, Mapping) and not isinstance(obj, Set) else list(obj)  # a view is both
    return shapes.read(origin, data) if data else MarkedGraph(Skeleton((), ()))
