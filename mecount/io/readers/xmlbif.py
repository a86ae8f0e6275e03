"""XMLBIF, the XML form of the Bayesian Interchange Format."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.parsing import xmltree
from mecount.io.parsing.families import NOT_CHANCE
from mecount.io.parsing.source import Source


def read(source: Source) -> Iterator[MarkedGraph]:
    for network in xmltree.parse(source, "bif").find("network"):
        graph = GraphBuilder(source)
        for variable in network.find("variable"):
            name = _only_text(source, variable, "name")
            graph.declare(name, variable.line)
            if variable.attributes.get("TYPE") in ("decision", "utility"):
                graph.remark(NOT_CHANCE, variable.line, name)
        for definition in network.find("definition", "probability"):  # the latter up to version 0.2
            child = _only_text(source, definition, "for")
            graph.check_declared(child, definition.line)
            for parent in definition.find("given"):
                graph.join_declared(parent.text, child, parent.line)
        yield graph.finish()


def _only_text(source: Source, element: xmltree.Element, tag: str) -> str:
    found = element.find(tag)
    if len(found) != 1:
        raise source.error(
            f"<{element.tag.upper()}> needs one <{tag.upper()}>, not {len(found)}", element.line
        )
    return found[0].text
