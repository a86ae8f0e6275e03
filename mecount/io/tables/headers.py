"""Finds the header of an edge list."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence, Set

from mecount.io import values
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.tables import cells, columns, headings
from mecount.io.tables.columns import Columns
from mecount.io.values import Row

EITHER_FLAG = "pass --header or --no-header"
_LONGEST_TITLE = 20  # rows
_STYLES = (r"\d+", r"[^\W\d_]", r"[^\W\d]+\d+", r"[a-z][a-z_\d]*", r"[A-Z][A-Z_\d]*")


def find_known(rows: Sequence[Row]) -> int | None:
    """The position of a header such as from,to. A title may use those words too, but is longer."""
    top = rows[:_LONGEST_TITLE]
    width = max(len(row.cells) for row in rows[1:] or rows)
    found = [
        i
        for i, row in enumerate(top)
        if (ends := _known_ends(row)) and (len(row.cells) <= width or abs(ends[0] - ends[1]) == 1)
    ]
    return next((i for i in found if len(top[i].cells) <= len(top[found[-1]].cells)), None)


def _known_ends(row: Row) -> tuple[int, int] | None:
    return headings.known_ends(row.cells) or headings.list_ends(row.cells)


def find_columns(source: Source, rows: Sequence[Row], separator: str) -> tuple[Columns, Sequence[Row]]:
    """The columns, and the rows below the header."""
    position = _find_header(source, rows, separator)
    body = rows if position is None else rows[position + 1 :]
    if not body:
        raise source.error("a header with no edges below it: is the file cut short?", rows[-1].line)
    if position:
        source.note("skipped the text above the header", rows[0].line)
    widths = Counter(len(row.cells) for row in body if len(row.cells) > 1)
    width = widths.most_common(1)[0][0] if widths else 2
    header = [] if position is None else rows[position].cells
    has_lists = source.options.format == "adjlist" or any(map(headings.is_list, header[:50]))
    if len(header) == 1 and columns.whole_edges(header, body) is None and not has_lists:
        header = []  # a title
    if header and width == len(header) + 1 and _has_row_names(source, body, width, has_lists):
        header = ["", *header]
    if source.options.format == "adjlist" and not header:
        return Columns([], (0, 1), 2, True), body
    return columns.choose(source, header, body, max(width, len(header))), body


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
        _check_known(source, rows, known)
        return known
    if len(rows) > 1 and columns.whole_edges(rows[0].cells, rows[1:]) is not None:
        return None if any(map(values.split_edge, rows[0].cells)) and not options.header else 0
    width = max(len(row.cells) for row in rows[-3:])
    start = next((i for i, row in enumerate(top) if max(width - 1, 2) <= len(row.cells) <= width), 0)
    below = {cell for row in rows[start + 1 :] for cell in row.cells}
    if options.header:
        return start if below.isdisjoint(rows[start].cells) or not start else start - 1
    if _is_other_header(source, rows[start:], separator):
        return start
    if start == 1 and len(rows[0].cells) == 1 and rows[0].cells[0] not in below.union(rows[1].cells):
        has_company = any(len(row.cells) == 1 for row in rows[1:])
        if is_lone_header(source, rows[0].cells[0], rows[0].line, below, has_company):
            return 0
    return None


def is_lone_header(source: Source, name: str, line: int, below: Set[str], has_company: bool) -> bool:
    """Whether a first line with one name, which no edge has, heads the edges or declares a vertex."""
    is_default = name in ("x", "0", "V1", "X0") and not _is_like(name, below)  # of R and pandas
    if is_default or all(map(headings.is_title, name.split())) or headings.role(name) is headings.Role.MARK:
        return True
    if has_company or _is_like(name, below) or " " in name:
        return False
    is_wordy = any(
        headings.is_title(word) or word in ("result", "output", "value") for word in headings.words(name)
    )
    if is_wordy or source.extension in (".csv", ".tsv"):
        source.note(f"read {show(name)} as a header; if it is a vertex, pass --no-header", line)
        return True
    source.note(f"read {show(name)} as a vertex; if it is a header or a title, start it with #", line)
    return False


def _stem(name: str) -> str:
    """What the names of a series share: X for X1 and X2, and nothing for single letters."""
    return (
        "" if len(name) == 1 and name.isalpha() else re.sub(r"\d+|(?<=[_. ])\w$|(?<=[a-z])[A-Z]$", "0", name)
    )


def _is_like(name: str, others: Set[str]) -> bool:
    return _stem(name) in map(_stem, others)


def _check_known(source: Source, rows: Sequence[Row], position: int) -> None:
    """Refuse to drop lines that may be edges: a graph can have vertices called source and target."""
    header = rows[position]
    for row in rows[position + 1 :]:
        if row.cells == header.cells:
            raise source.error("the header comes again: give each table a file of its own", row.line)
    if source.options.header:
        return
    uses = Counter(cell for row in rows[position:] for cell in row.cells)
    above = [row for row in rows[:position] if 2 <= len(row.cells) <= len(header.cells)]
    uses.update(cell for row in above for cell in row.cells)
    suspects = [header.cells[i] for i in _known_ends(header) or ()]
    suspects += [cell for row in above for cell in row.cells[:2] if cell]
    if any(uses[name] > 1 for name in suspects):
        name = next(name for name in suspects if uses[name] > 1)
        cause = f"this looks like a header, but {show(name)} also looks like a vertex"
        raise source.error(f"{cause}; {EITHER_FLAG}", header.line)


def _is_other_header(source: Source, rows: Sequence[Row], separator: str) -> bool:
    """Judge a first row that is no known header by how it differs from the rows below."""
    top, line = rows[0].cells, rows[0].line
    below = [row for row in rows[1:] if len(row.cells) > 1]
    if len(top) < 2 or not below:
        return False
    if not top[0]:
        return True
    if (
        len(top) + 1 == len(below[0].cells)
        and len(below) > 1
        and values.count_up([row.at(0) for row in below])
    ):
        return all(len(row.cells) == len(top) + 1 for row in below)
    paired = headings.paired_ends(top, in_series=True)
    chosen = [columns.find(source, [], len(top), each) for each in (source.options.columns or ())[:2]]
    ends = paired or chosen or (0, 1)
    names = {row.at(i) for row in rows[1:] for i in ends} - {""}
    first = [top[i] for i in ends]
    is_fresh = names.isdisjoint(first)
    if paired and is_fresh and not (all(map(values.is_weight, top[2:])) and _is_like(first[0], names)):
        return True
    above_numbers = [
        cell
        for i, cell in enumerate(top[:50])
        if i not in ends and not values.is_weight(cell) and not values.is_mark(cell)
        if all(values.is_weight(row.at(i)) for row in below) and any(row.at(i) for row in below)
    ]
    is_wordy = len(top) > 2 and is_fresh and all(map(headings.role, top[2:])) and len(top[2]) > 1
    if above_numbers or is_wordy:
        is_explained = all(map(headings.role, above_numbers)) and not all(map(values.is_weight, names))
        if is_explained or chosen or top[2].lower() in ("weight", "weights", "strength", "w"):
            return True
        if is_fresh:
            found = columns.ends_by_content(top, below)
            advice = (
                f"{show(top[found[0]])} and {show(top[found[1]])} list edges, pass --header"
                if found
                else None
            )
            cause = f"the header {show(' '.join(top))} may be that of a data table"
            raise source.error(
                f"{cause}; if {advice or 'two columns list edges, name them with --columns'}", line
            )
    if len(top) == 2 or chosen or all(map(values.is_weight, top[2:])):
        _check_is_edge(source, rows, first, names, separator)
    return False


def _check_is_edge(
    source: Source, rows: Sequence[Row], first: list[str], names: Set[str], separator: str
) -> None:
    """Doubt a first edge that has nothing to do with the others."""
    top, line = rows[0].cells, rows[0].line
    is_numeric = all(values.number(name) is not None for name in names)
    if (
        separator != cells.SPACES
        and top == ["0", "1"]
        and is_numeric
        and all(row.cells != top for row in rows[1:])
    ):
        if source.extension not in (".edges", ".edgelist") and all(len(row.cells) == 2 for row in rows):
            source.note("read '0 1' as an edge; if it is the header that pandas writes, pass --header", line)
        return
    if not names.isdisjoint(first) or any(map(values.is_weight, filter(None, top[2:]))):
        return
    styles = [style for style in _STYLES if all(re.fullmatch(style, name) for name in names)]
    is_alien = (
        any(not any(re.fullmatch(style, name) for name in first) for style in styles) and len(names) > 2
    )
    is_usual = first in (["u", "v"], ["i", "j"]) or (first == ["x", "y"] and separator != cells.SPACES)
    is_akin = all(_is_like(name, names) for name in first) and not is_usual
    numbers = [values.number(name) is not None for name in first]
    if (
        is_alien
        or (is_numeric and not any(numbers))
        or (all(numbers) and all(values.number(name) is None for name in names))
        or (not is_akin and (all(map(headings.is_heading, first)) or any(map(headings.is_title, first))))
    ):
        cause = f"{show(' '.join(top))} may be an edge, or the header of an edge list or of a data table"
        raise source.error(f"{cause}; {EITHER_FLAG}", line)
    is_series = is_akin and any(map(_stem, first))
    if not is_series and (separator != cells.SPACES or len(top) > 2):
        source.note(f"read {show(' '.join(top))} as an edge; if it is a header, pass --header", line)


def _has_row_names(source: Source, body: Sequence[Row], width: int, has_lists: bool) -> bool:
    """Whether the column that the header lacks is the first, as R writes it, or a weight at the end."""
    full = [row.cells for row in body if len(row.cells) == width]
    firsts, lasts = [row[0] for row in full], [row[-1] for row in full]
    numbered = len(set(firsts)) == len(firsts) and all(name.strip("[,]").isdigit() for name in firsts)
    weighted = all(map(values.is_weight, lasts))
    whole = [name.isdigit() for name in lasts]
    quoted = all(isinstance(name, values.Quoted) for name in firsts)
    if has_lists:
        return numbered and len(full) == len(body) and not any(whole)
    if numbered and (not weighted or quoted or (values.count_up(firsts) and (width > 3 or all(whole)))):
        return True
    if source.options.columns or (weighted and (not numbered or (width == 3 and not any(whole)))):
        return False
    raise source.error(
        "the rows have one cell more than the header; give the positions of the ends with --columns, "
        "or pass --format adjlist if a row lists several neighbours",
        body[0].line,
    )
