"""An open input: its bytes, its text, and messages that say where in it something is."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

from mecount.errors import InputError
from mecount.formats.parsing import decoding, limits

FilePath = str | os.PathLike[str]

_CHUNK = 2**16
_COMPRESSORS = {rb"\x1f\x8b": "gzip", rb"BZh\d1AY": "bz2", rb"\xfd7zXZ": "lzma"}
_NOT_TEXT = {
    rb"PK\x03\x04": "an Excel workbook or a zip archive; save the graph as CSV, or unpack it",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the graph as CSV",
    rb"\x93NUMPY": "a NumPy array; write it with numpy.savetxt",
    rb"RD[AX]\d\n|X\n\x00\x00": "saved R data; write the graph with write.csv",
    rb"\x80[\x02-\x05]": "a Python pickle; write the graph with networkx.write_graphml",
}


class Options(NamedTuple):
    """What the user said about a file. None leaves the matter to its content."""

    format: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    encoding: str | None = None


def show(text: str) -> str:
    """A piece of the input, quoted and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


class Source:
    """One input, read once: whole through `text` and `lines`, or piece by piece through `stream`."""

    def __init__(self, name: str, file: Any, options: Options, report: Callable[[str], None]) -> None:
        self.name = name
        self.options = options
        self._report = report
        self._chunks = self._read(file)
        self._head = self._read_head()

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self._locate(cause, line))

    def note(self, remark: str, line: int | None = None) -> None:
        self._report(self._locate(remark, line))

    def integer(self, word: str, line: int) -> int:
        """A count or a vertex number."""
        if not (word.isascii() and word.isdigit()):
            raise self.error(f"expected a whole number, found {show(word)}", line)
        if len(word) > 18:
            raise self.error(f"the number {show(word)} is beyond every limit", line)
        return int(word)

    @property
    def extension(self) -> str:
        return os.path.splitext(re.sub(r"\.(gz|bz2|xz)$", "", self.name.lower()))[1]

    @cached_property
    def text(self) -> str:
        data = bytearray(self._head)
        for chunk in self._chunks:
            data += chunk
            self._check_size(len(data))
        text = decoding.tidy(self._decode(bytes(data))).removesuffix("\x1a")  # the end-of-file mark of DOS
        if control := decoding.CONTROL_CHARACTER.search(text):
            line = text.count("\n", 0, control.start()) + 1
            raise self.error(f"holds the control character {control[0]!r}: it is not plain text", line)
        if fence := re.match(r"(\s*)```\w* *(?=\n)", text):
            text = fence[1] + text[fence.end() :].rstrip().removesuffix("```")
        if not text.strip():
            raise self.error("the file is empty")
        return text

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Each line with its number, stripped. Blank lines and comment lines are left out."""
        for number, raw in enumerate(io.StringIO(self.text), 1):
            if (line := raw.strip()) and not line.startswith(comments):
                yield number, line

    def first_lines(self) -> list[str]:
        """The first few whole lines of an ASCII format, without waiting for the rest of a pipe."""
        lines = self._lenient_decoder().decode(self._head).split("\n", 200)
        whole = lines[:-1] if len(lines) > 1 else lines
        return [line.strip() for line in whole if line.strip()]

    def stream(self) -> Iterator[tuple[int, str]]:
        """As `lines`, for an ASCII format, holding one line at a time."""
        decoder = self._lenient_decoder()
        pending: list[str] = []
        number = size = 0
        for chunk in chain([self._head], self._chunks, [b""]):
            size += len(chunk)
            self._check_size(size)
            *ended, rest = (decoder.decode(chunk) if chunk else decoder.decode(b"", True) + "\n").split("\n")
            for end in ended:
                number += 1
                line = "".join([*pending, end]).strip()
                pending.clear()
                if line:
                    size = 0
                    yield number, line
            pending.append(rest)

    def _locate(self, message: str, line: int | None) -> str:
        return f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}"

    def _check_size(self, size: int) -> None:
        if size > limits.MAX_BYTES:
            raise self.error(f"holds more than {limits.MAX_BYTES // 2**20} MiB of text, which is the limit")

    def _read(self, file: Any) -> Iterator[bytes]:
        """The bytes of the file as they arrive, decompressed."""
        try:
            start = file.peek(8)
            for magic, module in _COMPRESSORS.items():
                if re.match(magic, start):
                    file = import_module(module).open(file)
            while chunk := file.read1(_CHUNK):
                yield chunk
        except EOFError:
            raise self.error("the compressed file is cut short") from None
        except Exception as error:  # each decompressor has an error type of its own
            raise self.error(f"cannot be read: {error}") from None

    def _read_head(self) -> bytes:
        head = bytearray()
        for chunk in self._chunks:
            head += chunk
            self._check_size(len(head))
            if b"\n" in chunk.lstrip():
                break
        for magic, kind in _NOT_TEXT.items():
            if re.match(magic, head):
                raise self.error(f"this is {kind}")
        return bytes(head)

    def _lenient_decoder(self) -> io.IncrementalNewlineDecoder:
        encoding = decoding.marked_encoding(self._head) or "utf-8"
        return io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)("replace"), True)

    def _decode(self, data: bytes) -> str:
        stated = self.options.encoding or decoding.marked_encoding(data) or decoding.declared_encoding(data)
        encoding = stated or "utf-8"
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        if stated or not decoding.fits_western_code_page(data):
            cause = f"the text is not valid {encoding.removesuffix('-sig').upper()}"
            raise self.error(f"{cause}; if it is not damaged, name its encoding with --encoding", line)
        text = data.decode("cp1252")
        if not decoding.CONTROL_CHARACTER.search(text):
            self.note("not UTF-8, so read as Windows-1252; if names look wrong, pass --encoding", line)
        return text


@contextmanager
def open_source(path: FilePath, options: Options, report: Callable[[str], None]) -> Iterator[Source]:
    """Open a file, or standard input for "-". Notes on its content go to `report`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, got {type(path).__name__}")
    if options.encoding is not None and not decoding.is_text_encoding(options.encoding):
        raise InputError(f"unknown encoding {options.encoding!r}; examples are utf-8, cp1251 and shift_jis")
    name = "standard input" if path == "-" else os.fsdecode(path)
    with ExitStack() as stack:
        try:
            file = _standard_input() if path == "-" else stack.enter_context(open(path, "rb"))
        except (OSError, ValueError) as error:
            raise InputError(f"{name}: {getattr(error, 'strerror', None) or error}") from None
        yield Source(name, file, options, report)


def _standard_input() -> Any:
    if sys.stdin is None:
        raise OSError("it is closed")
    # A caller may have put an in-memory stream in its place.
    file: Any = getattr(sys.stdin, "buffer", None) or io.BytesIO(sys.stdin.read().encode())
    return file if hasattr(file, "peek") else io.BufferedReader(io.BytesIO(file.read()))
