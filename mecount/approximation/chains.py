"""Independent Markov chains whose classes are uniform, and shares with errors from their spread."""

from __future__ import annotations

import itertools
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import cache, partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.executor import Executor, Stop, no_stop
from mecount.approximation.intervals import student
from mecount.approximation.kernels.chain import anneal_weight
from mecount.approximation.kernels.dag import Reals
from mecount.approximation.kernels.essential import mark_undirected
from mecount.approximation.kernels.stages import Stages
from mecount.approximation.orientations import OrientationSpace
from mecount.approximation.request import Request, stream
from mecount.approximation.results import ConvergenceWarning
from mecount.core.job import Monitor
from mecount.core.question import Question
from mecount.graphs.skeleton import Skeleton
from mecount.runtime import jit

Marks: TypeAlias = NDArray[np.bool_]
# From the rows of `Walk.arcs` and `Walk.undirected` to a number for each.
Statistic: TypeAlias = Callable[[OrientationSpace, Marks, Marks], Iterable[int]]

CHAINS = 32
# The chains have mixed once each has seen every edge as well as this many independent classes would.
_MIXED_WORTH = 20
_FEWEST_SWEEPS = 100
# A round adds this share to the sweeps so far, and at least the first such share of them is left out.
_GROWTH = 0.25
_MARKS_AT_ONCE = 1 << 20


class Walk(NamedTuple):
    """One chain's round. `arcs` and `undirected` are its last DAG and class, as the kernels mark them.

    `edges` counts for each edge the sweeps after which it was forward, backward and undirected.
    """

    arcs: Marks
    undirected: Marks
    edges: NDArray[np.int32]
    values: Counter[int]


class Walker(NamedTuple):
    """If `informed`, an edge is undirected only if the required arcs leave it both directions."""

    space: OrientationSpace
    informed: bool = False
    statistic: Statistic | None = None

    def walk(self, start: Marks | None, sweeps: int, seed: int, key: tuple[int, int], stop: Stop) -> Walk:
        space, rng = self.space, stream(seed, *key)
        dag = space.dag(space.arcs_up(space.random_heights(rng)) if start is None else space.arcs_of(start))
        edges, values = np.zeros((space.edges, 3), np.int32), Counter[int]()
        batch = max(1, _MARKS_AT_ONCE // space.edges)
        for done in range(0, sweeps, batch):
            arcs, undirected = np.zeros((2, min(batch, sweeps - done), space.edges), bool)
            jit.compiled(anneal_weight)(dag, Stages.through(np.ones(len(arcs) + 1), stop), rng, arcs)
            if stop[0]:
                break
            jit.compiled(mark_undirected)(dag, arcs, self.informed and bool(space.required), undirected)
            for column, marks in enumerate((arcs & ~undirected, ~(arcs | undirected), undirected)):
                edges[:, column] += marks.sum(axis=0, dtype=np.int32)
            if self.statistic:
                values.update(self.statistic(space, arcs, undirected))
        return Walk(arcs[-1].copy(), undirected[-1].copy(), edges, values)


@cache
def warm_up() -> None:
    Walker(OrientationSpace(Skeleton.from_edges(range(2), [(0, 1)]), ())).walk(None, 1, 0, (0, 0), no_stop())


class Shares(NamedTuple):
    values: Reals
    errors: Reals

    @classmethod
    def of(cls, counts: NDArray[np.integer], sweeps: int) -> Shares:
        """From a row of counts for each chain. What was never seen may have a share of 3 in all states."""
        errors = student(CHAINS) * counts.std(axis=0, ddof=1) / (sweeps * CHAINS**0.5)
        return cls(counts.mean(axis=0) / sweeps, np.maximum(errors, 3 / (CHAINS * sweeps)).clip(max=1))


class Chains:
    """They advance in rounds. `sweeps` of each chain's are counted, after the burn-in."""

    def __init__(
        self,
        question: Question,
        request: Request,
        executor: Executor,
        informed: bool = False,
        statistic: Statistic | None = None,
    ) -> None:
        self._walker = Walker(OrientationSpace(question.skeleton, question.required), informed, statistic)
        self._request, self._executor, self._round_numbers = request, executor, itertools.count()
        self._ends: list[Marks | None] = [None] * CHAINS
        self._rounds: list[tuple[int, list[Walk]]] = []
        self._total = self.sweeps = 0
        executor.warm_up(warm_up)

    def advance(self, sweeps: int, timed: bool, chains: int = CHAINS) -> list[Walk]:
        """One round of the first chains. It is empty if the time ran out."""
        number, seed = next(self._round_numbers), self._request.seed
        tasks = (partial(self._walker.walk, self._ends[c], sweeps, seed, (number, c)) for c in range(chains))
        with closing(self._executor.run(tasks, timed)) as outcomes:
            walks = list(outcomes)
        if len(walks) < chains:
            return []
        self._ends[:chains] = [walk.arcs for walk in walks]
        return walks

    def run(self, error: Callable[[], float], monitor: Monitor) -> None:
        """Go on until they have mixed and `error()` is as asked, or until the time is up, and then warn."""
        done, sweeps = 0.0, 1
        # The first round is too short to need the limit, and without it there would be no answer.
        while walks := self.advance(sweeps, timed=bool(self._rounds)):
            self._count(sweeps, walks)
            shortfalls = (
                _FEWEST_SWEEPS / self._total,
                _MIXED_WORTH * self.autocorrelation_time() / self.sweeps,
            )
            shortfall = max(*shortfalls, (error() / self._request.error) ** 2)
            if shortfall <= 1:
                return
            monitor.progress(done := max(done, self._executor.share_spent, 1 / shortfall))
            sweeps = max(3, int(_GROWTH * self._total))
        if self._total < _FEWEST_SWEEPS or _MIXED_WORTH * self.autocorrelation_time() > self.sweeps:
            doubt = f"the chains have not mixed in {self._total:,} sweeps each, so the result may be biased"
            warnings.warn(f"{doubt}; allow more seconds", ConvergenceWarning, stacklevel=4)

    def _count(self, sweeps: int, walks: list[Walk]) -> None:
        self._rounds.append((sweeps, walks))
        self._total, self.sweeps = self._total + sweeps, self.sweeps + sweeps
        while len(self._rounds) > 1 and self._total - self.sweeps < _GROWTH * self._total:
            self.sweeps -= self._rounds.pop(0)[0]

    def _edge_counts(self) -> NDArray[np.int64]:
        by_round = (np.array([walk.edges for walk in walks], np.int64) for _, walks in self._rounds)
        return sum(by_round, np.zeros(1, np.int64))

    def autocorrelation_time(self) -> float:
        """The sweeps that are worth one independent class, for the edge that changes most slowly."""
        shares = self._edge_counts() / self.sweeps
        mean = shares.mean(axis=0)
        return self.sweeps * float((shares.var(axis=0, ddof=1) / (mean * (1 - mean) + 1e-12)).max())

    def edge_shares(self) -> Shares:
        return Shares.of(self._edge_counts(), self.sweeps)

    def value_shares(self) -> tuple[list[int], Shares]:
        """The values of the statistic that occurred, in ascending order, and their shares."""
        values = sorted({value for _, walks in self._rounds for walk in walks for value in walk.values})
        column, counts = {value: i for i, value in enumerate(values)}, np.zeros((CHAINS, len(values)), int)
        for _, walks in self._rounds:
            for row, walk in zip(counts, walks, strict=True):
                row[[column[value] for value in walk.values]] += list(walk.values.values())
        return values, Shares.of(counts, self.sweeps)
