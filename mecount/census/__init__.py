"""Totals over all graphs on n vertices."""

from mecount.census.run import Census, run_census

__all__ = ["Census", "run_census"]
