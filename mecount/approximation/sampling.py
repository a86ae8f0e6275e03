"""Classes that are nearly uniform and nearly independent, from chains that have mixed."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import repeat
from typing import TYPE_CHECKING, Any

from mecount.approximation.chains import CHAINS, Chains
from mecount.approximation.components import Subquestion, split
from mecount.approximation.executor import Executor
from mecount.approximation.request import SECONDS, SHARE_ERROR, Request
from mecount.core.job import Cost, Monitor, Problem, Progress
from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed
from mecount.graphs.essential import EssentialGraph
from mecount.graphs.skeleton import Arc
from mecount.io.conversion import skeleton_of
from mecount.queries.sampling import draw_classes, plan_sampler, require_a_class, sample_count

if TYPE_CHECKING:
    import networkx as nx

# Two samples of one chain lie this many times its memory apart, and at least the fewest sweeps.
_MEMORIES_APART, _FEWEST_SWEEPS_APART = 4, 10


def _from_chains(
    part: Subquestion, k: int, request: Request, executor: Executor, monitor: Monitor
) -> Iterator[EssentialGraph]:
    """The time limit bounds the mixing. The samples are drawn however long they take."""
    chains = Chains(part.question, request, executor)
    chains.run(lambda: 0.0, monitor.part(0, 1, 2))
    apart = max(
        _FEWEST_SWEEPS_APART,
        min(math.ceil(_MEMORIES_APART * chains.autocorrelation_time()), chains.sweeps // 5),
    )
    for done in range(0, k, CHAINS):
        monitor.progress(0.5 + done / k / 2)
        for walk in chains.advance(apart, timed=False, chains=min(CHAINS, k - done)):
            arcs: list[Arc] = []
            edges: list[Arc] = []
            marks = zip(
                part.question.skeleton.edges, walk.arcs.tolist(), walk.undirected.tolist(), strict=True
            )
            for (u, v), is_forward, is_undirected in marks:
                (edges if is_undirected else arcs).append((u, v) if is_forward or is_undirected else (v, u))
            yield EssentialGraph(arcs, edges)


def draw_near_uniform(
    question: Question, k: int, request: Request, progress: Progress | None
) -> Iterator[EssentialGraph]:
    def cost_of(problem: Problem) -> Cost:
        size = len(problem.skeleton)
        is_clique = len(problem.skeleton.edges) == math.comb(size, 2)
        return Cost(size - 1, 0, 0) if is_clique else plan_sampler(problem, k).cost

    monitor, executor = Monitor(progress), Executor(request)
    if k:
        require_a_class(question)
        parts = exact, rest = split(question, request, SHARE_ERROR, cost_of)
        by_chains: Iterator[EssentialGraph] = repeat(EssentialGraph([], []), k)
        if rest.question.skeleton.edges:
            by_chains, progress = _from_chains(rest, k, request, executor, monitor), None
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
