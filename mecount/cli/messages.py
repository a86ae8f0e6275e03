"""Messages on standard error, and exit statuses."""

from __future__ import annotations

import sys

from mecount.errors import InputError, TooLargeError

BAD_INPUT, TOO_LARGE, INTERRUPTED = 2, 3, 130


def complain(message: str) -> None:
    print(f"mecount: {message}", file=sys.stderr)


def note(message: str) -> None:
    complain(f"note: {message}")


def report(error: InputError | TooLargeError, name: str | None = None) -> int:
    """Print the error, with the name of the graph that it concerns, and return its exit status."""
    too_large = isinstance(error, TooLargeError)
    complain(f"{'too large' if too_large else 'error'}: {f'{name}: ' if name else ''}{error}")
    return TOO_LARGE if too_large else BAD_INPUT
