"""Graphviz's DOT language, on which dagitty's is built."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import product

from mecount.formats import limits
from mecount.formats.builder import GraphBuilder
from mecount.formats.source import Source, show
from mecount.formats.tokens import C_COMMENTS, STRING, Tokens
from mecount.graphs.skeleton import Skeleton

Attributes = dict[str, str]
Group = dict[str, None]  # vertices, in order

_MARKS = ("<->", "@->", "<-@", "--@", "@--", "@-@", "->", "--", "<-")
# Curly quotes, dashes and arrows come from word processors, and would be taken for parts of names.
_LETTER = r"[^\x00-\x2d/:-@\[-^`{-\x7f\s\u2010-\u201f\u2190-\u21ff]"
_WORD = re.compile(rf"(?<![\w.>-])-[\d.]++|{_LETTER}++")
_TOKEN = "|".join([STRING, *_MARKS, _WORD.pattern])
_COMMENT = rf"{C_COMMENTS}|#[^\n]*+"
_PYDOT_PHANTOM = r'"\n"'  # pydot reads a final line end as a node, and then writes it out
_DRAWING = ("dir", "arrowhead", "arrowtail", "style")


def read(source: Source) -> Iterator[Skeleton]:
    return DotParser.read(source)


class DotParser:
    """Reads one graph. It recurses once for each level of braces, up to the limit on nesting."""

    kinds: tuple[str, ...] = ("graph", "digraph")
    defaults: tuple[str, ...] = ("graph", "node", "edge")
    separators: tuple[str, ...] = (";",)  # where the comma is none, it lists vertices: `a, b -> c`

    @classmethod
    def read(cls, source: Source) -> Iterator[Skeleton]:
        tokens = Tokens(source, _TOKEN, _COMMENT)
        while tokens.current:
            yield cls(tokens).skeleton()
            tokens.accept(";")

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.graph = GraphBuilder(tokens.source)
        self.labels: dict[str, str] = {}
        self.subgraphs: dict[str, Group] = {}

    def skeleton(self) -> Skeleton:
        tokens = self.tokens
        tokens.accept("strict")
        if not tokens.accept(*self.kinds):
            raise tokens.unexpected(" or ".join(map(repr, self.kinds)))
        if tokens.current != "{":
            self._name()
        self._block({}, {}, 1)
        return self.graph.finish(self.labels)

    def _block(self, members: Group, drawing: Attributes, depth: int) -> None:
        """Read `{ ... }` into `members`. `drawing` holds the edge attributes in force."""
        tokens = self.tokens
        if depth > limits.MAX_NESTING:
            raise tokens.error(limits.TOO_DEEP)
        tokens.expect("{")
        while not tokens.accept("}"):
            keyword = tokens.current.lower()
            if tokens.accept(*self.separators):
                continue
            if keyword in self.defaults and (tokens.current == keyword or len(self.defaults) > 1):
                tokens.take()
                if tokens.current != "[":
                    raise tokens.unexpected(
                        f"'[' after the keyword {keyword!r}; a vertex so named needs quotes"
                    )
                attributes = self._attributes()
                if keyword == "edge":
                    drawing = _drawing(drawing, attributes)
            elif keyword == _PYDOT_PHANTOM and tokens.text.startswith(";", tokens.start + len(keyword)):
                tokens.take()
            else:
                self._statement(members, drawing, depth)

    def _statement(self, members: Group, drawing: Attributes, depth: int) -> None:
        tokens = self.tokens
        line = tokens.line
        names_vertex = tokens.current != "{" and tokens.current.lower() != "subgraph"
        groups = [self._group(drawing, depth, members)]
        marks = []
        while tokens.current in _MARKS:
            marks.append(tokens.take())
            groups.append(self._group(drawing, depth, members))
        attributes = self._attributes()
        label = attributes.get("name") or attributes.get("label")
        if label and names_vertex and not marks:
            self.labels.update(dict.fromkeys(groups[0], label))
        drawing = _drawing(drawing, attributes)
        for tails, heads, mark in zip(groups, groups[1:], marks, strict=False):
            self.graph.check_room_for_edges(len(tails) * len(heads), line)
            for a, b in product(tails, heads) if tails and heads else ():
                self.graph.join(a, b, line, _drawn_mark(mark, drawing))
                if "invis" in drawing.get("style", ""):
                    self.graph.remark("kept the invisible edge {}", f"{show(a)} {mark} {show(b)}", line)

    def _group(self, drawing: Attributes, depth: int, members: Group) -> Group:
        """One side of an edge: a subgraph, or vertices. An assignment such as `rank=same` has none."""
        tokens = self.tokens
        group: Group = {}
        if tokens.accept("subgraph") or tokens.current == "{":
            name = None if tokens.current == "{" else self._name()
            if tokens.current == "{":
                self._block(group, drawing, depth + 1)
            members.update(group)
            if name is not None:  # a subgraph that is opened again keeps its vertices
                self.subgraphs.setdefault(name, {}).update(group)
                return self.subgraphs[name]
            return group
        while True:
            line, name = tokens.line, self._name()
            if tokens.accept("="):
                self._value()
                if group or tokens.current in _MARKS:
                    raise tokens.error(f"the attribute {show(name)} cannot be the end of an edge")
                return group
            while "," not in self.separators and tokens.accept(":"):
                self._name()  # a port
            self.graph.add(name, line)
            group[name] = members[name] = None
            if "," in self.separators or not tokens.accept(","):
                return group

    def _attributes(self) -> Attributes:
        tokens = self.tokens
        found = {}
        while tokens.accept("["):
            while not tokens.accept("]"):
                key = self._name()
                found[key] = self._value() if tokens.accept("=") else ""
                tokens.accept(",", ";")
        return found

    def _value(self) -> str:
        """A name, or a number such as -1e-3 that a program wrote without quotes."""
        tokens = self.tokens
        if number := re.compile(r"[-+]?[\d.]++(?:[eE][-+]\d++)?(?!\w)").match(tokens.text, tokens.start):
            tokens.jump(number.end())
            return number[0]
        return self._name()

    def _name(self) -> str:
        tokens = self.tokens
        if tokens.current == "<":
            return self._html()
        if not tokens.current.startswith('"'):
            if not _WORD.fullmatch(tokens.current):
                raise tokens.unexpected("a name, in quotes if it holds more than letters and digits")
            return tokens.take()
        pieces = [tokens.take()]
        while tokens.accept("+"):
            if not tokens.current.startswith('"'):
                raise tokens.unexpected("a quoted string")
            pieces.append(tokens.take())
        return "".join(re.sub(r'\\(?:(["\\])|\n)', r"\1", piece[1:-1]) for piece in pieces)

    def _html(self) -> str:
        tokens = self.tokens
        start, depth = tokens.start, 0
        for bracket in re.compile("[<>]").finditer(tokens.text, start):
            depth += 1 if bracket[0] == "<" else -1
            if depth == 0:
                tokens.jump(bracket.end())
                return tokens.text[start + 1 : bracket.start()]
        raise tokens.error("an HTML label is not closed; is the file cut short?")


def _drawing(inherited: Attributes, attributes: Attributes) -> Attributes:
    return inherited | {key: attributes[key][:100] for key in _DRAWING if key in attributes}


def _drawn_mark(mark: str, drawing: Attributes) -> str:
    """The mark that the attributes draw, which is how Tetrad and causal-learn write a PAG."""
    shapes = {"none": "-", "odot": "o", "dot": "o"}
    if drawing.get("dir") != "both":
        return "--o" if drawing.get("arrowhead") == "odot" else mark
    return f"{shapes.get(drawing.get('arrowtail', ''), '<')}-{shapes.get(drawing.get('arrowhead', ''), '>')}"
