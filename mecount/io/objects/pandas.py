"""The frames and series of pandas."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph, Skeleton
from mecount.io.containers import links, shapes
from mecount.io.origin import Origin
from mecount.io.tables import rules, vocabulary
from mecount.io.tables.table import Frame


def read(origin: Origin, table: Any) -> MarkedGraph:
    if table.ndim == 2:
        table = _with_index_in_place(table)
    if not len(table):
        if table.ndim == 2 and len(table.columns) and not _names_ends(table.columns):
            raise origin.error("the table has no rows")
        return MarkedGraph(Skeleton((), ()))
    if table.ndim == 1:
        return shapes.read(origin, table.tolist())
    header, index = table.columns.tolist(), table.index.tolist()
    if header == list(range(len(header))) and (len(header) != len(index) or index == header):
        header = index = []
    return _of_rows(origin, table.astype(object).to_numpy().tolist(), header, index)


def _names_ends(names: Any) -> bool:
    return vocabulary.any_ends(list(map(str, names))) is not None


def _with_index_in_place(table: Any) -> Any:
    """The ends of edges may be in the index, and a matrix may have been read without index_col."""
    if all(table.index.names) and _names_ends([*table.index.names, *table.columns]):
        table = table if _names_ends(table.columns) else table.reset_index()
    if table.shape[1] == len(table) + 1 and {*map(str, table.iloc[:, 0])} == {*map(str, table.columns[1:])}:
        return table.set_index(table.columns[0])
    return table


def _of_rows(origin: Origin, rows: list[list[Any]], header: list[Any], index: list[Any]) -> MarkedGraph:
    """A column such as parents may hold real lists."""
    names = list(map(str, header))
    ends = sorted(vocabulary.list_ends(names) or (), key=lambda i: vocabulary.is_list(names[i]))
    if ends and not origin.options.columns and any(links.is_list(row[ends[1]]) for row in rows):
        return shapes.read(origin, [{"id": row[ends[0]], names[ends[1]]: row[ends[1]]} for row in rows])
    return rules.read(Frame(origin, rows, header, index))
