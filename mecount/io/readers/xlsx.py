"""Excel workbooks (ECMA-376). A sheet is read as the table that its CSV would be.

openpyxl would be a dependency of every install, and holds an archive to no limit.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator, Sequence

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import limits, parts
from mecount.io.origin import show
from mecount.io.parsing import xmltree
from mecount.io.parsing.archives import Archive
from mecount.io.parsing.decoding import tidy
from mecount.io.parsing.source import Source
from mecount.io.parsing.xmltree import Element
from mecount.io.tables import rules
from mecount.io.tables.table import Table
from mecount.io.values import Quoted, Row

_WORKBOOK = "xl/workbook.xml"
_LONGEST_CELL = 32_767  # many cells can share one text
_MOST_CELLS = 4 * limits.MAX_EDGES  # with the blanks among them


def read(source: Source) -> Iterator[MarkedGraph]:
    data = source.data()
    if not data.strip(b"\xef\xbb\xbf \r\n"):
        raise source.error("the file is empty")
    workbook = _Workbook(source, Archive(source, data))
    names = list(workbook.sheets)
    if source.options.select is None and 1 < len(names) < 10:
        names = [name for name in names if re.search(rb"[<:]c[ >]", workbook.content(name))] or names[:1]
    yield parts.choose(source, "sheet", names, workbook.skeleton)


class _Workbook:
    def __init__(self, source: Source, archive: Archive) -> None:
        if _WORKBOOK not in archive.names:
            raise source.error("this zip archive is no Excel workbook (.xlsx) or NumPy .npz; unpack it")
        self.source, self.archive = source, archive
        self._contents: dict[str, bytes] = {}
        self.strings: list[str] = []
        paths = {}
        for link in self._elements("xl/_rels/workbook.xml.rels", "relationship"):
            path = posixpath.normpath(posixpath.join("/xl", link.attributes.get("Target", "")))[1:]
            kind = link.attributes.get("Type", "").rpartition("/")[2]
            if kind == "worksheet":
                paths[link.attributes.get("Id")] = path
            elif kind == "sharedStrings":
                self.strings = list(map(_text, self._elements(path, "si")))
        self.sheets = {
            sheet.attributes.get("name", ""): paths[link]
            for sheet in self._elements(_WORKBOOK, "sheet")
            for key, link in sheet.attributes.items()
            if key.endswith(":id") and link in paths
        }
        if not self.sheets:
            raise source.error("the workbook has no sheet")
        source.unit = "row"

    def _elements(self, path: str, tag: str) -> Iterator[Element]:
        return xmltree.each(self.source, self.archive.read(path), tag)

    def content(self, sheet: str) -> bytes:
        if sheet not in self._contents:
            self._contents[sheet] = self.archive.read(self.sheets[sheet])
        return self._contents[sheet]

    def skeleton(self, sheet: str) -> MarkedGraph:
        source = self.source
        filled: list[tuple[int, dict[int, str]]] = []
        number = hidden = 0
        for row in xmltree.each(source, self.content(sheet), "row"):
            number = source.integer(row.attributes.get("r", str(number + 1)), number)
            cells = dict(self._cells(row.find("c"), number))
            if cells and not re.match(r"#\s|//", next(iter(cells.values()))):
                filled.append((number, cells))
                hidden += row.attributes.get("hidden") in ("1", "true")
        if hidden:
            source.note(f"read the {hidden:,} hidden rows of {show(sheet)} too")
        used = sorted({column for _, cells in filled for column in cells})
        if len(used) * len(filled) > _MOST_CELLS:
            raise source.error(f"the sheet spans more than {_MOST_CELLS:,} cells, which is the limit")
        rows = [
            Row(line, [cells.get(i, "") for i in used[: used.index(max(cells)) + 1]])
            for line, cells in filled
        ]
        graph = rules.read(Table(source, rows.__iter__))
        source.facts["content"] = source.facts["content"].replace(" ", "")
        return graph

    def _cells(self, cells: Sequence[Element], line: int) -> Iterator[tuple[int, str]]:
        """The column and the text of each cell that has any."""
        column = 0
        for cell in cells:
            letters = re.match(r"[A-Z]{1,3}", cell.attributes.get("r", ""))
            column = (
                sum((ord(c) - 64) * 26**i for i, c in enumerate(letters[0][::-1])) if letters else column + 1
            )
            value = self._value(cell, line)
            if len(value) > _LONGEST_CELL:
                raise self.source.error("a cell is over Excel's limit of 32,767 characters", line)
            if value:
                yield column, value

    def _value(self, cell: Element, line: int) -> str:
        kind, value = cell.attributes.get("t", "n"), "".join(each.text for each in cell.find("v"))
        if cell.find("f") and not value and kind != "str":
            raise self.source.error("a formula has no stored value; open the workbook and save it", line)
        if kind == "inlineStr":
            return Quoted("".join(map(_text, cell.find("is"))))
        if kind == "s" and value:
            if (position := self.source.integer(value, line)) >= len(self.strings):
                raise self.source.error("the workbook is damaged: a cell's text is missing", line)
            return self.strings[position]
        if kind == "b" and value:
            return "FALSE" if value == "0" else "TRUE"
        return Quoted(tidy(value)) if kind == "str" else value.removesuffix(".0")


def _text(item: Element) -> str:
    """The text of a string, whose runs may differ in style. Phonetic hints are left out."""
    pieces = (
        piece for holder in (item, *item.find("r")) for text in holder.find("t") for piece in text.pieces
    )
    return Quoted(tidy("".join(pieces).replace("_x000D_", "")).strip())
