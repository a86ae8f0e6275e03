"""Finds the header of an edge list, and the two columns that hold the ends."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mecount.formats.parsing import cells
from mecount.formats.parsing.cells import Row
from mecount.formats.parsing.source import Source, show

_PAIRS = (
    "from to, source target, cause effect, parent child, parents children, tail head, src dst, src dest, "
    "src tgt, source destination, source sink, origin destination, start end, regulator target"
)
_KNOWN_PAIRS = [pair.split() for pair in _PAIRS.split(",")]
_FILLER = re.compile(r"[\W_]|node|vertex|variable|name|id$")
_NUMBERED = re.compile(r"(node|vertex|variable|var|gene|v)[ _.]?(\d+|[ab])", re.IGNORECASE)
_WEIGHTS = ("weight", "weights", "strength", "w")
_LONGEST_TITLE = 20  # rows
_EITHER_FLAG = "pass --header or --no-header"


class Columns(NamedTuple):
    """The rows that list edges, and the positions of the ends in each."""

    body: Sequence[Row]
    ends: tuple[int, int]
    width: int
    named: bool  # by a known header or by the user, so the table is surely meant as an edge list


def known_ends(header: Sequence[str]) -> tuple[int, int] | None:
    words = [_FILLER.sub("", cell.lower()) for cell in header[:50]]
    for first, second in _KNOWN_PAIRS:
        if first in words and second in words:
            return words.index(first), words.index(second)
    return None


def find_known(rows: Sequence[Row]) -> int | None:
    """The position of a header such as from,to. A title may use those words too, but is longer."""
    top = rows[:_LONGEST_TITLE]
    width = max(len(row.cells) for row in rows[1:] or rows)
    found = [
        i
        for i, row in enumerate(top)
        if (ends := known_ends(row.cells)) and (len(row.cells) <= width or abs(ends[0] - ends[1]) == 1)
    ]
    return next((i for i in found if len(top[i].cells) <= len(top[found[-1]].cells)), None)


def find_columns(source: Source, rows: Sequence[Row], separator: str) -> Columns:
    position = _find_header(source, rows, separator)
    body = rows if position is None else rows[position + 1 :]
    if not body:
        raise source.error("a header with no edges below it: is the file cut short?", rows[-1].line)
    if position:
        source.note("skipped the text above the header", rows[0].line)
    widths = Counter(len(row.cells) for row in body if len(row.cells) > 1)
    width = widths.most_common(1)[0][0] if widths else 2
    header: list[str] = []
    if position is not None:
        header = rows[position].cells
        if width == len(header) + 1 and _has_row_names(source, body, width):
            header = ["", *header]
        width = max(width, len(header))
    if source.options.columns:
        first, second = (_column(source, header, width, str(wanted)) for wanted in source.options.columns)
        if first == second:
            raise source.error("--columns names one column twice")
        return Columns(body, (first, second), max(width, *widths, 2), True)
    if ends := known_ends(header):
        return Columns(body, ends, width, True)
    if header:
        first = int(not header[0])
        marked = any(cells.MARK.fullmatch(cell) for cell in body[0].cells[first + 1 : first + 2])
        if width - first - marked > 3:
            cause = f"{width} columns look like a data table; if two list edges, name them with --columns"
            raise source.error(cause, body[0].line)
        return Columns(body, (first, first + 1 + marked), width, False)
    return Columns(body, _ends_without_header(source, body), max([width, *widths]), False)


def _column(source: Source, header: Sequence[str], width: int, wanted: str) -> int:
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 9 and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    if wanted not in header:
        raise source.error(f"there is no column {show(wanted)}; give a name or a position from 1 to {width}")
    return header.index(wanted)


def _find_header(source: Source, rows: Sequence[Row], separator: str) -> int | None:
    options = source.options
    if options.header is False:
        return None
    top = rows[:_LONGEST_TITLE]
    wanted = {str(name) for name in options.columns or () if not str(name).isdigit()}
    if wanted:
        return next((i for i, row in enumerate(top) if wanted <= set(row.cells)), 0)
    known = find_known(rows)
    if known is not None:
        if not options.header:
            _check_known(source, rows, known)
        return known
    width = max(len(row.cells) for row in rows[-3:])
    start = next((i for i, row in enumerate(top) if max(width - 1, 2) <= len(row.cells) <= width), 0)
    if options.header or _is_other_header(source, rows[start:], separator):
        return start
    return None


def _check_known(source: Source, rows: Sequence[Row], position: int) -> None:
    """Refuse to drop lines that may be edges: a graph can have vertices called source and target."""
    header = rows[position]
    uses = Counter(cell for row in rows[position:] for cell in row.cells)
    above = [row for row in rows[:position] if 2 <= len(row.cells) <= len(header.cells)]
    uses.update(cell for row in above for cell in row.cells)
    suspects = [header.cells[i] for i in known_ends(header.cells) or ()]
    suspects += [cell for row in above for cell in row.cells[:2] if cell]
    if any(uses[name] > 1 for name in suspects):
        name = next(name for name in suspects if uses[name] > 1)
        cause = f"this looks like a header, but {show(name)} also looks like a vertex"
        raise source.error(f"{cause}; {_EITHER_FLAG}", header.line)


def _is_other_header(source: Source, rows: Sequence[Row], separator: str) -> bool:
    """Judge a first row that is no known header by how it differs from the rows below."""
    top, line = rows[0].cells, rows[0].line
    below = [row.cells for row in rows[1:] if len(row.cells) > 1]
    if len(top) < 2 or not below:
        return False
    names = {cell for row in below for cell in row[:2]}
    if not top[0] and len(top) > 2:
        return True
    if len(top) + 1 == len(below[0]) and len(below) > 1 and cells.count_up([row[0] for row in below]):
        return all(len(row) == len(top) + 1 for row in below)
    numbered = [_NUMBERED.fullmatch(cell) for cell in (top[0], top[1], top[-1])]
    if numbered[0] and any(numbered[1:]) and not any(map(_NUMBERED.fullmatch, names)):
        return True
    numeric = [cells.number(name) is not None for name in names]
    if len(top) > 2 and not _is_weight(top[2]) and all(_is_weight(row[2]) for row in below if len(row) > 2):
        if top[2].lower() in _WEIGHTS or source.options.columns:
            return True
        if any(len(row) > 2 for row in below) and names.isdisjoint(top[:2]):
            cause = f"the header {show(' '.join(top))} may be that of a data table"
            raise source.error(f"{cause}; if the first two columns list edges, pass --header", line)
    if all(numeric) and _gives_sizes(top, names, len(below)):
        raise source.error(
            f"this may be the numbers of vertices and edges, not an edge; {_EITHER_FLAG}", line
        )
    if separator != cells.SPACES and top == ["0", "1"] and all(numeric) and top not in below:
        source.note("read '0 1' as an edge; if it is the header that pandas writes, pass --header", line)
        return False
    if not names.isdisjoint(top[:2]):
        return False
    top_numeric = [cells.number(cell) is not None for cell in top[:2]]
    if (all(numeric) and not any(top_numeric)) or (top[:2] == ["0", "1"] and not any(numeric)):
        cause = f"{show(' '.join(top))} may be an edge, or the header of an edge list or of a data table"
        raise source.error(f"{cause}; {_EITHER_FLAG}", line)
    if separator != cells.SPACES and len(top) == 2:
        source.note(f"read {show(' '.join(top))} as an edge; if it is a header, pass --header", line)
    return False


def _gives_sizes(top: Sequence[str], names: set[str], edges: int) -> bool:
    return edges > 1 and list(top) == [str(len(names)), str(edges)] and str(len(names) + 1) not in names


def _is_weight(cell: str) -> bool:
    """Numbers and missing values. T and F are left out, since they are common names."""
    return cells.number(cell) is not None or cell.lower() in ("", "na", "nan", "inf", "-inf", "true", "false")


def _has_row_names(source: Source, body: Sequence[Row], width: int) -> bool:
    """Whether the column that the header lacks is the first, as R writes it, or a weight at the end."""
    full = [row.cells for row in body if len(row.cells) == width]
    firsts, lasts = [row[0] for row in full], [row[-1] for row in full]
    numbered = len(set(firsts)) == len(firsts) and all(name.strip("[,]").isdigit() for name in firsts)
    weighted = all(map(_is_weight, lasts))
    whole = [name.isdigit() for name in lasts]
    quoted = all(isinstance(name, cells.Quoted) for name in firsts)
    if numbered and (not weighted or quoted or (cells.count_up(firsts) and (width > 3 or all(whole)))):
        return True
    if source.options.columns or (weighted and (not numbered or (width == 3 and not any(whole)))):
        return False
    cause = "the rows have one cell more than the header; give the positions of the ends with --columns"
    raise source.error(cause, body[0].line)


def _ends_without_header(source: Source, body: Sequence[Row]) -> tuple[int, int]:
    wide = [row for row in body if len(row.cells) > 2]
    if not wide:
        return 0, 1
    if all(cells.MARK.fullmatch(row.cells[1]) for row in wide):
        return 0, 2
    firsts = [row.cells[0] for row in body]
    counted = len(wide) == len(body) > 1 and firsts[0].isdigit() and cells.count_up(firsts)
    if counted and all(_is_weight(cell) for row in wide for cell in row.cells[3:]):
        if not all(_is_weight(row.cells[2]) for row in wide):
            return 1, 2
        thirds = {row.cells[2] for row in wide}
        if all(map(str.isdigit, thirds)) and len(thirds) > 1 and len(body) > 2:
            cause = "the first column may number the rows; pass --columns 2,3 if so, else --columns 1,2"
            raise source.error(cause, body[0].line)
    for row in wide:
        if not all(_is_weight(cell) or cells.MARK.fullmatch(cell) for cell in row.cells[2:]):
            raise source.error(
                f"expected two names and perhaps a weight, found {show(' '.join(row.cells))}. A data table "
                "is not a graph; otherwise quote names that hold spaces, start a title with #, or pick "
                "the ends with --columns",
                row.line,
            )
    ragged = len({len(row.cells) for row in body}) > 1 or len(set(firsts)) == len(firsts) > 3
    names = {cell for row in body for cell in row.cells[:2]}
    extras = {cell for row in wide for cell in row.cells[2:]}
    if ragged and all(map(str.isdigit, names | extras)):
        listed = len(set(firsts)) == len(firsts) and extras <= set(firsts) and extras != {"1"}
        if listed or any(len(row.cells) == 2 for row in body):
            cause = "the third number may be a weight or a neighbour; if it is a weight, pass --columns 1,2"
            raise source.error(cause, wide[0].line)
    return 0, 1
