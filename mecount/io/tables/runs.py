"""Tables that hold the edges of several runs, with a column that tells them apart."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from mecount.io import values
from mecount.io.origin import Origin, show, show_some
from mecount.io.tables import headings
from mecount.io.tables.columns import Columns, find
from mecount.io.tables.headings import Role
from mecount.io.values import Row


def selected(origin: Origin, columns: Columns, rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that `--select COLUMN=VALUE` keeps. Several conditions are joined by commas."""
    wanted = []
    for condition in (origin.options.select or "").split(","):
        name, is_equation, value = map(str.strip, condition.partition("="))
        if not is_equation:
            raise origin.error(f"--select takes COLUMN=VALUE for a table, not {show(condition)}")
        wanted.append((find(origin, columns.header, columns.width, name), value))
    origin.facts["selected"] = origin.options.select
    return (row for row in rows if all(row.at(column) == value for column, value in wanted))


def check(origin: Origin, columns: Columns, sample: Sequence[Row], weight: int | None) -> None:
    """Report a column that divides the rows into different graphs.

    There are two signs: its name, and edges that come again under another of its values. One sign gives a
    note, and both a refusal.
    """
    for column in columns.others()[:50]:
        name = columns.name(column)
        role = headings.role(name)
        if (column == weight and (name or origin.options.threshold is not None)) or role not in (
            None,
            Role.RUN,
        ):
            continue
        runs: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
        for row in sample:
            runs[row.at(column)].add(tuple(map(row.at, columns.ends)))
        if len({frozenset(map(frozenset, edges)) for edges in runs.values()}) < 2:
            continue
        listed = sum(map(len, runs.values()))
        repeated = listed > len(set().union(*runs.values()))
        if role is None and not (repeated and 2 * len(runs) <= listed and not any(map(values.is_mark, runs))):
            continue
        example = show(f"{name or column + 1}={next(iter(runs))}")
        cause = f"the rows may be of several graphs, by their column {show(name) if name else column + 1}"
        advice = f"({show_some(list(runs), 2)}); pick one with --select {example}"
        if role and repeated and not origin.options.columns:
            raise origin.error(f"{cause} {advice}, or merge them by naming the ends with --columns")
        origin.note(f"{cause} {advice}, or all are merged")
        return


def watched(origin: Origin, columns: Columns, sample: Sequence[Row], rest: Iterable[Row]) -> Iterator[Row]:
    """The rows past the sample, with a note if another run begins among them."""
    only = {
        column: sample[0].at(column)
        for column in columns.others()[:50]
        if headings.role(columns.name(column)) is Role.RUN and len({row.at(column) for row in sample}) == 1
    }
    for row in rest:
        for column, value in only.items():
            if row.at(column) != value:
                example = show(f"{columns.name(column)}={value}")
                origin.note(f"merged the rows of several runs; pick one with --select {example}", row.line)
                only = {}
                break
        yield row
