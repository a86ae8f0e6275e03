"""The numbers of vertices and edges, which some edge lists give above the edges."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

from mecount.io.parsing.source import Source
from mecount.io.tables import headers
from mecount.io.tables.cells import TextTable


class Sizes(NamedTuple):
    """The first `rows` rows give the sizes, and so declare the vertices with these numbers."""

    rows: int
    vertices: range


def _whole(cell: str) -> int | None:
    return int(cell) if cell.isascii() and cell.isdigit() and len(cell) < 10 else None


def find_sizes(source: Source, table: TextTable) -> Sizes | None:
    """The sizes, if `--header` confirms them. Without a flag, a line that may be sizes is refused."""
    rows, line = table.rows, table.rows[0].line
    taken = 2 if len(rows) > 2 and len(rows[0].cells) == len(rows[1].cells) == 1 else 1
    cells = [cell for row in rows[:taken] for cell in row.cells]
    stated = [number for number in map(_whole, cells) if number is not None]
    if source.options.header is False or source.options.columns or not len(cells) == len(stated) <= 3:
        return None
    if len(stated) == 3 and stated.pop(0) != stated[0]:  # rows, columns and entries of a sparse matrix
        return None
    if len(rows) <= taken or any(len(row.cells) < 2 for row in rows[taken:]):
        return None
    lines = source.text.count("\n") if table.separator else len(rows)
    if len(stated) == 2 and not any(_may_count_edges(number, len(rows) - taken, lines) for number in stated):
        return None
    listed, names = 0, set()
    for row in chain(rows[taken:], table.rest()):
        listed += 1
        names.update(row.cells[:2])
    numbers = [number for number in map(_whole, names) if number is not None]
    if len(numbers) < len(names):
        return None
    first = int(min(numbers) > 0)
    needed = max(numbers) + 1 - first
    order = _order(
        stated, needed, listed, len(names), len(rows[0].cells) < min(len(row.cells) for row in rows[1:])
    )
    if order is None:
        return None
    vertices = range(first, first + order)
    if len(stated) == 1 and len(vertices) == len(names | set(cells)) and stated[0] in vertices:
        return None  # it makes no difference whether this is a size or a vertex
    if source.options.header:
        if len(stated) == 2 and not {listed, listed / 2} & set(stated):
            raise source.error(f"{stated[1]:,} edges are declared, but {listed:,} are listed", line)
        return Sizes(taken, vertices)
    what = "the numbers of vertices and edges, not an edge" if len(stated) == 2 else "a size, not a vertex"
    raise source.error(f"this may be {what}; {headers.EITHER_FLAG}", line)


def _may_count_edges(number: int, sampled: int, lines: int) -> bool:
    """A quick test, which spares most long files a second pass."""
    return 2 * number >= sampled and (2 * number + 1000 >= lines // 2 or sampled < 10_000)


def _order(stated: list[int], needed: int, listed: int, named: int, is_narrow: bool) -> int | None:
    """The number of vertices, if the stated numbers fit the edges below them."""
    if len(stated) == 1:
        return stated[0] if stated[0] >= needed else needed if stated[0] == listed else None
    order, size = stated
    if order >= needed and (size == listed > 1 or is_narrow):
        return order
    if order == needed == named and (size == listed / 2 > order or size > max(order + 2, listed)):
        return order  # each edge is listed both ways, or the file is cut short
    return size if size == needed == named and order == listed > needed else None
