"""Tables with an edge in each row, or one name for a vertex that may have no edges."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, product

from mecount.graphs.skeleton import MarkedGraph, Skeleton
from mecount.io import values
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import Origin, show
from mecount.io.tables import headings, lists, runs
from mecount.io.tables.columns import SAMPLE, Columns, numeric_columns, weight_column
from mecount.io.tables.headings import Role
from mecount.io.values import Row

NEIGHBOURS_AS_CHILDREN = "the list of each vertex as its children"


class EdgeTable:
    """Reads the rows once. A reader of text adds its own checks in `check_name` and `add_lone`."""

    def __init__(self, origin: Origin, columns: Columns) -> None:
        self.origin = origin
        self.columns = columns
        self.graph = GraphBuilder(origin)
        self._first, self._second = sorted(columns.ends)
        as_lists = origin.options.format == "adjlist"
        self._lists = [i for i in sorted(columns.ends) if as_lists or headings.is_list(columns.name(i))]
        self._further_lists = [i for i in columns.others()[:50] if headings.is_list(columns.name(i))]
        self._known: set[str] = set()
        self._weight: int | None = None
        self._marks: list[int] = []
        self._weighted = False
        self._weightless = self._first_weightless = 0

    def check_name(self, name: str, line: int) -> None:
        pass

    def add_lone(self, name: str, line: int) -> None:
        self.graph.remark("read {} as a vertex, since the row has no second name", show(name), line)
        self.graph.add(name, line)

    def skeleton(self, body: Iterable[Row]) -> MarkedGraph:
        origin, columns = self.origin, self.columns
        rows = iter(body)
        if origin.options.select is not None and "selected" not in origin.facts:
            rows = runs.selected(origin, columns, rows)
        sample = list(islice(rows, SAMPLE))
        if not sample:
            raise origin.error("no row has the value that --select asks for")
        self._study(sample)
        for row in chain(sample, runs.watched(origin, columns, sample, rows)):
            self._add(row)
        if origin.options.format is None and not self._lists:
            lists.check_single(self.graph)
        self.graph.remark_on_spellings()
        skeleton = self.graph.finish()
        if origin.options.threshold is None:
            self._check_weights(skeleton.skeleton, sample)
        return skeleton

    def _study(self, sample: Sequence[Row]) -> None:
        origin, columns = self.origin, self.columns
        self._weight = weight_column(origin, columns, sample)
        others = [i for i in columns.others()[:50] if i != self._weight]
        self._marks = [i for i in others if any(self._mark(row, i) for row in sample)]
        if self._lists and not columns.header:
            origin.note_direction(NEIGHBOURS_AS_CHILDREN)
        if self._lists:
            single = (row.at(i) for row in sample for i in columns.ends)
            self._known = {cell for cell in single if re.fullmatch(r"\w[\w.-]*", cell)}
            self._known -= {cell for cell in self._known if cell.lower() in values.MISSING}
            self._known |= {row.at(i) for row in sample for i in set(columns.ends) - set(self._lists)} - {""}
        pairs = [(a, b) for row in sample if (a := row.at(self._first)) and (b := row.at(self._second))]
        if origin.options.format is None and not columns.named and (sign := pairs and sign_of_data(pairs)):
            cause = f"{sign}: this looks like a data table, not a graph"
            raise origin.error(f"{cause}; if it is an edge list, pass --format edgelist", sample[0].line)
        firsts = {a for a, _ in pairs}
        for _, b in pairs:
            if b.lower() in values.MISSING and b not in firsts and type(b) is str and not self._lists:
                self.graph.remark("read {} as a vertex; leave the cell empty if it is none", show(b), 0)
                break
        runs.check(origin, columns, sample, self._weight)
        origin.facts["header"] = list(map(str, columns.header)) or None
        origin.facts["columns"] = [i + 1 for i in dict.fromkeys(columns.ends)]
        if self._weight is not None:
            origin.facts["weight"] = self._weight + 1

    def _mark(self, row: Row, column: int) -> str:
        cell = row.at(column)
        if headings.role(self.columns.name(column)) is Role.MARK:
            word = headings.plain(cell)
            if word in values.MARK_WORDS:
                return values.MARK_WORDS[word]
            if (
                headings.plain(self.columns.name(column)) in ("directed", "isdirected")
                and values.entry(cell) == 0
            ):
                return UNDIRECTED
        return cell if values.is_mark(cell) else ""

    def _add(self, row: Row) -> None:
        line, cells = row
        if self._lists:
            self._add_lists(row)
            return
        if len(cells) > self.columns.width:
            cause = f"this row has {len(cells)} cells, not {self.columns.width}"
            raise self.origin.error(f"{cause}; quote names that hold a separator", line)
        a, b, mark = row.at(self._first), row.at(self._second), ""
        if self._first == self._second:
            if not (whole := values.split_edge(a)):
                raise self.origin.error(f"expected an edge such as 'a -> b', found {show(a)}", line)
            a, mark, b = self.origin.cell(whole[0]), whole[1], self.origin.cell(whole[2])
        for name in a, b:
            if name and name not in self.graph.index:
                self.check_name(name, line)
        if not a or (not b and len(cells) > self._first + 1):
            raise self.origin.error("an end of the edge is missing; is the line cut short?", line)
        if not b:
            self.add_lone(a, line)
            return
        for column in self._marks:
            mark = mark or self._mark(row, column)
        if self.columns.ends[0] != self._first and (not mark or self.origin.options.directed):
            a, b = b, a
        self.graph.join(a, b, line, mark, None if self._weight is None else self._weigh(row, self._weight))

    def _add_lists(self, row: Row) -> None:
        tails, heads = (list(self._names(row, column)) for column in self.columns.ends)
        if not (tails or heads) or not all(row.at(i) or i in self._lists for i in self.columns.ends):
            raise self.origin.error("the row does not say whose list this is", row.line)
        for name in tails + heads:
            self.graph.add(name, row.line)
        self.graph.check_room_for_edges(len(tails) * len(heads), row.line)
        weight = None if self._weight is None else self._weigh(row, self._weight)
        for a, b in product(tails, heads):
            self.graph.join(a, b, row.line, weight=weight)

    def _names(self, row: Row, column: int) -> Iterator[str]:
        """The vertices at one end. A list goes on in further columns of lists, and past the header."""
        columns = self.columns
        if column not in self._lists:
            if name := row.at(column):
                self.check_name(name, row.line)
                yield name
            return
        cells = [row.at(column)]
        if column == self._lists[-1]:
            beyond = row.cells[max(len(columns.header), 2) :]
            if beyond and any(i not in self._further_lists for i in range(column + 1, len(columns.header))):
                raise self.origin.error("this row is longer than the header; quote its list", row.line)
            cells += [*map(row.at, self._further_lists), *beyond]
        for cell in cells:
            for name in lists.split(cell, self._known):
                if (
                    " " in name
                    and len(self._lists) == 1
                    and not any(" " in known for known in islice(self._known, 100))
                ):
                    self.graph.remark("read {} as one vertex; commas would divide it", show(name), row.line)
                yield name if name is cell else self.origin.cell(name)

    def _weigh(self, row: Row, column: int) -> float | None:
        weight = values.entry(row.at(column))
        self._weighted = self._weighted or weight not in (None, 1)
        if weight == 0:
            self._weightless += 1
            self._first_weightless = self._first_weightless or row.line
        return weight

    def _check_weights(self, skeleton: Skeleton, sample: Sequence[Row]) -> None:
        """A table of all pairs is a melted matrix, or the strengths of all possible arcs."""
        origin, size = self.origin, len(skeleton)
        is_complete = size > 2 and all(len(row) == size - 1 for row in skeleton.neighbours)
        if is_complete and not origin.options.columns:
            # Here a column of unknown meaning may be the weight too.
            held = [
                {values.entry(row.at(i)) for row in sample} for i in numeric_columns(self.columns, sample)
            ]
            varied = [numbers for numbers in held if len(numbers) > 1]
            has_zeros = any(0 in numbers for numbers in varied)
            if self._weightless or (has_zeros and len(sample) >= size * (size - 1)):
                raise origin.error(
                    "every pair of vertices is listed, some with the weight 0; "
                    "pass --threshold 0 to drop those, or name the ends with --columns to keep them",
                    self._first_weightless,
                )
            if has_zeros or (len(sample) > 3 and (self._weighted or varied)):
                origin.note(
                    "every pair of vertices is listed, and is an edge whatever its weight; "
                    "--threshold drops the weak ones"
                )
        if self._weightless:
            remark = f"kept {self._weightless:,} of the edges although the weight is 0"
            origin.note(f"{remark}; --threshold 0 drops them", self._first_weightless)


def sign_of_data(pairs: Sequence[tuple[str, str]]) -> str | None:
    """Why two columns seem to hold observations, if they do."""
    headed = len(pairs) > 1 and not any(name in pairs[0] for pair in pairs[1:] for name in pair)
    body = pairs[headed:]  # without what may be the names of two variables
    firsts, seconds = ([values.number(name) for name in column] for column in zip(*body, strict=True))
    for column, other in (firsts, seconds), (seconds, firsts):
        if 2 * sum(bool(value and value % 1) for value in column) > len(body):
            return "a column holds measurements"
        if len(body) > 2 and None not in column and set(other) == {None}:
            return "one column holds names and the other numbers"
    repeats = len(body) - len(set(body))
    loops = sum(a == b for a, b in set(body))
    if (len(body) >= 8 and 2 * repeats > len(body)) or (headed and 3 <= repeats + loops > len(body) / 2):
        return "the same few values come again and again"
    if loops and repeats + loops >= max(3, len(body) / 2) and len({*chain(*body)}) <= 3:
        return "the same few values come again and again"
    return None
