"""A dict with a list of nodes and lists of edges, as NetworkX, D3, Tetrad and `mecount list` write it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from math import inf
from typing import Any

from mecount.graphs.skeleton import MarkedGraph, Skeleton
from mecount.io import values
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.objects import links
from mecount.io.objects.links import Link, is_list
from mecount.io.origin import Origin, show
from mecount.io.tables import frames, headings

_VERTEX_KEYS = ("nodes", "vertices", "variables", "nodenames", "varnames", "variablenames")
_LESSER_VERTEX_KEYS = ("names", "labels", "columns", "features", "featurenames")
_EDGE_KEY = re.compile(r"((un|bi|non)?(directed|oriented))?((edge|link|arc|arrow)(s|list|s?set))?")
_ADJACENCY_KEY = re.compile(r"(adj|adjacency)(matrix|mat|list)?|matrix|amat|parents|children|neighbou?rs")
# Knowledge, by-products of a search, and Tetrad's indexes of what it has listed.
_IRRELEVANT_KEY = re.compile(
    r".*(forbid|black|tabu|remov|delet|exclu|absent|nonedge|sepset|separat|independ|triple|tier|cache|hash"
    r"|ancillary|layout|position|order|state|cpd|cpt).*|edgelists|pos"
)
_DEEPEST = 3


def _key(key: Any) -> str:
    return headings.plain(key) if isinstance(key, str) else ""


def _edge_keys(data: Mapping[Any, Any]) -> list[str]:
    keys = (key for key in data if _key(key) and _EDGE_KEY.fullmatch(_key(key)))
    return [key for key in keys if is_list(data[key]) or isinstance(data[key], Mapping)]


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
    return any(links.of_item(item) for key in _edge_keys(data) for item in islice(data[key], 1))


def lists_neighbours(nodes: Sequence[Any]) -> bool:
    """Whether these are records of nodes, some with a list such as "parents"."""
    return all(isinstance(node, Mapping) for node in nodes) and any(map(_own_lists, nodes))


def _own_lists(node: Any) -> list[tuple[str, Any]]:
    fields = node.items() if isinstance(node, Mapping) else ()
    return [(str(key), value) for key, value in fields if is_list(value) and headings.is_list(str(key))]


def skeleton(origin: Origin, data: Mapping[Any, Any], line: int) -> MarkedGraph:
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
        self.nodes = list(map(links.unwrapped, nodes.values() if isinstance(nodes, Mapping) else nodes))
        self.ids = list(nodes) if isinstance(nodes, Mapping) else list(map(_id, self.nodes))
        for position, value in enumerate(self.ids, 1):
            self.graph.declare(self._name(value, f"node {position} has no id"), line)
        self.names = list(self.graph.index)
        self.has_no_numbers = bool(self.ids) and all(values.quantity(value) is None for value in self.ids)

    def skeleton(self) -> MarkedGraph:
        origin, data = self.origin, self.data
        is_selected = origin.options.select is not None and "selected" not in origin.facts
        if is_selected:
            keys = [key.strip() for key in (origin.options.select or "").split(",")]
            origin.facts["selected"] = origin.options.select
        else:
            keys = _edge_keys(data) or _adjacency_keys(data)[:1]
            if self.vertex_key and not any(len(data[key]) for key in keys) and lists_neighbours(self.nodes):
                keys = [self.vertex_key]
        for key in keys:
            self._join(key)
        skeleton = self.graph.finish()
        if not is_selected:
            self._check_other_keys(skeleton.skeleton, keys)
        if not keys or not (skeleton.skeleton.labels or _edge_keys(data)):
            raise origin.error('expected a list "edges" or "links" beside the nodes', self.line)
        origin.facts["keys"] = keys
        return skeleton

    def _name(self, value: Any, fault: str) -> str:
        if not (name := self.origin.cell(value)):
            raise self.origin.error(fault, self.line)
        return name

    def _is_vertex(self, value: Any) -> bool:
        return bool(self.names) and self.origin.cell(value) in self.graph.index

    def _join(self, key: str) -> None:
        value = self.data.get(key)
        if not is_list(value) and not isinstance(value, Mapping):
            raise self.origin.error(f"there is no list of edges under {show(key)}", self.line)
        if self._is_matrix(key, value):
            matrix = frames.matrix(
                self.origin, frames.LabelledRows(list(self.data[key]), self.ids, (), self.line)
            )
            for u, v in matrix.skeleton.iter_edges():
                self.graph.join(self.names[u], self.names[v], self.line, matrix.mark(u, v), inf)
            return
        # Lists of neighbours may name vertices that have no entry of their own.
        is_closed = self.vertex_key and key != self.vertex_key and not _ADJACENCY_KEY.fullmatch(_key(key))
        join = self.graph.join_declared if is_closed else self.graph.join
        label = show(key)
        for position, link in enumerate(self._links(key, value, 0), 1):
            fault = f"item {position} of {label} needs a source and a target"
            if link is None:
                raise self.origin.error(fault, self.line)
            a, b = self._name(link.a, fault), self._name(link.b, fault)
            if self._has_positions(link):
                a, b = self._name_at(a), self._name_at(b)
            join(a, b, self.line, link.mark, link.weight)

    def _links(self, key: str, value: Any, depth: int) -> Iterator[Link | None]:
        """The edges under a key, however they are written, and None for an item that is no edge."""
        if key == self.vertex_key and not depth:
            for vertex, node in zip(self.ids, self.nodes, strict=True):
                for name, neighbours in _own_lists(node):
                    yield from links.of_neighbours(vertex, neighbours, name)
        elif isinstance(value, Mapping):
            for name, inner in value.items():
                yield from self._links_of_entry(key, name, inner, depth)
        elif self._is_matrix(key, value):
            for vertex, row in zip(self.ids, value, strict=True):
                yield from links.of_neighbours(vertex, dict(zip(self.names, row, strict=True)), key)
        elif _ADJACENCY_KEY.fullmatch(_key(key)):  # NetworkX's records of the neighbours of each node
            if len(value) != len(self.ids) or not all(map(_holds_records, value)):
                yield None
                return
            for vertex, row in zip(self.ids, value, strict=True):
                yield from links.of_neighbours(vertex, row, key)
        else:
            is_undirected = _key(key).startswith(("un", "non")) or self.data.get("directed") is False
            mark = "<->" if _key(key).startswith("bidirected") else UNDIRECTED if is_undirected else ""
            for item in value:
                link = links.of_item(item, self._is_vertex)
                yield link._replace(mark=mark) if link and mark and not link.mark else link

    def _links_of_entry(self, key: str, name: Any, inner: Any, depth: int) -> Iterator[Link | None]:
        is_container = is_list(inner) or isinstance(inner, Mapping)
        if isinstance(inner, Mapping) and not self._is_vertex(name) and (link := links.of_item(inner)):
            yield link
        elif self._is_vertex(name) or _ADJACENCY_KEY.fullmatch(_key(key)):
            yield from links.of_neighbours(name, inner, key) if is_container or inner is None else [None]
        elif is_container and not _IRRELEVANT_KEY.fullmatch(_key(name)):
            yield from self._links(str(name), inner, depth + 1) if depth < _DEEPEST else [None]

    def _is_matrix(self, key: str, value: Any) -> bool:
        size = len(self.names)
        if not is_list(value) or _EDGE_KEY.fullmatch(_key(key)) or not len(value) == size > 0:
            return False
        is_square = all(is_list(row) and len(row) == size for row in value)
        return is_square and all(values.quantity(entry) is not None for row in value for entry in row)

    def _has_positions(self, link: Link) -> bool:
        """In D3 and early NetworkX, a number is a position in the list of nodes."""
        return self.has_no_numbers and all(values.quantity(end) is not None for end in link[:2])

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
        for key, value in self.data.items():
            is_container = is_list(value) or isinstance(value, Mapping)
            if key in keys or not is_container or _IRRELEVANT_KEY.fullmatch(_key(key)):
                continue
            if any(self._would_add(skeleton, link) for link in self._links(str(key), value, 0) if link):
                cause = f"{show(str(key))} may hold edges; pass --select {show(','.join([*keys, str(key)]))}"
                otherwise = f", else --select {show(','.join(keys))}" if keys else ""
                raise self.origin.error(f"{cause} if so{otherwise}", self.line)

    def _would_add(self, skeleton: Skeleton, link: Link) -> bool:
        ends = [self.origin.cell(end) for end in link[:2]]
        if self._has_positions(link):
            places = [values.quantity(end) or 0 for end in link[:2]]
            ends = [self.names[int(i)] if 0 <= i < len(self.names) else "" for i in places if i % 1 == 0]
        found = [self.graph.index.get(end) for end in ends]
        if link.mark == values.NULL_MARK or len(set(ends)) < 2:
            return False
        if found[0] is None or found[1] is None:
            return not self.vertex_key and not any(map(values.is_weight, ends))
        return found[1] not in skeleton.neighbours[found[0]]


def _holds_records(row: Any) -> bool:
    return is_list(row) and all(isinstance(item, Mapping) for item in row)


def _id(node: Any) -> Any:
    if not isinstance(node, Mapping):
        return node
    return next(
        (node[key] for key in ("id", "name", "node", "variable", "key", "label") if key in node), None
    )
