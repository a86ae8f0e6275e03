"""Tells an edge list from an adjacency matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.parsing.source import Source
from mecount.io.readers import edgelist, matrix
from mecount.io.tables import cells, columns, frames, headers, headings
from mecount.io.tables.cells import Line, TextTable
from mecount.io.values import Row


def read(source: Source) -> Iterator[MarkedGraph]:
    options = source.options
    lines = list(islice(cells.content_lines(source), columns.SAMPLE))
    separator = cells.find_separator(lines)
    if separator == cells.ARROWS:
        separator = _separator_beside_arrows(lines)
    if separator == cells.ARROWS and options.format != "matrix" and not options.columns:
        from mecount.io.readers import arrows

        source.facts |= {"format": "edgelist", "separator": "arrows"}
        yield arrows.read(source, lines)
        return
    if options.format == "adjlist":
        lines = list(map(_without_colon, lines))
        separator = cells.find_separator(lines)
    table = cells.split_table(source, lines, cells.SPACES if separator == cells.ARROWS else separator)
    source.facts["separator"] = {" ": "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}[
        table.separator
    ]
    kind, skeleton = read_rows(source, table)
    source.facts["format"] = options.format or kind
    yield skeleton


def read_rows(source: Source, table: TextTable) -> tuple[str, MarkedGraph]:
    """Whether the table is an "edgelist" or a "matrix", and its skeleton."""
    options, rows = source.options, table.rows
    if not rows:
        raise source.error("the file is empty but for comments and separators")
    is_list = options.format in ("edgelist", "adjlist") or (options.columns and options.format != "matrix")
    if not is_list:
        size = str(len(rows) - 1)
        if len(rows) > 3 and rows[0].cells in ([size], [size, size]) and len(rows[1].cells) == len(rows) - 1:
            rows = rows[1:] if len(rows) > 4 or len(rows[0].cells) == 1 else rows  # its size stands above it
        layout = matrix.find_layout(rows, options.header)
        if layout and (options.format == "matrix" or _is_matrix(source, rows, layout)):
            return "matrix", matrix.read(source, layout)
        if options.format == "matrix" or (not layout and _is_broken_matrix(rows, options.header)):
            raise matrix.explain_shape(source, rows)
    return "edgelist", edgelist.read(source, table)


def _separator_beside_arrows(lines: Sequence[Line]) -> str:
    """The separator of a table that has whole edges in one column, or else the arrows themselves."""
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


def _names_a_row_like_a_column(rows: Sequence[Row]) -> bool:
    if len(rows) < 2 or rows[0].cells[0]:
        return False
    name = rows[1].cells[0]
    return name in rows[0].cells[1:] and values.number(name) is None


def _is_broken_matrix(rows: Sequence[Row], header: bool | None = None) -> bool:
    """Whether a table that is not square is a block of numbers, as no edge list would be."""
    if all(len(row.cells) < 3 for row in rows):
        return False
    body = [row.cells for row in rows if matrix.holds_entries(row)]
    if (
        headers.find_known(rows) is not None
        or headings.paired_ends(rows[0].cells)
        or 2 * len(body) < len(rows)
    ):
        return False
    if _names_a_row_like_a_column(rows):
        return True
    width = max(map(len, body))
    if width == 3:
        return len(rows) > 1 and {values.number(cell) for row in body for cell in row} <= {0, 1, -1}
    is_explained = header and sum(headings.role(name) is None for name in rows[0].cells if name) == 2
    return (
        width > 3
        and not is_explained
        and any(values.number(row[1]) is not None for row in body if len(row) > 1)
    )


def _is_matrix(source: Source, rows: Sequence[Row], layout: matrix.Square) -> bool:
    """Decide for a table that has the shape of a matrix, as a short edge list may have too."""
    width = layout.width
    if headers.find_known(rows) is not None or _has_paired_header(layout):  # unless these are vertices
        return width > 2 and (layout.has_only_signs() or (width > 3 and layout.has_zero_diagonal()))
    if width == 1 and (layout.title or layout.entries[0] in (["T"], ["F"])):
        return False
    if width > 3:
        return layout.has_only_entries() or _is_broken_matrix(rows)
    if _names_a_row_like_a_column(rows):
        return True
    if any(len(row.cells) == width for row in layout.title):
        return False
    if not layout.has_only_entries():  # a matrix with a bad entry, or an edge list with names
        known = [values.number(cell) for row in layout.entries for cell in row]
        if len(layout.body) == 3 and known.count(None) < 3 and set(known) <= {None, 0, 1, -1}:
            return True
        is_numeric = all(values.is_weight(cell) for row in layout.entries for cell in row) and 0 in known
        return is_numeric and not all(
            row[0] != row[1] and (row[0] + row[1]).isdigit() for row in layout.entries if len(row) > 1
        )
    return _is_small_matrix(source, layout)


def _has_paired_header(layout: matrix.Square) -> bool:
    """Whether the names are like node1,node2,weight, and the entries are not those of a matrix."""
    header = layout.header.cells if layout.header else []
    return headings.paired_ends(header) is not None and not layout.is_typical()


def _is_small_matrix(source: Source, layout: matrix.Square) -> bool:
    """Decide for up to three columns of numbers. The ends of an edge are whole, and seldom equal."""
    are_pairs = all(len(set(row)) == 2 and "".join(row).isdigit() for row in layout.entries)
    if layout.row_names == layout.column_names == ["0", "1"] and are_pairs and not layout.has_only_signs():
        if not layout.has_zero_diagonal():  # two numbered edges, as pandas writes them
            return False
        raise source.error(frames.SMALL_SQUARE, layout.body[0].line)
    numeric_header = layout.has_numbers_as_header()
    rows = [layout.header, *layout.body] if layout.header and numeric_header else layout.body
    ends = [[values.number(cell) for cell in row.cells[:2]] for row in rows]
    found = {value for pair in ends for value in pair}
    if layout.width == 1 or any(value is None or value < 0 or value % 1 for value in found):
        return layout.is_typical() or (layout.width == 3 and not layout.row_names)
    if not layout.is_typical():
        if layout.width == 2 or not (layout.is_symmetric() or layout.may_lack_a_row()):
            return False
    elif layout.width == 3 or any(pair[0] == pair[-1] for pair in ends) or found <= {0, 1}:
        return True
    elif numeric_header and not layout.has_only_signs():
        return False
    raise source.error(frames.SMALL_SQUARE, rows[0].line)
