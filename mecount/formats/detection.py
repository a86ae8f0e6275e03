"""The formats, and which of them a file is in. Content decides; failing that, the extension."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from importlib import import_module

from mecount.formats.parsing.source import Source
from mecount.formats.readers import graph6
from mecount.graphs.skeleton import Skeleton

Reader = Callable[[Source], Iterator[Skeleton]]

# Each format's module, imported only when it is needed, and its extensions.
FORMATS = {
    "edgelist": ("table", ""),
    "matrix": ("table", ""),
    "bif": ("bif", ".bif"),
    "xmlbif": ("xmlbif", ".xmlbif .bifxml .xbif"),
    "hugin": ("hugin", ".net .hugin"),
    "xdsl": ("xdsl", ".xdsl"),
    "tetrad": ("tetrad", ".tetrad"),
    "modelstring": ("modelstring", ".modelstring"),
    "dagitty": ("dagitty", ".dagitty"),
    "dot": ("dot", ".dot .gv"),
    "graphml": ("graphml", ".graphml .graphmlz"),
    "gml": ("gml", ".gml"),
    "pajek": ("pajek", ".paj .pajek"),
    "node-link": ("nodelink", ".json .jsonl"),
    "graph6": ("graph6", ".g6 .graph6 .d6"),
    "sparse6": ("graph6", ".s6 .sparse6"),
    "pace-gr": ("dimacs", ".gr"),
    "dimacs": ("dimacs", ".col .clq .dimacs"),
}
_TABLE_EXTENSIONS = (".csv", ".tsv", ".edges", ".edgelist")
_XML_ROOTS = {"graphml": "graphml", "bif": "xmlbif", "smile": "xdsl"}

_LEADING_COMMENTS = r"(?:\s++|(?:#|%|//)[^\n]*+|/\*.*?\*/)*+"
_NAME = r"""(?:"[^"]*+"|[^\s{,;:>]++)?\s*+"""
_OPENINGS = {
    "dot": rf"(?:strict\s++)?(?:di)?graph\b{_LEADING_COMMENTS}{_NAME}{_LEADING_COMMENTS}\{{",
    "dagitty": rf"(?:strict\s++)?(?:dag|pdag|mag|pag)\b\s*+{_NAME}\{{",
    "bif": r"(?:network|variable)\b[^\n{]*+\s*+\{",
    "hugin": rf"(?:net|class|(?:discrete\s++|continuous\s++)?node)\b\s*+{_NAME}\{{",
    "gml": r"""creator\s++"|(?:(?:creator|version)\s++(?:"[^"]*+"|\S++)\s*+)*+graph\s*+\[""",
    "pajek": r"\*(?:vertices|network)\b",
    "dimacs": r"(?:c\b[^\n]*+\s*+)*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d",
}
# NetworkX writes the data of an edge in braces, so that `graph b {}` may open an edge list.
_NETWORKX_EDGES = r"\S++ \S++ \{(?:'|\}\s++(?!variable |node |(?:di)?graph )\S++ \S++ \{['}])"
_TWO_WORDS_A_LINE = r"(?:\w++[ \t]*+\w*+\s*+(?<=\n))++"  # the commonest case, spared the patterns above
# Files that would otherwise pass for an edge list, or fail with a message beside the point.
_NOT_GRAPHS = {
    r"\s*+(?:c\b[^\n]*+\s*+)*+s td \d": "this is a tree decomposition, not a graph; it goes after --td",
    r"\s*+/knowledge": "this is a Tetrad knowledge file, not a graph; it goes after --knowledge",
    r"\s*+%%MatrixMarket": "Matrix Market files are not read; write the matrix with numpy.savetxt",
    r"\s*+(?:strict|digraph|network) [^\n{]*+\Z": "the file is cut short within its first line",
    r"version https://git-lfs": "this is a Git LFS pointer; fetch the file itself with git lfs pull",
}
_UNREAD_EXTENSIONS = (".adjlist", ".lgl", ".sif", ".mtx", ".uai", ".dsc", ".dsl", ".dne")


def find_reader(source: Source) -> Reader:
    format = source.options.format or _detect(source)
    return import_module(f"mecount.formats.readers.{FORMATS[format][0] if format else 'table'}").read


def _detect(source: Source) -> str | None:
    """The name of the format, or None for a table, which may be an edge list or a matrix."""
    extension = source.extension
    by_extension = next((name for name, (_, known) in FORMATS.items() if extension in known.split()), None)
    may_be_graph6 = by_extension in (None, "graph6", "sparse6") and extension not in _TABLE_EXTENSIONS
    if may_be_graph6 and graph6.recognise(source.first_lines()):
        return "graph6"
    format = _by_content(source) or by_extension
    if format is None and extension in _UNREAD_EXTENSIONS:
        raise source.error(
            f"{extension} files are not read; write an edge list, or pass --format if it is one"
        )
    return format


def _by_content(source: Source) -> str | None:
    text = source.text
    for pattern, cause in _NOT_GRAPHS.items():
        if re.match(pattern, text):
            raise source.error(cause)
    comments = re.match(_LEADING_COMMENTS, text, re.DOTALL)
    body = text[comments.end() :] if comments else text
    if re.match(r"<[?!a-zA-Z]", body):
        from mecount.formats.parsing.xmltree import root_tag

        root = root_tag(source)
        if root not in _XML_ROOTS:
            raise source.error(f"this is XML with the root <{root}>, not GraphML, XMLBIF or XDSL")
        return _XML_ROOTS[root]
    if re.match(_NETWORKX_EDGES, body) or re.fullmatch(_TWO_WORDS_A_LINE, body):
        return None
    for format, opening in _OPENINGS.items():
        if re.match(opening, body, re.IGNORECASE | re.DOTALL):
            return format
    if re.search(r"^[ \t]*+Graph (?:Nodes|Edges):", text, re.IGNORECASE | re.MULTILINE):
        return "tetrad"
    if re.match(r"""\{|\[\s*+[{\["]""", body):
        return "node-link"
    if re.match(r"""(?:\[1\] +)?["']?\[[^\[\]\n,]++\](?:\s*+\[|["']?\s*+\Z)""", body):
        return "modelstring"
    return None
