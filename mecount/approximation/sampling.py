"""Classes that are nearly uniform and nearly independent, from chains that have mixed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import repeat
from typing import TYPE_CHECKING, Any

from mecount.approximation.components import split
from mecount.approximation.ensemble import Ensemble
from mecount.approximation.executor import Executor
from mecount.approximation.request import SECONDS, SHARE_ERROR, Request
from mecount.core.job import Cost, Monitor, Problem, Progress
from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed
from mecount.graphs.essential import EssentialGraph, Marks, essential_graphs
from mecount.io.conversion import skeleton_of
from mecount.queries.sampling import draw_classes, plan_sampler, require_a_class, sample_count

if TYPE_CHECKING:
    import networkx as nx


def chain_marks(question: Question, k: int, request: Request, progress: Progress | None) -> Iterator[Marks]:
    """k classes from the chains alone, in batches: a row for each class, and a mark for each edge.

    Rows whose numbers differ modulo `CHAINS` are independent. The time limit bounds the mixing, and the
    classes are then drawn however long they take.
    """
    monitor = Monitor(progress)
    ensemble = Ensemble(question, request, Executor(request))
    ensemble.run(ensemble.edge_shares, monitor.part(0, 1, 2), only_mix=True)
    done = 0
    for batch in ensemble.draw(k):
        done += len(batch)
        monitor.part(1, 1, 2).progress(done / k)
        yield batch


def draw_near_uniform(
    question: Question, k: int, request: Request, progress: Progress | None
) -> Iterator[EssentialGraph]:
    def cost_of(problem: Problem) -> Cost:
        size = len(problem.skeleton)
        is_clique = len(problem.skeleton.edges) == math.comb(size, 2)
        return Cost(size - 1, 0, 0) if is_clique else plan_sampler(problem, k).cost

    monitor = Monitor(progress)
    if k:
        require_a_class(question)
        parts = exact, rest = split(question, request, SHARE_ERROR, cost_of)
        by_chains: Iterator[EssentialGraph] = repeat(EssentialGraph([], []), k)
        if rest.question.skeleton.edges:
            by_chains = essential_graphs(
                rest.question.skeleton, chain_marks(rest.question, k, request, progress)
            )
            progress = None
        for drawn in zip(draw_classes(exact.question, k, request.seed, progress), by_chains, strict=True):
            pairs = list(zip(parts, drawn, strict=True))
            arcs = [part.in_whole(arc) for part, essential in pairs for arc in essential.arcs]
            edges = [part.in_whole(edge) for part, essential in pairs for edge in essential.edges]
            yield EssentialGraph(sorted(arcs, key=sorted), sorted(edges))
    monitor.progress(1.0)


def sample_mecs(
    G: Any,
    k: int,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    seconds: float = SECONDS,
    seed: Seed = None,
    exact: bool = True,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> list[nx.DiGraph]:
    """Draw k classes, nearly uniformly and nearly independently, as `mecount.sample_mecs` gives them.

    Each is a true essential graph with the skeleton G. `seconds` bounds the mixing before the first; if that
    is not enough, there is a `ConvergenceWarning`. The other arguments are those of `count_mecs`.

    >>> import networkx as nx
    >>> [mec] = sample_mecs(nx.path_graph(3), 1, required=[(0, 1), (2, 1)], exact=False)
    >>> sorted(mec.edges)
    [(0, 1), (2, 1)]
    """
    k = sample_count(k)
    request = Request.of(SHARE_ERROR, seconds, seed, exact, scheduler=scheduler)
    question = Question.of(skeleton_of(G), required, forbidden=forbidden)
    classes = draw_near_uniform(question, k, request, progress)
    return [essential.to_networkx(question.skeleton) for essential in classes]
