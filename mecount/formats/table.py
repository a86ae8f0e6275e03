"""Tells an edge list from an adjacency matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mecount.formats import arrows, cells, edgelist, headers, matrix
from mecount.formats.cells import Row
from mecount.formats.source import Source
from mecount.graphs.skeleton import Skeleton


def read(source: Source) -> Iterator[Skeleton]:
    format = source.options.format or ("edgelist" if source.options.columns else None)
    lines = cells.content_lines(source)
    separator = cells.find_separator(lines)
    if separator == cells.ARROWS and format != "matrix" and not source.options.columns:
        yield arrows.read(source, lines)
        return
    rows = cells.split_rows(lines, cells.SPACES if separator == cells.ARROWS else separator)
    if not rows:
        raise source.error("the file is empty but for comments and separators")
    layout = None if format == "edgelist" else matrix.find_layout(rows, source.options.header)
    if layout and (format == "matrix" or _is_matrix(source, rows, layout)):
        yield matrix.read(source, layout)
    elif format == "matrix" or (format is None and not layout and _is_broken_matrix(rows)):
        raise matrix.explain_shape(source, rows)
    else:
        yield edgelist.read(source, rows, separator)


def _is_broken_matrix(rows: Sequence[Row]) -> bool:
    """Whether the table is a block of numbers that no edge list would be."""
    if headers.find_known(rows) is not None:
        return False
    body = [row.cells for row in rows if matrix.holds_entries(row)]
    if 2 * len(body) < len(rows) or (width := max(map(len, body))) < 3:
        return False
    seconds = {cells.entry(row[1]) for row in body if len(row) > 1}
    if width == 3:
        return len(rows) > 1 and {cells.entry(cell) for row in body for cell in row} <= {0, 1, -1}
    return None not in seconds or 0 in seconds


def _is_matrix(source: Source, rows: Sequence[Row], layout: matrix.Layout) -> bool:
    """Decide for a table that has the shape of a matrix, as a short edge list may have too."""
    width = len(rows[-1].cells)
    if headers.find_known(rows) is not None:
        return width > 2 and (layout.has_only_signs() or (width > 3 and layout.has_zero_diagonal()))
    if not all(matrix.holds_entries(row) for row in layout.body):
        return width > 3 and _is_broken_matrix(rows)
    if width > 3:
        return True
    listed = [row.cells for row in (rows if layout.has_numbers_as_header() else layout.body)]
    as_edges = width > 1 and all(row[0].isdigit() and row[1].isdigit() for row in listed if len(row) > 1)
    as_matrix = layout.has_zero_diagonal() or layout.has_only_signs()
    if not as_edges:
        return as_matrix or all(cells.number(row.cells[0]) is not None for row in layout.body)
    if not as_matrix and not (width == 3 and layout.is_symmetric()):
        return False
    loops = any(row[0] == row[-1] if width == 2 else row[0] == row[1] for row in listed)
    if as_matrix and (loops or width == 3):
        return True
    if layout.has_numbers_as_header() and not layout.has_only_signs():
        return False
    if layout.has_only_signs() and {cell for row in listed for cell in row} <= {"0", "1"}:
        return True  # one edge, in either reading
    cause = "this could be a small matrix or an edge list; pass --format matrix or --format edgelist"
    raise source.error(cause, rows[0].line)
