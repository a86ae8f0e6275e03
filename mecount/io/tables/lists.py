"""Cells that hold several vertices, as a column of parents does."""

from __future__ import annotations

import re
from collections.abc import Set

from mecount.io.builder import GraphBuilder
from mecount.io.origin import show
from mecount.io.values import MISSING

_BRACKETED = re.compile(r"(?:c|list|set|frozenset)?(?:\((.*)\)|\[(.*)\]|\{(.*)\})", re.DOTALL)
_ITEM = re.compile(r"""\s*+(?:'([^']*+)'|"([^"]*+)"|((?:[^,;|(]|\([^()]*+\)|\()++))""")
_SEVERAL = re.compile(r"[,;|]")
_AS_ONE = "read {} as one vertex; pass --format adjlist if it lists several"
_NONE = (*MISSING, "-", "character(0)", "∅")


def split(cell: str, known: Set[str]) -> list[str]:
    """The names in a cell. `known` are surely vertices, and settle what a space or a sign means.

    >>> split("['a', 'b c']", set()), split("a b", {"a"}), split("a b", {"c"}), split("NA", set())
    (['a', 'b c'], ['a', 'b'], ['a b'], [])
    """
    if cell in known:
        return [cell]
    for _ in range(2):  # frozenset({...})
        if inner := _BRACKETED.fullmatch(cell):
            cell = inner[inner.lastindex or 0]
    if cell.lower() in _NONE:
        return []
    names = []
    for single, double, bare in _ITEM.findall(cell):
        pieces = re.split(r"[\s+:&/]+", bare.strip())
        is_several = bare.strip() not in known and not known.isdisjoint(pieces)
        names += pieces if is_several else [single or double or bare.strip()]
    return list(filter(None, names))


def check_single(graph: GraphBuilder) -> None:
    """Refuse a name that is made of other names, since its cell is more likely a list."""
    for name in graph.index:
        if " " in name and len(name) < 1000 and all(word in graph.index for word in name.split()):
            graph.remark(_AS_ONE, show(name), 0)
    suspects = [name for name in graph.index if len(name) < 1000 and _SEVERAL.search(name)]
    if 2 * len(suspects) > len(graph.index) + 1:  # then this is how the vertices are called
        return
    advice = "pass --format adjlist if it lists several, or --format edgelist if it is one"
    for name in suspects:
        parts = split(name, frozenset())
        if len(parts) > 1 and any(part in graph.index for part in parts):
            raise graph.origin.error(f"the cell {show(name)} holds the name of another vertex; {advice}")
        if len(parts) > 1 and all(map(str.isidentifier, parts)):
            graph.remark(_AS_ONE, show(name), 0)
