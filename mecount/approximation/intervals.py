"""95% intervals from independent runs, and the digits that they support."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import MAX_EMAX, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal, localcontext
from typing import NamedTuple

import numpy as np

from mecount.approximation.results import MORE_SECONDS, ApproximateCount

# No estimate stops for its error on fewer runs. Its interval keeps their degrees of freedom however many
# follow, as in Stein's (1945) two-stage rule, which allows for stopping when the spread happens to be low.
RUNS_BEFORE_STOPPING = 32
# An interval is trusted from so many runs, such an effective sample size, and log weights that vary no more.
_TRUSTED_RUNS, _TRUSTED_EFFECTIVE_SIZE, TRUSTED_VARIANCE = 16, 10, 2.0
# Student's 97.5% quantiles for 1 to 4 degrees of freedom, and the normal one.
_FIRST_QUANTILES, _Z = (12.7063, 4.3027, 3.1825, 2.7765), 1.959964
# An outcome not seen in n tries may still have a chance of 3 / n (the rule of three).
UNSEEN = 3
# The relative error of a sum of logarithms in floating point, with room to spare.
_ROUNDING = 1e-9
# The last digit shown is the coarsest of which the interval spans this many units.
_LEAST_WIDTH = 7
_DECIMALS = Context(prec=30, Emax=MAX_EMAX)


def student(runs: int) -> float:
    """The 97.5% quantile for the mean of so many runs, by Fisher's expansion.

    >>> [round(student(runs), 2) for runs in (2, 6, 11, 32)]
    [12.71, 2.57, 2.23, 2.04]
    """
    freedom = runs - 1
    if freedom <= len(_FIRST_QUANTILES):
        return _FIRST_QUANTILES[freedom - 1]
    terms = _Z, (_Z**3 + _Z) / 4, (5 * _Z**5 + 16 * _Z**3 + 3 * _Z) / 96
    last = (3 * _Z**7 + 19 * _Z**5 + 17 * _Z**3 - 15 * _Z) / 384
    return sum(term / freedom**power for power, term in enumerate((*terms, last)))


class LogInterval(NamedTuple):
    """An estimate and its interval, as natural logarithms. `doubt` says why it is not trusted, if so."""

    value: float
    low: float
    high: float
    doubt: str | None = None

    @classmethod
    def around(cls, value: float) -> LogInterval:
        """The interval of a logarithm whose only error is the rounding of floating point."""
        margin = _ROUNDING * (1 + value / 1000)
        return cls(value, value - margin, value + margin)

    @classmethod
    def of_runs(cls, log_weights: Sequence[float], stages: int) -> LogInterval:
        """The interval for the mean of two or more weights, from runs of so many stages."""
        logs = np.array(log_weights)
        runs = len(logs)
        weights = np.exp(logs - logs.max())
        value = float(logs.max() + math.log(weights.mean()))
        variance = float(logs.var(ddof=1))
        quantile = student(min(runs, RUNS_BEFORE_STOPPING))
        unseen = UNSEEN / (runs * stages)
        # A sample that lacks its rare heavy runs has a low mean and a low spread. The spread of the
        # logarithms does not depend on those runs, and gives that of log-normal weights.
        log_normal = math.expm1(min(variance, TRUSTED_VARIANCE))
        spread = math.sqrt(max(float(weights.var(ddof=1) / weights.mean() ** 2), log_normal) / runs)
        # The first term of the Edgeworth series (Johnson, 1978), on the long side alone.
        skew = (log_normal + 3) * math.sqrt(log_normal) * (2 * quantile**2 + 1) / (6 * math.sqrt(runs))
        low, high = value - quantile * spread - unseen, value + (quantile + skew) * spread + unseen
        effective_size = weights.sum() ** 2 / (weights**2).sum()
        is_even = variance <= TRUSTED_VARIANCE and effective_size >= _TRUSTED_EFFECTIVE_SIZE
        if runs >= _TRUSTED_RUNS and is_even:
            return cls(value, low, high)
        # The mean of very uneven runs is nearly always far too low. Cox's interval extrapolates their tail.
        tail = (
            float(logs.mean())
            + variance / 2
            + quantile * math.sqrt(variance * (1 + variance / 2) / (runs - 1))
        )
        doubt = f"{runs} runs are too few" if runs < _TRUSTED_RUNS else f"the {runs} runs are too uneven"
        return cls(value, low, max(high, tail), doubt + MORE_SECONDS)

    def within(self, low: float, high: float) -> LogInterval:
        """The interval cut to the bounds that are known for certain."""
        value, least, most = (min(max(each, low), high) for each in self[:3])
        around = self.around(value)
        return LogInterval(value, max(low, min(least, around.low)), max(most, around.high), self.doubt)

    def times(self, factor: int, seed: int) -> ApproximateCount:
        """The estimate times an exact factor, rounded outward to the digits that its width supports."""
        shift = math.log(factor)
        with localcontext(_DECIMALS):
            value, low, high = (Decimal(each + shift).exp() for each in self[:3])
            place = min(((high - low) / _LEAST_WIDTH).adjusted(), value.adjusted())
            value = _rounded(value, place, ROUND_HALF_EVEN)
            low = min(value, _rounded(low, min(place, low.adjusted()), ROUND_FLOOR))
            high = max(
                value,
                _rounded(
                    high, max(place, high.adjusted() - 1 if high > 10 * value else place), ROUND_CEILING
                ),
            )
            error = float((high - low) / (2 * value))
        log10 = (self.value + shift) / math.log(10)
        return ApproximateCount(value, low, high, log10, error, False, self.doubt is None, seed)


def _rounded(number: Decimal, place: int, rounding: str) -> Decimal:
    return number.quantize(Decimal(1).scaleb(place), rounding)
