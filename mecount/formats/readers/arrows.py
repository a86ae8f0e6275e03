"""Edge lists drawn with arrows: `a -> b`, `a o-o b`, or chains such as `a -> b <- c`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from mecount.formats.parsing import cells, headers
from mecount.formats.parsing.builder import GraphBuilder
from mecount.formats.parsing.cells import Line
from mecount.formats.parsing.source import Source, show
from mecount.formats.readers import edgelist
from mecount.graphs.skeleton import Skeleton

_LIST_NUMBER = re.compile(r"\s*+\d++[.)]\s++(?=[\w\"'])")
_LAST_WORD = re.compile(r"[\s:,]([-+.\d][-+.\deE]*+|\[[^\[\]]*+\])$")


class _Chain(NamedTuple):
    line: int
    names: list[str]
    marks: list[str]


def read(source: Source, lines: Sequence[Line]) -> Skeleton:
    chains = [chain for line in _without_header(source, lines) for chain in _chains(source, line)]
    _drop_whole_weights(source, chains)
    graph = GraphBuilder(source)
    known = {name for chain in chains for name in chain.names}
    for line, names, marks in chains:
        for name in names:
            _check_name(source, name, line, known if marks else None)
            graph.add(name, line)
        for a, b, mark in zip(names, names[1:], marks, strict=False):
            graph.join(a, b, line, mark)
    return edgelist.finish(graph)


def _without_header(source: Source, lines: Sequence[Line]) -> Sequence[Line]:
    if source.options.header is not None or len(lines) < 2:
        return lines[bool(source.options.header) :]
    words = re.findall(r"\w+", lines[0].text)
    if len(words) > 3 or not headers.known_ends(words):
        return lines
    if any(word in words for line in lines[1:] for word in re.findall(r"\w+", line.text)):
        return lines
    source.note("skipped this line as a header; if it is an edge, pass --no-header", lines[0].number)
    return lines[1:]


def _chains(source: Source, line: Line) -> list[_Chain]:
    if numbered := _LIST_NUMBER.match(line.masked):
        line = line.part(numbered.end(), len(line.text))
    chains = []
    for statement in line.pieces(";"):
        statement = statement.part(0, len(statement.masked.rstrip().rstrip(",")))
        last = _LAST_WORD.search(statement.masked)
        if last and not last[1].isdigit() and (last[1][0] == "[" or cells.number(last[1]) is not None):
            before = statement.masked[: last.start()].rstrip(" \t:,")
            if any(mark.end() < len(before) for mark in list(cells.MARK.finditer(before))[-1:]):
                statement = statement.part(0, len(before))  # a weight, or attributes as in DOT
        parts = list(statement.pieces(",")) if statement.text.strip() else []
        for part in parts:
            names = [cells.unquote(piece.text) for piece in part.pieces(cells.MARK)]
            if len(names) == 1 and len(parts) > 1:
                raise source.error(f"{show(names[0])} has no arrow; write each edge in full", line.number)
            if "" in names:
                raise source.error("an arrow lacks one end; is the line cut short?", line.number)
            chains.append(_Chain(line.number, names, cells.MARK.findall(part.masked)))
    return chains


def _drop_whole_weights(source: Source, chains: Sequence[_Chain]) -> None:
    """In `a -> b 2`, the 2 is a weight if b is a vertex, and part of a name if other names end so."""

    def stem(name: str) -> str | None:
        words = name.rsplit(None, 1)
        numbered = len(words) == 2 and words[1].isdigit() and not isinstance(name, cells.Quoted)
        return cells.unquote(words[0].rstrip(":")) if numbered else None

    edges = [chain for chain in chains if chain.marks]
    others = {name for chain in edges for name in chain.names[:-1]}
    stems = [stem(chain.names[-1]) for chain in edges]
    if not any(stems) or any(map(stem, others)):
        return
    if not all(stems) or others.isdisjoint(stems):
        chain = next(chain for chain, found in zip(edges, stems, strict=True) if found)
        cause = f"{show(chain.names[-1])} may end in a weight; quote the name, or write the weight as 1.0"
        raise source.error(cause, chain.line)
    for chain, name in zip(edges, stems, strict=True):
        chain.names[-1] = name or ""


def _check_name(source: Source, name: str, line: int, known: set[str] | None) -> None:
    """Several words are one name only next to an arrow, and unless they start or end with a vertex."""
    cells.check_name(source, name, line)
    words = name.split()
    if isinstance(name, cells.Quoted):
        return
    if re.search(r"^[-<>{(]|[-<>}]$", name) or (len(words) > 1 and not (known and known.isdisjoint(words))):
        cause = f"{show(name)} may not be one name; put it in quotes if it is, or start a title with #"
        raise source.error(cause, line)
