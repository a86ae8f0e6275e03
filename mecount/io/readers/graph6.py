"""nauty's graph6, sparse6 and digraph6: one graph a line, on the vertices 0..n-1.

NetworkX decodes these too, but builds whatever number of vertices a line declares.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from math import isqrt

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source

_HEADER = re.compile(r">>(?:graph|sparse|digraph)6<<")
_COMMENTS = ("#", ">A", ">Z")  # nauty's programs report on lines that start with >A and >Z
_LINE = re.compile(r"([:&]?)(~~[?-~]{6}|~[?-}][?-~]{2}|[?-}])([?-~]*)")
_BITS = {63 + value: f"{value:06b}" for value in range(64)}


def recognise(lines: Sequence[str]) -> bool:
    """Whether the first lines of a file are graphs. A word seldom has the right length and padding."""
    lines = [line for line in lines if not line.startswith(_COMMENTS)]
    if not lines:
        return False
    if _HEADER.match(lines[0]):
        return True
    parts = _split(lines[0])
    if parts is None or not all(re.fullmatch(r"[:&]?[?-~]+", line) for line in lines):
        return False
    kind, order, data = parts
    if kind == ":":
        return True
    padding = 6 * len(data) - _bit_count(kind, order)
    return 0 <= padding < 6 and not (data and (ord(data[-1]) - 63) % 2**padding)


def read(source: Source) -> Iterator[MarkedGraph]:
    for number, line in source.stream():
        text = _HEADER.sub("", line, 1)
        if not text or text.startswith(_COMMENTS):
            continue
        parts = _split(text)
        if parts is None:
            raise source.error(f"{show(text)} is not a graph in graph6 or sparse6", number)
        kind, order, data = parts
        graph = GraphBuilder(source)
        graph.check_vertex_count(order, number)
        needed = -(-_bit_count(kind, order) // 6)
        if kind != ":" and len(data) != needed:
            fault = "is cut short" if len(data) < needed else "is too long"
            cause = f"the line {fault}: {order} vertices take {needed} characters of edges, not {len(data)}"
            raise source.error(cause, number)
        graph.declare_numbered(order, number, first=0)
        for u, v in _edges(kind, order, data.translate(_BITS)):
            graph.join(str(u), str(v), number, "" if kind == "&" else UNDIRECTED)
        yield graph.finish()


def _split(line: str) -> tuple[str, int, str] | None:
    """The prefix that tells the three formats apart, the number of vertices, and the edge data."""
    match = _LINE.fullmatch(line)
    if match is None:
        return None
    kind, size, data = match.groups()
    return kind, int(size[{1: 0, 4: 1, 8: 2}[len(size)] :].translate(_BITS), 2), data


def _bit_count(kind: str, order: int) -> int:
    return order * order if kind == "&" else order * (order - 1) // 2


def _edges(kind: str, order: int, bits: str) -> Iterator[tuple[int, int]]:
    if kind == ":":
        yield from _sparse_edges(order, bits)
        return
    for one in re.finditer("1", bits[: _bit_count(kind, order)]):
        position = one.start()
        if kind == "&":
            yield divmod(position, order)
        else:  # the upper triangle, column by column
            v = (1 + isqrt(1 + 8 * position)) // 2
            yield position - v * (v - 1) // 2, v


def _sparse_edges(order: int, bits: str) -> Iterator[tuple[int, int]]:
    """Each record is a bit that advances the current vertex, then a neighbour or a vertex to jump to."""
    width = max(order - 1, 0).bit_length()
    current = 0
    for start in range(0, len(bits) - width, width + 1):
        current += bits[start] == "1"
        other = int(bits[start + 1 : start + 1 + width] or "0", 2)
        if max(current, other) >= order:
            return
        if other > current:
            current = other
        else:
            yield other, current
