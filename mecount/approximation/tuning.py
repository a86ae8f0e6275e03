"""From a few trial runs to a schedule. Work is counted in the kernels' steps, never on a clock.

The variance of a segment's gain falls as 1 / stages. For a given total of work, the sum of the variances is
least when each segment has stages in proportion to the root of its variance over its cost.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mecount.approximation.annealing import SEGMENTS, Run, TemperingSchedule
from mecount.approximation.request import Request

PILOT_RUNS = 12
# The pace of a nominal machine: the steps of one core in a second, and its cores.
_STEPS_PER_SECOND, _CORES = 10**8, 2
# Runs are made long enough that about this many reach the error, with weights that are close to normal.
_PLANNED_RUNS = 64
_GOOD_VARIANCE, _TOLERABLE_VARIANCE = 0.3, 0.7
# Under a tight time limit they are shortened to make this many and, if that is not enough, the fewest.
_MANY_RUNS, _FEWEST_RUNS = 60, 10
# Long runs hold up the reports, so past these seconds they grow only until they have this variance.
_LONG_RUN_SECONDS, _SMALL_VARIANCE = 0.25, 0.15
# A trial is trusted for runs that are up to so many times longer.
REACH = 8
# Fewer stages in a segment could miss what is rare but heavy; more would only take memory.
_FEWEST_STAGES, _MOST_STAGES = 5, 100_000


def first_schedule(start: int, phases: int) -> TemperingSchedule:
    return TemperingSchedule(start, np.repeat([[2], [1]], SEGMENTS, axis=1)[:phases])


class Pilot:
    """What some runs on one schedule tell. `price` is variance times work, at the best schedule."""

    def __init__(self, schedule: TemperingSchedule, runs: Sequence[Run]) -> None:
        self._start = schedule.start
        log_weight_increments, work = (
            np.array([run.log_weight_increments for run in runs]),
            np.mean([run.work for run in runs], axis=0),
        )
        self.work = float(work.sum())
        self._costs = work / schedule.stages
        variances = log_weight_increments.var(axis=0, ddof=1) + 1e-12
        # What mixes slowly moves the log_weight_increments of several segments together.
        together = (log_weight_increments.sum(axis=2).var(axis=0, ddof=1) / variances.sum(axis=1)).clip(1)
        rates = variances * schedule.stages * together[:, None]
        # So few runs leave each variance rough, and starving a segment costs more than spoiling it.
        rates += 0.1 * rates.mean(axis=1, keepdims=True)
        self._shape = np.sqrt(rates / self._costs)
        self.work_normalized_variance = float((self._shape * self._costs).sum() ** 2)

    def wanted_work(self, request: Request) -> float:
        """For one run."""
        budget = request.seconds * _CORES * _STEPS_PER_SECOND
        variance = min(_GOOD_VARIANCE, _PLANNED_RUNS * (request.error / 2.1) ** 2)
        longest = max(_LONG_RUN_SECONDS * _STEPS_PER_SECOND, self.work_normalized_variance / _SMALL_VARIANCE)
        work = min(self.work_normalized_variance / variance, budget / _MANY_RUNS, longest)
        return max(work, min(self.work_normalized_variance / _TOLERABLE_VARIANCE, budget / _FEWEST_RUNS))

    def schedule(self, work: float) -> TemperingSchedule:
        """For runs of about so much work, or more where that is little."""
        stages = self._shape * work / (self._shape * self._costs).sum()
        fewest = np.ceil(0.02 * work / self._costs).clip(1, _FEWEST_STAGES)
        fewest = np.maximum(fewest, (self._costs < 0.001 * _STEPS_PER_SECOND) * _FEWEST_STAGES)
        return TemperingSchedule(self._start, np.ceil(stages).clip(fewest, _MOST_STAGES).astype(np.int64))
