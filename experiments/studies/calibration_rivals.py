"""Counts and marginals on rival hubs, against the exact ones: is each right, or else in doubt?"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import mecount
from experiments.harness.text import duration
from experiments.studies.calibration_graphs import instance
from mecount import approximation

# Coarser than the defaults, which keeps the study short: a wrong order of the hubs is off by far more.
COUNT_ERROR, SHARE_ERROR, SECONDS = 0.15, 0.03, 20
# Chance alone puts no estimate this many half-widths from the truth, even among a million shares.
FAR = 3.5


class Outcome(NamedTuple):
    """How an answer compares: `within` its error lie so many of its `values`, the worst `half_widths` off."""

    seed: int
    query: str
    values: int
    within: int
    half_widths: float
    doubted: bool
    seconds: float

    @property
    def is_confidently_wrong(self) -> bool:
        return self.half_widths > FAR and not self.doubted


def compare(seed: int, query: str) -> Outcome:
    """The query is "count" or "marginals"."""
    G, required = instance("rival hubs", seed)
    count = mecount.count_mecs(G, required=required)
    exact = mecount.edge_marginals(G, required=required) if query == "marginals" else {}
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", approximation.ConvergenceWarning)
        if query == "count":
            found = approximation.count_mecs(
                G, required=required, error=COUNT_ERROR, seconds=SECONDS, seed=seed, exact=False
            )
            low, high = float(found.low.log10()), float(found.high.log10())
            gaps = [abs(2 * math.log10(count) - low - high) / (high - low)]
        else:
            shares = approximation.edge_marginals(
                G, required=required, error=SHARE_ERROR, seconds=SECONDS, seed=seed, exact=False
            )
            gaps = [
                abs(classes / count - share) / shares[edge].error
                for edge, counts in exact.items()
                for classes, share in zip(counts, shares[edge][:3], strict=True)
            ]
    seconds = time.perf_counter() - start
    return Outcome(seed, query, len(gaps), sum(gap <= 1 for gap in gaps), max(gaps), bool(doubts), seconds)


def summary(query: str, outcomes: Sequence[Outcome]) -> dict[str, object]:
    """A row of the report."""
    values = sum(each.values for each in outcomes)
    return {
        "Query": query,
        "Graphs": len(outcomes),
        "In doubt": sum(each.doubted for each in outcomes),
        "Within their error": f"{sum(each.within for each in outcomes) / values:.1%} of {values:,}",
        "Worst, in half-widths": f"{max(each.half_widths for each in outcomes):.1f}",
        "Time": duration(sum(each.seconds for each in outcomes)),
    }
