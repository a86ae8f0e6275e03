"""The Trivial Graph Format: `id label` for each vertex, a line `#`, and `id id label` for each edge."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.values import number

_DIVIDER = re.compile(r"^[ \t]*+#[ \t]*+$", re.MULTILINE)


def recognise(source: Source) -> bool:
    """Tell the dividing line from an empty comment in an edge list."""
    if "#" not in source.text or not _DIVIDER.search(source.text):
        return False
    labels: dict[str, str] = {}
    lines = source.lines()
    for _, line in lines:
        if line == "#" and labels:
            break
        name, *label = line.split(None, 1)
        if name in labels:
            return False
        if not name.startswith("#"):
            labels[name] = "".join(label)
    else:
        return False
    is_numbered = all(map(str.isdigit, labels))
    has_words = is_numbered and any(label and number(label.split()[0]) is None for label in labels.values())
    edges = 0
    for _, line in lines:
        ends = line.split()[:2]
        if not line.startswith("#") and not all(
            end in labels or (has_words and end.isdigit()) for end in ends
        ):
            return False
        edges += not line.startswith("#")
    if not has_words and edges and any(label.split()[0] in labels for label in labels.values() if label):
        raise source.error(
            "this may be TGF, or an edge list with a comment; pass --format tgf or --format edgelist"
        )
    return has_words or edges > 0


def read(source: Source) -> Iterator[MarkedGraph]:
    graph = GraphBuilder(source)
    labels: dict[str, str] = {}
    in_edges, position = False, 1
    for position, line in source.lines():
        words = line.split(None, 2 if in_edges else 1)
        if line.startswith("#"):
            in_edges = in_edges or (line == "#" and bool(labels))
        elif not in_edges:
            graph.declare(words[0], position)
            labels[words[0]] = words[-1].strip('"')
        elif len(words) < 2:
            raise source.error(f"expected the ids of two vertices, found {show(line)}", position)
        else:
            graph.join_declared(words[0], words[1], position, weight=number("".join(words[2:])))
    if not in_edges:
        raise source.error("the line # that ends the vertices is missing; is the file cut short?", position)
    yield graph.finish(labels)
