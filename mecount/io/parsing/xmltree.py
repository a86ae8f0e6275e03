"""A small XML tree that knows its line numbers. Entities are never expanded, nor DTDs fetched."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from mecount.io import limits
from mecount.io.origin import show
from mecount.io.parsing.source import Source

_CHUNK = 2**20
_CUT_SHORT = (
    expat.errors.XML_ERROR_NO_ELEMENTS,
    expat.errors.XML_ERROR_UNCLOSED_TOKEN,
    expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
)


@dataclass(slots=True)
class Element:
    """Tags are in lower case, without a namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def find(self, *tags: str) -> list[Element]:
        return [child for child in self.children if child.tag in tags]

    def descendants(self) -> Iterator[Element]:
        for child in self.children:
            yield from (child, *child.descendants())


def root_tag(source: Source) -> str:
    return next(top.children[0].tag for top in _growing_tree(source) if top.children)


def parse(source: Source, tag: str) -> Element:
    """The root element, which must have this tag."""
    *_, top = _growing_tree(source)
    root = top.children[0]
    if root.tag != tag:
        raise source.error(f"expected the root element <{tag}>, found <{root.tag}>", root.line)
    return root


def each(source: Source, data: bytes, tag: str) -> Iterator[Element]:
    """The elements with a tag, in order, without the tree around them."""
    return _pieces(source, data, 0, tag)


def required(source: Source, element: Element, attribute: str) -> str:
    if attribute not in element.attributes:
        raise source.error(f"<{element.tag}> lacks the attribute {attribute}", element.line)
    return element.attributes[attribute].strip()


def _growing_tree(source: Source) -> Iterator[Element]:
    text = source.text.lstrip()  # XML allows nothing before its declaration
    return _pieces(source, text.encode(), source.text.count("\n", 0, len(source.text) - len(text)), None)


def _pieces(source: Source, data: bytes, first_line: int, tag: str | None) -> Iterator[Element]:
    """Yield the elements with `tag` or, without one, the parent of the root after each chunk."""
    parser = expat.ParserCreate("utf-8")
    top = Element("", {}, 0)
    path = [top]
    ended: list[Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        element = Element(name.rpartition(":")[2].lower(), attributes, parser.CurrentLineNumber + first_line)
        if len(path) > limits.MAX_NESTING:
            raise source.error(limits.TOO_DEEP, element.line)
        if tag is None or (element.tag != tag and any(outer.tag == tag for outer in path)):
            path[-1].children.append(element)
        path.append(element)

    def end(_: str) -> None:
        if (element := path.pop()).tag == tag:
            ended.append(element)

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"the file uses the XML entity {show(name)}, and entities are not expanded"
        raise source.error(cause, parser.CurrentLineNumber + first_line)

    parser.buffer_text = True
    parser.specified_attributes = True  # defaults from a DTD would multiply as entities do
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda piece: path[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        for position in range(0, len(data) + 1, _CHUNK):
            parser.Parse(data[position : position + _CHUNK], position + _CHUNK > len(data))
            yield from [top] if tag is None else ended
            ended.clear()
    except expat.ExpatError as error:
        fault = expat.ErrorString(error.code)
        cause = "the XML is cut short" if fault in _CUT_SHORT else f"bad XML: {fault}"
        raise source.error(cause, error.lineno + first_line) from None
