"""Networks of the UAI competitions, on the variables 0..n-1. Tables are only counted, to show a cut."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import UNDIRECTED, GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source


def read(source: Source) -> Iterator[MarkedGraph]:
    words = ((line, word) for line, text in source.lines() for word in text.partition("#")[0].split())
    line, kind = next(words, (1, ""))
    if kind.upper() not in ("BAYES", "MARKOV"):
        raise source.error(f"expected BAYES or MARKOV, found {show(kind)}", line)

    def integer() -> int:
        nonlocal line
        line, word = next(words, (line, ""))
        if not word:
            raise source.error("expected a number, but the file ends; is it cut short?", line)
        return source.integer(word, line)

    graph = GraphBuilder(source)
    graph.declare_numbered(integer(), line, first=0)
    for _ in graph.index:
        integer()  # the number of states
    scopes = []
    listed = 0
    for _ in range(integer()):
        listed += (size := integer()) or 1
        graph.check_room_for_edges(listed // 2, line)
        scopes.append(([str(integer()) for _ in range(size)], line))
    for _ in scopes:
        size = integer()
        if sum(1 for _ in islice(words, size)) < size:
            raise source.error("the file ends within a table; is it cut short?", line)
    for line, word in islice(words, 1):
        raise source.error(f"{show(word)} follows the last table", line)
    (_join_parents if kind.upper() == "BAYES" else _join_factors)(graph, scopes)
    yield graph.finish()


def _join_parents(graph: GraphBuilder, scopes: list[tuple[list[str], int]]) -> None:
    """The child ends its scope, but some writers put it first. Only one way gives each variable a table."""
    for end in -1, 0:
        if sorted(scope[end] if scope else "" for scope, _ in scopes) == sorted(graph.index):
            for scope, line in scopes:
                child = scope.pop(end)
                for parent in scope:
                    graph.join_declared(parent, child, line)
            return
    raise graph.origin.error("in a BAYES network, each variable is the last of exactly one scope")


def _join_factors(graph: GraphBuilder, scopes: list[tuple[list[str], int]]) -> None:
    for scope, line in scopes:
        graph.check_room_for_edges(len(scope) * (len(scope) - 1) // 2, line)
        for name in scope:
            graph.check_declared(name, line)
        if len(scope) > 2:
            graph.remark("joined all variables of the MARKOV factor {} to one another", line, " ".join(scope))
        for a, b in combinations(scope, 2):
            graph.join(a, b, line, UNDIRECTED)
