"""Which connected components are cheaper to answer exactly, and the question that the others leave."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from mecount.approximation.request import Request
from mecount.core.job import Cost, Problem
from mecount.core.question import Question
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import HOPELESS_WIDTH, min_fill_order, order_width
from mecount.graphs.skeleton import Arc
from mecount.planning.choice import prepare
from mecount.runtime.parallel.threads import assuming_threads
from mecount.runtime.waits import SEARCHING, waiting

# The choice is made for a nominal machine, so that a seed gives the same answer on every real one.
_NOMINAL_CORES, _NOMINAL_MEMORY = 2, 1 << 30
# What an exact answer is worth at the default error, and what is always spent on one.
_WORTH_SECONDS, _NEGLIGIBLE_SECONDS = 3.0, 0.05
# A search for a good tree takes time too. It seldom gains more than this factor on a greedy one.
_SEARCH_GAIN = 30
_FEW_EDGES = 20
# Only twins make a wide block cheap, and no more vertices than these.
_MOST_WIDE_VERTICES = 2000


class Subquestion(NamedTuple):
    """Some components of a question. Its vertex i is `vertices[i]` of the whole."""

    vertices: list[int]
    question: Question

    @classmethod
    def of(cls, whole: Question, members: Iterable[int]) -> Subquestion:
        vertices = sorted(members)
        if len(vertices) == len(whole.skeleton):
            return cls(vertices, whole)
        place = {v: i for i, v in enumerate(vertices)}
        arcs = frozenset((place[u], place[v]) for u, v in whole.required if u in place and v in place)
        return cls(vertices, replace(whole, skeleton=whole.skeleton.induced(vertices), required=arcs))

    def in_whole(self, arc: Arc) -> Arc:
        return self.vertices[arc[0]], self.vertices[arc[1]]


def split(
    question: Question, request: Request, default_error: float, cost_of: Callable[[Problem], Cost]
) -> tuple[Subquestion, Subquestion]:
    """The part to answer exactly, at the cost `cost_of`, and the part to estimate."""
    left = request.seconds / 2
    worth = min(left / 2, _WORTH_SECONDS * max(1, default_error / request.error) ** 2)
    exact: set[int] = set()
    with assuming_threads(_NOMINAL_CORES), waiting(SEARCHING):
        nominal = replace(question, max_memory=min(question.max_memory, _NOMINAL_MEMORY))
        for vertices, problem in nominal.components() if request.exact else ():
            most = 1e9 * max(_NEGLIGIBLE_SECONDS, min(worth, left))
            if len(vertices) == 1:
                exact.update(vertices)
            elif _may_be_within(problem, _SEARCH_GAIN * most):
                cost = cost_of(problem)
                if cost.fits(problem.max_memory) and cost.work <= most:
                    exact.update(vertices)
                    left -= cost.work / 1e9
    return Subquestion.of(question, exact), Subquestion.of(
        question, set(range(len(question.skeleton))) - exact
    )


def _may_be_within(problem: Problem, work: float) -> bool:
    """Judged by a count on a greedy tree, which takes no search."""
    skeleton = problem.skeleton
    if len(skeleton.edges) <= _FEW_EDGES:
        return True
    order = min_fill_order(skeleton)
    if order_width(skeleton, order) <= HOPELESS_WIDTH:
        problem = replace(problem, decomposition=TreeDecomposition.from_order(skeleton, order))
    elif len(skeleton) > _MOST_WIDE_VERTICES:
        return False
    return counting_cost(problem).work <= work


def counting_cost(problem: Problem) -> Cost:
    return prepare(problem, "auto")[0].cost
