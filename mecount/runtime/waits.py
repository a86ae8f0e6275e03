"""The name of what the program is busy with. Any layer may set it, and the command shows it on a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

READING = "reading"
SEARCHING = "searching for a plan"
COMPILING = "compiling (once)"
COUNTING = "counting"

_open: dict[object, str] = {}


@contextmanager
def waiting(activity: str) -> Iterator[None]:
    """Name the activity of a `with` block or a decorated function, for `current_wait`.

    It takes a microsecond, and any thread may use it. The block must not yield.

    >>> with waiting(COUNTING), waiting(COMPILING):
    ...     current_wait()
    'compiling (once)'
    """
    _open[token := object()] = activity
    try:
        yield
    except MemoryError as error:
        vars(error).setdefault("activity", activity)  # what can be done about it depends on that
        raise
    finally:
        del _open[token]


def current_wait() -> str | None:
    """The activity of the latest `waiting` block that is still open, or None."""
    return next(reversed(_open.copy().values()), None)
