"""Tables in the shape of a matrix: where the names and the entries are, and what the entries are like."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from math import isfinite
from typing import Any

from mecount.io import values
from mecount.io.values import Row

SIGNS = frozenset((-1, 0, 1))
_CORNERS = ("", "id", "index", "name", "names", "node", "unnamed: 0", "row.names", "rowname", "variable")
_LONGEST_TITLE = 100  # rows
GAPS = (*values.MISSING, "-", "?", "inf", "-inf", "+inf", "#n/a", "#num!", "#div/0!", "missing")


@dataclass
class Square:
    """n rows of n entries. `value` gives the number that an entry stands for, or None."""

    body: Sequence[Row]
    row_names: Sequence[str]
    column_names: Sequence[str]
    value: Callable[[Any], float | None]
    title: Sequence[Row] = ()
    header: Row | None = None

    def __len__(self) -> int:
        return len(self.body)

    @cached_property
    def numbers(self) -> list[list[float | None]]:
        """The entries, with None for what is no finite number."""
        found = (map(self.value, row.cells) for row in self.body)
        return [[value if value is None or isfinite(value) else None for value in row] for row in found]

    def holds_names(self) -> bool:
        """Whether some entry is text, and no mere gap. Beside numbers, T and F are names."""
        cells = [cell for row in self.body for cell in row.cells]
        pairs = zip(cells, chain(*self.numbers), strict=True)
        odd = [str(cell) for cell, value in pairs if value is None or cell in ("T", "F")]
        letters = ("T", "F") if len(odd) == len(cells) else ()
        return any(cell.lower() not in GAPS and cell not in letters for cell in odd)

    def has_gaps(self) -> bool:
        return any(None in row[:i] + row[i + 1 :] for i, row in enumerate(self.numbers))

    def has_only_signs(self) -> bool:
        return all(map(SIGNS.issuperset, self.numbers))

    def has_zero_diagonal(self) -> bool:
        return not any(any(row[i : i + 1]) for i, row in enumerate(self.numbers))

    def is_typical(self) -> bool:
        """Whether the entries are like those of most adjacency matrices."""
        return self.has_zero_diagonal() or self.has_only_signs()

    def is_symmetric(self) -> bool:
        return self.numbers == [list(column) for column in zip(*self.numbers, strict=False)]

    def ends(self) -> list[list[float | None]] | None:
        """The first two columns, if they could be numbered vertices."""
        pairs = [row[:2] for row in self.numbers if len(row) > 1]
        are_whole = all(end is not None and end >= 0 and end % 1 == 0 for pair in pairs for end in pair)
        is_numbered = all(name.strip("[,]").isdigit() for name in self.row_names)
        return pairs if pairs and are_whole and is_numbered else None

    def fits_edges(self) -> bool:
        """Whether the first two columns could be edges between numbered vertices, with no self-loop."""
        return all(a != b for a, b in self.ends() or [[0, 0]])

    def may_lack_a_row(self) -> bool:
        """Whether this could be numbers as column names, above a matrix without its last row."""
        top = self.body[0].cells
        if self.header or self.row_names or len(set(top)) < max(len(top), 3):
            return False
        is_odd = len(top) > 3 or not self.has_zero_diagonal()
        return is_odd and all(map(str.isdigit, top)) and all(map(SIGNS.issuperset, self.numbers[1:]))


def holds_entries(row: Row) -> bool:
    """Whether most cells of a row are entries, apart from the first, which may be its name."""
    sample = [cell for cell in row.cells[1:12] or row.cells if cell.lower() not in GAPS]
    if not sample:
        return values.number(row.cells[0]) == 0  # the diagonal, beside gaps
    entries = sum(cell not in ("T", "F") and values.entry(cell) is not None for cell in sample)
    return set(sample) <= {"T", "F"} or 2 * entries >= len(sample)


def _is_all_entries(row: Sequence[str]) -> bool:
    """Whether a row holds numbers, perhaps with gaps, and so no names. A blank may be a header's corner."""
    is_header = not row[0] and len(set(row)) == len(row)
    return not is_header and all(cell.lower() in GAPS or values.entry(cell) is not None for cell in row)


def usual_width(rows: Sequence[Row]) -> int:
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def find_square(rows: Sequence[Row], has_header: bool | None) -> Square | None:
    """The last rows as a matrix, with column names, row names, both or neither. Above them is a title."""
    width = usual_width(rows)
    for header, names in (1, 0), (1, 1), (0, 0), (0, 1):
        size = width - names
        start = len(rows) - size - header
        if not (size and 0 <= start <= _LONGEST_TITLE and has_header in (None, bool(header))):
            continue
        top, body = rows[start], rows[start + header :]
        title = [row for row in rows[:start] if not _states_size(row, body)]
        entries, row_names = [Row(line, cells[names:]) for line, cells in body], [row.at(0) for row in body]
        square = Square(entries, row_names * names, top.cells[-size:] * header, cache(values.entry), title)
        square.header = top if header else None
        has_entries = holds_entries(body[0]) or holds_entries(top)
        if has_entries and _are_names(square, has_header) and _is_title(square, has_header):
            return square
    return None


def _states_size(row: Row, body: Sequence[Row]) -> bool:
    """Whether a row is the size of the matrix. Above three weighted edges, 3 3 is their sizes."""
    size = str(len(body))
    if row.cells not in ([size], [size, size]) or len(body) < 3:
        return False
    return len(body) > 3 or len(row.cells) == 1 or all({*each.cells} <= {"-1", "0", "1"} for each in body)


def _are_names(square: Square, has_header: bool | None) -> bool:
    """Whether the row and the column that were set aside look like names."""
    size, names = len(square), square.row_names
    if not square.header:
        return not names or _are_row_names(square)
    top = square.header.cells
    if names and len(top) == size:  # R leaves the corner out
        return True
    is_text = bool(has_header) or not _is_all_entries(top)
    if names:
        is_mirrored = size > 1 and set(top[1:]) == set(names)
        return len(top) == size + 1 and is_text and (top[0].lower() in _CORNERS or is_mirrored)
    return len(top) == size and bool(top[0]) and (is_text or (len(set(top)) == size and square.is_typical()))


def _are_row_names(square: Square) -> bool:
    names = square.row_names
    if len(set(names) - {""}) < max(len(square), 2):
        return False
    if not any(map(values.is_number, names)):
        return square.is_typical()
    is_cut_short = names == ["0", "1"] and square.has_only_signs() and not square.body[0].cells[0].isalpha()
    return values.count_up(names) and square.has_zero_diagonal() and not is_cut_short


def _is_title(square: Square, has_header: bool | None) -> bool:
    """Rows above a matrix may not look like its own. If in doubt, the diagonal must be zero."""
    width = len(square) + bool(square.row_names)
    near = [row for row in square.title if max(width - 1, 1) <= len(row.cells) <= width]
    numeric = [row for row in square.title if _is_all_entries(row.cells)]  # a score, or a ragged row
    if any(map(holds_entries, near)) or any(len(row.cells) > width - 2 for row in numeric):
        return False
    if numeric and not square.is_typical():
        return False
    lacks_names = has_header is not False and (not square.header or holds_entries(square.header))
    if lacks_names and near and near[-1] is square.title[-1]:  # then this may be the header
        return len(near[-1].cells) == width - 1 > 1 and square.has_zero_diagonal()
    return width > 3 or all(len(row.cells) < width for row in near)
