"""A dict with a list of nodes and lists of edges, as NetworkX, D3, Tetrad and `mecount list` write it."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from mecount.graphs.intake import frames, headings, values
from mecount.graphs.intake.builder import UNDIRECTED, GraphBuilder
from mecount.graphs.intake.origin import Origin, show
from mecount.graphs.skeleton import Skeleton

_VERTEX_KEYS = ("nodes", "vertices", "variables", "nodenames", "varnames", "variablenames")
_LESSER_VERTEX_KEYS = ("names", "labels", "columns", "features", "featurenames")
_EDGE_KEY = re.compile(r"((un|bi|non)?(directed|oriented))?((edge|link|arc|arrow)(s|list|s?set))?")
_ADJACENCY_KEY = re.compile(r"(adj|adjacency)(matrix|mat|list)?|matrix|amat|parents|children|neighbou?rs")
# Knowledge, by-products of a search, and Tetrad's indexes of what it has listed.
_IRRELEVANT_KEY = re.compile(
    r".*(forbid|black|tabu|remov|delet|exclu|absent|nonedge|sepset|separat|independ|triple|tier|cache|hash"
    r"|ancillary|layout|position|order|state|cpd|cpt).*|edgelists|pos"
)
_ENDPOINTS = {"TAIL": "-", "ARROW": ">", "CIRCLE": "o", "STAR": "-", "NULL": "."}  # in Tetrad's order


def is_list(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return True
    is_sized = isinstance(value, Collection) and getattr(value, "ndim", 1) > 0
    return is_sized and not isinstance(value, str | bytes | Mapping)


def _key(key: Any) -> str:
    return headings.plain(key) if isinstance(key, str) else ""


def _edge_keys(data: Mapping[Any, Any]) -> list[str]:
    return [
        key for key, value in data.items() if _key(key) and _EDGE_KEY.fullmatch(_key(key)) and is_list(value)
    ]


def _adjacency_keys(data: Mapping[Any, Any]) -> list[str]:
    return [
        key
        for key, value in data.items()
        if _ADJACENCY_KEY.fullmatch(_key(key))
        and (isinstance(value, Mapping) or (is_list(value) and all(map(is_list, value))))
    ]


def _vertex_key(data: Mapping[Any, Any], names: Sequence[str]) -> str | None:
    lists = {_key(key): key for key, value in data.items() if is_list(value) or isinstance(value, Mapping)}
    return next((lists[name] for name in names if name in lists), None)


def recognise(data: Any) -> bool:
    if not isinstance(data, Mapping):
        return False
    if key := _vertex_key(data, _VERTEX_KEYS):  # unless this is a vertex, and all keys are
        names = (name for value in data.values() for name in (value if is_list(value) else [None]))
        return not len(data[key]) or not all(isinstance(name, str) and name in data for name in names)
    if _vertex_key(data, _LESSER_VERTEX_KEYS) and _adjacency_keys(data):
        return True
    return any(_edge(item) for key in _edge_keys(data) for item in islice(data[key], 1))


def lists_neighbours(nodes: Sequence[Any]) -> bool:
    """Whether these are records of nodes, some with a list such as "parents"."""
    return all(isinstance(node, Mapping) for node in nodes) and any(map(_own_lists, nodes))


def _own_lists(node: Any) -> list[tuple[str, Any]]:
    fields = node.items() if isinstance(node, Mapping) else ()
    return [(str(key), value) for key, value in fields if is_list(value) and headings.is_list(str(key))]


@lru_cache(64)
def _end_keys(keys: tuple[Any, ...]) -> tuple[int, int] | None:
    names = list(map(str, keys))
    return headings.known_ends(names) or headings.paired_ends(names)


def _edge(item: Any) -> tuple[Any, Any, str, Any] | None:
    """The ends, the mark and the weight of an item, if it is an edge."""
    if isinstance(item, str):
        whole = values.split_edge(item)
        return whole and (whole[0], whole[2], whole[1], None)
    if isinstance(item, Mapping):
        item = _unwrapped(item)
        keys = tuple(item)
        ends = _end_keys(keys)
        return ends and (
            item[keys[ends[0]]],
            item[keys[ends[1]]],
            _mark(item),
            item.get("weight", item.get("value")),
        )
    if not is_list(item) or len(item) not in (2, 3):
        return None
    a, b, *more = item
    if not more:
        return a, b, "", None
    if isinstance(b, str) and values.is_mark(b):
        return a, more[0], b, None
    if isinstance(more[0], str) and values.is_mark(more[0]):
        return a, b, more[0], None
    if isinstance(more[0], Mapping):
        return a, b, "", more[0].get("weight")
    return None if values.quantity(more[0]) is None else (a, b, "", more[0])


def _unwrapped(item: Any) -> Any:
    """Cytoscape keeps the fields of a node or an edge under "data"."""
    is_wrapped = isinstance(item, Mapping) and item.keys().isdisjoint(("id", "name", "source", "from"))
    return item["data"] if is_wrapped and isinstance(item.get("data"), Mapping) else item


def _mark(edge: Mapping[Any, Any]) -> str:
    if "endpoint1" not in edge:
        texts = [value for value in edge.values() if isinstance(value, str)]
        if edge.get("directed") is False or "undirected" in map(str.lower, texts):
            return UNDIRECTED
        return next((text for text in texts if values.MARK.fullmatch(text)), "")
    ends = []
    for end in edge["endpoint1"], edge.get("endpoint2"):
        if isinstance(end, Mapping):  # up to Tetrad 7.6, a position among the kinds
            end = dict(zip("01234", _ENDPOINTS, strict=True)).get(str(end.get("ordinal")), end.get("name"))
        ends.append(_ENDPOINTS.get(str(end).upper(), "-"))
    return values.NULL_MARK if "." in ends else f"{ends[0].replace('>', '<')}-{ends[1]}"


def join_neighbours(graph: GraphBuilder, name: str, neighbours: Any, line: int, key: str) -> None:
    """`neighbours` lists vertices, or maps them to weights or attributes. A bare weight of 0 is no edge."""
    if neighbours is None:
        return
    if not is_list(neighbours) and not isinstance(neighbours, Mapping):
        raise graph.origin.error(f"expected a list of the neighbours of {show(name)}", line)
    mark = "<-" if headings.lists_parents(key) else ""
    for other in neighbours:
        about = neighbours[other] if isinstance(neighbours, Mapping) else other
        weight = values.quantity(about.get("weight") if isinstance(about, Mapping) else None)
        if isinstance(neighbours, Mapping) and not isinstance(about, Mapping):
            weight = values.quantity(about)
        is_absent = weight == 0 and not isinstance(about, Mapping)
        graph.join(name, graph.origin.cell(other), line, values.NULL_MARK if is_absent else mark, weight)


def skeleton(origin: Origin, data: Mapping[Any, Any], line: int) -> Skeleton:
    origin.facts["content"] = "nodes and edges"
    return _Document(origin, data, line).skeleton()


class _Document:
    def __init__(self, origin: Origin, data: Mapping[Any, Any], line: int) -> None:
        self.origin, self.data, self.line = origin, data, line
        self.graph = GraphBuilder(origin)
        self.vertex_key = _vertex_key(data, _VERTEX_KEYS)
        if not _edge_keys(data):
            self.vertex_key = self.vertex_key or _vertex_key(data, _LESSER_VERTEX_KEYS)
        nodes = data[self.vertex_key] if self.vertex_key else ()
        self.nodes = list(map(_unwrapped, nodes.values() if isinstance(nodes, Mapping) else nodes))
        self.ids = list(nodes) if isinstance(nodes, Mapping) else list(map(_id, self.nodes))
        for position, value in enumerate(self.ids, 1):
            self.graph.declare(self._name(value, f"node {position} has no id"), line)
        self.names = list(self.graph.index)
        # In D3 and early NetworkX, a number is a position in the list of nodes.
        self.has_positions = bool(self.ids) and all(values.quantity(value) is None for value in self.ids)

    def skeleton(self) -> Skeleton:
        origin, data = self.origin, self.data
        keys = _edge_keys(data) or _adjacency_keys(data)[:1]
        is_selected = origin.options.select is not None and "selected" not in origin.facts
        if is_selected:
            keys = [key.strip() for key in (origin.options.select or "").split(",")]
            origin.facts["selected"] = origin.options.select
        for key in keys:
            self._join_key(key)
        if not is_selected and not any(len(data[key]) for key in keys) and lists_neighbours(self.nodes):
            for name, node in zip(self.names, self.nodes, strict=True):
                for key, neighbours in _own_lists(node):
                    join_neighbours(self.graph, name, neighbours, self.line, key)
            keys = [str(self.vertex_key)]
        skeleton = self.graph.finish()
        if not is_selected:
            self._check_other_keys(skeleton, keys)
        if not keys or not (self.names or skeleton.labels or _edge_keys(data)):
            raise origin.error('expected a list "edges" or "links" beside the nodes', self.line)
        origin.facts["keys"] = keys
        return skeleton

    def _name(self, value: Any, fault: str) -> str:
        if not (name := self.origin.cell(value)):
            raise self.origin.error(fault, self.line)
        return name

    def _join_key(self, key: str) -> None:
        value: Any = self.data.get(key)
        if isinstance(value, Mapping):
            for name, neighbours in value.items():
                join_neighbours(
                    self.graph, self._name(name, "a vertex has no name"), neighbours, self.line, key
                )
        elif not is_list(value):
            raise self.origin.error(f"there is no list of edges under {show(key)}", self.line)
        elif key not in _edge_keys({key: value}) and self._is_matrix(value):
            matrix = frames.matrix(self.origin, frames.Frame(list(value), self.ids, (), self.line))
            for u, v in self.origin.arcs or matrix.iter_edges():
                self.graph.join(self.names[u], self.names[v], self.line, weight=float("inf"))
        elif _ADJACENCY_KEY.fullmatch(_key(key)):
            self._join_rows(key, value)
        else:
            self._join_edges(key, value)

    def _is_matrix(self, value: Any) -> bool:
        size = len(self.names)
        is_square = len(value) == size > 0 and all(is_list(row) and len(row) == size for row in value)
        return is_square and all(values.quantity(entry) is not None for row in value for entry in row)

    def _join_rows(self, key: str, rows: Any) -> None:
        """NetworkX's adjacency data: the neighbours of each node, as records."""
        if len(rows) != len(self.names) or not all(
            is_list(row) and all(isinstance(item, Mapping) for item in row) for row in rows
        ):
            raise self.origin.error(f"{show(key)} is no square matrix of numbers on these nodes", self.line)
        for name, row in zip(self.names, rows, strict=True):
            join_neighbours(self.graph, name, row, self.line, key)

    def _join_edges(self, key: str, items: Any) -> None:
        join = self.graph.join_declared if self.vertex_key else self.graph.join
        is_undirected = _key(key).startswith(("un", "non")) or self.data.get("directed") is False
        marked = "<->" if _key(key).startswith("bidirected") else UNDIRECTED if is_undirected else ""
        label = show(key)
        for position, item in enumerate(items, 1):
            fault = f"item {position} of {label} needs a source and a target"
            if not (edge := _edge(item)):
                raise self.origin.error(fault, self.line)
            a, b = (self._name(end, fault) for end in edge[:2])
            if self.has_positions and all(values.quantity(end) is not None for end in edge[:2]):
                a, b = self._name_at(a), self._name_at(b)
            join(a, b, self.line, edge[2] or marked, values.quantity(edge[3]))

    def _name_at(self, number: str) -> str:
        position, names = self.origin.integer(number, self.line), self.names
        if position >= len(names):
            raise self.origin.error(
                f"an edge has the end {number}, but there are {len(names)} nodes", self.line
            )
        if number in self.graph.index and names[position] != number:
            cause = f"the end {number} may be a position or the id {show(number)}; write ids and ends alike"
            raise self.origin.error(cause, self.line)
        return names[position]

    def _check_other_keys(self, skeleton: Skeleton, keys: Sequence[str]) -> None:
        """Refuse pairs of vertices under a key of unknown meaning, unless they are edges anyway."""
        index = self.graph.index
        for key, value in self.data.items():
            if key in keys or key == self.vertex_key or _IRRELEVANT_KEY.fullmatch(_key(key)):
                continue
            for a, b in self._pairs(value, 0):
                if a != b and not (a in index and b in index and index[b] in skeleton.neighbours[index[a]]):
                    both = show(",".join([*keys, str(key)]))
                    advice = f"pass --select {both} if so" + (
                        f", else --select {show(','.join(keys))}" if keys else ""
                    )
                    raise self.origin.error(f"{show(str(key))} may hold edges; {advice}", self.line)

    def _pairs(self, value: Any, depth: int) -> Iterator[tuple[str, str]]:
        """The pairs of vertices that a value holds in any of the ways in which edges are written."""
        cell, index = self.origin.cell, self.graph.index
        if isinstance(value, Mapping) and depth < 3:
            for key, inner in value.items():
                if cell(key) in index and is_list(inner) and all(isinstance(name, str) for name in inner):
                    yield from ((cell(key), cell(name)) for name in inner if self._is_vertex(name))
                elif not _IRRELEVANT_KEY.fullmatch(_key(key)):
                    yield from self._pairs(inner, depth + 1)
        elif is_list(value) and len(value) > 2 and self._is_matrix(value):
            for name, row in zip(self.names, value, strict=True):
                yield from (
                    (name, other)
                    for other, entry in zip(self.names, row, strict=True)
                    if values.quantity(entry)
                )
        elif is_list(value):
            for edge in filter(None, map(_edge, value)):
                ends = cell(edge[0]), cell(edge[1])
                if edge[2] == values.NULL_MARK:
                    continue
                if self.has_positions and all(
                    end.isascii() and end.isdigit() and len(end) < 8 for end in ends
                ):
                    if max(map(int, ends)) < len(self.names):
                        yield self.names[int(ends[0])], self.names[int(ends[1])]
                elif all(end in index for end in ends) or not (
                    self.vertex_key or any(map(values.is_weight, ends))
                ):
                    yield ends

    def _is_vertex(self, name: str) -> bool:
        return self.origin.cell(name) in self.graph.index and not isinstance(name, values.Numeral)


def _id(node: Any) -> Any:
    if not isinstance(node, Mapping):
        return node
    return next(
        (node[key] for key in ("id", "name", "node", "variable", "key", "label") if key in node), None
    )
