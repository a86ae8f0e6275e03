"""Estimates, with intervals, for skeletons that are past exact counting. See docs/approximation.md."""

from mecount.approximation.results import ApproximateCount, EdgeShares, Share

__all__ = ["ApproximateCount", "EdgeShares", "Share"]
