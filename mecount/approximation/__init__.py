"""Estimates, with intervals, for skeletons that are past exact counting. See docs/approximation.md."""

from mecount.approximation.counts import count_dags, count_mecs
from mecount.approximation.results import ApproximateCount, EdgeShares, Share

__all__ = ["ApproximateCount", "EdgeShares", "Share", "count_dags", "count_mecs"]
