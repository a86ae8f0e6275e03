"""Reading a file in any format."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from mecount.errors import InputError, TooLargeError
from mecount.graphs.skeleton import MarkedGraph
from mecount.io.conversion import to_networkx
from mecount.io.detection import find_reader
from mecount.io.origin import Options, warn
from mecount.io.parsing.source import FilePath, open_source
from mecount.io.readers import FORMATS

if TYPE_CHECKING:
    import networkx as nx


class Reading(NamedTuple):
    """A graph, with arcs if the options asked for them, and how its file was understood."""

    graph: MarkedGraph
    facts: dict[str, Any]


def read_graph(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    encoding: str | None = None,
    threshold: float | None = None,
    select: str | None = None,
    directed: bool = False,
) -> nx.Graph:
    """Read the skeleton of the one graph in a file. Vertex names are text.

    `format` overrides the format found from content and extension. `header` says whether an edge
    list or a matrix starts with column names. `columns` picks the two columns of an edge list
    that hold the ends, by name or by position from 1, and may add a third for the weight. `encoding`
    names the text encoding. `threshold` keeps the edges whose weight is at least that in size. `select`
    names a sheet, an array or a JSON key, or rows by "COLUMN=VALUE". With `directed`, the result is a
    `DiGraph` in which an undirected edge has both arcs.

    Raises `InputError` if the file is damaged, ambiguous or holds several graphs. Whatever is
    left aside, such as a self-loop, is reported as an `InputWarning`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "model.txt")
    ...     _ = path.write_text("dag { rain -> wet <- sprinkler }")
    ...     list(read_graph(path).edges)
    [('rain', 'wet'), ('wet', 'sprinkler')]
    """
    notes: list[str] = []
    options = Options(format, header, columns, encoding, threshold, select, directed)
    first, *others = islice(read_all(path, options, notes.append), 2)
    if others:
        raise InputError(f"{path}: the file holds several graphs; read them with read_graphs")
    return _deliver(first, notes, directed)


def read_graphs(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    encoding: str | None = None,
    threshold: float | None = None,
    select: str | None = None,
    directed: bool = False,
) -> Iterator[nx.Graph]:
    """Yield the skeleton of each graph in a file, in order. The arguments are those of `read_graph`.

    graph6 and sparse6 files are read a line at a time, so they may be of any length.
    """
    notes: list[str] = []
    options = Options(format, header, columns, encoding, threshold, select, directed)
    for reading in read_all(path, options, notes.append):
        yield _deliver(reading, notes, directed)


def read_all(path: FilePath, options: Options, report: Callable[[str], None]) -> Iterator[Reading]:
    """Yield at least one graph, or raise `InputError`."""
    options.check(list(FORMATS))
    with open_source(path, options, report) as source:
        is_empty = True
        with suppress(MemoryError):  # the message waits until what was read has been freed
            for graph in find_reader(source)(source):
                source.check_selected()
                is_empty = False
                yield Reading(graph, dict(source.facts))
            if is_empty:
                raise source.error("the file holds no graph")
            return
        raise TooLargeError(
            f"{source.name}: reading it takes more memory than this process may use; "
            "raise that limit, or write the graph as an edge list, which takes the least"
        )


def _deliver(reading: Reading, notes: list[str], directed: bool) -> nx.Graph:
    for note in notes:
        warn(note)
    notes.clear()
    return to_networkx(reading.graph, directed)
