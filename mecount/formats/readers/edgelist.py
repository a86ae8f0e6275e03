"""Edge lists: an edge on each row, or one name for a vertex that may have no edges."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from mecount.formats.parsing import cells, headers
from mecount.formats.parsing.builder import GraphBuilder
from mecount.formats.parsing.cells import Row
from mecount.formats.parsing.source import Source, show
from mecount.graphs.skeleton import Skeleton

_LONGEST_COMPARED = 500  # normalising is quadratic in a run of accents


def read(source: Source, rows: Sequence[Row], separator: str) -> Skeleton:
    columns = headers.find_columns(source, rows, separator)
    graph = GraphBuilder(source)
    pairs = []
    weighted = False
    weightless = []
    for row in columns.body:
        a, b = _ends(source, row, columns)
        if not b:
            _add_lone_vertex(graph, a, row, separator, row is columns.body[-1])
            continue
        extras = [cell for i, cell in enumerate(row.cells) if i > min(columns.ends) and i not in columns.ends]
        graph.join(a, b, row.line, next(filter(cells.MARK.fullmatch, extras), ""))
        pairs.append((a, b))
        weight = next((value for cell in extras if (value := cells.entry(cell)) is not None), None)
        weighted = weighted or weight not in (None, 1)
        if weight == 0:
            weightless.append(row.line)
    if source.options.format is None and not (columns.named and pairs):
        _check_is_graph(source, pairs, columns.body[0].line)
    skeleton = finish(graph)
    if len(skeleton) > 2 and weighted and not source.options.columns and _is_complete(skeleton):
        # A melted matrix, or the strengths of all possible arcs.
        if weightless:
            raise source.error(
                "every pair of vertices is listed, some with the weight 0; "
                "delete the rows that are not edges, or pass --columns to keep them all",
                weightless[0],
            )
        if len(skeleton) > 3:
            source.note("every pair of vertices is listed, and is an edge whatever its weight")
    if weightless:
        source.note(f"kept {len(weightless):,} of the edges although the weight is 0", weightless[0])
    return skeleton


def finish(graph: GraphBuilder) -> Skeleton:
    """The skeleton, with a note on names that may be one name typed in two ways."""
    spellings: dict[str, str] = {}
    for name in graph.index:
        if len(name) > _LONGEST_COMPARED:
            continue
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        other = spellings.setdefault(plain.removesuffix(".0").removesuffix("."), name)
        if other != name:
            graph.remark("read {} as two vertices", f"{show(other)} and {show(name)}", 0)
    return graph.finish()


def _is_complete(skeleton: Skeleton) -> bool:
    return all(len(row) == len(skeleton) - 1 for row in skeleton.neighbours)


def _ends(source: Source, row: Row, columns: headers.Columns) -> tuple[str, str]:
    """The names in a row. The second is empty if the row declares a vertex."""
    if len(row.cells) > columns.width:
        cause = f"this row has {len(row.cells)} cells, not {columns.width}; quote names that hold a separator"
        raise source.error(cause, row.line)
    a, b = (row.cells[i] if i < len(row.cells) else "" for i in sorted(columns.ends))
    for name in filter(None, (a, b)):
        cells.check_name(source, name, row.line)
    if not a or (not b and len(row.cells) > 1):
        raise source.error("an end of the edge is missing; is the line cut short?", row.line)
    return a, b


def _add_lone_vertex(graph: GraphBuilder, name: str, row: Row, separator: str, is_last: bool) -> None:
    source = graph.source
    if not isinstance(name, cells.Quoted) and (re.search(r"[\s,;|]", name) or cells.MARK.search(name)):
        raise source.error(
            f"{show(name)} lacks the separator of the other lines; "
            "put it in quotes if it is one name, or start it with # if it is a title",
            row.line,
        )
    unended = is_last and source.text.endswith(name)
    if unended and any(known.startswith(name) for known in graph.index):
        cause = f"the file stops after {show(name)} and seems cut short; if that is a vertex, end the line"
        raise source.error(cause, row.line)
    if separator != cells.SPACES or (unended and graph.index):
        graph.remark("read {} as a vertex, since the row has no second name", show(name), row.line)
    graph.add(name, row.line)


def _check_is_graph(source: Source, pairs: Sequence[tuple[str, str]], line: int) -> None:
    """Refuse a table that only has the shape of an edge list."""
    if pairs:
        sign = _sign_of_data(pairs)
        cause = sign and f"{sign}: this looks like a data table, not a graph"
    else:
        plain = all(re.fullmatch(r"[\w.]+", text) for _, text in source.lines(("#",)))
        meant = plain and source.extension in (".edges", ".edgelist")
        cause = None if meant else "no line holds an edge, and the file is in no other known format"
    if cause:
        raise source.error(f"{cause}; if it is an edge list, pass --format edgelist", line)


def _sign_of_data(pairs: Sequence[tuple[str, str]]) -> str | None:
    headed = len(pairs) > 1 and not any(name in pairs[0] for pair in pairs[1:] for name in pair)
    body = pairs[headed:]  # without what may be the names of two variables
    firsts, seconds = ([cells.number(name) for name in column] for column in zip(*body, strict=True))
    for column, other in (firsts, seconds), (seconds, firsts):
        if 2 * sum(bool(value and value % 1) for value in column) > len(body):
            return "a column holds measurements"
        if len(body) > 2 and None not in column and set(other) == {None}:
            return "one column holds names and the other numbers"
    repeats = len(body) - len(set(body))
    loops = sum(a == b for a, b in set(body))
    if (len(body) >= 8 and 2 * repeats > len(body)) or (headed and 3 <= repeats + loops > len(body) / 2):
        return "the same few values come again and again"
    return None
