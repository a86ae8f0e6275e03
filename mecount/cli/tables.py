"""Printing a table as text, CSV or JSON lines."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal

from mecount.runtime.units import digits

# A name, a count, or a share.
Cell = str | int | float | Decimal
Row = Sequence[Cell]

_SHARES = Context(prec=15, Emin=MIN_EMIN, Emax=MAX_EMAX)
_LEAST_FLOAT_SHARE = 1e-300
_LEAST_IN_DECIMALS = 1e-4
# Besides the comma, what some spreadsheet takes for the end of a cell or a row.
_BREAKS = ";\t\n\v\f\r\x1c-\x1e\x85\u2028\u2029"
_NEEDS_QUOTES = re.compile(f'[",{_BREAKS}]')
# The start of a cell, for such a spreadsheet, and then a formula's first sign, perhaps in full width.
_FORMULA = re.compile(
    f'(?:^|(?<=[{_BREAKS}]))(?=(?:(?![{_BREAKS}])[\\s"\0-\x1f\u200b-\u200f\u2060\ufeff])*+'
    "[-=+@\uff0d\uff1d\uff0b\uff20])|^(?=[\t\r\n])"
)


def share(part: int, whole: int) -> float | Decimal:
    """The quotient of two counts of any size. It is 0 or 1 only if that is exact.

    >>> share(1, 4), share(10**400 - 1, 10**400), share(1, 10**400)
    (0.25, 0.9999999999999999, Decimal('1E-400'))
    """
    quotient = part / whole
    if part and quotient < _LEAST_FLOAT_SHARE:
        return _SHARES.divide(part, whole).normalize(_SHARES)
    return min(quotient, math.nextafter(1, 0)) if part < whole else quotient


def _in_full(cell: Cell) -> str:
    return digits(cell) if isinstance(cell, int) else str(cell)


def _for_reading(cell: Cell) -> str:
    """Rounding never makes a rare case look impossible, or a common one forced."""
    if isinstance(cell, str):
        return cell if cell.isprintable() else repr(cell)
    if isinstance(cell, int):
        return digits(cell)
    if 0 < cell < _LEAST_IN_DECIMALS:
        return f"{cell:.1e}"
    return ">0.9999" if 1 - _LEAST_IN_DECIMALS < cell < 1 else f"{cell:.4f}"


def _for_csv(cell: Cell) -> str:
    """A spreadsheet runs a cell that starts like a formula; a leading apostrophe makes it text.

    One that expects semicolons does not see our quotes, so for it a cell may start inside a name. The csv
    module would not even quote a carriage return.
    """
    if not isinstance(cell, str):
        return _in_full(cell)
    inert = _FORMULA.sub("'", cell)
    return '"' + inert.replace('"', '""') + '"' if _NEEDS_QUOTES.search(inert) else inert


def _for_json(cell: Cell) -> str:
    """A count is a string, because many readers round long numbers."""
    return json.dumps(_in_full(cell)) if isinstance(cell, str | int) else _in_full(cell)


def _text_lines(header: Sequence[str], rows: Sequence[Row]) -> Iterator[str]:
    lines = [list(map(_for_reading, row)) for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    aligners = [str.ljust if isinstance(cell, str) else str.rjust for cell in (rows[0] if rows else header)]
    for line in lines:
        yield "  ".join(align(cell, width) for align, cell, width in zip(aligners, line, widths, strict=True))


def print_table(header: Sequence[str], rows: Sequence[Row], style: str) -> None:
    """`style` is "text", "csv" or "json"."""
    if style == "json":
        for row in rows:
            members = (f'"{key}": {_for_json(cell)}' for key, cell in zip(header, row, strict=True))
            print(f"{{{', '.join(members)}}}")
    elif style == "csv":
        for row in header, *rows:
            print(",".join(map(_for_csv, row)))
    else:
        for line in _text_lines(header, rows):
            print(line)
