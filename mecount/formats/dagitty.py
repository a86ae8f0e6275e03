"""dagitty's model syntax: DOT with more edge marks and fewer keywords."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.formats.dot import DotParser
from mecount.formats.source import Source
from mecount.graphs.skeleton import Skeleton


class _DagittyParser(DotParser):
    kinds = ("dag", "pdag", "mag", "pag", "graph", "digraph")
    defaults = ("graph",)
    separators = (";", ",")


def read(source: Source) -> Iterator[Skeleton]:
    return _DagittyParser.read(source)
