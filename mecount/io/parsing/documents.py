"""What JSON and printed Python share: a file is one graph, several, or the rows of one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.objects import containers, node_link
from mecount.io.parsing.source import Source


def read_documents(source: Source, documents: Iterator[tuple[int, Any]]) -> Iterator[MarkedGraph]:
    """`documents` are the top-level values, each with the line that it starts on."""
    for line, first in documents:
        if _is_row(first) and (others := [document for _, document in documents]):
            yield containers.skeleton(source, [first, *others], line)
            return
        for start, document in chain([(line, first)], documents):
            is_several = isinstance(document, list) and document and all(map(node_link.recognise, document))
            for data in document if is_several else [[document] if _is_pair(document) else document]:
                source.facts.pop("selected", None)
                yield containers.skeleton(source, data, start)


def _is_row(document: Any) -> bool:
    """Whether this is one edge or one row of a matrix, as JSON lines hold them."""
    if isinstance(document, Mapping):
        return node_link.lists_neighbours([document]) or not any(
            isinstance(item, list | dict) for item in document.values()
        )
    return isinstance(document, list | tuple) and not any(
        isinstance(item, list | tuple | dict) for item in document[:1]
    )


def _is_pair(document: Any) -> bool:
    return isinstance(document, tuple) and _is_row(document)
