"""Node-link JSON as NetworkX and D3 write it, and the JSON lines that `mecount list` writes."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from mecount.formats.parsing import decoding, limits
from mecount.formats.parsing.builder import GraphBuilder
from mecount.formats.parsing.source import Source, show
from mecount.formats.parsing.tokens import STRING
from mecount.graphs.skeleton import Skeleton

_VERTEX_KEYS = ("nodes", "vertices")
_EDGE_KEYS = ("edges", "links", "arcs", "directed", "undirected")
_SPACE = re.compile(r"\s*")


class _Number(str):
    """A number as it is spelt, since a name stays text."""


def read(source: Source) -> Iterator[Skeleton]:
    for line, document in _documents(source):
        for data in document if isinstance(document, list) else [document]:
            yield _skeleton(source, data, line)


def _documents(source: Source) -> Iterator[tuple[int, Any]]:
    """Each top-level value, with the line that it starts on."""
    text = source.text
    line, counted, position = 1, 0, 0

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise source.error(f"an object has the key {show(key)} twice", line)
        return found

    _check_nesting(source)
    decoder = json.JSONDecoder(object_pairs_hook=without_repeats, parse_int=_Number, parse_float=_Number)
    while (space := _SPACE.match(text, position)) and (start := space.end()) < len(text):
        line += text.count("\n", counted, start)
        counted = start
        try:
            document, position = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
            cause = "the JSON is cut short" if cut else f"bad JSON at column {error.colno}: {error.msg}"
            raise source.error(cause, error.lineno) from None
        yield line, document


def _check_nesting(source: Source) -> None:
    depth = 0
    for match in re.finditer(rf'{STRING}|".*|([\[{{])|([\]}}])', source.text, re.DOTALL):
        depth += bool(match[1]) - bool(match[2])
        if depth > limits.MAX_NESTING:
            raise source.error(limits.TOO_DEEP, source.text.count("\n", 0, match.start()) + 1)


def _skeleton(source: Source, data: Any, line: int) -> Skeleton:
    lists = (
        {key: value for key, value in data.items() if isinstance(value, list)} if type(data) is dict else {}
    )
    nodes = next((lists[key] for key in _VERTEX_KEYS if key in lists), None)
    if nodes is None or lists.keys().isdisjoint(_EDGE_KEYS):
        raise source.error('expected a JSON object with a list "nodes" and a list "edges" or "links"', line)
    graph = GraphBuilder(source)
    ids = [node.get("id", node.get("name")) if isinstance(node, dict) else node for node in nodes]
    for position, value in enumerate(ids, 1):
        graph.declare(_name(source, value, f"node {position} has no id", line), line)
    names = list(graph.index)
    # In D3 and early NetworkX, a number is a position in the list of nodes.
    numbers_are_positions = not any(isinstance(value, _Number) for value in ids)
    for key in _EDGE_KEYS:
        for position, edge in enumerate(lists.get(key, ()), 1):
            fault = f'item {position} of "{key}" needs a source and a target'
            if isinstance(edge, dict):
                edge = [edge.get("source", edge.get("from")), edge.get("target", edge.get("to"))]
            if not isinstance(edge, list) or len(edge) != 2:
                raise source.error(fault, line)
            ends = [_name(source, end, fault, line) for end in edge]
            if numbers_are_positions and all(isinstance(end, _Number) for end in edge):
                ends = [_name_at(graph, names, end, line) for end in ends]
            graph.join_declared(ends[0], ends[1], line)
    return graph.finish()


def _name(source: Source, value: Any, fault: str, line: int) -> str:
    if isinstance(value, dict):  # D3 replaces the ends of a link by the nodes themselves
        value = value.get("id", value.get("name"))
    if isinstance(value, list):  # NetworkX writes a tuple so
        return f"({', '.join(_name(source, part, fault, line) for part in value)})"
    if not isinstance(value, str):
        raise source.error(fault, line)
    if re.search("[\ud800-\udfff]", value):
        raise source.error(f"the name {show(value)} is not valid Unicode", line)
    return decoding.compose(str(value))


def _name_at(graph: GraphBuilder, names: list[str], number: str, line: int) -> str:
    position = graph.source.integer(number, line)
    if position >= len(names):
        raise graph.source.error(f"an edge has the end {number}, but there are {len(names)} nodes", line)
    if number in graph.index and names[position] != number:
        cause = f"the end {number} may be a position or the id {show(number)}; write ids and ends alike"
        raise graph.source.error(cause, line)
    return names[position]
