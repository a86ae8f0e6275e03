"""What the estimators return. None of it can be mistaken for an integer."""

from __future__ import annotations

import sys
import warnings
from dataclasses import dataclass
from decimal import Decimal
from types import FrameType
from typing import NamedTuple

# The end of each doubt that more time would lift.
MORE_SECONDS = "; allow more seconds"


class ConvergenceWarning(UserWarning):
    """An estimate was returned, but its interval cannot be trusted. The message says why."""


def warn_of_doubt(doubt: str) -> None:
    """Issue a `ConvergenceWarning` at the line of the user's that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "mecount":
        frame, level = frame.f_back, level + 1
    warnings.warn(doubt, ConvergenceWarning, stacklevel=level)


@dataclass(frozen=True)
class ApproximateCount:
    """An estimate `value`, with the 95% interval from `low` to `high`, in the digits that it supports.

    `error` is the interval's half-width relative to `value`. `converged` is false where the runs were too
    few or too uneven for the interval to be trusted. If `is_exact`, all three numbers are the count.
    `seed` repeats the estimate.
    """

    value: Decimal
    low: Decimal
    high: Decimal
    log10: float
    error: float
    is_exact: bool
    converged: bool
    seed: int

    def __str__(self) -> str:
        value, low, high = map(as_text, (self.value, self.low, self.high))
        if self.is_exact:
            return value
        return f"about {value} (95% interval {low} to {high}{'' if self.converged else '; not converged'})"


def as_text(number: Decimal) -> str:
    """Its digits and no others: no zeros stand in for unknown ones.

    >>> as_text(Decimal("2.50e89")), as_text(Decimal("71.2")), as_text(Decimal("53e2"))
    ('2.50e89', '71.2', '5.3e3')
    """
    return str(number).replace("E+", "e")


class EdgeShares(NamedTuple):
    """For the edge (u, v), the shares of the classes with u -> v, with v -> u, and with it undirected.

    `error` is the half-width of a 95% interval, the widest of the three.
    """

    forward: float
    backward: float
    undirected: float
    error: float


class Share(NamedTuple):
    """A share of the classes, and the half-width of its 95% interval."""

    value: float
    error: float
