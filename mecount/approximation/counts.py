"""Estimates of the numbers of classes and of DAGs: the public functions."""

from __future__ import annotations

from typing import Any

from mecount.approximation.estimator import CountEstimator
from mecount.approximation.request import COUNT_ERROR, SECONDS, Request
from mecount.approximation.results import ApproximateCount, warn_of_doubt
from mecount.core.job import Progress
from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed
from mecount.io.conversion import skeleton_of


def _estimate(question: Question, request: Request, progress: Progress | None) -> ApproximateCount:
    estimator = CountEstimator(question, request, progress)
    estimate = estimator.run()
    if estimator.doubt:
        warn_of_doubt(f"not converged, so do not quote this estimate: {estimator.doubt}")
    return estimate


def count_mecs(
    G: Any,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    error: float = COUNT_ERROR,
    seconds: float = SECONDS,
    seed: Seed = None,
    exact: bool = True,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ApproximateCount:
    """Estimate the number of Markov equivalence classes whose skeleton is G, with a 95% interval.

    Args:
        G, required, forbidden, progress: as for `mecount.count_mecs`.
        error: stop once the interval's half-width, relative to the estimate, is this small.
        seconds: stop after this long in any case. Compiling the kernels, once, comes on top.
        seed: an integer or a generator. It gives the same answer on any number of cores, unless the time
            limit ends the run.
        exact: count a connected component exactly where that is cheap. Without it, the result is a check
            that owes nothing to the exact methods.
        scheduler: the address of a Dask scheduler, whose workers make the runs.

    Look at `converged` before you quote the result.

    >>> import networkx as nx
    >>> count_mecs(nx.petersen_graph()).is_exact
    True
    >>> estimate = count_mecs(nx.petersen_graph(), exact=False, seed=1)
    >>> estimate.low <= 5275 <= estimate.high, estimate.error <= 0.05, estimate.converged
    (True, True, True)
    """
    request = Request.of(error, seconds, seed, exact, scheduler=scheduler)
    return _estimate(Question.of(skeleton_of(G), required, forbidden=forbidden), request, progress)


def count_dags(
    G: Any,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    error: float = COUNT_ERROR,
    seconds: float = SECONDS,
    seed: Seed = None,
    exact: bool = True,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> ApproximateCount:
    """Estimate the number of DAGs whose skeleton is G. The arguments are those of `count_mecs`.

    >>> import networkx as nx
    >>> estimate = count_dags(nx.complete_graph(6), exact=False, seed=1)
    >>> estimate.low <= 720 <= estimate.high
    True
    """
    request = Request.of(error, seconds, seed, exact, scheduler=scheduler)
    question = Question.of(skeleton_of(G), required, dags=True, forbidden=forbidden)
    return _estimate(question, request, progress)
