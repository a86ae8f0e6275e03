"""The ways in which one edge, or the neighbours of one vertex, are written in lists and dicts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from functools import lru_cache
from typing import Any, NamedTuple

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import Origin
from mecount.io.tables import vocabulary

_WEIGHTS = ("weight", "value", "strength", "probability")
_ENDPOINTS = {"TAIL": "-", "ARROW": ">", "CIRCLE": "o", "STAR": "-", "NULL": "."}  # in Tetrad's order


class Link(NamedTuple):
    """An edge whose ends are values as they were found, and not yet names."""

    a: Any
    b: Any
    mark: str = ""
    weight: float | None = None


def is_list(value: Any) -> bool:
    """Whether this is a sequence, a set or an array. Being iterable is not enough: a graph is too."""
    if isinstance(value, list | tuple):
        return True
    if hasattr(value, "__array__"):
        return getattr(value, "ndim", 0) > 0 and not (hasattr(value, "iloc") and value.ndim > 1)
    return isinstance(value, Sequence | Set | ValuesView) and not isinstance(value, str | bytes)


def is_container(value: Any) -> bool:
    return is_list(value) or isinstance(value, Mapping)


def graph(origin: Origin, vertices: Iterable[Any], edges: Iterable[Link]) -> MarkedGraph:
    builder = GraphBuilder(origin)
    for vertex in vertices:
        builder.declare(origin.cell(vertex), 0)
    for a, b, mark, weight in edges:
        builder.join(origin.cell(a), origin.cell(b), 0, mark, weight)
    return builder.finish()


def unwrapped(item: Any) -> Any:
    """Cytoscape keeps the fields of a node or an edge under "data"."""
    is_wrapped = isinstance(item, Mapping) and item.keys().isdisjoint(("id", "name", "source", "from"))
    return item["data"] if is_wrapped and isinstance(item.get("data"), Mapping) else item


def of_item(item: Any, is_vertex: Callable[[Any], bool] = lambda _: False) -> Link | None:
    """The edge that an item of a list is, if any. Declared vertices show which fields are the ends."""
    if isinstance(item, str):
        whole = values.split_edge(item)
        return whole and Link(whole[0], whole[2], whole[1], values.frequency(item))
    if isinstance(item, Mapping):
        item = unwrapped(item)
        fields = list(item.values())
        ends = _end_keys(tuple(item)) or _only_two(fields, is_vertex)
        weight = values.quantity(next((item[key] for key in _WEIGHTS if key in item), None))
        return ends and Link(fields[ends[0]], fields[ends[1]], _mark_of_record(item), weight)
    fields = list(item) if is_list(item) else []
    return Link(*fields) if len(fields) == 2 else _of_triple(fields, is_vertex) if len(fields) == 3 else None


def _of_triple(fields: list[Any], is_vertex: Callable[[Any], bool]) -> Link | None:
    a, b, last = fields
    if isinstance(b, str) and values.is_mark(b):
        return Link(a, last, b)
    weight = values.quantity(last.get("weight") if isinstance(last, Mapping) else last)
    if weight is not None or isinstance(last, Mapping) or _mark_among([last]):
        return Link(a, b, _mark_among([last]), weight)
    ends = _only_two(fields, is_vertex)
    return ends and Link(fields[ends[0]], fields[ends[1]], _mark_among(fields))


def of_neighbours(vertex: Any, neighbours: Any, key: str) -> Iterator[Link]:
    """`neighbours` lists vertices, or maps them to weights or attributes. A bare weight of 0 is no edge."""
    mark = "<-" if vocabulary.lists_parents(key) else ""
    for other in () if neighbours is None else neighbours:
        about = neighbours[other] if isinstance(neighbours, Mapping) else other
        if isinstance(about, Mapping):
            yield Link(vertex, other, mark, values.quantity(about.get("weight")))
        elif isinstance(neighbours, Mapping):
            weight = values.quantity(about)
            yield Link(vertex, other, values.NULL_MARK if weight == 0 else mark, weight)
        else:
            yield Link(vertex, other, mark)


@lru_cache(64)
def _end_keys(keys: tuple[Any, ...]) -> tuple[int, int] | None:
    names = list(map(str, keys))
    return vocabulary.known_ends(names) or vocabulary.paired_ends(names)


def _only_two(fields: list[Any], is_vertex: Callable[[Any], bool]) -> tuple[int, int] | None:
    """Numbers are left out, since a weight may equal an id by chance."""
    found = [i for i, field in enumerate(fields) if values.quantity(field) is None and is_vertex(field)]
    return (found[0], found[1]) if len(found) == 2 else None


def _mark_among(fields: list[Any]) -> str:
    marks = (vocabulary.mark(field) for field in fields if isinstance(field, str))
    return next(filter(None, marks), "")


def _mark_of_record(edge: Mapping[Any, Any]) -> str:
    if "endpoint1" not in edge:
        kinds = [field for key, field in edge.items() if vocabulary.role(str(key)) is vocabulary.Role.MARK]
        return _mark_among(kinds) or (UNDIRECTED if edge.get("directed") is False else "")
    ends = []
    for end in edge["endpoint1"], edge.get("endpoint2"):
        if isinstance(end, Mapping):  # older versions of Tetrad give a position among the kinds
            end = dict(zip("01234", _ENDPOINTS, strict=True)).get(str(end.get("ordinal")), end.get("name"))
        ends.append(_ENDPOINTS.get(str(end).upper(), "-"))
    return values.NULL_MARK if "." in ends else values.draw(*ends)
