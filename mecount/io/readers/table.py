"""Edge lists, lists of neighbours and adjacency matrices as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import limits, values
from mecount.io.parsing.source import Source
from mecount.io.readers import arrows
from mecount.io.tables import cells, columns, rules, vocabulary
from mecount.io.tables.cells import Line
from mecount.io.values import Row

_SEPARATORS = {" ": "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}


def read(source: Source) -> Iterator[MarkedGraph]:
    options = source.options
    lines = list(islice(cells.content_lines(source), limits.SAMPLE))
    separator = cells.find_separator(lines)
    if separator == cells.ARROWS:
        separator = _separator_beside_arrows(lines)
    if separator == cells.ARROWS and options.format != "matrix" and not options.columns:
        source.facts |= {"format": "edgelist", "separator": "arrows"}
        yield arrows.read(source, lines)
        return
    if options.format == "adjlist":
        lines = list(map(_without_colon, lines))
        separator = cells.find_separator(lines)
    table = cells.split_table(source, lines, cells.SPACES if separator == cells.ARROWS else separator)
    source.facts["separator"] = _SEPARATORS[table.separator]
    graph = rules.read(table)
    kind = source.facts.pop("content").replace(" ", "")
    source.facts["format"] = options.format or kind
    yield graph


def _separator_beside_arrows(lines: Sequence[Line]) -> str:
    """The separator of a table that has marks or whole edges in one column, or else the arrows themselves."""
    top = lines[0].text.split()
    is_header = len(top) > 2 and vocabulary.any_ends(top) and not values.MARK.search(lines[0].masked)
    if is_header and all(len(line.masked.split()) == len(top) for line in lines):
        return cells.SPACES
    for separator in "\t,;":
        rows = [[cell.strip() for cell in line.masked.split(separator)] for line in lines]
        if len(rows) < 2 or len(rows[0]) < 2 or any(len(row) != len(rows[0]) for row in rows):
            continue
        header = [] if any(map(values.MARK.search, rows[0])) else rows.pop(0)
        column = columns.whole_edges(header, [Row(0, row) for row in rows])
        is_numbered = column == 1 and values.count_up([row[0] for row in rows])
        if column is not None and (header or is_numbered):
            return separator
    return cells.ARROWS


def _without_colon(line: Line) -> Line:
    """In `a: b, c`, the vertex is a cell like its neighbours."""
    head, colon, rest = line.masked.partition(": " if ": " in line.masked else ":")
    if not colon or (colon == ":" and rest.strip()):
        return line
    tail = line.part(len(head) + 1, len(line.text))
    joint = "," if "," in tail.masked else " "
    return Line(line.number, line.text[: len(head)] + joint + tail.text, head + joint + tail.masked)
