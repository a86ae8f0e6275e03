"""Adjacency matrices. There is an edge where either of the two entries is not zero."""

from __future__ import annotations

import re
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from math import inf, isnan

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import ListedEdge, Origin, show

_CODES = frozenset(range(-1, 7))  # what pcalg and causal-learn write for the ends of an edge
_DENSE = 0.8  # of all pairs
_NEGLIGIBLE = 1e-4  # of the largest weight


class Matrix:
    """Takes the entries that are not zero, a row at a time."""

    def __init__(self, origin: Origin, names: Sequence[str], line: int) -> None:
        self._origin = origin
        self._names = names
        self._graph = GraphBuilder(origin)
        self._graph.check_vertex_count(len(names), line)
        for name in names:
            self._graph.declare(name, line)
        self._rows: dict[int, tuple[int, array[int], array[float]]] = {}  # line, columns, entries
        self._diagonal: list[float] = []
        self._non_zero = self._kept = 0
        self._codes: set[float] = set()
        self._is_weighted = False
        self._least, self._most = inf, 0.0

    def add_row(self, name: str, line: int, entries: Iterable[tuple[int, float]]) -> None:
        """`entries` come by ascending column. One that is not a number is NaN."""
        u, threshold = self._graph.index[name], self._origin.options.threshold or 0
        columns, kept = array("i"), array("d")
        for v, value in entries:
            if isnan(value) or abs(value) == inf:
                if v != u:
                    where = f"the entry of {show(name)} and {show(self._names[v])}"
                    raise self._origin.error(f"{where} is not a number; write 0 for no edge", line)
                continue
            if on_edge := self._origin.options.on_edge:
                on_edge(ListedEdge(u, v, "->", value, line, is_entry=True))
                continue
            self._non_zero += 1
            if abs(value) < threshold:
                continue
            if v == u:
                self._diagonal.append(value)
                self._graph.remark("dropped the diagonal entry of {}", show(name), line)
            else:
                columns.append(v)
                kept.append(value)
        if kept:
            self._rows[u] = line, columns, kept
            self._kept += len(kept)
            self._graph.check_room_for_edges(self._kept // 2, line)
            distinct = set(kept)
            self._is_weighted = self._is_weighted or not distinct <= _CODES
            self._codes |= distinct & _CODES
            self._least = min(self._least, *map(abs, distinct))
            self._most = max(self._most, *map(abs, distinct))

    def check_is_graph(self, line: int) -> None:
        """Refuse a square table that is more likely to be something else."""
        size, options = len(self._names), self._origin.options
        only_signs = not self._is_weighted and {*self._codes, *self._diagonal} <= {-1, 1}
        if options.format is not None or only_signs or not self._diagonal:
            return
        is_varied = len(set(self._diagonal)) > 1 or len(self._diagonal) < size
        if self._non_zero == size * size or (is_varied and self._non_zero > 0.9 * size * size):
            raise self._origin.error(
                "almost no entry is zero: this looks like a data table or a correlation matrix; "
                "if it is a graph, pass --format matrix, and --threshold to drop small weights",
                line,
            )

    def skeleton(self) -> MarkedGraph:
        names, marks = self._names, self._marks()
        directed = self._origin.options.directed
        if not marks and directed and any(not facing for _, facing in self._facing_entries()):
            self._origin.note_direction("each entry as an arc from its row to its column")
        pairs = 0
        for u, (line, columns, entries) in self._rows.items():
            for v, value in zip(columns, entries, strict=True):
                facing = self._entry(v, u)
                if u < v or not facing:
                    near, far = (value, facing) if -1 in marks else (facing, value)  # pcalg's is transposed
                    mark = f"{marks[near].replace('>', '<')}-{marks[far]}" if marks else ""
                    mark = mark or (UNDIRECTED if facing else "")
                    self._graph.join(names[u], names[v], line, mark, value)
                    pairs += 1
        if self._is_weighted and self._origin.options.threshold is None:
            self._check_weights(pairs)
        self._rows.clear()
        return self._graph.finish()

    def _entry(self, u: int, v: int) -> float:
        _, columns, entries = self._rows.get(u, (0, (), ()))
        place = bisect_left(columns, v)
        return entries[place] if place < len(columns) and columns[place] == v else 0

    def _facing_entries(self) -> Iterable[tuple[float, float]]:
        for u, (_, columns, entries) in self._rows.items():
            yield from ((value, self._entry(v, u)) for v, value in zip(columns, entries, strict=True))

    def _marks(self) -> dict[float, str]:
        """What the entries stand for, if they follow the PAG coding of causal-learn or of pcalg."""
        if self._is_weighted or self._codes <= {1}:
            return {}
        kinds = set(self._facing_entries())
        if any(not facing for _, facing in kinds):
            return {}
        lopsided = any(value != facing for value, facing in kinds)
        if self._codes <= {-1, 1, 2} and (lopsided or -1 in self._codes or self._codes == {2}):
            return {-1: "-", 1: ">", 2: "o"}
        return {1: "o", 2: ">", 3: "-"} if self._codes <= {1, 2, 3} and lopsided else {}

    def _check_weights(self, pairs: int) -> None:
        """A fitted matrix that was never pruned is full, or holds what rounding left of zeros."""
        size = len(self._names)
        possible = size * (size - 1) // 2
        if size > 2 and pairs >= _DENSE * possible and (size > 3 or self._kept > possible):
            sign = f"{pairs:,} of the {possible:,} pairs of vertices have a weight"
        elif self._least < _NEGLIGIBLE * self._most:
            sign = f"the weights go down to {self._least:.2g}"
        elif self._kept > max(possible, 2) and any(0 != b != a for a, b in self._facing_entries()):
            sign = "the matrix has more weights than a DAG has arcs"
        else:
            return
        self._origin.note(f"{sign}, and each is an edge; --threshold drops the small ones")


def numbered(origin: Origin, size: int) -> list[str]:
    """The names of a matrix that has none."""
    GraphBuilder(origin).check_vertex_count(size, 0)
    return [origin.cell(origin.first_number + i) for i in range(size)]


def match_names(
    origin: Origin, rows: Sequence[str], columns: Sequence[str], lines: Sequence[int]
) -> tuple[Sequence[str], Sequence[str]]:
    """The vertex of each row, and of each column. Either list may be empty."""
    if not rows or not columns:
        names = rows or columns or numbered(origin, len(lines))
        return names, names
    if sorted(rows) == sorted(columns):
        return rows, columns
    if values.count_up(rows):
        return columns, columns
    if values.count_up(columns):
        return rows, rows
    for line, name, column in zip(lines, rows, columns, strict=True):
        if _letters(column) not in (_letters(name), "x" + _letters(name)):
            cause = f"the row {show(name)} stands where the header has {show(column)}"
            raise origin.error(f"{cause}: unlike a data table, a matrix names both alike", line)
    return rows, rows


def _letters(name: str) -> str:
    """What is left of a name after R's `make.names`, which may also put an X in front."""
    return re.sub(r"[\W_]", "", name).casefold()
