"""The XDSL files of GeNIe and SMILE. Vertices are named by the ids of the nodes."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.parsing import xmltree
from mecount.io.parsing.families import NOT_CHANCE
from mecount.io.parsing.source import Source


def read(source: Source) -> Iterator[MarkedGraph]:
    root = xmltree.parse(source, "smile")
    for dynamic in root.find("dynamic"):
        if dynamic.children:
            raise source.error("this network has arcs between time slices; save it unrolled", dynamic.line)
    if not root.find("nodes"):
        raise source.error("<smile> has no <nodes>", root.line)
    graph = GraphBuilder(source)
    nodes = [
        (xmltree.required(source, node, "id"), node)
        for group in root.find("nodes")
        for node in group.children
    ]
    for name, node in nodes:
        graph.declare(name, node.line)
        if node.tag in ("decision", "utility", "mau"):
            graph.remark(NOT_CHANCE, node.line, name)
    for name, node in nodes:
        for parents in node.find("parents"):
            for parent in parents.text.split():
                graph.join_declared(parent, name, parents.line)
    yield graph.finish()
