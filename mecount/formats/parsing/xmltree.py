"""A small XML tree that knows its line numbers. Entities are never expanded, nor DTDs fetched."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from mecount.formats.parsing import limits
from mecount.formats.parsing.source import Source, show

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
        pending = self.children[::-1]
        while pending:
            element = pending.pop()
            yield element
            pending += element.children[::-1]


class _RootFound(Exception):
    pass


def root_tag(source: Source) -> str:
    return _parse(source, whole=False).tag


def parse(source: Source, tag: str) -> Element:
    """The root element, which must have this tag."""
    root = _parse(source, whole=True)
    if root.tag != tag:
        raise source.error(f"expected the root element <{tag}>, found <{root.tag}>", root.line)
    return root


def required(source: Source, element: Element, attribute: str) -> str:
    if attribute not in element.attributes:
        raise source.error(f"<{element.tag}> lacks the attribute {attribute}", element.line)
    return element.attributes[attribute].strip()


def _parse(source: Source, whole: bool) -> Element:
    text = source.text.lstrip()  # XML allows nothing before its declaration
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate("utf-8")
    path = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2].lower(), attributes, parser.CurrentLineNumber + skipped)
        if len(path) > limits.MAX_NESTING:
            raise source.error(limits.TOO_DEEP, element.line)
        path[-1].children.append(element)
        path.append(element)
        if not whole:
            raise _RootFound

    def refuse_entity(name: str, *_: object) -> None:
        cause = f"the file uses the XML entity {show(name)}, and entities are not expanded"
        raise source.error(cause, parser.CurrentLineNumber + skipped)

    parser.buffer_text = True
    parser.specified_attributes = True  # defaults from a DTD would multiply as entities do
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda piece: path[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(text.encode(), True)
    except _RootFound:
        pass
    except expat.ExpatError as error:
        fault = expat.ErrorString(error.code)
        cause = "the XML is cut short" if fault in _CUT_SHORT else f"bad XML: {fault}"
        raise source.error(cause, error.lineno + skipped) from None
    return path[0].children[0]
