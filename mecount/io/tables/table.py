"""A table as the rules see it, whether it comes from text, from a sheet or from an object."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any

from mecount.io import limits, values
from mecount.io.origin import Origin
from mecount.io.tables.squares import Square, find_square
from mecount.io.values import Row


class Table:
    """Rows of text, in which a title, a header and row names are still to be found."""

    is_text = True
    holds_pairs = False

    def __init__(
        self, origin: Origin, all_rows: Callable[[], Iterator[Row]], separator: str = "", text: str = ""
    ) -> None:
        self.origin, self.separator, self.text = origin, separator, text
        self.has_header = origin.options.header
        self.all_rows = all_rows

    @cached_property
    def rows(self) -> list[Row]:
        """The first rows, from which the table is judged."""
        return list(islice(self.all_rows(), limits.SAMPLE))

    def rest(self) -> Iterator[Row]:
        return islice(self.all_rows(), len(self.rows), None)

    @property
    def is_edge_list(self) -> bool:
        """Whether a flag, or the type of an object, rules a matrix out."""
        options = self.origin.options
        return options.format != "matrix" and bool(
            options.format in ("edgelist", "adjlist") or options.columns or self.holds_pairs
        )

    @cached_property
    def square(self) -> Square | None:
        """The table as a matrix, if it has the shape of one."""
        return find_square(self.rows, self.has_header)

    def names_rows_like_columns(self) -> bool:
        if len(self.rows) < 2 or self.rows[0].cells[0]:
            return False
        name = self.rows[1].cells[0]
        return name in self.rows[0].cells[1:] and values.number(name) is None


class Frame(Table):
    """Rows of values whose header and row names are known, and are empty if there are none."""

    is_text = False

    def __init__(
        self, origin: Origin, body: Sequence[Any], header: Sequence[Any] = (), row_names: Sequence[Any] = ()
    ) -> None:
        super().__init__(origin, self._as_cells)
        self.has_header = bool(header)
        self._body, self._header, self._row_names = body, header, row_names

    def _as_cells(self) -> Iterator[Row]:
        cell, line = self.origin.cell, self.origin.line
        body = (values.trimmed(line or i, list(map(cell, row))) for i, row in enumerate(self._body, 1))
        return (row for row in chain([Row(0, list(map(str, self._header)))], body) if row.cells)

    @cached_property
    def square(self) -> Square | None:
        size, cell = len(self._body), self.origin.cell
        if any(len(row) != size for row in self._body) or len(self._header) not in (0, size):
            return None
        columns = {str(name): cell(name) for name in self._header}  # pandas may hold 7 and "7" for one name
        row_names = [columns.get(str(name)) or cell(name) for name in self._row_names]
        body = [Row(self.origin.line or i, row) for i, row in enumerate(self._body, 1)]
        return Square(body, row_names, list(map(cell, self._header)), values.quantity)

    def names_rows_like_columns(self) -> bool:
        names = set(map(str, self._row_names))
        return not names.isdisjoint(map(str, self._header)) and not all(map(str.isdigit, names))


class Pairs(Frame):
    """Rows that are edges by their type, as tuples are."""

    holds_pairs = True
