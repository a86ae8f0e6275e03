"""Splits the lines of an edge list or a matrix into cells.

The `csv` module does not say which cells were quoted, and knows neither comments nor runs of spaces.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mecount.formats.parsing import limits
from mecount.formats.parsing.source import Source, show

ARROWS = "arrows"
SPACES = " "

_POINTED = r"<-{1,3}>|<=>|-{1,3}>|<-{1,3}|={1,2}>|[→←↔⟶⟵⇒]"
_CIRCLED = r"(?<![^\s,;])(?:[o@]-{1,2}[->o@]|[-<]-{1,2}[o@])(?![^\s,;])"
_DASH = r"(?<!\S)[-\u2013\u2014](?!\S)"
MARK = re.compile(f"{_CIRCLED}|{_POINTED}|-{{2,3}}|{_DASH}")

_QUOTED = re.compile(
    r"""(?<![^\s,;>\-→←↔])(?:"(?:\\"(?![\s,;]|$)|""|[^"])*+"|“[^“”]*+”|'[^']*+'(?![^\s,;<\-→←↔]))"""
)
# A spreadsheet's error values start with # and are no comments.
_COMMENT_LINE = re.compile(r"""\s*+(?:"?#(?:\s|$)|#(?!N/A|[A-Z/0]+[!?])|//|%(?:[\s%]|$))""")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//)(?:\s|$)")
_NETWORKX_DATA = re.compile(r"[\s,;]\{['}]")
_NUMBER = re.compile(r"[-+\u2212]?(?:\d++(?:\.\d*+|,\d++)?|\.\d++)(?:[eE][-+]?\d++)?")
_PLAIN_PAIR = re.compile(r"\w++([ \t,;])\w++")
_TRUTH_VALUES = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0}


class Quoted(str):
    """A cell that stood in quotes, so that it is a name whatever it holds."""


class Line(NamedTuple):
    """`masked` is `text` with every quoted character replaced, so that positions in both agree."""

    number: int
    text: str
    masked: str

    def pieces(self, separator: str | re.Pattern[str]) -> Iterator[Line]:
        """What lies between the separators that are outside quotes."""
        start = 0
        for match in re.finditer(separator, self.masked):
            yield self.part(start, match.start())
            start = match.end()
        yield self.part(start, len(self.text))

    def part(self, start: int, end: int) -> Line:
        return Line(self.number, self.text[start:end], self.masked[start:end])


class Row(NamedTuple):
    line: int
    cells: list[str]  # up to the last that is not empty


def number(cell: str) -> float | None:
    """The value of a number, which may have a decimal comma."""
    return float(cell.replace(",", ".").replace("\u2212", "-")) if _NUMBER.fullmatch(cell) else None


def entry(cell: str) -> float | None:
    """The value of a number or a truth value."""
    return _TRUTH_VALUES.get(cell.upper() if len(cell) > 1 else cell, number(cell))


def count_up(cells: Sequence[str]) -> bool:
    """Whether these are the names that R or pandas gives to rows or columns that have none."""
    found = [re.fullmatch(r"[VX]?(\d{1,9})|\[,?(\d{1,9}),?\]", cell) for cell in cells]
    numbers = [int(match[1] or match[2]) if match else -1 for match in found]
    return any(numbers == list(range(first, first + len(cells))) for first in (0, 1))


def unquote(cell: str) -> str:
    cell = cell.strip()
    if not _QUOTED.fullmatch(cell):
        return cell
    return Quoted(re.sub(r'["\\]"', '"', cell[1:-1]).strip())


def check_name(source: Source, name: str, line: int) -> None:
    """Refuse a name that looks like the result of splitting the line in the wrong way."""
    if isinstance(name, Quoted) or name.isidentifier() or name.isalnum():
        return
    if name.count('"') % 2 or name.startswith(('"', "“")):
        raise source.error(f"the quotes in {show(name)} do not match; is the line cut short?", line)
    if (
        any(name.count(left) != name.count(right) for left, right in ("()", "[]", "{}"))
        or name.endswith((":", ",", ";"))
        or re.search(rf"^[#,;]|\s#\D|\t|{_POINTED}|^[-=+*|.~<>]+$", name)
    ):
        raise source.error(f"{show(name)} does not look like a name; if it is one, put it in quotes", line)


def content_lines(source: Source) -> list[Line]:
    """The lines that hold cells, without their comments."""
    if source.text.count("\n") > (most := 2 * limits.MAX_EDGES):
        raise source.error(f"the table is over the limit of {most:,} lines")
    lines = []
    for position, text in enumerate(source.text.split("\n"), 1):
        if _COMMENT_LINE.match(text) or re.fullmatch(r"\s*+sep=.\s*", text):
            continue
        masked = _QUOTED.sub(lambda match: "Q" * len(match[0]), text)
        cut = _TRAILING_COMMENT.search(masked)
        end = cut.start() if cut else len(text)
        if masked[:end].rstrip().endswith("}") and (data := _NETWORKX_DATA.search(text, 0, end)):
            end = data.start()
        if masked[:end].replace(",", "").replace(";", "").strip():
            lines.append(Line(position, text[:end], masked[:end]))
    return lines


def find_separator(lines: Sequence[Line]) -> str:
    """The separator that most lines use. The later lines win a tie, since a title comes first."""
    votes = Counter(filter(None, (_separator_of(line.masked) for line in reversed(lines))))
    if votes.keys() == {"\t", SPACES}:
        tabbed = (line.masked.split("\t") for line in lines if "\t" in line.masked.strip())
        return "\t" if any(" " in cell.strip() for cells in tabbed for cell in cells) else SPACES
    return votes.most_common(1)[0][0] if votes else SPACES


def _separator_of(masked: str) -> str | None:
    if plain := _PLAIN_PAIR.fullmatch(masked):
        return plain[1]
    bare = re.sub(r"\[\d*+,\d*+\]", "Q", masked).strip().rstrip(",; \t")  # R prints [1,] and [,1]
    bare = re.sub(r"([,;])\t|\t([,;])", r"\1\2", bare)
    separator = next((separator for separator in "\t;," if separator in bare), None)
    words = bare.split()
    if separator == "," and len(words) > 2 and all("," not in w or _NUMBER.fullmatch(w) for w in words):
        separator = None  # decimal commas
    cells = bare.split(separator) if separator else [bare]
    for cell in map(str.strip, cells):
        mark = MARK.search(cell)
        if mark and mark[0] != cell and not (separator and mark[0].strip("-\u2013\u2014") == ""):
            # A lone dash is also what some matrices have on the diagonal.
            return (
                SPACES if len(words) > 3 and len(mark[0]) == 1 and number(words[-2]) is not None else ARROWS
            )
    return separator or (SPACES if len(words) > 1 else None)


def split_rows(lines: Sequence[Line], separator: str) -> list[Row]:
    """The cells of each line, without the columns that are empty throughout."""
    rows = []
    for line in lines:
        cells = _split_at_spaces(line) if separator == SPACES else _split_at(separator, line)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line.number, cells))
    if len(rows) == 1 or not any("" in row.cells for row in rows):
        return rows
    if separator == "\t" and all(len(row.cells) - row.cells.count("") <= 2 for row in rows):
        return [Row(row.line, list(filter(None, row.cells))) for row in rows]  # tabs that align two columns
    used = {column for row in rows for column, cell in enumerate(row.cells) if cell}
    return [Row(row.line, [cell for column, cell in enumerate(row.cells) if column in used]) for row in rows]


def _split_at(separator: str, line: Line) -> list[str]:
    if line.masked == line.text:
        return [cell.strip() for cell in line.text.split(separator)]
    return [unquote(piece.text) for piece in line.pieces(separator)]


def _split_at_spaces(line: Line) -> list[str]:
    line = line.part(0, len(line.masked.rstrip().rstrip(",;")))
    if line.masked == line.text and "#" not in line.text:
        return line.text.split()
    words = [piece.text for piece in line.pieces(r"\s+") if piece.text]
    comment = next((i for i, word in enumerate(words) if i >= 2 and word.startswith("#")), None)
    return list(map(unquote, words[:comment]))
