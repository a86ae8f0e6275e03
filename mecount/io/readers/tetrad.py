"""The text that Tetrad and causal-learn print for a graph, and Tetrad's XML, which holds the same edges."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source

Lines = Sequence[tuple[int, str]]

MARK = re.compile(r"(?<!\S)(?:[-<o]-[->o]|\.\.\.)(?!\S)")
_NODES = re.compile(r"Graph Nodes:", re.IGNORECASE)
_EDGES = re.compile(r"Graph Edges:", re.IGNORECASE)
_TRIPLES = ("ambiguities", "underlines", "dottedunderlines")
_NUMBER = re.compile(r"(\d{1,9})\.\s++")
_LATER_SECTION = re.compile(r"(?:Graph (?:Node )?Attributes|Ambiguous triples)|.*:$|[-=]{4,}$", re.IGNORECASE)


def read(source: Source) -> Iterator[MarkedGraph]:
    """Whatever comes before the first graph, such as the report of causal-cmd, is passed over."""
    if re.match(r"\s*+<[?!a-zA-Z]", source.text):
        yield _of_xml(source)
        return
    lines = list(source.lines())
    starts = [i for i, (_, line) in enumerate(lines) if _NODES.match(line)]
    if not starts:
        raise source.error("expected the line 'Graph Nodes:' of a Tetrad graph", lines[0][0])
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        yield _skeleton(source, lines[start:end])


def _of_xml(source: Source) -> MarkedGraph:
    from mecount.io.parsing import xmltree

    root = xmltree.parse(source, "graph")
    if not root.find("variables") or not root.find("edges"):
        raise source.error("expected the <variables> and <edges> of a Tetrad graph", root.line)
    graph = GraphBuilder(source)
    edges = []
    for group in root.children:
        for item in group.children if group.tag in ("variables", "edges") else ():
            if item.tag != group.tag.removesuffix("s") or not item.text:
                raise source.error(f"expected a <{group.tag.removesuffix('s')}> with text in it", item.line)
            if group.tag == "edges":
                edges.append((item.line, " ".join(item.text.split())))
            else:
                graph.declare(" ".join(item.text.split()), item.line)
        if group.tag not in ("variables", "edges", *_TRIPLES):
            graph.remark("skipped the element {}", group.line, group.tag)
    _join_edges(graph, edges)
    return graph.finish()


def _skeleton(source: Source, lines: Lines) -> MarkedGraph:
    middle = next((i for i, (_, line) in enumerate(lines) if _EDGES.match(line)), None)
    if middle is None:
        raise source.error("'Graph Edges:' does not follow the nodes; is the file cut short?", lines[-1][0])
    nodes, edges = (
        [(part[0][0], part[0][1].partition(":")[2].strip()), *part[1:]]  # text may follow a heading
        for part in (lines[:middle], lines[middle:])
    )
    graph = GraphBuilder(source)
    separator = next((mark for mark in ";," if any(mark in line for _, line in nodes)), None)
    for number, line in nodes:
        for name in filter(None, map(str.strip, line.split(separator))):
            graph.declare(" ".join(name.split()), number)
    _join_edges(graph, edges)
    return graph.finish().renamed(_bare(graph, name) for name in graph.index)


def _bare(graph: GraphBuilder, name: str) -> str:
    """Tetrad brackets a latent or selection variable in the list of nodes, but not in the edges."""
    inner = name[1:-1]
    return inner if inner and name in (f"({inner})", f"[{inner}]") and inner not in graph.index else name


def _join_edges(graph: GraphBuilder, lines: Lines) -> None:
    declared = {_bare(graph, name): name for name in graph.index} | {name: name for name in graph.index}
    lengths = sorted({len(name.split()) for name in declared}, reverse=True)
    for number, mark in _edge_lines(graph, lines):
        first, words = " ".join(mark.string[: mark.start()].split()), mark.string[mark.end() :].split()
        if not first or not words:
            raise graph.origin.error("an end of the edge is missing; is the line cut short?", number)
        # Properties such as `dd nl`, and bootstrap frequencies in brackets, may follow the name.
        candidates = (" ".join(words[:length]) for length in lengths if length <= len(words))
        second = next(filter(declared.__contains__, candidates), words[0])
        if MARK.search(" ".join(words)[len(second) :].partition("[")[0]):
            raise graph.origin.error("a line holds one edge, and this one holds more", number)
        weight = graph.frequency(mark.string, mark[0], number)
        graph.join_declared(declared.get(first, first), declared.get(second, second), number, mark[0], weight)


def _edge_lines(graph: GraphBuilder, lines: Lines) -> Iterator[tuple[int, re.Match[str]]]:
    """The mark in each line of the section of edges, whose number is taken off."""
    previous, ended = 0, False
    for number, line in (each for each in lines if each[1] and not each[1].startswith(("#", "//"))):
        numbered = _NUMBER.match(line)
        mark = MARK.search(line[numbered.end() :] if numbered else line)
        ended = ended or (not mark and bool(_LATER_SECTION.match(line)))
        if ended and mark and numbered:
            raise graph.origin.error("this edge stands outside the section 'Graph Edges:'", number)
        if ended and mark:
            graph.remark("skipped {}, which follows the section of edges", number, line)
        elif mark:
            if numbered and int(numbered[1]) > previous + 1:
                graph.remark("the numbers of the edges skip {}; is a line lost?", number, previous + 1)
            previous = int(numbered[1]) if numbered else previous
            yield number, mark
        elif not ended:
            raise graph.origin.error(f"expected an edge such as '1. A --> B', found {show(line)}", number)
