"""DIMACS .col and PACE .gr: a line `p kind vertices edges`, then edges on the vertices 1..n."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source

COMMENTS = ("c", "#", "%")
# Other problems share the first line, and their later lines are not edges.
_GRAPH_PROBLEMS = ("tw", "edge", "edges", "col", "clq", "td", "tdp", "tww", "cep", "ds", "vc", "sp")


def read(source: Source) -> Iterator[MarkedGraph]:
    lines = source.lines(COMMENTS)
    first, line = next(lines, (1, ""))
    words = line.lower().split()
    if len(words) == 2 and words[0].isdigit():  # the sizes alone, as CliquePicking has them
        words = ["p", "tw", *words]
    if len(words) != 4 or words[0] != "p" or words[1] not in _GRAPH_PROBLEMS:
        raise source.error(f"expected 'p tw VERTICES EDGES' or 'p edge ...', found {show(line)}", first)
    order, size = (source.integer(word, first) for word in words[2:])
    graph = GraphBuilder(source)
    graph.check_room_for_edges(size, first)
    graph.declare_numbered(order, first)
    listed, number = 0, first
    for number, line in lines:
        words = line.split()
        if words[0] == "n":  # the weight of a vertex
            continue
        ends = words[1:] if words[0] in ("e", "a") else words
        if len(ends) != 2 and not (len(ends) == 3 and len(words) == 4):
            raise source.error(f"expected an edge of two vertices, found {show(line)}", number)
        u, v = (source.integer(word, number) for word in ends[:2])
        if not (1 <= u <= order and 1 <= v <= order):
            raise source.error(f"the edge {u} {v} leaves the declared vertices 1 to {order}", number)
        graph.join(str(u), str(v), number, "" if words[0] == "a" else UNDIRECTED)
        listed += 1
    found = graph.finish()
    # Some files count an edge once and list it both ways.
    if size != listed and size != found.skeleton.edge_count:
        hint = "; is the file cut short?" if listed < size else ""
        raise source.error(f"line {first} declares {size} edges, but {listed} are listed{hint}", number)
    yield found
