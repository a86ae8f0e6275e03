"""One run of annealed importance sampling (Neal, 2001). The mean of its weight is the count."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.components import Subquestion
from mecount.approximation.executor import Stop, no_stop
from mecount.approximation.kernels.chain import anneal_weight
from mecount.approximation.kernels.dag import WORK, Reals
from mecount.approximation.kernels.stages import Stages
from mecount.approximation.orientations import OrientationSpace
from mecount.approximation.pendants import strip
from mecount.approximation.request import stream
from mecount.approximation.starts import starts_for
from mecount.core.question import Question
from mecount.graphs.skeleton import Skeleton
from mecount.runtime import jit

# Each phase is cut into this many segments, whose numbers of stages are tuned one by one.
SEGMENTS = 6


class TemperingSchedule(NamedTuple):
    """Which start to take, and the stages in each segment of each phase: the start, then the weight."""

    start: int
    stages: NDArray[np.int64]


class Run(NamedTuple):
    """`log_weight_increments` and `work` are by phase and segment."""

    log_weight: float
    log_weight_increments: Reals
    work: Reals


class Annealing:
    """`log_factor` is what the pendant trees contribute. If there is no cycle, nothing else is left."""

    def __init__(self, question: Question) -> None:
        members, pendants = strip(question.skeleton, question.required, question.dags)
        cyclic = Subquestion.of(question, members).question
        self.phases = 1 if question.dags else 2
        self.space = OrientationSpace(cyclic.skeleton, cyclic.required)
        self.starts = starts_for(cyclic.skeleton, self.space) if members else []
        factors = []
        for i, v in enumerate(members):
            if trees := pendants.pop(v, None):
                own = self.space.empty.weights[i]
                own.fed_chance, own.fed_source, own.plain_source = trees.chances()
                factors.append(trees.with_parent)
        self.log_factor = math.fsum(map(math.log, factors + [tree.alone for tree in pendants.values()]))

    def run(self, schedule: TemperingSchedule, seed: int, key: Sequence[int], stop: Stop) -> Run:
        rng, start = stream(seed, *key), self.starts[schedule.start]
        phases = [Stages.through(_levels(schedule.stages[0], start.schedule_exponent), stop)]
        dag = start.anneal(phases[0], rng)
        if self.phases > 1 and not stop[0]:
            dag.weights["is_fed"] = rng.random(self.space.size) < dag.weights["fed_chance"]
            dag.counters[WORK] = 0
            phases.append(Stages.through(_levels(schedule.stages[1], 1.0), stop))
            jit.compiled(anneal_weight)(dag, phases[1], rng, np.zeros((0, 0), bool))
        log_weight_increments, work = np.zeros((2, self.phases, SEGMENTS))
        for i, phase in enumerate(phases):
            ends = np.cumsum(schedule.stages[i])
            log_weight_increments[i] = np.add.reduceat(phase.log_weight_increments, ends - schedule.stages[i])
            work[i] = np.diff(phase.work[ends - 1], prepend=0)
        return Run(
            self.log_factor + start.log_total + log_weight_increments.sum(), log_weight_increments, work
        )


def _levels(stages: NDArray[np.int64], schedule_exponent: float) -> Reals:
    """From 0 to 1, evenly within each segment."""
    ends = np.r_[0, np.cumsum(stages)]
    return np.interp(np.arange(ends[-1] + 1), ends, np.linspace(0, 1, SEGMENTS + 1) ** schedule_exponent)


@cache
def warm_up(dags: bool, starts: int) -> None:
    """Load the kernels of the first `starts` starts, and that of the weight unless DAGs are counted."""
    square = Skeleton.from_edges(range(4), [(0, 1), (1, 2), (2, 3), (3, 0)])
    annealing = Annealing(Question.of(square, dags=dags))
    for start in range(starts):
        annealing.run(
            TemperingSchedule(start, np.ones((annealing.phases, SEGMENTS), np.int64)), 0, (), no_stop()
        )
