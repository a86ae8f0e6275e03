"""Adjacency matrices as text: where their names and their entries are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from mecount.errors import InputError
from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.tables import cells, frames, matrices
from mecount.io.values import Row

_CORNERS = ("", "id", "index", "name", "names", "node", "unnamed: 0", "row.names", "rowname", "variable")
_LONGEST_TITLE = 100  # rows
_NO_VALUE = ("", "-", "na", "nan")  # harmless on the diagonal
_GAPS = (*values.MISSING, "-", "?", "inf", "-inf", "+inf", "#n/a", "#num!", "#div/0!", "missing")


class Square:
    """Where the names and the n rows of n entries are."""

    def __init__(
        self, title: Sequence[Row], header: Row | None, body: Sequence[Row], named_rows: bool
    ) -> None:
        self.title = title
        self.header = header
        self.body = body
        self.width = len(body) + named_rows
        self.row_names = [row.cells[0] for row in body] if named_rows else []
        self.column_names = header.cells[-len(body) :] if header else []
        self.entries = [row.cells[named_rows:] for row in body]

    @cached_property
    def numbers(self) -> dict[str, float | None]:
        """The value of each distinct entry."""
        return {cell: values.entry(cell) for cell in set().union(*self.entries)}

    def has_only_entries(self) -> bool:
        """Whether all entries are numbers, or all are truth values. T and F could also be names."""
        filled = {cell for i, row in enumerate(self.entries) for j, cell in enumerate(row) if i != j}
        diagonal = {row[i] for i, row in enumerate(self.entries) if i < len(row)}
        if not all(cell.lower() in _NO_VALUE for cell in diagonal):
            filled |= diagonal
        kinds = {cell.isalpha() for cell in filled}
        return len(kinds) == 1 and all(self.numbers[cell] is not None for cell in filled)

    def has_zero_diagonal(self) -> bool:
        return not any(self.numbers[row[i]] for i, row in enumerate(self.entries) if i < len(row))

    def has_only_signs(self) -> bool:
        return set(self.numbers.values()) <= {-1, 0, 1}

    def is_typical(self) -> bool:
        return self.has_zero_diagonal() or self.has_only_signs()

    def may_lack_a_row(self) -> bool:
        """Whether this could be numbers as column names, above a matrix without its last row."""
        top = self.entries[0]
        if self.header or self.row_names or len(set(top)) < max(len(top), 3):
            return False
        rest = {self.numbers[cell] for cell in set().union(*self.entries[1:])}
        odd = len(top) > 3 or not self.has_zero_diagonal()
        return odd and all(map(str.isdigit, top)) and rest <= {-1, 0, 1}

    def has_numbers_as_header(self) -> bool:
        return self.header is not None and all(values.number(cell) is not None for cell in self.header.cells)

    def is_symmetric(self) -> bool:
        return self.entries == [list(column) for column in zip(*self.entries, strict=False)]


def holds_entries(row: Row) -> bool:
    """Whether most cells of a row are entries, apart from the first, which may be its name."""
    sample = [cell for cell in row.cells[1:12] or row.cells if cell.lower() not in _GAPS]
    if not sample:
        return values.number(row.cells[0]) == 0  # the diagonal, beside gaps
    if set(sample) <= {"T", "F"}:
        return True
    entries = sum(cell not in ("T", "F") and values.entry(cell) is not None for cell in sample)
    return 2 * entries >= len(sample)


def _is_all_entries(row: Sequence[str]) -> bool:
    """Whether a row holds numbers, perhaps with gaps, and so no names. A blank may be a header's corner."""
    numbers = [cell for cell in row if cell.lower() not in _GAPS]
    if len(numbers) < len(row) and len(set(row)) == len(row) and values.count_up(row[1:]) and not row[0]:
        return False
    return all(values.entry(cell) is not None for cell in numbers) and bool(
        row[0] or len(set(row)) < len(row)
    )


def _split_off_title(rows: Sequence[Row], header: bool | None) -> tuple[int, int]:
    """Where the table starts, and the width of its rows."""
    width = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]
    fits = range(max(width - 1, 1), width + 1)
    filled = (i for i, row in enumerate(rows) if len(row.cells) in fits and holds_entries(row))
    start = next(filled, len(rows))
    if start and header is not False and len(rows[start - 1].cells) in fits:
        start -= 1
    # A row of numbers is never a title: it belongs to a ragged table.
    numeric = (i for i in range(start) if _is_all_entries(rows[i].cells))
    return next(numeric, start), width


def find_layout(rows: Sequence[Row], header: bool | None) -> Square | None:
    """How the rows make a square matrix, or None if they do not."""
    if len(rows) > max(len(row.cells) for row in rows) + _LONGEST_TITLE:
        return None
    start, width = _split_off_title(rows, header)
    if start == len(rows):
        return None
    layout = _arrange(rows[:start], rows[start:], width, header)
    if layout or width < 3 or len(rows[start].cells) != width - 1 or holds_entries(rows[start]):
        return layout
    layout = _arrange(rows[: start + 1], rows[start + 1 :], width, header)  # a title, almost as wide
    return layout if layout and layout.has_zero_diagonal() else None


def _arrange(title: Sequence[Row], table: Sequence[Row], width: int, header: bool | None) -> Square | None:
    if not table:
        return None
    top = table[0].cells
    firsts = [row.cells[0] for row in table]
    all_entries = _is_all_entries(top)
    if header is not False and len(table) == width + 1 and len(top) == width and top[0]:
        layout = Square(title, table[0], table[1:], named_rows=False)
        plausible = len(set(top)) == width and layout.is_typical()
        return layout if header or not all_entries or plausible else None
    if len(table) == width:
        mirrored = width > 2 and set(top[1:]) == set(firsts[1:])
        cornered = len(top) == width and (top[0].lower() in _CORNERS or mirrored)
        named = len(top) == width - 1 or (cornered and (header or not all_entries))
        if header is not False and width > 1 and named:
            return Square(title, table[0], table[1:], named_rows=True)
        return (
            Square(title, None, table, named_rows=False) if not header and holds_entries(table[0]) else None
        )
    if not header and len(set(firsts) - {""}) == len(table) == width - 1 > 1 and holds_entries(table[0]):
        layout = Square(title, None, table, named_rows=True)
        if all(values.number(name) is None for name in firsts):
            return layout if layout.is_typical() else None
        cut_short = firsts == ["0", "1"] and layout.has_only_signs() and not top[1].isalpha()  # 2 of 3 rows
        return layout if values.count_up(firsts) and layout.has_zero_diagonal() and not cut_short else None
    return None


def explain_shape(source: Source, rows: Sequence[Row]) -> InputError:
    """Why rows that have no layout are no matrix."""
    start, width = _split_off_title(rows, source.options.header)
    table = rows[start:] or rows
    for row in table[1:]:
        if len(row.cells) != width:
            cause = f"this row has {len(row.cells)} cells where others have {width}"
            return source.error(f"{cause}; is the file cut short, or are cells left blank?", row.line)
    cornered = not table[0].cells[0]
    height = len(table) - (cornered or not holds_entries(table[0]))
    width -= cornered
    if height == width:
        return source.error("the table has a second row of text above its entries", table[0].line)
    return frames.not_square(source, height, width, table[0].line)


def read(source: Source, layout: Square) -> MarkedGraph:
    size = len(layout.body)
    if not size:
        raise source.error("the matrix has no rows")
    rows, columns = (
        [] if names and names[0] in ("[1,]", "[,1]") else names  # what R prints in place of names
        for names in (layout.row_names, layout.column_names)
    )
    row_names, column_names = matrices.match_names(source, rows, columns, [row.line for row in layout.body])
    top = (layout.header or layout.body[0]).line
    for name in column_names:
        cells.check_name(source, name, top)
    matrix = matrices.Matrix(source, column_names, top)
    numbers = layout.numbers
    for name, row, entries in zip(row_names, layout.body, layout.entries, strict=True):
        # A blank at the very end of the diagonal has been trimmed.
        if len(entries) != size and not (len(entries) == size - 1 and _ends_in_blank_diagonal(layout, name)):
            raise source.error(f"this row has {len(entries)} entries, not {size}; is it cut short?", row.line)
        for other, cell in zip(column_names, entries, strict=False):
            if numbers[cell] is None and not (name == other and cell.lower() in _NO_VALUE):
                cause = f"the entry {show(cell)} in column {show(other)} is not a number; write 0 for no edge"
                raise source.error(cause, row.line)
        matrix.add_row(
            name, row.line, ((v, value) for v, cell in enumerate(entries) if (value := numbers[cell]))
        )
    matrix.check_is_graph(layout.body[0].line)
    _check_names_are_not_entries(source, layout)
    if layout.title:
        source.note("skipped the text above the matrix", layout.title[0].line)
    source.facts |= {"header": layout.header and list(map(str, layout.header.cells)), "row names": bool(rows)}
    return matrix.skeleton()


def _ends_in_blank_diagonal(layout: Square, name: str) -> bool:
    return layout.entries[0][:1] == [""] and [name] == layout.column_names[-1:]


def _check_names_are_not_entries(source: Source, layout: Square) -> None:
    size, line = len(layout.body), layout.body[0].line
    if layout.header or layout.row_names or source.options.header is False or size < 3:
        return
    top, left = layout.entries[0], [row[0] for row in layout.entries]
    if top[1:] == left[1:] and values.count_up(top[1:]) and not layout.has_only_signs():
        raise source.error("the first row and column may be names; pass --header or --no-header", line)
    if layout.may_lack_a_row():
        cause = "the first row looks like names, and then a row is missing; if it holds entries"
        raise source.error(f"{cause}, pass --no-header", line)
