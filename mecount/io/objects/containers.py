"""Lists and dicts, whether they come from JSON, from printed Python or from the caller."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence, Set
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import parts, values
from mecount.io.builder import GraphBuilder
from mecount.io.objects import links, node_link
from mecount.io.objects.links import is_list
from mecount.io.origin import Origin, show_some
from mecount.io.tables import frames, headings
from mecount.io.tables.edge_tables import NEIGHBOURS_AS_CHILDREN
from mecount.io.tables.frames import LabelledRows

_WRAPPER = re.compile(
    r".*(graph|dag|skeleton|matrix)|model|net(work)?|structure|results?|elements|data|adj.*|amat|[abgw]"
    r"|parents|children"
)
_DEEPEST_WRAPPER = 4
_EXPECTED = "expected nodes and edges, pairs, a matrix, or a list of neighbours for each vertex"


def skeleton(origin: Origin, data: Any, line: int = 0, depth: int = 0) -> MarkedGraph:
    if isinstance(data, Mapping) and data and depth <= _DEEPEST_WRAPPER:
        return _of_mapping(origin, data, line, depth)
    if is_list(data) and len(data):
        return _of_items(origin, list(data), line)
    raise origin.error(_EXPECTED, line)


def _of_items(origin: Origin, items: list[Any], line: int) -> MarkedGraph:
    if all(isinstance(item, Mapping) for item in items):
        if node_link.lists_neighbours(items):
            return node_link.skeleton(origin, {"nodes": items}, line)
        header = list(dict.fromkeys(key for item in items for key in item))
        if len(header) * len(items) > 50 * sum(map(len, items)):
            raise origin.error("the records have different keys", line)
        return frames.skeleton(
            origin, LabelledRows([list(map(item.get, header)) for item in items], header, (), line)
        )
    if all(isinstance(item, str) and values.split_edge(item) for item in items):
        return frames.edge_table(origin, LabelledRows([[item] for item in items], line=line))
    if not all(map(is_list, items)):
        raise origin.error(f"{_EXPECTED}; these items are not all pairs or rows", line)
    rows = [item if isinstance(item, list | tuple) else list(item) for item in items]
    if len(rows) > 1 and _is_header(origin, rows, line):
        return frames.skeleton(origin, LabelledRows(rows[1:], rows[0], (), line))
    widths = set(map(len, rows))
    are_edges = all(isinstance(item, tuple | Set) for item in items) and widths <= {2, 3}
    if len(widths) > 1 and not are_edges:
        raise origin.error(
            f"the rows have {min(widths)} to {max(widths)} items; expected pairs or a matrix", line
        )
    if max(widths) > 2 and all(isinstance(row[-1], Mapping) for row in rows):  # as in G.edges(data=True)
        return frames.edge_table(
            origin, LabelledRows([(*row[:2], row[-1].get("weight")) for row in rows], line=line)
        )
    is_square_of_signs = widths == {len(rows)} and all(
        values.quantity(v) in (0, 1) for row in rows for v in row
    )
    if are_edges and origin.options.format != "matrix" and not (is_square_of_signs and len(rows) == 3):
        return frames.edge_table(origin, LabelledRows(rows, line=line))
    return frames.skeleton(origin, LabelledRows(rows, line=line))


def _is_header(origin: Origin, rows: Sequence[Sequence[Any]], line: int) -> bool:
    if origin.options.header is not None:
        return origin.options.header
    top = rows[0]
    if not all(isinstance(name, str) and values.quantity(name) is None for name in top):
        return False
    names = set(top)
    if any(isinstance(value, str) and value in names for row in rows[1:] for value in row):
        return False
    if headings.known_ends(top) and len(top) == 2:
        origin.note(f"read {show_some(top)} as a header; if it is an edge, pass --no-header", line)
        return True
    is_numeric = all(values.quantity(value) is not None for row in rows[1:] for value in row)
    return is_numeric or (len(top) > 2 and headings.any_ends(top) is not None)


def _of_mapping(origin: Origin, data: Mapping[Any, Any], line: int, depth: int) -> MarkedGraph:
    if node_link.recognise(data):
        return node_link.skeleton(origin, data, line)
    if frame := _as_frame(data, line):
        return frames.skeleton(origin, frame)
    inner = list(data.values())
    if node_link.lists_neighbours(inner) and not any(
        _WRAPPER.fullmatch(str(key)) for key in data if len(data) < 2
    ):
        return node_link.skeleton(origin, {"nodes": data}, line)
    if _holds_names(data) and ("selected" in origin.facts or origin.options.select is None):
        return _of_neighbours(origin, data, line)
    if all(isinstance(each, Mapping) for each in inner) and _names_own_keys(data):
        return _of_neighbours(origin, data, line)
    nested = {str(key): each for key, each in data.items() if isinstance(each, Mapping) or is_list(each)}
    nested = {key: each for key, each in nested.items() if len(each)}
    if not nested:
        raise origin.error(_EXPECTED, line)
    if origin.options.select is None and not any(
        _WRAPPER.fullmatch(headings.plain(key)) or node_link.recognise(each) for key, each in nested.items()
    ):
        raise origin.error(
            f"{_EXPECTED}; if one of {show_some(list(nested))} is so, name it with --select", line
        )
    return parts.choose(
        origin, "key", list(nested), lambda key: skeleton(origin, nested[key], line, depth + 1)
    )


def _holds_names(data: Mapping[Any, Any]) -> bool:
    """Whether the values are lists of vertices, and not of edges."""
    if not all(each is None or is_list(each) for each in data.values()):
        return False
    items = [item for each in data.values() if each is not None for item in each]
    if items and all(
        isinstance(item, str) and item not in data and values.split_edge(item) for item in items
    ):
        return False
    has_tuples = any(str(key).startswith("(") for key in data)
    return not any(
        item is None or isinstance(item, Mapping) or (is_list(item) and not has_tuples) for item in items
    )


def _names_own_keys(data: Mapping[Any, Mapping[Any, Any]]) -> bool:
    """Whether a dict of dicts is an adjacency structure, and no mere nesting."""
    known = [name in data for each in data.values() for name in each]
    are_weights = all(values.quantity(value) is not None for each in data.values() for value in each.values())
    return all(known) or (any(known) and are_weights)


def _as_frame(data: Mapping[Any, Any], line: int) -> LabelledRows | None:
    """The table, if the dict holds one by columns, as `DataFrame.to_dict` gives it."""
    if data.keys() == {"columns", "index", "data"} and all(map(is_list, [*data.values()])):
        is_whole = len(data["index"]) == len(data["data"]) > 0 and all(map(is_list, data["data"]))
        return LabelledRows(data["data"], data["columns"], data["index"], line) if is_whole else None
    header, inner = list(data), list(data.values())
    index: list[Any] = []
    if all(isinstance(each, Mapping) and each.keys() == inner[0].keys() for each in inner):
        index = list(inner[0])
        inner = [[each[key] for key in index] for each in inner]
    if not all(is_list(each) and len(each) == len(inner[0]) > 0 for each in inner):
        return None
    items = [item for each in inner for item in each]
    if any(is_list(item) or isinstance(item, Mapping) for item in items):
        return None
    keys = set(map(str, header))
    if index:
        is_table = keys == set(map(str, index)) or values.count_up(list(map(str, index)))
        is_table = is_table and len(index) > 1
    else:
        has_repeats = any(len(set(map(str, each))) < len(each) for each in inner)
        is_numeric = all(values.quantity(item) is not None for item in items)
        is_foreign = keys.isdisjoint(map(str, items))
        has_fractions = is_numeric and any((values.quantity(item) or 0) % 1 for item in items)
        is_table = has_repeats or (
            is_foreign and (has_fractions or is_numeric != all(map(str.isdigit, keys)))
        )
        is_table = is_table and (has_repeats or is_numeric)
    is_table = is_table or bool(
        headings.any_ends(list(map(str, header))) and keys.isdisjoint(map(str, items))
    )
    return LabelledRows(list(zip(*inner, strict=True)), header, index, line) if is_table else None


def _of_neighbours(origin: Origin, data: Mapping[Any, Collection[Any] | None], line: int) -> MarkedGraph:
    origin.facts["content"] = "lists of neighbours"
    key = str(origin.facts.get("key", ""))
    if not headings.is_list(key):
        origin.note_direction(NEIGHBOURS_AS_CHILDREN)
    graph = GraphBuilder(origin)
    for vertex in data:
        graph.declare(origin.cell(vertex), line)
    for name, neighbours in zip(list(graph.index), data.values(), strict=True):
        for link in links.of_neighbours(name, neighbours, key):
            graph.join(name, origin.cell(link.b), line, link.mark, link.weight)
    return graph.finish()
