"""Reading a file in any format."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from mecount.errors import InputError, InputWarning
from mecount.formats.detection import FORMATS, find_reader
from mecount.formats.parsing.source import FilePath, Options, open_source
from mecount.graphs.skeleton import Skeleton

if TYPE_CHECKING:
    import networkx as nx


def read_graph(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    encoding: str | None = None,
) -> nx.Graph:
    """Read the skeleton of the one graph in a file. Vertex names are text.

    `format` overrides the format found from content and extension. `header` says whether an edge
    list or a matrix starts with column names. `columns` picks the two columns of an edge list
    that hold the ends, by name or by position from 1. `encoding` names the text encoding.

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
    skeletons = read_skeletons(path, Options(format, header, columns, encoding), notes.append)
    first = next(skeletons)
    if next(skeletons, None) is not None:
        raise InputError(f"{path}: the file holds several graphs; read them with read_graphs")
    return _deliver(first, notes)


def read_graphs(
    path: FilePath,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    encoding: str | None = None,
) -> Iterator[nx.Graph]:
    """Yield the skeleton of each graph in a file, in order. The arguments are those of `read_graph`.

    graph6 and sparse6 files are read a line at a time, so they may be of any length.
    """
    notes: list[str] = []
    for skeleton in read_skeletons(path, Options(format, header, columns, encoding), notes.append):
        yield _deliver(skeleton, notes)


def read_skeletons(path: FilePath, options: Options, report: Callable[[str], None]) -> Iterator[Skeleton]:
    """Yield at least one skeleton, or raise `InputError`."""
    if options.format is not None and options.format not in FORMATS:
        raise InputError(f"unknown format {options.format!r}; the formats are {', '.join(FORMATS)}")
    if options.columns is not None and (isinstance(options.columns, str) or len(options.columns) != 2):
        raise InputError("the columns must be two names or positions, such as from,to or 2,3")
    with open_source(path, options, report) as source:
        skeleton = None
        for skeleton in find_reader(source)(source):
            yield skeleton
        if skeleton is None:
            raise source.error("the file holds no graph")


def _deliver(skeleton: Skeleton, notes: list[str]) -> nx.Graph:
    import networkx as nx

    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=3)
    notes.clear()
    G = nx.Graph()
    G.add_nodes_from(skeleton.labels)
    G.add_edges_from((skeleton.labels[u], skeleton.labels[v]) for u, v in skeleton.edges)
    return G
