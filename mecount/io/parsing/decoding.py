"""From bytes to text that does not depend on how the file was saved."""

from __future__ import annotations

import codecs
import re

from mecount.io.values import compose

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")

CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff]")


def is_text_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return codecs.lookup(name).name not in ("idna", "punycode")


def marked_encoding(start: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes give away, if any."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:1000:2].count(0), start[1:1000:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + min(len(start), 1000) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def declared_encoding(data: bytes) -> str | None:
    """The encoding in an XML declaration, unless it is Unicode: editors leave that in when they re-save."""
    declared = _XML_DECLARATION.match(data)
    name = declared[1].decode() if declared else ""
    return name if is_text_encoding(name) and not codecs.lookup(name).name.startswith("utf") else None


def fits_western_code_page(data: bytes) -> bool:
    """Whether reading bytes that are not UTF-8 as Windows-1252 can only misspell names.

    If part of the file is UTF-8, one name could become two. In the two-byte code pages, half of a
    letter can pass for a no-break space, a bar or a backslash, and split a name.
    """
    partly_utf8 = not data.decode("utf-8", "ignore").isascii()
    return not partly_utf8 and not re.search(
        rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff][\xa0\\]|[\x80-\xff]{2}\|", data
    )


def tidy(text: str) -> str:
    """Give the text one kind of line end, one spelling of each accent, and no invisible spaces."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else compose(re.sub("[\ufeff\u200b\u2060]", "", text))
