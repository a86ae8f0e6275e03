"""A vector of edges as R prints it, such as `[1] "a --> b" "c --> b"`, or `[1] a->b c->b` for igraph."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import values
from mecount.io.builder import GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source

_BARE_ITEM = re.compile(rf"\S+?\s*+(?:{values.MARK.pattern})\s*+\S++|\S++")


def read(source: Source) -> Iterator[MarkedGraph]:
    graph, count = GraphBuilder(source), 0
    for line, text in source.lines(("#",)):
        index, _, rest = text.partition(" ")
        if index != f"[{count + 1}]" or len(rest) > values.LONGEST_EDGE:
            raise source.error(f"expected a line of the vector that starts with [{count + 1}]", line)
        for item in re.findall(r'"[^"]*+"|\S++', rest) if '"' in rest else _BARE_ITEM.findall(rest):
            count += 1
            if item.count('"') == 1 or not (edge := values.split_edge(item.strip('"'))):
                raise source.error(f"expected an edge such as 'a --> b', found {show(item)}", line)
            graph.join(edge[0], edge[2], line, edge[1], graph.frequency(item, edge[1], line))
    yield graph.finish()
