"""Tells an edge list from an adjacency matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mecount.formats.parsing import cells, headers
from mecount.formats.parsing.cells import Row
from mecount.formats.parsing.source import Source
from mecount.formats.readers import edgelist, matrix
from mecount.graphs.skeleton import Skeleton


def read(source: Source) -> Iterator[Skeleton]:
    format = source.options.format or ("edgelist" if source.options.columns else None)
    lines = cells.content_lines(source)
    separator = cells.find_separator(lines)
    if separator == cells.ARROWS and format != "matrix" and not source.options.columns:
        from mecount.formats.readers import arrows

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


def _names_a_row_like_a_column(rows: Sequence[Row]) -> bool:
    if len(rows) < 2 or rows[0].cells[0]:
        return False
    name = rows[1].cells[0]
    return name in rows[0].cells[1:] and cells.number(name) is None


def _is_broken_matrix(rows: Sequence[Row]) -> bool:
    """Whether a table that is not square is a block of numbers, as no edge list would be."""
    if all(len(row.cells) < 3 for row in rows):
        return False
    body = [row.cells for row in rows if matrix.holds_entries(row)]
    if headers.find_known(rows) is not None or 2 * len(body) < len(rows):
        return False
    if _names_a_row_like_a_column(rows):
        return True
    width = max(map(len, body))
    if width == 3:
        return len(rows) > 1 and {cells.number(cell) for row in body for cell in row} <= {0, 1, -1}
    return width > 3 and any(cells.number(row[1]) is not None for row in body if len(row) > 1)


def _is_matrix(source: Source, rows: Sequence[Row], layout: matrix.Layout) -> bool:
    """Decide for a table that has the shape of a matrix, as a short edge list may have too."""
    width = layout.width
    if headers.find_known(rows) is not None:  # unless these are vertices called cause and effect
        return width > 2 and (layout.has_only_signs() or (width > 3 and layout.has_zero_diagonal()))
    if width > 3:
        return layout.has_only_entries() or _is_broken_matrix(rows)
    if _names_a_row_like_a_column(rows):
        return True
    if any(len(row.cells) == width for row in layout.title):
        return False
    if not layout.has_only_entries():  # a matrix with a bad entry, or an edge list with names
        known = [cells.number(cell) for row in layout.entries for cell in row]
        return len(layout.body) == 3 and known.count(None) < 3 and set(known) <= {None, 0, 1, -1}
    return _is_small_matrix(source, layout)


def _is_small_matrix(source: Source, layout: matrix.Layout) -> bool:
    """Decide for up to three columns of numbers. The ends of an edge are whole, and seldom equal."""
    numeric_header = layout.has_numbers_as_header()
    rows = [layout.header, *layout.body] if layout.header and numeric_header else layout.body
    ends = [[cells.number(cell) for cell in row.cells[:2]] for row in rows]
    values = {value for pair in ends for value in pair}
    if layout.width == 1 or any(value is None or value < 0 or value % 1 for value in values):
        return layout.is_typical() or (layout.width == 3 and not layout.row_names)
    if not layout.is_typical():
        if layout.width == 2 or not (layout.is_symmetric() or layout.may_lack_a_row()):
            return False
    elif layout.width == 3 or any(pair[0] == pair[-1] for pair in ends) or values <= {0, 1}:
        return True
    elif numeric_header and not layout.has_only_signs():
        return False
    cause = "this could be a small matrix or an edge list; pass --format matrix or --format edgelist"
    raise source.error(cause, rows[0].line)
