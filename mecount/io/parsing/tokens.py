"""A scanner for the formats that are made of words, strings and brackets."""

from __future__ import annotations

import re

from mecount.errors import InputError
from mecount.io import limits
from mecount.io.origin import show
from mecount.io.parsing.source import Source

# A comment that never ends takes the rest of the file, so that no later one searches it again.
C_COMMENTS = r"//[^\n]*+|/\*.*?(?:\*/|\Z)"
STRING = r'"(?:[^"\\]++|\\.)*+"'


class Tokens:
    """`current` is the next token, and empty at the end. What fits no pattern comes a character at a time."""

    def __init__(self, source: Source, token: str, comment: str) -> None:
        self.source = source
        self.text = source.text
        self._next = re.compile(rf"(?:\s++|{comment})*+({token}|.|\Z)", re.DOTALL | re.MULTILINE)
        self.current = ""
        self.line = 1
        self.start = 0
        self.jump(0)

    def jump(self, position: int) -> None:
        """Move forward to the first token at or after a position."""
        match = self._next.match(self.text, position)
        assert match  # the pattern ends in alternatives for any character and for none
        self.current = match[1]
        if self.current:
            self.line += self.text.count("\n", self.start, match.start(1))
        self.start = match.start(1)
        if self.current == '"':
            raise self.error("a quoted string is not closed; is the file cut short?")

    def take(self) -> str:
        token = self.current
        if not token:
            raise self.unexpected("more")
        self.jump(self.start + len(token))
        return token

    def accept(self, *tokens: str) -> bool:
        """Take the next token if it is one of these, in any case."""
        found = self.current.lower() in tokens
        if found:
            self.take()
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(repr(token))

    def skip_block(self, opaque: str) -> None:
        """Pass over `{ ... }` unread. Braces do not count within a match of `opaque`."""
        if self.current != "{":
            raise self.unexpected("'{'")
        depth = 0
        for match in re.compile(rf"{opaque}|[{{}}]", re.DOTALL).finditer(self.text, self.start):
            depth += (match[0] == "{") - (match[0] == "}")
            if depth > limits.MAX_NESTING:
                raise self.error(limits.TOO_DEEP)
            if depth == 0:
                self.jump(match.end())
                return
        raise self.error("this block is not closed; is the file cut short?")

    def error(self, cause: str) -> InputError:
        return self.source.error(cause, self.line)

    def unexpected(self, wanted: str) -> InputError:
        if not self.current:
            return self.error(f"expected {wanted}, but the file ends; is it cut short?")
        return self.error(f"expected {wanted}, found {show(self.current)}")
