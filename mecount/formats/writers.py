"""One class as text. Texts of one format can be joined, and `read_graphs` reads them back."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Sequence

from mecount.errors import InputError
from mecount.formats.parsing import decoding
from mecount.formats.readers import tetrad
from mecount.graphs.skeleton import Node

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


WRITERS: dict[str, Callable[[Sequence[Node], Pairs, Pairs], str]] = {
    "jsonl": write_jsonl,
    "tetrad": write_tetrad,
    "dot": write_dot,
}


def _names(vertices: Sequence[Node], format: str, fits: Callable[[str], bool]) -> dict[Node, str]:
    """The text of each vertex, if the format can hold them all and keep them apart."""
    names = {vertex: decoding.compose(str(vertex)) for vertex in vertices}
    owners: dict[str, Node] = {}
    for vertex, name in names.items():
        if not name or not fits(name):
            hint = "; JSON lines can" if name and format != "JSON" else ""
            raise InputError(f"{format} cannot hold the name {name!r}{hint}")
        if owners.setdefault(name, vertex) is not vertex:
            raise InputError(
                f"the vertices {owners[name]!r} and {vertex!r} would both be written as {name!r}"
            )
    return names


def _is_plain_text(name: str) -> bool:
    return not decoding.CONTROL_CHARACTER.search(name) and decoding.tidy(name) == name


def _fits_tetrad(name: str) -> bool:
    """Tetrad has no quotes, splits at spaces, commas and semicolons, and takes (name) for a latent."""
    return _is_plain_text(name) and not re.search(r"[\s,;]|^\(.*\)$", name) and not tetrad.MARK.match(name)
