"""What JSON and printed Python share: a file is one graph, several, or the rows of one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.containers import node_link, shapes
from mecount.io.containers.links import is_container
from mecount.io.parsing.source import Source


def read_documents(source: Source, documents: Iterator[tuple[int, Any]]) -> Iterator[MarkedGraph]:
    """`documents` are the top-level values, each with the line that it starts on."""
    for line, first in documents:
        source.line = line
        if _is_row(first) and (others := [document for _, document in documents]):
            yield shapes.read(source, [first, *others])
            return
        for start, document in chain([(line, first)], documents):
            is_several = isinstance(document, list) and document and all(map(node_link.recognise, document))
            is_pair = isinstance(document, tuple) and _is_row(document)
            for data in document if is_several else [[document] if is_pair else document]:
                source.line, source.selection, source.part = start, source.options.select, ""
                yield shapes.read(source, data)


def _is_row(document: Any) -> bool:
    """Whether this is one edge or one row of a matrix, as JSON lines hold them."""
    if isinstance(document, Mapping):
        return node_link.lists_neighbours([document]) or not any(map(is_container, document.values()))
    return isinstance(document, list | tuple) and not any(map(is_container, document[:1]))
