"""Estimates, with intervals, for skeletons that are past exact counting. See docs/approximation.md.

The verbs are those of `mecount`, in a namespace of their own, so that nobody takes an estimate for a count.
"""

from mecount.approximation.counts import count_dags, count_mecs
from mecount.approximation.marginals import edge_marginals
from mecount.approximation.results import ApproximateCount, ConvergenceWarning, EdgeShares, Share
from mecount.approximation.sampling import sample_mecs
from mecount.approximation.spectra import immorality_spectrum, size_spectrum

__all__ = [
    "ApproximateCount",
    "ConvergenceWarning",
    "EdgeShares",
    "Share",
    "count_dags",
    "count_mecs",
    "edge_marginals",
    "immorality_spectrum",
    "sample_mecs",
    "size_spectrum",
]
