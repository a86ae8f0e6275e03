"""Collects what a reader finds into a skeleton, under the rules that all formats share."""

from __future__ import annotations

import re
from collections.abc import Mapping

from mecount.formats.parsing import limits
from mecount.formats.parsing.source import Source, show
from mecount.graphs.skeleton import Skeleton

_LOOP = "dropped the self-loop at {}"
_BIDIRECTED = "read the bidirected edge {} as a plain adjacency"
_CIRCLE = "read the circle-marked edge {} as a plain adjacency"
_GENERATED_ID = re.compile(r"n?-?\d+")


class GraphBuilder:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.index: dict[str, int] = {}
        self._neighbours: list[set[int]] = []
        self._listed_edges = 0
        self._remarks: dict[str, tuple[str, int, int]] = {}  # the first case, its line, and how many

    def add(self, name: str, line: int) -> int:
        """The number of a vertex, which is added if it is new."""
        vertex = self.index.get(name)
        if vertex is None:
            if not name:
                raise self.source.error("a vertex has no name", line)
            vertex = self.index[str(name)] = len(self.index)
            self.check_vertex_count(vertex + 1, line)
            self._neighbours.append(set())
        return vertex

    def declare(self, name: str, line: int) -> None:
        """Add a vertex that must be new: two of one name would be merged."""
        if name in self.index:
            raise self.source.error(f"two vertices have the name {show(name)}", line)
        self.add(name, line)

    def declare_numbered(self, count: int, line: int, first: int = 1) -> None:
        self.check_vertex_count(count, line)
        for number in range(first, first + count):
            self.add(str(number), line)

    def check_vertex_count(self, count: int, line: int) -> None:
        if count > limits.MAX_VERTICES:
            raise self.source.error(f"{count:,} vertices are over the limit of {limits.MAX_VERTICES:,}", line)

    def check_room_for_edges(self, count: int, line: int) -> None:
        if self._listed_edges + count > limits.MAX_EDGES:
            raise self.source.error(f"the edges are over the limit of {limits.MAX_EDGES:,}", line)

    def join(self, a: str, b: str, line: int, mark: str = "") -> None:
        """Add an edge, and its ends if they are new. `mark` is drawn as in `<->` or `o->`."""
        self.check_room_for_edges(1, line)
        self._listed_edges += 1
        u, v = self.add(a, line), self.add(b, line)
        if u == v:
            self.remark(_LOOP, show(a), line)
            return
        self._neighbours[u].add(v)
        self._neighbours[v].add(u)
        if "o" in mark or "@" in mark:
            self.remark(_CIRCLE, f"{show(a)} {mark} {show(b)}", line)
        elif mark == "↔" or (mark.startswith("<") and mark.endswith(">")):
            self.remark(_BIDIRECTED, f"{show(a)} {mark} {show(b)}", line)

    def check_declared(self, name: str, line: int) -> None:
        if name not in self.index:
            raise self.source.error(f"{show(name)} is not among the vertices that the file declares", line)

    def join_declared(self, a: str, b: str, line: int, mark: str = "") -> None:
        self.check_declared(a, line)
        self.check_declared(b, line)
        self.join(a, b, line, mark)

    def remark(self, template: str, subject: str, line: int) -> None:
        """Keep a note for `finish`, which gives one for all cases of a template."""
        first, first_line, count = self._remarks.get(template, (subject, line, 0))
        self._remarks[template] = first, first_line, count + 1

    def finish(self, labels: Mapping[str, str] | None = None) -> Skeleton:
        """The skeleton. `labels` replace ids such as 7 or n7 if they tell all vertices apart."""
        for template, (first, line, count) in self._remarks.items():
            more = f" (and {count - 1:,} more like it)" if count > 1 else ""
            self.source.note(template.format(first) + more, line)
        names = tuple(self.index)
        if labels and all(map(_GENERATED_ID.fullmatch, names)):
            labelled = tuple(labels.get(name) or name for name in names)
            if len(set(labelled)) == len(names):
                names = labelled
        return Skeleton(names, tuple(map(frozenset, self._neighbours)))
