"""Exactly uniform samples: draw a number below the count, and find the class with that number.

Deciding the v-structures at a hub takes several passes over the widest tables. So the edges at hubs are
oriented outright. That numbers the pairs of a class and an orientation of those edges in it, which are
hardly more than the classes, and a draw is kept only if it is the one chosen pair of its class.
"""

from __future__ import annotations

import operator
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from mecount.core.job import Monitor, Problem, Progress
from mecount.core.question import MemoryLimit, NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed, random_source
from mecount.errors import InputError
from mecount.graphs.essential import EssentialGraph
from mecount.graphs.skeleton import Skeleton
from mecount.io.conversion import skeleton_of
from mecount.methods.interface import ConditionedCounts, plan_conditioning
from mecount.queries.decisions import (
    Option,
    clique_condition,
    extension_order,
    first_state,
    is_clique,
    options,
    satisfying_order,
)

if TYPE_CHECKING:
    import networkx as nx

# Up to this size a graph may be sampled on its vertex subsets, and has no hubs.
_SMALL = 30
_HUB_DEGREE = 4
# Roughly the logarithm of the draws that one sample may take at worst.
_HUB_RISK = Fraction(3, 2)


def _hubs(skeleton: Skeleton) -> frozenset[int]:
    """Vertices of high degree, as long as few of their edges are likely to be reversible.

    An edge can be reversed only if the d vertices that tell its ends apart all come after both.
    """
    rows, hubs, risk = skeleton.neighbours, set(), Fraction(0)
    for v in sorted(range(len(rows)), key=lambda v: -len(rows[v])):
        if len(rows[v]) >= _HUB_DEGREE:
            apart = (len(rows[v]) + len(rows[w]) - 2 * len(rows[v] & rows[w]) - 2 for w in rows[v])
            own = sum(Fraction(2, (d + 1) * (d + 2)) for d in apart)
            if risk + own <= _HUB_RISK:
                hubs.add(v)
                risk += own
    return frozenset(hubs)


def _chosen_dag(problem: Problem, order: list[int]) -> list[int]:
    """The order of one DAG with the required arcs, the same for all DAGs of a class."""
    arcs, edges = EssentialGraph.of_dag(problem.skeleton, order)
    chosen = extension_order(problem.skeleton, [*arcs, *sorted(problem.required)], edges)
    assert chosen is not None
    return chosen


class _Descent:
    """Narrows the classes down to the one with a given number."""

    def __init__(self, problem: Problem, conditioned: ConditionedCounts, number: int) -> None:
        self._skeleton, self._conditioned = problem.skeleton, conditioned
        self._number, self._total = number, conditioned.total
        self._arcs = set(problem.required)
        self._cliques: dict[int, frozenset[int]] = defaultdict(frozenset)

    def _decide(self, v: int, choices: Iterator[Option]) -> Option | None:
        option = next(choices, None)
        if option is None:
            return None
        # The last option has all that the others leave, so it is never counted.
        for following in choices:
            classes = self._conditioned.count_with(v, option.arcs, clique_condition(self._skeleton, option))
            if self._number < classes:
                self._total = classes
                break
            self._number, self._total, option = self._number - classes, self._total - classes, following
        self._cliques[v] = clique_condition(self._skeleton, option)
        self._conditioned.impose(v, option.arcs, self._cliques[v])
        self._arcs.update(option.arcs)
        return option

    def _orient(self, v: int, others: Iterable[int]) -> None:
        """Decide edges at v that lead to a hub, or on which a v-structure hangs."""
        for w in others:
            if (v, w) not in self._arcs and (w, v) not in self._arcs:
                self._decide(v, (Option(v, (arc,), self._cliques[v], (), ()) for arc in ((v, w), (w, v))))

    def run(self, depths: Mapping[int, int], hubs: frozenset[int], monitor: Monitor) -> list[int]:
        """A topological order of a DAG in the class.

        An edge is cheapest to decide at its deeper end, so a vertex leaves to its neighbours all that it can.
        """
        skeleton, arcs = self._skeleton, self._arcs
        postponed: defaultdict[int, list[int]] = defaultdict(list)
        for done, v in enumerate(self._conditioned.descend()):
            monitor.progress(done / len(skeleton))
            self._orient(v, postponed.pop(v, ()))
            row = sorted(skeleton.neighbours[v], key=lambda w: (depths[w], w))
            undecided = [w for w in row if (v, w) not in arcs and (w, v) not in arcs]
            state = first_state(skeleton, v, undecided, [w for w in row if (w, v) in arcs])
            if v in hubs:
                state = state._replace(pending=tuple(undecided), fresh=())
            while (state.fresh or state.calm) and (chosen := self._decide(v, options(skeleton, state))):
                state = chosen
            self._orient(v, [w for w in state.pending if depths[w] <= depths[v]])
            for w in state.pending:
                postponed[w].append(v)
        order = satisfying_order(skeleton, arcs, self._cliques)
        assert order is not None and self._total == 1, "the decisions must leave exactly one class"
        return order


class Numbering:
    """Numbers the classes of a connected skeleton that is not complete."""

    def __init__(self, problem: Problem, samples: int) -> None:
        self._problem = problem
        is_small = len(problem.skeleton) <= _SMALL
        self._hubs = frozenset() if is_small else _hubs(problem.skeleton)
        self._route, self._depths = plan_conditioning(problem, samples, self._hubs, is_small)
        self.cost = self._route.cost

    @cached_property
    def _sum(self) -> ConditionedCounts:
        return self._route.run()

    def draw(self, rng: random.Random, monitor: Monitor) -> list[int]:
        """A topological order of a DAG from a uniform class."""
        rows = self._problem.skeleton.neighbours
        while True:
            descent = _Descent(self._problem, self._sum, rng.randrange(self._sum.total))
            order = descent.run(self._depths, self._hubs, monitor)
            drawn, chosen = (
                {v: i for i, v in enumerate(each)} for each in (order, _chosen_dag(self._problem, order))
            )
            if all((drawn[v] < drawn[w]) == (chosen[v] < chosen[w]) for v in self._hubs for w in rows[v]):
                return order


def sample_count(k: int) -> int:
    """The user's number of samples, checked."""
    if not hasattr(k, "__index__") or k < 0:
        raise InputError(f"the number of samples is a whole number, not {k!r}")
    return operator.index(k)


def require_a_class(question: Question) -> None:
    if question.is_contradictory():
        raise InputError("there is no class to draw: the required arcs form a cycle")


def draw_classes(
    question: Question, k: int, seed: Seed, progress: Progress | None
) -> Iterator[EssentialGraph]:
    monitor, rng = Monitor(progress), random_source(seed)
    if k:
        require_a_class(question)
    numbered, complete = [], []
    for vertices, problem in question.components() if k else []:
        if is_clique(problem.skeleton, set(range(len(vertices)))):
            complete += vertices
            continue
        numbering = Numbering(problem, k)
        numbering.cost.require_fit(problem.max_memory, f"sampling a component of {len(vertices):,} vertices")
        numbered.append((vertices, numbering))
    for done in range(k):
        order = list(complete)
        for i, (vertices, numbering) in enumerate(numbered):
            part = monitor.part(done * len(numbered) + i, 1, k * len(numbered))
            order += [vertices[v] for v in numbering.draw(rng, part)]
        yield EssentialGraph.of_dag(question.skeleton, order)
    monitor.progress(1.0)


def sample_mecs(
    G: nx.Graph,
    k: int,
    *,
    seed: Seed = None,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
) -> list[nx.DiGraph]:
    """Draw k classes independently, each exactly uniform over the classes (not over the DAGs).

    `seed` is an integer, a `random.Random` or a NumPy generator. The same seed, graph (with its vertices
    in the same order) and release give the same classes. The other arguments are those of `count_mecs`.

    >>> import networkx as nx
    >>> [mec] = sample_mecs(nx.cycle_graph(4), 1, seed=0, required=[(0, 1), (2, 1), (0, 3), (2, 3)])
    >>> sorted(mec.edges)
    [(0, 1), (0, 3), (2, 1), (2, 3)]
    """
    k = sample_count(k)
    question = Question.of(skeleton_of(G), required, max_memory, forbidden=forbidden)
    classes = draw_classes(question, k, seed, progress)
    return [essential.to_networkx(question.skeleton) for essential in classes]
