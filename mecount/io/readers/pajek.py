"""Pajek networks and project files.

NetworkX's reader merges vertices that share a label, and passes over sections that it does not know.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.values import number

_VERTEX_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


class _Section(NamedTuple):
    line: int
    keyword: str
    arguments: list[str]
    rows: list[tuple[int, list[str]]]


def read(source: Source) -> Iterator[MarkedGraph]:
    networks: list[list[_Section]] = []
    in_vertex_data = False
    for section in _sections(source):
        if section.keyword == "*network" or section.keyword in _VERTEX_DATA:
            in_vertex_data = section.keyword != "*network"
        elif section.keyword == "*vertices":
            if not in_vertex_data:
                networks.append([section])
        elif networks and not in_vertex_data:
            networks[-1].append(section)
        else:
            raise source.error(f"expected *Vertices before {show(section.keyword)}", section.line)
    for vertices, *lists in networks:
        yield _skeleton(source, vertices, lists)


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for position, line in source.lines(("%", "#")):
        words = re.findall(r'"[^"]*+"|\S++', line)
        if line.startswith("*"):
            sections.append(_Section(position, words[0].lower(), words[1:], []))
        elif sections and sections[-1].keyword != "*network":
            sections[-1].rows.append((position, words))
        else:
            raise source.error(f"expected *Vertices, found {show(line)}", position)
    return sections


def _skeleton(source: Source, vertices: _Section, lists: Sequence[_Section]) -> MarkedGraph:
    sizes = [source.integer(word, vertices.line) for word in vertices.arguments[:2] or [""]]
    graph = GraphBuilder(source)
    graph.declare_numbered(sizes[0], vertices.line)
    labels = {}
    for line, words in vertices.rows:
        name = str(source.integer(words[0], line))
        graph.check_declared(name, line)
        labels[name] = words[1].strip('"') if len(words) > 1 else name
    if not lists:
        raise source.error("no *Edges or *Arcs follow the vertices; is the file cut short?", vertices.line)
    for section in lists:
        if section.keyword == "*matrix":
            _join_matrix(graph, section, sizes)
        elif section.keyword in ("*edges", "*arcs", "*edgeslist", "*arcslist"):
            _join_list(graph, section)
        else:
            raise source.error(f"unknown Pajek section {show(section.keyword)}", section.line)
    return graph.finish(labels)


def _join_list(graph: GraphBuilder, section: _Section) -> None:
    source = graph.origin
    mark = UNDIRECTED if section.keyword.startswith("*edges") else ""
    for line, words in section.rows:
        weight = None
        if section.keyword.endswith("list"):
            ends = [word.removeprefix("-") for word in words]
        else:
            words = words[words[0].endswith(":") :]  # `2: 1 3` is an edge of relation 2
            ends, weight = words[:2], number(words[2]) if len(words) > 2 else None
            if len(ends) < 2:
                raise source.error("an end of the edge is missing; is the line cut short?", line)
        first, *others = (str(source.integer(word, line)) for word in ends)
        for other in others:
            graph.join_declared(first, other, line, mark, weight)


def _join_matrix(graph: GraphBuilder, section: _Section, sizes: Sequence[int]) -> None:
    """In a two-mode network, the rows are the first `sizes[1]` vertices and the columns are the rest."""
    source = graph.origin
    offset = sizes[1] if len(sizes) > 1 else 0
    height, width = offset or sizes[0], sizes[0] - offset
    entries = [(line, word) for line, words in section.rows for word in words]
    if len(entries) != height * width:
        cause = f"the matrix has {len(entries)} entries, not {height} rows of {width}; is the file cut short?"
        raise source.error(cause, section.line)
    for position, (line, word) in enumerate(entries):
        value = number(word)
        if value is None:
            raise source.error(f"the entry {show(word)} is not a number", line)
        if value:
            row, column = divmod(position, width)
            graph.join(str(row + 1), str(offset + column + 1), line, weight=value)
