"""dagitty's model syntax: DOT with more edge marks and fewer keywords."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.parsing.source import Source
from mecount.io.readers.dot import DotParser


class _DagittyParser(DotParser):
    kinds = ("dag", "pdag", "mag", "pag", "graph", "digraph")
    separators = (";", ",")

    def keyword(self) -> str | None:
        return "graph" if self.tokens.current == "graph" else None

    def vertices(self, first: str) -> list[str]:
        return [first]


def read(source: Source) -> Iterator[MarkedGraph]:
    return _DagittyParser.read(source)
