"""Which columns of a table hold the ends of the edges, their marks and their weights."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from mecount.io import values
from mecount.io.origin import Origin, show, show_some
from mecount.io.tables import headings
from mecount.io.tables.headings import Role
from mecount.io.values import Row

SAMPLE = (
    20_000  # rows, from which the shape of a longer table is judged; no matrix within the limits has more
)
_MOST_CANDIDATES = 6


class Columns(NamedTuple):
    """Both `ends` are one column if that holds whole edges."""

    header: Sequence[str]
    ends: tuple[int, int]
    width: int
    named: bool  # by a known header or by the user, so the table is surely meant as an edge list

    def name(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def others(self) -> list[int]:
        return [column for column in range(self.width) if column not in self.ends]


def choose(origin: Origin, header: Sequence[str], body: Sequence[Row], width: int) -> Columns:
    """The columns of a table. `header` is empty if it has none."""
    widest = max([width, *(len(row.cells) for row in body)])
    if origin.options.columns:
        first, second = (find(origin, header, width, wanted) for wanted in origin.options.columns[:2])
        if first == second:
            raise origin.error("--columns names one column twice")
        return Columns(header, (first, second), widest, True)
    if ends := headings.known_ends(header):
        return Columns(header, ends, width, True)
    if ends := headings.list_ends(header) or headings.paired_ends(header):
        return Columns(header, ends, width, False)
    if (whole := whole_edges(header, body)) is not None:
        return Columns(header, (whole, whole), widest, True)
    if not header:
        return Columns(header, _ends_without_header(origin, body), widest, False)
    if ends := ends_by_content(header, body):
        return Columns(header, ends, width, False)
    raise origin.error(
        f"the columns {show_some([name for name in header if name])} look like a data table, not a graph; "
        "if two of them list edges, name them with --columns",
        body[0].line,
    )


def find(origin: Origin, header: Sequence[str], width: int, wanted: str | int) -> int:
    wanted = str(wanted)
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 9 and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    if wanted not in header:
        raise origin.error(f"there is no column {show(wanted)}; give a name or a position from 1 to {width}")
    return header.index(wanted)


def whole_edges(header: Sequence[str], body: Sequence[Row]) -> int | None:
    """The one column whose cells are edges such as `a -> b`. Without a header, the rest must be numbers."""
    width = len(body[0].cells)
    if width > 50:
        return None
    found = [i for i in range(width) if all(values.split_edge(row.at(i)) for row in body)]
    if len(found) != 1:
        return None
    rest = (cell for row in body for i, cell in enumerate(row.cells) if i != found[0])
    return found[0] if header or all(map(values.is_weight, rest)) else None


def ends_by_content(header: Sequence[str], body: Sequence[Row]) -> tuple[int, int] | None:
    """The ends under an unknown header: the two columns that hold names, or that share them."""
    if len(header) == 2:
        return (0, 1) if all(header) else None
    held = {i: {row.at(i) for row in body} - {""} for i, name in enumerate(header[:50]) if name}
    held = {i: cells for i, cells in held.items() if cells and not all(map(values.is_mark, cells))}
    text = {i: cells for i, cells in held.items() if not all(map(values.is_weight, cells))}
    held = text if len(text) > 1 else held
    roles = {Role.MARK} if len(text) > 1 else set(Role)  # a column of names called condition may be an end
    unexplained = {i: cells for i, cells in held.items() if headings.role(header[i]) not in roles}
    if len(held) > 2 and len(unexplained) == 2:
        first, second = unexplained.values()
        explained = (held[i] for i in held.keys() - unexplained.keys())
        if len(text) < 2 or all(cells.isdisjoint(first | second) for cells in explained):
            held = unexplained
    if not 2 <= len(held) <= (_MOST_CANDIDATES if len(text) > 1 else 3):
        return None
    if len(held) == 2:
        return min(held), max(held)
    shared = {(i, j): len(held[i] & held[j]) for i, j in combinations(held, 2)}
    if len(text) > 1:
        sharing = [pair for pair, count in shared.items() if count]
        return sharing[0] if len(sharing) == 1 else None
    # Among numbers, a weight may equal a vertex by chance, but the first column may also number the rows.
    leading = next(iter(shared))
    counts_rows = values.count_up([row.at(leading[0]) for row in body]) or len(held[leading[0]]) == 1
    fractions = not all(map(str.isdigit, held[max(held)]))
    return leading if fractions or (not counts_rows and shared[leading] == max(shared.values())) else None


def _ends_without_header(origin: Origin, body: Sequence[Row]) -> tuple[int, int]:
    wide = [row for row in body if len(row.cells) > 2]
    if not wide:
        return 0, 1
    if all(values.is_mark(row.cells[1]) for row in wide):
        return 0, 2
    firsts = [row.cells[0] for row in body]
    counted = len(wide) == len(body) > 1 and firsts[0].isdigit() and values.count_up(firsts)
    if counted and all(values.is_weight(cell) for row in wide for cell in row.cells[3:]):
        if not all(values.is_weight(row.cells[2]) or values.is_mark(row.cells[2]) for row in wide):
            return 1, 2
        thirds = {row.cells[2] for row in wide}
        if all(map(str.isdigit, thirds)) and len(thirds) > 1 and len(body) > 2:
            cause = "the first column may number the rows; pass --columns 2,3 if so, else --columns 1,2"
            raise origin.error(cause, body[0].line)
    for row in wide:
        check_extras(origin, row)
    ragged = len({len(row.cells) for row in body}) > 1 or len(set(firsts)) == len(firsts) > 3
    names = {cell for row in body for cell in row.cells[:2]}
    extras = {cell for row in wide for cell in row.cells[2:]}
    if ragged and all(map(str.isdigit, names | extras)):
        listed = len(set(firsts)) == len(firsts) and extras <= set(firsts) and extras != {"1"}
        if listed or any(len(row.cells) == 2 for row in body):
            raise origin.error(
                "the third number may be a weight or a neighbour; "
                "pass --columns 1,2 for a weight, or --format adjlist for a neighbour",
                wide[0].line,
            )
    return 0, 1


def check_extras(origin: Origin, row: Row) -> None:
    """Without a header, only numbers and marks may follow the ends."""
    if not all(values.is_weight(cell) or values.is_mark(cell) for cell in row.cells[2:]):
        raise origin.error(
            f"expected two names and perhaps a weight, found {show(' '.join(row.cells))}. A data table "
            "is not a graph; otherwise quote names that hold spaces, start a title with #, pick the ends "
            "with --columns (by name under a header), or pass --format adjlist for lists of neighbours",
            row.line,
        )


def numeric_columns(columns: Columns, body: Sequence[Row]) -> list[int]:
    """The columns beside the ends that could be weights, for all that their names say."""
    return [
        i
        for i in columns.others()[:50]
        if (headings.role(columns.name(i)) in (None, Role.WEIGHT) or _says_edge(columns.name(i)))
        and (columns.name(i) or i > min(columns.ends))
        and any(values.entry(row.at(i)) is not None for row in body)
    ]


def _says_edge(name: str) -> bool:
    """A column called edge holds marks or, in numbers, whether there is an edge."""
    return headings.plain(name) in ("edge", "link", "arc")


def weight_column(origin: Origin, columns: Columns, body: Sequence[Row]) -> int | None:
    """The column that the user or the header names as the weight. Without a header, the first of numbers."""
    wanted = origin.options.columns or ()
    if len(wanted) == 3:
        return find(origin, columns.header, columns.width, wanted[2])
    numeric = numeric_columns(columns, body)
    names = {i: headings.plain(columns.name(i)) for i in numeric}
    likely = [i for i in numeric if headings.role(names[i]) or not names[i] or names[i].isdigit()]
    likely = [i for i in likely if names[i] in ("weight", "strength")] or likely
    if origin.options.threshold is None:
        return next(iter(likely), None)
    likely = likely or numeric
    if len(likely) != 1 or names[likely[0]] == "p":  # a small p-value is a strong edge
        raise origin.error(
            f"{'several columns' if len(likely) > 1 else 'no column'} could be the weight for --threshold; "
            "name it after the ends, as in --columns 1,2,3",
            body[0].line,
        )
    return likely[0]
