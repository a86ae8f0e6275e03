"""Edge lists as text: what can go wrong in writing a table of edges into a file."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.tables import cells, columns, headers, headings
from mecount.io.tables.cells import TextTable
from mecount.io.tables.columns import Columns
from mecount.io.tables.edge_tables import EdgeTable
from mecount.io.tables.sizes import find_sizes
from mecount.io.values import Row

_TWO_JOINED_NAMES = re.compile(r"\w+\s*[-~:|,;_>\s]\s*\w+")


def read(source: Source, table: TextTable) -> MarkedGraph:
    if sizes := find_sizes(source, table):
        body: Sequence[Row] = table.rows[sizes.rows :]
        chosen = columns.choose(source, [], body, 2)
    else:
        chosen, body = headers.find_columns(source, table.rows, table.separator)
    rest = table.rest()
    if not chosen.header and not chosen.named:
        rest = _with_numbers_after_the_ends(source, rest, chosen)
        chosen = chosen._replace(width=max(chosen.width, 3))
    edges = _EdgeList(source, chosen, table.separator)
    if sizes:
        edges.graph.declare_numbered(len(sizes.vertices), table.rows[0].line, sizes.vertices.start)
    if all(len(row.cells) == 1 for row in body) and chosen.ends[0] != chosen.ends[1]:
        _check_lists_vertices(source, body)
    if source.options.header is not False:
        edges.remark_on_headings(body)
    return edges.skeleton(chain(body, rest))


def _with_numbers_after_the_ends(source: Source, rows: Iterable[Row], chosen: Columns) -> Iterator[Row]:
    for row in rows:
        if len(row.cells) > 2 and chosen.ends == (0, 1):
            columns.check_extras(source, row)
        yield row


def _check_lists_vertices(source: Source, rows: Sequence[Row]) -> None:
    """Refuse a file without edges, unless it is surely meant so."""
    names = [row.cells[0] for row in rows]
    joined = [name for name in names if _TWO_JOINED_NAMES.fullmatch(name) and not name.isidentifier()]
    is_plain = all(re.fullmatch(r"[\w.]+", name) for name in names)
    if source.options.format and (source.options.header is False or 2 * len(joined) < max(len(names), 2)):
        return
    if is_plain and source.extension in (".edges", ".edgelist"):
        return
    cause = "no line holds an edge, and the file is in no other known format; write an edge as a,b or a -> b"
    advice = "" if joined else "; if each line is a vertex without edges, pass --format edgelist --no-header"
    raise source.error(cause + advice, rows[0].line)


class _EdgeList(EdgeTable):
    def __init__(self, source: Source, chosen: Columns, separator: str) -> None:
        super().__init__(source, chosen)
        self._source = source
        self._separator = separator
        text = source.text if separator else ""
        self._unended_line = text.count("\n") + 1 if text[-1:].strip() else 0

    def check_name(self, name: str, line: int) -> None:
        cells.check_name(self._source, name, line)

    def add_lone(self, name: str, line: int) -> None:
        source, graph = self._source, self.graph
        if not isinstance(name, values.Quoted) and (re.search(r"[\s,;|]", name) or values.MARK.search(name)):
            raise source.error(
                f"{show(name)} lacks the separator of the other lines; "
                "put it in quotes if it is one name, or start it with # if it is a title",
                line,
            )
        unended = line == self._unended_line and source.text.endswith(name)
        if unended and any(known.startswith(name) for known in graph.index):
            cause = (
                f"the file stops after {show(name)} and seems cut short; if that is a vertex, end the line"
            )
            raise source.error(cause, line)
        is_declaration = re.fullmatch(r"[\w.]+", name) and name not in graph.index and not self.columns.header
        if (self._separator != cells.SPACES and not is_declaration) or (unended and graph.index):
            super().add_lone(name, line)
        graph.add(name, line)

    def remark_on_headings(self, rows: Sequence[Row]) -> None:
        """Note a line such as `Edges` or `Total 12` among the edges."""
        uses = Counter(cell for row in rows for cell in row.cells[:2])
        for row in rows:
            word = row.cells[0]
            is_apart = len(row.cells) == 1 or (len(row.cells) == 2 and row.cells[1].isdigit())
            if is_apart and headings.is_title(word) and (uses[word] == 1 or len(row.cells) == 2):
                self.graph.remark(
                    "read {} as a vertex; start the line with # if it is a heading", show(word), row.line
                )
