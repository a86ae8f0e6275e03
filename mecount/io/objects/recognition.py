"""What a caller holds in memory. No library is imported here: whoever has its objects has loaded it."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from mecount.errors import InputError
from mecount.graphs.skeleton import MarkedGraph, Node, Skeleton
from mecount.io import values
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.objects import containers, links
from mecount.io.origin import Options, Origin
from mecount.io.tables import frames, headings
from mecount.io.values import Numeral, Quoted

# Where the results of causal-learn, pgmpy, LiNGAM and gCastle keep their graph.
_HOLDERS = ("G", "causal_graph_", "adjacency_matrix_", "causal_matrix")
_KEYWORDS = {
    r"--format (\w+)": r'format="\1"',
    r"--columns (\d[\d,]*\d)": r"columns=(\1)",
    r"--select ('[^']*')": r"select=\1",
    r"--threshold 0": "threshold=0",
    r"--(columns|threshold|select)": r"\1=...",
    r"--no-header": "header=False",
}


class Caller(Origin):
    """Gives each of the caller's names a text of its own, and words advice as a call of `as_graph`."""

    first_number = 0

    def __init__(self, obj: Any, options: Options, report: Callable[[str], None]) -> None:
        super().__init__(f"the {type(obj).__name__}", options, report)
        self.unit = "row"
        self._texts: dict[tuple[bool, Node], str] = {}
        self._names: dict[str, Node] = {}

    def locate(self, message: str, line: int | None) -> str:
        for flag, keyword in _KEYWORDS.items():
            message = re.sub(flag, f"as_graph(..., {keyword})", message)
        return super().locate(message.replace("; is the line cut short?", ""), line)

    def cell(self, value: Any) -> str:
        if isinstance(value, Mapping):
            value = value.get("id", value.get("name"))
        if _is_from(value, "numpy", "generic"):
            value = value.item()
        if isinstance(value, float) and value.is_integer():  # a column of weights makes floats of all numbers
            value = int(value)
        try:
            key = isinstance(value, bool), value
            if text := self._texts.get(key):
                return text
            if value is None or value != value or value == "":
                return ""
        except (TypeError, ValueError):  # it cannot be hashed, or is the NA of pandas
            return ""
        text = str(value)
        while text in self._names or not text:
            text += "'"
        self._names[text] = value
        self._texts[key] = Numeral(text) if isinstance(value, int | float) else Quoted(text)
        return self._texts[key]

    def named(self, graph: MarkedGraph) -> MarkedGraph:
        labels = tuple(self._names[str(text)] for text in graph.skeleton.labels)
        if len(set(labels)) < len(labels):
            raise self.error("True and 1, or False and 0, cannot both be vertices")
        return graph.renamed(labels)


def marked_graph(obj: Any, options: Options, report: Callable[[str], None]) -> MarkedGraph:
    origin = Caller(obj, options, report)
    found = _convert(origin, unwrapped(obj))
    origin.check_selected()
    return origin.named(found)


def unwrapped(obj: Any) -> Any:
    """The graph within the result of a search, or else the object itself."""
    if type(obj) is dict and _is_causal_learn(obj.get("G")):  # ges
        return obj["G"]
    if isinstance(obj, tuple) and len(obj) == 2 and _is_causal_learn(obj[0]):  # fci
        return obj[0]
    held = (getattr(obj, name, None) for name in _HOLDERS if not isinstance(obj, Iterable))
    return next((graph for graph in held if graph is not None), obj)


def _is_from(obj: Any, module: str, *classes: str) -> bool:
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(obj, tuple(getattr(loaded, name, ()) for name in classes))


def _is_causal_learn(obj: Any) -> bool:
    return _is_from(obj, "causallearn.graph.GeneralGraph", "GeneralGraph")


def _convert(origin: Caller, obj: Any) -> MarkedGraph:
    if _is_from(obj, "networkx", "Graph"):
        return _of_edges(origin, list(obj.adj), _networkx_edges(obj))
    if _is_from(obj, "igraph", "Graph"):
        names = obj.vs["name"] if "name" in obj.vs.attributes() else range(obj.vcount())
        weights = obj.es["weight"] if "weight" in obj.es.attributes() else [None] * obj.ecount()
        mark = "" if obj.is_directed() else UNDIRECTED
        edges = zip(obj.get_edgelist(), weights, strict=True)
        return _of_edges(origin, names, ((names[u], names[v], mark, weight) for (u, v), weight in edges))
    if _is_causal_learn(obj):
        names, ends = obj.get_node_names(), {-1: "-", 1: ">", 2: "o"}
        pairs = zip(*obj.graph.nonzero(), strict=True)
        marks = (
            (u, v, ends.get(obj.graph[u, v], ">") + "-" + ends.get(obj.graph[v, u], ">")) for u, v in pairs
        )
        return _of_edges(
            origin,
            names,
            ((names[u], names[v], m[0].replace(">", "<") + m[1:], 1) for u, v, m in marks if u < v),
        )
    if _is_from(obj, "pandas", "DataFrame"):
        return _of_pandas(origin, obj)
    if _is_from(obj, "scipy.sparse", "sparray", "spmatrix"):
        from mecount.io.objects import arrays

        entries = obj.tocoo()
        return arrays.sparse(origin, obj.shape, entries.row, entries.col, entries.data)
    if _is_from(obj, "pandas", "Series"):
        obj = obj.tolist()
    elif hasattr(obj, "__array__") and not _is_from(obj, "pandas", "Index"):
        from mecount.io.objects import arrays

        return arrays.skeleton(origin, obj)
    if isinstance(obj, str | bytes | os.PathLike):
        raise InputError(f"expected a graph, got {type(obj).__name__}; read a file with read_graph")
    if not isinstance(obj, Iterable):
        raise InputError(
            "expected a graph (of NetworkX, igraph, causal-learn or pgmpy), a matrix, a table of edges, "
            f"pairs or a dict of lists, got {type(obj).__name__}"
        )
    is_view = _is_from(obj, "networkx.classes.reportviews", "OutEdgeView")  # a Mapping, but meant as pairs
    data = obj if isinstance(obj, Mapping) and not is_view else list(obj)
    return containers.skeleton(origin, data) if data else MarkedGraph(Skeleton((), ()))


def _networkx_edges(G: Any) -> Iterator[tuple[Node, Node, str, Any]]:
    is_pgmpy = has_marks(G)
    for a, row in G.adjacency():
        for b, attributes in row.items():
            for each in attributes.values() if G.is_multigraph() else [attributes]:
                yield a, b, _pgmpy_mark(a, b, each) if is_pgmpy else "", each.get("weight")


def has_marks(G: Any) -> bool:
    """Whether this is a graph of pgmpy's that keeps its marks in the attributes of edges."""
    return _is_from(G, "pgmpy.base", "ADMG", "AncestralBase")


def _pgmpy_mark(a: Node, b: Node, attributes: Mapping[str, Any]) -> str:
    if marks := attributes.get("marks"):
        return f"{marks[a].replace('>', '<')}-{marks[b]}"
    return "<->" if attributes.get("type") == "bidirected" else ""


def _of_edges(
    origin: Caller, names: Sequence[Any], edges: Iterable[tuple[Any, Any, str, Any]]
) -> MarkedGraph:
    graph = GraphBuilder(origin)
    for name in names:
        graph.declare(origin.cell(name), 0)
    for a, b, mark, weight in edges:
        graph.join(origin.cell(a), origin.cell(b), 0, mark, values.quantity(weight))
    return graph.finish()


def _of_pandas(origin: Caller, table: Any) -> MarkedGraph:
    if all(table.index.names) and headings.any_ends(list(map(str, [*table.index.names, *table.columns]))):
        table = table if headings.any_ends(list(map(str, table.columns))) else table.reset_index()
    if table.shape[1] == len(table) + 1 and {*map(str, table.iloc[:, 0])} == {*map(str, table.columns[1:])}:
        table = table.set_index(table.columns[0])  # a matrix that was read without index_col
    header: Sequence[Hashable] = table.columns.tolist()
    index = table.index.tolist()
    if not len(table):
        if header and not headings.any_ends(list(map(str, header))):
            raise origin.error("the table has no rows")
        return MarkedGraph(Skeleton((), ()))
    if header == list(range(len(header))) and (len(header) != len(index) or index == header):
        header = index = []
    rows = table.astype(object).to_numpy().tolist()
    names = list(map(str, header))
    ends = sorted(headings.list_ends(names) or (), key=lambda i: headings.is_list(names[i]))
    if ends and not origin.options.columns and any(links.is_list(row[ends[1]]) for row in rows):
        return containers.skeleton(
            origin, [{"id": row[ends[0]], names[ends[1]]: row[ends[1]]} for row in rows]
        )
    return frames.skeleton(origin, frames.LabelledRows(rows, header, index))
