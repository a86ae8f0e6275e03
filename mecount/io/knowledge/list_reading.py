"""The arcs of a whitelist or a blacklist, from a file in any format or from an object.

No flag says how to read a list. None is needed, because the names in it must be vertices of the graph:
that tells a header from an arc, and a list from a table of data.
"""

from __future__ import annotations

import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from mecount.errors import InputError
from mecount.graphs.skeleton import Arc, Node
from mecount.io.detection import find_reader
from mecount.io.knowledge.statements import Report
from mecount.io.knowledge.vertices import Labels, Names, Vertices, error_at
from mecount.io.origin import ListedEdge, Options, show, show_some
from mecount.io.parsing import decoding
from mecount.io.parsing.source import FilePath, Source, open_source
from mecount.io.tables import headings

_PLAIN_FORM = "write the arcs in two columns, under the header from,to"
_OPTION = re.compile(r"(?<![\w'-])--(?!encoding|knowledge|td)[a-z]{2}|as_graph\(")
# What R, pandas and Python write for a list without arcs, beside its header.
_NO_ARCS = re.compile(
    r'(#|//).*|NULL|None|""|\[\]|\{\}|set\(\)|<0 rows>.*|Empty DataFrame|Index: \[\]|[\s,;]*'
)
_LONGEST_EMPTY = 10_000  # bytes


class _Listing(NamedTuple):
    """One reading of a list, before it meets a graph."""

    labels: Sequence[Node]
    edges: list[ListedEdge]
    facts: dict[str, Any]
    notes: list[str]

    @property
    def is_matrix(self) -> bool:
        return any(edge.is_entry for edge in self.edges[:1]) or "matrix" in self.facts.values()

    @property
    def header_of_ends(self) -> list[str]:
        """The names of the column of tails and of the column of heads, if a table of arcs has them."""
        header, columns = self.facts.get("header") or [], self.facts.get("columns") or []
        return [header[i - 1] for i in columns] if len(columns) == 2 and max(columns) <= len(header) else []


class ArcList(ABC):
    """`kind` is "whitelist" or "blacklist"."""

    first_number: int  # of the vertices of a matrix without names

    def __init__(self, kind: str, name: str, unit: str) -> None:
        self._kind, self._name, self._unit = kind, name, unit

    @abstractmethod
    def _listing(self, vertices: Vertices) -> _Listing:
        """The reading that fits the graph."""

    @abstractmethod
    def _find(self, vertices: Vertices, label: Any, place: str) -> set[int]: ...

    def arcs(self, vertices: Vertices, report: Report) -> dict[Arc, str]:
        """Each arc on the graph's vertices, and where it is listed. An undirected edge is both its arcs."""
        listing = self._listing(vertices)
        self._check_is_not_priors(listing)
        number = self._numbers(listing, vertices)
        places: dict[Arc, str] = {}
        for edge in listing.edges:
            if edge.weight != 0:
                for arc in self._directions(number[edge.u], number[edge.v], edge, vertices):
                    places.setdefault(arc, self._place(edge.line))
        for note in self._notes(listing):
            report(note)
        if not places:
            report(f"{self._name}: holds no arcs, so it rules nothing out")
        return places

    def _place(self, line: int) -> str:
        return f"{self._name}, {self._unit} {line}" if line else self._name

    def _directions(self, u: int, v: int, edge: ListedEdge, vertices: Vertices) -> list[Arc]:
        directions = {"->": [(u, v)], ">-": [(v, u)], "--": [(u, v), (v, u)]}
        if edge.ends not in directions:
            raise error_at(
                self._place(edge.line),
                f"the edge of {vertices.name(u)} and {vertices.name(v)} has "
                f"{'a circle' if 'o' in edge.ends else 'two heads'}, which no DAG has; "
                f"a {self._kind} holds arcs, one for each direction that is meant",
            )
        return directions[edge.ends]

    def _check_is_not_priors(self, listing: _Listing) -> None:
        for edge in listing.edges:
            if edge.weight not in (None, 0, 1):
                arc = f"{show(str(listing.labels[edge.u]))} -> {show(str(listing.labels[edge.v]))}"
                raise error_at(
                    self._place(edge.line),
                    f"{arc} has the value {edge.weight:g}, but a {self._kind} holds only 0 and 1. "
                    "Priors have no common convention: other values may be probabilities, or stand for a "
                    "forbidden arc or for no knowledge. Mark the required arcs with 1 in a whitelist, and "
                    "the forbidden arcs with 1 in a blacklist",
                )

    def _numbers(self, listing: _Listing, vertices: Vertices) -> list[int]:
        """The graph's vertex for each vertex of the list."""
        if self._is_unnamed_matrix(listing):
            return self._by_position(len(listing.labels), vertices)
        first_line: dict[int, int] = {}
        for edge in listing.edges:
            first_line.setdefault(edge.u, edge.line)
            first_line.setdefault(edge.v, edge.line)
        return [
            self._find(vertices, label, self._place(first_line.get(i, 0))).pop()
            for i, label in enumerate(listing.labels)
        ]

    def _is_unnamed_matrix(self, listing: _Listing) -> bool:
        numbers = range(self.first_number, self.first_number + len(listing.labels))
        is_numbered = list(map(str, listing.labels)) == list(map(str, numbers))
        return listing.is_matrix and is_numbered and not listing.facts.get("header")

    def _by_position(self, size: int, vertices: Vertices) -> list[int]:
        """The order of a graph's vertices is an accident of its file, unless they are numbered."""
        for first in 0, 1:
            names = [str(first + i) for i in range(size)]
            if size == len(vertices.skeleton) and all(map(vertices.has_text, names)):
                return [vertices.with_text(name, self._name) for name in names]
        raise error_at(
            self._name,
            f"this is a {size} by {size} matrix without names, which fits only a graph whose vertices are "
            f"0 to {size - 1} or 1 to {size}; name its rows and columns, or {_PLAIN_FORM}",
        )

    def _notes(self, listing: _Listing) -> Iterator[str]:
        # The vertices have settled what a reader doubted about a header.
        yield from (_without_options(note) for note in listing.notes if "--header" not in note)
        yield from (f"{self._name}: {remark}" for remark in self._remarks(listing))

    def _remarks(self, listing: _Listing) -> Iterator[str]:
        if listing.is_matrix and listing.edges:
            yield "read each 1 as an arc from its row to its column; some tools mean the reverse"
        if zeros := sum(edge.weight == 0 for edge in listing.edges):
            yield f"left out {zeros:,} of the arcs, whose value is 0"
        if ends := listing.header_of_ends:
            header = listing.facts["header"]
            if not headings.known_ends(header) and not headings.list_ends(header):
                yield f"read arcs from the column {show(ends[0])} to the column {show(ends[1])}"
            used = {*listing.facts["columns"], listing.facts.get("weight")}
            if unused := [name for i, name in enumerate(header, 1) if name and i not in used]:
                yield f"every row is in the {self._kind}, whatever it has under {show_some(unused)}"


class ArcFile(ArcList):
    """Holds the bytes, so that standard input too can be read in several ways."""

    first_number = 1

    def __init__(self, kind: str, path: FilePath, encoding: str | None) -> None:
        with open_source(path, Options(encoding=encoding), lambda note: None) as source:
            super().__init__(kind, source.name, "line")
            self._data = source.data()
        self._encoding = encoding
        self._readings: dict[Options, _Listing | InputError] = {}

    def _find(self, vertices: Vertices, label: Any, place: str) -> set[int]:
        return Names(place, [label]).find(vertices)

    def _listing(self, vertices: Vertices) -> _Listing:
        usual = self._read(Options())
        if isinstance(usual, _Listing) and usual.is_matrix:
            return usual
        without_header = self._as_two_columns(vertices, header=False)
        if isinstance(usual, _Listing) and _fits(usual, vertices):
            if not without_header or len(without_header.edges) == len(usual.edges):
                return usual
            if usual.header_of_ends:
                tail, head = map(show, usual.header_of_ends)
                cause = f"{tail} and {head} may be a header, but are also vertices of the graph"
                raise error_at(self._name, f"{cause}; write each arc as a -> b, without a header")
        if other := without_header or self._without_arcs() or self._under_header(vertices):
            return other
        for reading in self._read(Options(select=self._kind)), usual:  # a sheet or a key may have that name
            if isinstance(reading, _Listing):
                return reading
        raise _without_advice(usual)

    def _as_two_columns(self, vertices: Vertices, header: bool) -> _Listing | None:
        """The reading as plain arcs, if all their ends are vertices and a header can be no arc."""
        listing = self._read(Options(format="edgelist", header=header))
        if isinstance(listing, InputError) or not listing.edges or not _fits(listing, vertices):
            return None
        is_plain = all(edge.weight is None for edge in listing.edges)
        ends = listing.header_of_ends
        has_header = bool(ends) and ("" in listing.facts["header"] or not any(map(vertices.has_text, ends)))
        return listing if is_plain and has_header == header else None

    def _under_header(self, vertices: Vertices) -> _Listing | None:
        """Only the usual names of columns make a header. Others may be an arc with two misspelt ends."""
        listing = self._as_two_columns(vertices, header=True)
        if listing and not _is_usual_header(listing.header_of_ends):
            unknown = vertices.unknown(listing.header_of_ends[0], self._name)
            raise InputError(f"{unknown} (if the first row is a header, call the columns from and to)")
        return listing

    def _without_arcs(self) -> _Listing | None:
        """An empty graph is most likely a mistake, so the readers refuse it. An empty list is none."""
        if len(self._data) > _LONGEST_EMPTY:
            return None
        encoding = self._encoding or decoding.marked_encoding(self._data) or "utf-8"
        lines = map(str.strip, self._data.decode(encoding, "replace").lstrip("\ufeff").splitlines())
        content = [line for line in lines if not _NO_ARCS.fullmatch(line)]
        words = re.findall(r"\w+", content[0]) if content else []
        is_header = len(content) == 1 and len(words) <= 3 and headings.any_ends(words)
        return _Listing((), [], {}, []) if not content or is_header else None

    def _read(self, options: Options) -> _Listing | InputError:
        if options not in self._readings:
            try:
                self._readings[options] = self._parse(options)
            except InputError as error:
                self._readings[options] = error
        return self._readings[options]

    def _parse(self, options: Options) -> _Listing:
        edges: list[ListedEdge] = []
        notes: list[str] = []
        options = options._replace(encoding=self._encoding, directed=True, mixed=True, on_edge=edges.append)
        source = Source(self._name, io.BufferedReader(io.BytesIO(self._data)), options, notes.append)
        graphs = list(islice(find_reader(source)(source), 2))
        source.check_selected()
        if len(graphs) != 1:
            raise source.error(f"holds {'several graphs' if graphs else 'no graph'}, not one {self._kind}")
        self._unit = source.unit
        return _Listing(graphs[0].skeleton.labels, edges, source.facts, notes)


class ArcObject(ArcList):
    """Anything that `as_graph` takes. It is read at once, so a later change to it has no effect."""

    first_number = 0

    def __init__(self, kind: str, obj: Any) -> None:
        super().__init__(kind, f"the {kind}", "row")
        try:
            self._read = self._convert(obj, None)
        except InputError as error:
            with suppress(InputError):  # two columns of names that looked like data
                self._read = self._convert(obj, "edgelist")
                if all(edge.weight is None for edge in self._read.edges):
                    return
            raise error_at(self._name, str(_without_advice(error))) from None

    @staticmethod
    def _convert(obj: Any, format: str | None) -> _Listing:
        from mecount.io.objects import recognition

        edges: list[ListedEdge] = []
        notes: list[str] = []
        options = Options(format, directed=True, mixed=True, on_edge=edges.append)
        graph = recognition.marked_graph(obj, options, notes.append)
        return _Listing(graph.skeleton.labels, edges, {}, notes)

    def _listing(self, vertices: Vertices) -> _Listing:
        return self._read

    def _find(self, vertices: Vertices, label: Any, place: str) -> set[int]:
        return Labels(place, [label]).find(vertices)


def _fits(listing: _Listing, vertices: Vertices) -> bool:
    return all(vertices.has_text(str(label)) for label in listing.labels)


def _is_usual_header(names: list[str]) -> bool:
    return names == ["0", "1"] or all(map(headings.is_heading, names))  # pandas numbers columns without names


def _without_options(message: str) -> str:
    """The flags for reading apply to the graph alone, so advice to pass one would mislead."""
    cause, *clauses = message.split("; ")
    return "; ".join([cause, *(clause for clause in clauses if not _OPTION.search(clause))])


def _without_advice(error: object) -> InputError:
    message = _without_options(str(error))
    return InputError(f"{message}; {_PLAIN_FORM}" if _OPTION.search(str(error)) else message)
