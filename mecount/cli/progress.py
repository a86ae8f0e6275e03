"""A one-line progress bar for long jobs."""

from __future__ import annotations

import os
import sys
from time import monotonic

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_BAR_CELLS = 24


class ProgressBar:
    """A context manager; call it with the share of the job that is done, from 0 to 1.

    It draws on standard error, only if that is a terminal and the job has run for a second, and it
    erases itself on exit.
    """

    def __init__(self, label: str) -> None:
        # A control character in a file name would break the single line.
        self._label = "".join(c if c.isprintable() else "?" for c in label)
        self._stream = sys.stderr
        self._on_terminal = self._stream is not None and self._stream.isatty()
        self._next_draw = monotonic() + _QUIET_SECONDS
        self._first_report: tuple[float, float] | None = None
        self._drawn = 0

    def __enter__(self) -> ProgressBar:
        self._next_draw = monotonic() + _QUIET_SECONDS
        return self

    def __exit__(self, *exception: object) -> None:
        self.erase()

    def __call__(self, fraction: float) -> None:
        if not self._on_terminal:
            return
        now = monotonic()
        fraction = min(max(fraction, 0.0), 1.0)
        if self._first_report is None:
            self._first_report = (now, fraction)
        if now < self._next_draw:
            return
        self._next_draw = now + _REDRAW_SECONDS
        # The rate counts from the first report, because a resumed job does not start at 0.
        since, base = self._first_report
        status = f"{int(fraction * 100):3d}%"
        if fraction > base:
            status += f"  {_duration((now - since) * (1 - fraction) / (fraction - base))} left"
        line = self._layout(fraction, status)
        self._stream.write("\r" + line.ljust(self._drawn))
        self._stream.flush()
        self._drawn = max(self._drawn, len(line))

    def erase(self) -> None:
        """Clear the line, so that something else can be printed. A later report draws it again."""
        if self._drawn:
            self._stream.write("\r" + " " * self._drawn + "\r")
            self._stream.flush()
            self._drawn = 0

    def _layout(self, fraction: float, status: str) -> str:
        """One line that does not wrap: the bar shrinks first, then the label."""
        try:
            width = (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1
        except (OSError, ValueError):
            width = 79
        cells = min(_BAR_CELLS, width - len(self._label) - len(status) - len(" [] "))
        if cells < 5:
            return f"{self._label} {status}"[-width:]
        bar = "#" * int(fraction * cells)
        return f"{self._label} [{bar:.<{cells}}] {status}"


def _duration(seconds: float) -> str:
    """
    >>> [_duration(s) for s in (0.2, 59.6, 3725, 200000, 1e300)]
    ['1s', '1m 00s', '1h 02m', '2d 07h', 'over a year']
    """
    if seconds > 365 * 86400:
        return "over a year"
    minutes, rest = divmod(max(1, round(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        return f"{days}d {hours:02d}h"
    if hours:
        return f"{hours}h {minutes:02d}m"
    return f"{minutes}m {rest:02d}s" if minutes else f"{rest}s"
