"""A class or a skeleton as text. Classes in one format can be joined, and `read_graphs` reads them back."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from mecount.errors import InputError
from mecount.graphs.skeleton import Node, Skeleton
from mecount.io.parsing import decoding
from mecount.io.readers import PLAIN_EDGE_LIST, tetrad
from mecount.io.values import compose

Pairs = Iterable[tuple[Node, Node]]


def write_jsonl(vertices: Sequence[Node], arcs: Pairs, edges: Pairs) -> str:
    """
    >>> print(write_jsonl("abc", [("a", "b")], [("b", "c")]), end="")
    {"vertices": ["a", "b", "c"], "directed": [["a", "b"]], "undirected": [["b", "c"]]}
    """
    names = _names(vertices, "JSON", lambda name: not re.search("[\ud800-\udfff]", name))
    directed, undirected = ([[names[a], names[b]] for a, b in pairs] for pairs in (arcs, edges))
    return (
        json.dumps({"vertices": list(names.values()), "directed": directed, "undirected": undirected}) + "\n"
    )


def write_tetrad(vertices: Sequence[Node], arcs: Pairs, edges: Pairs) -> str:
    names = _names(vertices, "Tetrad text", _fits_tetrad)
    marked = [
        f"{names[a]} {mark} {names[b]}" for mark, pairs in (("-->", arcs), ("---", edges)) for a, b in pairs
    ]
    listed = "".join(f"{number}. {edge}\n" for number, edge in enumerate(marked, 1))
    return f"Graph Nodes:\n{';'.join(names.values())}\n\nGraph Edges:\n{listed}\n"


def write_dot(vertices: Sequence[Node], arcs: Pairs, edges: Pairs) -> str:
    names = _names(vertices, "DOT", _is_plain_text)
    quoted = {v: '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"' for v, name in names.items()}
    statements = [
        *quoted.values(),
        *(f"{quoted[a]} -> {quoted[b]}" for a, b in arcs),
        *(f"{quoted[a]} -> {quoted[b]} [dir=none]" for a, b in edges),
    ]
    return "digraph {\n" + "".join(f"  {statement};\n" for statement in statements) + "}\n"


def write_edge_list(skeleton: Skeleton) -> Iterator[str]:
    """The lines of a plain edge list. The first one spares a reader all guessing."""
    names = _names(skeleton.labels, "an edge list", _fits_edge_list).values()
    words = [
        name
        if re.fullmatch(r"\w+(?:[.-]\w+)*", name) and name != "x-x"
        else '"' + name.replace('"', '""') + '"'
        for name in names
    ]
    yield f"{PLAIN_EDGE_LIST}\n"
    yield from (f"{words[u]} {words[v]}\n" for u, v in skeleton.iter_edges())
    yield from (f"{word}\n" for word, row in zip(words, skeleton.neighbours, strict=True) if not row)


WRITERS: dict[str, Callable[[Sequence[Node], Pairs, Pairs], str]] = {
    "jsonl": write_jsonl,
    "tetrad": write_tetrad,
    "dot": write_dot,
}


def _names(vertices: Sequence[Node], format: str, fits: Callable[[str], bool]) -> dict[Node, str]:
    """The text of each vertex, if the format can hold them all and keep them apart."""
    names = {vertex: compose(str(vertex)) for vertex in vertices}
    owners: dict[str, Node] = {}
    for vertex, name in names.items():
        if not name or not fits(name):
            hint = "; JSON lines can" if name and format in ("Tetrad text", "DOT") else ""
            raise InputError(f"{format} cannot hold the name {name!r}{hint}")
        if owners.setdefault(name, vertex) is not vertex:
            raise InputError(
                f"the vertices {owners[name]!r} and {vertex!r} would both be written as {name!r}"
            )
    return names


def _is_plain_text(name: str) -> bool:
    return not decoding.CONTROL_CHARACTER.search(name) and decoding.tidy(name) == name


def _fits_edge_list(name: str) -> bool:
    return _is_plain_text(name) and name == name.strip() and not re.search(r'\n|\\"|\\$', name)


def _fits_tetrad(name: str) -> bool:
    """Tetrad has no quotes, splits at spaces, commas and semicolons, and gives brackets a meaning."""
    return (
        _is_plain_text(name)
        and not re.search(r"[\s,;]|^\(.*\)$|^\[.*\]$", name)
        and not tetrad.MARK.match(name)
    )
