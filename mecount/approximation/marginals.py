"""Estimates of the shares of the classes by the direction of each edge."""

from __future__ import annotations

from typing import Any

from mecount.approximation.components import split
from mecount.approximation.ensemble import Ensemble
from mecount.approximation.executor import Executor
from mecount.approximation.request import SECONDS, SHARE_ERROR, Request
from mecount.approximation.results import EdgeShares
from mecount.core.job import Monitor, Progress
from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed
from mecount.graphs.skeleton import Arc, Node
from mecount.io.conversion import networkx_of, skeleton_of
from mecount.queries.marginals import cheapest_route, marginals, named_edges


def marginal_shares(question: Question, request: Request, progress: Progress | None) -> dict[Arc, EdgeShares]:
    monitor, executor = Monitor(progress), Executor(request)
    if question.is_contradictory():
        return dict.fromkeys(question.skeleton.edges, EdgeShares(0.0, 0.0, 0.0, 0.0))
    exact, rest = split(question, request, SHARE_ERROR, lambda problem: cheapest_route(problem).cost)
    found = {}
    for arc, counts in marginals(exact.question, None).items():
        forward, backward, undirected = (classes / sum(counts) for classes in counts)
        found[exact.in_whole(arc)] = EdgeShares(forward, backward, undirected, 0.0)
    if edges := rest.question.skeleton.edges:
        ensemble = Ensemble(rest.question, request, executor, informed=True)
        ensemble.run(ensemble.edge_shares, monitor)
        estimate = ensemble.edge_shares()
        shares, errors = estimate.values, estimate.errors
        for arc, row, error in zip(edges, shares.tolist(), errors.max(axis=1).tolist(), strict=True):
            found[rest.in_whole(arc)] = EdgeShares._make([*row, error])
    monitor.progress(1.0)
    return {edge: found[edge] for edge in question.skeleton.edges}


def edge_marginals(
    G: Any,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    error: float = SHARE_ERROR,
    seconds: float = SECONDS,
    seed: Seed = None,
    exact: bool = True,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> dict[tuple[Node, Node], EdgeShares]:
    """Estimate the shares of the classes by the direction of each edge, keyed as `mecount.edge_marginals` is.

    The arguments are those of `count_mecs`, but `error` is absolute, and is asked of every share. If the
    time ends before the chains have mixed, there is a `ConvergenceWarning`.

    >>> import networkx as nx
    >>> shares = edge_marginals(nx.path_graph(3), exact=False, seed=1)[0, 1]
    >>> round(shares.forward, 1), shares.backward, round(shares.undirected, 1), shares.error <= 0.01
    (0.5, 0.0, 0.5, True)
    """
    G = networkx_of(G)
    request, skeleton = Request.of(error, seconds, seed, exact, scheduler=scheduler), skeleton_of(G)
    question = Question.of(skeleton, required, forbidden=forbidden)
    return named_edges(G, skeleton, marginal_shares(question, request, progress))
