"""Collects what a reader finds into a skeleton, under the rules that all formats share."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from mecount.graphs.skeleton import Arc, MarkedGraph, Skeleton
from mecount.io import limits
from mecount.io.origin import ListedEdge, Origin, show
from mecount.io.values import NULL_MARK

UNDIRECTED = "--"
_PLAIN_ENDS = ("->", ">-", "--")
_LOOP = "dropped the self-loop at {}"
_BIDIRECTED = "read the bidirected edge {} as a plain adjacency"
_CIRCLE = "read the circle-marked edge {} as a plain adjacency"
_GENERATED_ID = re.compile(r"n?-?\d+")
_LONGEST_COMPARED = 500  # normalising is quadratic in a run of accents


class GraphBuilder:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.index: dict[str, int] = {}
        self._neighbours: list[list[int]] = []  # a quarter of the size of sets
        self._listed_edges = 0
        self._listed_arcs = 0  # two for an edge without a direction
        self._arcs: set[Arc] = set()
        self._bidirected: set[Arc] = set()
        self._circles: set[Arc] = set()
        self._threshold = origin.options.threshold
        self._remarks: dict[str, tuple[str, int, int]] = {}  # the first case, its line, and how many

    def add(self, name: str, line: int) -> int:
        """The number of a vertex, which is added if it is new."""
        vertex = self.index.get(name)
        if vertex is None:
            if not name:
                raise self.origin.error("a vertex has no name", line)
            vertex = self.index[str(name)] = len(self.index)
            self.check_vertex_count(vertex + 1, line)
            self._neighbours.append([])
        return vertex

    def declare(self, name: str, line: int) -> None:
        """Add a vertex that must be new: two of one name would be merged."""
        if name in self.index:
            raise self.origin.error(f"two vertices have the name {show(name)}", line)
        self.add(name, line)

    def declare_numbered(self, count: int, line: int, first: int = 1) -> None:
        self.check_vertex_count(count, line)
        for number in range(first, first + count):
            self.add(str(number), line)

    def check_vertex_count(self, count: int, line: int) -> None:
        if count > limits.MAX_VERTICES:
            raise self.origin.error(f"{count:,} vertices are over the limit of {limits.MAX_VERTICES:,}", line)

    def check_room_for_edges(self, count: int, line: int) -> None:
        if self._listed_edges + count > limits.MAX_EDGES:
            raise self.origin.error(f"the edges are over the limit of {limits.MAX_EDGES:,}", line)

    def join(self, a: str, b: str, line: int, mark: str = "", weight: float | None = None) -> None:
        """Add the ends if they are new, and the edge unless its mark or the threshold rules it out.

        `mark` is drawn as in `<->` or `o->`. Without one, the edge leads from a to b.
        """
        self.check_room_for_edges(1, line)
        self._listed_edges += 1
        u, v = self.add(a, line), self.add(b, line)
        if mark == NULL_MARK:
            return
        if on_edge := self.origin.options.on_edge:
            on_edge(ListedEdge(u, v, _ends(mark), weight, line))
            return
        if self._threshold is not None:
            if weight is None or weight != weight:
                raise self.origin.error(f"the edge {show(a)} - {show(b)} has no weight for --threshold", line)
            if not weight or abs(weight) < self._threshold:
                return
        options, ends = self.origin.options, _ends(mark)
        if options.directed and not options.mixed and (u == v or ends not in _PLAIN_ENDS):
            edge = f"{show(a)} {mark or '->'} {show(b)}"
            advice = "" if u == v else "; mecount repair (nearest_mec) finds the nearest class"
            raise self.origin.error(f"no DAG or essential graph has the edge {edge}{advice}", line)
        if u == v:
            self.remark(_LOOP, show(a), line)
            return
        self._neighbours[u].append(v)
        self._neighbours[v].append(u)
        self._listed_arcs += 2 if ends == "--" else 1
        if options.directed:
            self._keep_marks(u, v, ends)
        elif ends not in _PLAIN_ENDS:
            self.remark(_CIRCLE if "o" in ends else _BIDIRECTED, f"{show(a)} {mark} {show(b)}", line)

    def _keep_marks(self, u: int, v: int, ends: str) -> None:
        for arc, (near, far) in ((u, v), ends), ((v, u), ends[::-1]):
            if near != ">" or far == ">":
                self._arcs.add(arc)
            if far == "o":
                self._circles.add(arc)
        if ends == ">>":
            self._bidirected.add((min(u, v), max(u, v)))

    def check_declared(self, name: str, line: int) -> None:
        if name not in self.index:
            raise self.origin.error(f"{show(name)} is not among the vertices that are declared", line)

    def join_declared(self, a: str, b: str, line: int, mark: str = "", weight: float | None = None) -> None:
        self.check_declared(a, line)
        self.check_declared(b, line)
        self.join(a, b, line, mark, weight)

    def remark(self, template: str, subject: str, line: int) -> None:
        """Keep a note for `finish`, which gives one for all cases of a template."""
        first, first_line, count = self._remarks.get(template, (subject, line, 0))
        self._remarks[template] = first, first_line, count + 1

    def remark_on_spellings(self) -> None:
        """Note names that may be one name typed in two ways."""
        spellings: dict[str, str] = {}
        for name in self.index:
            if len(name) > _LONGEST_COMPARED:
                continue
            plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
            plain = plain.removesuffix(".0").removesuffix(".")
            other = spellings.setdefault(name if plain == name else plain, name)
            if other != name:
                self.remark("read {} as two vertices", f"{show(other)} and {show(name)}", 0)

    def finish(self, labels: Mapping[str, str] | None = None) -> MarkedGraph:
        """The skeleton. `labels` replace ids such as 7 or n7 if they tell all vertices apart."""
        for template, (first, line, count) in self._remarks.items():
            more = f" (and {count - 1:,} more like it)" if count > 1 else ""
            self.origin.note(template.format(first) + more, line)
        names = tuple(self.index)
        if labels and all(map(_GENERATED_ID.fullmatch, names)):
            labelled = tuple(labels.get(name) or name for name in names)
            if len(set(labelled)) == len(names):
                names = labelled
        # Each list is freed as its set is made, and a copy of a set has no spare room.
        self._neighbours.reverse()
        skeleton = Skeleton(names, tuple(frozenset(set(self._neighbours.pop())) for _ in names))
        if not self.origin.options.directed:
            return MarkedGraph(skeleton, dropped_arrows=self._listed_arcs != 2 * skeleton.edge_count)
        return MarkedGraph(skeleton, *map(frozenset, (self._arcs, self._bidirected, self._circles)))


@lru_cache(64)
def _ends(mark: str) -> str:
    """The two ends of a mark, each as - for a tail, > for a head or o for a circle."""
    if mark in ("↔", "x-x"):  # tigramite's x-x is a conflict, which other learners draw with two heads
        return ">>"
    if not mark:
        return "->"
    first = ">" if mark[0] in "<←⟵" else "o" if mark[0] in "o@" else "-"
    return first + (">" if mark[-1] in ">→⟶⇒" else "o" if mark[-1] in "o@" else "-")
