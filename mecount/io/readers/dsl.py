"""The .dsl files of early GeNIe and SMILE: nested blocks, in which each node lists its PARENTS."""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import limits
from mecount.io.builder import GraphBuilder
from mecount.io.parsing.families import NOT_CHANCE, take_name
from mecount.io.parsing.source import Source
from mecount.io.parsing.tokens import C_COMMENTS, STRING, Tokens

_OPAQUE = rf'{STRING}|".*|{C_COMMENTS}'  # a string that never ends takes the rest of the file
_DECISIONS_AND_UTILITIES = ("LIST", "TABLE", "MAU")

_Arc = tuple[str, str, int]  # parent, child, line


def read(source: Source) -> Iterator[MarkedGraph]:
    tokens = Tokens(source, rf'{STRING}|[^\s{{}}()|,;"=]++', rf"{C_COMMENTS}|^[#%][^\n]*+")
    while tokens.current:
        graph = GraphBuilder(source)
        tokens.expect("net")
        take_name(tokens)
        for parent, child, line in list(_block(tokens, graph, None, 1)):
            graph.join_declared(parent, child, line)
        yield graph.finish()


def _block(tokens: Tokens, graph: GraphBuilder, node: str | None, depth: int) -> Iterator[_Arc]:
    """The arcs in a network, a submodel or the block of a `node`."""
    if depth > limits.MAX_NESTING:
        raise tokens.error(limits.TOO_DEEP)
    tokens.expect("{")
    while not tokens.accept("}"):
        line, key = tokens.line, tokens.take().upper()
        if key in ("NODE", "SUBMODEL") and tokens.current != "=":
            name = " ".join(take_name(tokens))
            if key == "NODE":
                graph.declare(name, line)
            yield from _block(tokens, graph, name if key == "NODE" else None, depth + 1)
            continue
        tokens.expect("=")
        if key == "PARENTS" and node:
            tokens.expect("(")
            while tokens.current != ")":
                if not (parent := " ".join(take_name(tokens))):
                    raise tokens.unexpected("the name of a parent")
                yield parent, node, line
                tokens.accept(",")
        elif key == "TYPE" and node and tokens.current.upper() in _DECISIONS_AND_UTILITIES:
            graph.remark(NOT_CHANCE, line, node)
        _skip_value(tokens)
    tokens.accept(";")


def _skip_value(tokens: Tokens) -> None:
    if tokens.current == "{":
        tokens.skip_block(_OPAQUE)
        tokens.accept(";")
        return
    while not tokens.accept(";"):
        if tokens.current in ("{", "}", "="):
            raise tokens.unexpected("';'")
        tokens.take()
