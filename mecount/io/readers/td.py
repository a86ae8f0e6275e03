"""Tree decompositions in the PACE .td format."""

from __future__ import annotations

from collections.abc import Iterable

from mecount.errors import InputError
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton
from mecount.io.origin import show
from mecount.io.parsing.source import Source
from mecount.io.readers.dimacs import COMMENTS


def read(source: Source, skeleton: Skeleton) -> TreeDecomposition:
    """A checked decomposition of the skeleton. Bags are known by number, so they may be equal or empty."""
    lines = source.lines(COMMENTS)
    first, line = next(lines, (1, ""))
    words = line.split()
    if len(words) != 5 or words[:2] != ["s", "td"]:
        raise source.error(f"expected 's td BAGS LARGEST VERTICES', found {show(line)}", first)
    count, largest, order = (source.integer(word, first) for word in words[2:])
    if order != len(skeleton):
        raise source.error(f"the decomposition is for {order} vertices; the graph has {len(skeleton)}", first)
    vertices, rule = _numbering(skeleton)
    bags, links = _bags_and_links(source, lines, count, vertices)
    try:
        decomposition = TreeDecomposition.from_tree(bags, links)
    except InputError as error:
        raise source.error(str(error)) from None
    try:
        decomposition.check(skeleton)
    except InputError as error:
        raise source.error(f"{error}{rule}") from None
    if bags and decomposition.width + 1 != largest:
        source.note(f"the largest bag holds {decomposition.width + 1} vertices, not {largest}", first)
    return decomposition


def _bags_and_links(
    source: Source, lines: Iterable[tuple[int, str]], count: int, vertices: list[int]
) -> tuple[list[frozenset[int]], list[tuple[int, int]]]:
    bags: dict[int, frozenset[int]] = {}
    links, line = [], 0

    def position(word: str, kind: str, most: int) -> int:
        if not 1 <= (found := source.integer(word, line)) <= most:
            raise source.error(f"there is no {kind} {found}: they run from 1 to {most}", line)
        return found - 1

    for line, text in lines:
        first, *rest = text.split()
        if first == "b" and rest:
            if (bag := position(rest[0], "bag", count)) in bags:
                raise source.error(f"bag {bag + 1} is given twice", line)
            bags[bag] = frozenset(vertices[position(word, "vertex", len(vertices))] for word in rest[1:])
        elif len(rest) == 1:
            links.append((position(first, "bag", count), position(rest[0], "bag", count)))
        else:
            raise source.error(f"expected a bag or a link between two bags, found {show(text)}", line)
    if len(bags) < count:
        raise source.error(f"{len(bags)} of {count} bags are given; is the file cut short?", line)
    return [bags[i] for i in range(count)], links


def _numbering(skeleton: Skeleton) -> tuple[list[int], str]:
    """The vertices that the numbers 1..n stand for, and the rule as the end of a message."""
    index = {str(name): v for v, name in enumerate(skeleton.labels)}
    for first, rule in (1, ""), (0, " (number k stands for the vertex named k - 1)"):
        names = [str(first + i) for i in range(len(skeleton))]
        if index.keys() == set(names):
            return [index[name] for name in names], rule
    return list(range(len(skeleton))), " (number k stands for the kth vertex to appear in the graph's file)"
