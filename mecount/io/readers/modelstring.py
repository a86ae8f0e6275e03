"""bnlearn's model strings, such as `[A][B][C|A:B]`: bare, in quotes, or as R prints them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.builder import GraphBuilder
from mecount.io.origin import show
from mecount.io.parsing.source import Source

_FAMILY = re.compile(r"\s*+\[([^\[\]|]++)(?:\|([^\[\]|]++))?\]")
_Entry = tuple[int, str, list[str]]  # line, vertex, parents


def read(source: Source) -> Iterator[MarkedGraph]:
    """One model may run over several lines. Lines that each hold the same vertices are a model each."""
    texts = list(source.lines(("#",)))
    # bnlearn prints the sizes of a network, and how it was learned, below the model.
    end = next((i for i, (_, line) in enumerate(texts) if re.fullmatch(r"nodes:\s+\d+", line)), len(texts))
    for number, line in texts[end:]:
        if line.startswith("["):
            raise source.error("a second printed network begins here; give each a file of its own", number)
    lines = [_families(source, number, line) for number, line in texts[:end]]
    vertices = {frozenset(name for _, name, _ in families) for families in lines}
    if len(vertices) > 1:
        lines = [[family for families in lines for family in families]]
    for families in lines:
        yield _skeleton(source, families)


def _families(source: Source, number: int, line: str) -> list[_Entry]:
    if quoted := re.fullmatch(r"""(?:\[\d++\]\s++)?(["'])(.*)\1""", line):
        line = quoted[2].strip()
    families = []
    position = 0
    while position < len(line):
        match = _FAMILY.match(line, position)
        if match is None:
            cause = f"expected [vertex] or [vertex|parent:parent], found {show(line[position:])}"
            raise source.error(f"{cause}; is the model string cut short?", number)
        parents = [name.strip() for name in match[2].split(":")] if match[2] else []
        families.append((number, match[1].strip(), parents))
        position = match.end()
    return families


def _skeleton(source: Source, families: Sequence[_Entry]) -> MarkedGraph:
    graph = GraphBuilder(source)
    for line, name, _ in families:
        graph.declare(name, line)
    for line, name, parents in families:
        for parent in parents:
            graph.join_declared(parent, name, line)
    return graph.finish()
