"""Rows of values whose header and row names are known: an adjacency matrix, a table of edges, or data."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, islice
from math import isnan, nan
from typing import Any, NamedTuple

from mecount.errors import InputError
from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.origin import Origin, show_some
from mecount.io.tables import columns, headings, matrices
from mecount.io.tables.edge_tables import EdgeTable

SMALL_SQUARE = "this could be a small matrix or an edge list; pass --format matrix or --format edgelist"


class LabelledRows(NamedTuple):
    """`header` and `row_names` are empty where there are no names. `line` is 0 if rows go by their number."""

    rows: Sequence[Sequence[Any]]
    header: Sequence[Any] = ()
    row_names: Sequence[Any] = ()
    line: int = 0


def skeleton(origin: Origin, frame: LabelledRows) -> MarkedGraph:
    return matrix(origin, frame) if _is_matrix(origin, frame) else edge_table(origin, frame)


def not_square(origin: Origin, height: int, width: int, line: int = 0) -> InputError:
    kind = "a matrix that is cut short, or a data table" if height < width else "a data table, not a graph"
    return origin.error(
        f"the table is {height} by {width}, not square: this looks like {kind}; "
        "if two columns list edges, name them with --columns",
        line,
    )


def _is_matrix(origin: Origin, frame: LabelledRows) -> bool:
    rows, options = frame.rows, origin.options
    if options.columns or options.format in ("edgelist", "adjlist"):
        return False
    header, index = list(map(str, frame.header)), list(map(str, frame.row_names))
    is_labelled = not set(header).isdisjoint(index) and not all(map(str.isdigit, index))
    if options.format == "matrix" or is_labelled:
        return True
    is_square = all(len(row) == len(rows) for row in rows)
    if len(rows) > 3 or not is_square:
        is_numeric = all(value is None or values.quantity(value) is not None for value in rows[0])
        return is_numeric and len(rows[0]) > 3 and not headings.any_ends(header)
    entries = [[nan if value is None else values.quantity(value) for value in row] for row in rows]
    numbers = [[value for value in row if value is not None] for row in entries]
    return numbers == entries and not headings.any_ends(header) and _is_small_matrix(origin, frame, numbers)


def _is_small_matrix(origin: Origin, frame: LabelledRows, entries: list[list[float]]) -> bool:
    """Decide for up to three columns of numbers. The ends of an edge are whole, and seldom equal."""
    ends = [row[:2] for row in entries]
    if any(isnan(end) or end < 0 or end % 1 for end in chain(*ends)) or any(
        row[0] == row[-1] for row in ends
    ):
        return True
    if set(chain(*entries)) <= {0, 1}:
        return True
    if any(row[i] for i, row in enumerate(entries)):
        return False
    if len(entries) == 3:
        return True
    raise origin.error(SMALL_SQUARE, frame.line)


def matrix(origin: Origin, frame: LabelledRows) -> MarkedGraph:
    size = len(frame.rows)
    for row in (*frame.rows, *([frame.header] if frame.header else ())):
        if len(row) != size:
            raise not_square(origin, size, len(row), frame.line)
    lines = [frame.line or i + 1 for i in range(size)]
    header = {str(name): origin.cell(name) for name in frame.header}  # pandas may hold 7 and "7" for one name
    row_names, column_names = matrices.match_names(
        origin,
        [header.get(str(name)) or origin.cell(name) for name in frame.row_names],
        list(map(origin.cell, frame.header)),
        lines,
    )
    origin.facts["content"] = "matrix"
    table = matrices.Matrix(origin, column_names, frame.line)
    for name, line, row in zip(row_names, lines, frame.rows, strict=True):
        entries = ((v, values.quantity(value)) for v, value in enumerate(row))
        table.add_row(
            name, line, ((v, nan if value is None else value) for v, value in entries if value != 0)
        )
    table.check_is_graph(frame.line)
    return table.skeleton()


def edge_table(origin: Origin, frame: LabelledRows) -> MarkedGraph:
    header = list(map(str, frame.header))
    numbered = enumerate(frame.rows, 1)
    rows = (values.trimmed(frame.line or i, list(map(origin.cell, row))) for i, row in numbered)
    body = (row for row in rows if row.cells)
    sample = list(islice(body, columns.SAMPLE))
    if not sample:
        raise origin.error("no row holds an edge", frame.line)
    chosen = columns.choose(origin, header, sample, len(header) or max(map(len, frame.rows)))
    if chosen.width < 2 and chosen.ends != (0, 0):
        raise origin.error("one column holds no edges, unless its cells are like 'a -> b'", frame.line)
    if header and not (chosen.named or headings.any_ends(header) or origin.options.format):
        firsts, seconds = ({row.at(i) for row in sample} for i in chosen.ends)
        if firsts.isdisjoint(seconds) or all(map(values.is_weight, firsts)) or len(firsts | seconds) < 3:
            raise origin.error(
                f"the columns {show_some(header)} look like a data table, not a graph; "
                "if two of them list edges, name them with --columns",
                frame.line,
            )
    origin.facts["content"] = "edge list"
    return EdgeTable(origin, chosen).skeleton(chain(sample, body))
