"""Tree decompositions in the PACE .td format."""

from __future__ import annotations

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

    def positions(words: list[str], kind: str, most: int, line: int) -> list[int]:
        numbers = [source.integer(word, line) for word in words]
        for found in numbers:
            if not 1 <= found <= most:
                raise source.error(f"there is no {kind} {found}: they run from 1 to {most}", line)
        return [found - 1 for found in numbers]

    bags: dict[int, frozenset[int]] = {}
    links = []
    number = first
    for number, line in lines:
        words = line.split()
        if words[0] == "b" and len(words) > 1:
            [bag] = positions(words[1:2], "bag", count, number)
            if bag in bags:
                raise source.error(f"bag {bag + 1} is given twice", number)
            bags[bag] = frozenset(vertices[i] for i in positions(words[2:], "vertex", order, number))
        elif len(words) == 2:
            a, b = positions(words, "bag", count, number)
            links.append((a, b))
        else:
            raise source.error(f"expected a bag or a link between two bags, found {show(line)}", number)
    if len(bags) < count:
        raise source.error(f"{len(bags)} of {count} bags are given; is the file cut short?", number)
    try:
        decomposition = TreeDecomposition.from_tree([bags[i] for i in range(count)], links)
    except InputError as error:
        raise source.error(str(error)) from None
    try:
        decomposition.check(skeleton)
    except InputError as error:
        raise source.error(f"{error}{rule}") from None
    if bags and decomposition.width + 1 != largest:
        source.note(f"the largest bag holds {decomposition.width + 1} vertices, not {largest}", first)
    return decomposition


def _numbering(skeleton: Skeleton) -> tuple[list[int], str]:
    """The vertices that the numbers 1..n stand for, and the rule as the end of a message."""
    index = {str(name): v for v, name in enumerate(skeleton.labels)}
    for first, rule in (1, ""), (0, " (number k stands for the vertex named k - 1)"):
        names = [str(first + i) for i in range(len(skeleton))]
        if index.keys() == set(names):
            return [index[name] for name in names], rule
    return list(range(len(skeleton))), " (number k stands for the kth vertex to appear in the graph's file)"
