"""Hugin's NET language. Attributes and tables are passed over unread."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.parsing.families import NOT_CHANCE, join_families, take_family, take_name
from mecount.io.parsing.source import Source
from mecount.io.parsing.tokens import STRING, Tokens

_COMMENT = r"%[^\n]*+"
_OPAQUE = rf'{STRING}|".*|{_COMMENT}'  # a string that never ends takes the rest of the file


def read(source: Source) -> Iterator[MarkedGraph]:
    tokens = Tokens(source, rf'{STRING}|[^\s{{}}()|,;"%=]++', rf"{_COMMENT}|^(?:#|//)[^\n]*+")
    while tokens.current:
        in_class = tokens.accept("class")
        if in_class:
            take_name(tokens)
            tokens.expect("{")
        yield _network(tokens, in_class)


def _network(tokens: Tokens, in_class: bool) -> MarkedGraph:
    graph = GraphBuilder(tokens.source)
    families = []
    chance = []
    while not (tokens.accept("}") if in_class else not tokens.current):
        line = tokens.line
        tokens.accept("discrete", "continuous")
        kind = tokens.current.lower()
        if tokens.accept("node", "decision", "utility", "function"):
            name = " ".join(take_name(tokens))
            graph.declare(name, line)
            if kind == "node":
                chance.append(name)
            elif kind != "function":
                graph.remark(NOT_CHANCE, line, name)
        elif tokens.accept("potential"):
            families.append(take_family(tokens))
        elif kind in ("instance", "temporal"):
            raise tokens.error("this network holds instances or time slices; save it unfolded")
        elif in_class:
            tokens.take()
            tokens.expect("=")
            while tokens.take() != ";":
                pass
            continue
        elif graph.index or not tokens.accept("net"):
            raise tokens.unexpected("a Hugin node or potential")
        tokens.skip_block(_OPAQUE)
    join_families(tokens.source, graph, families, chance, "potential")
    return graph.finish()
