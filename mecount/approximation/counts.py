"""Estimates of the numbers of classes and of DAGs."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from contextlib import closing
from decimal import Decimal
from functools import partial
from typing import Any

from mecount.approximation.annealing import Annealing, Run, TemperingSchedule, warm_up
from mecount.approximation.components import counting_cost, split
from mecount.approximation.executor import Executor
from mecount.approximation.intervals import RUNS_BEFORE_STOPPING, TRUSTED_VARIANCE, LogInterval
from mecount.approximation.request import COUNT_ERROR, SECONDS, Request
from mecount.approximation.results import ApproximateCount
from mecount.approximation.tuning import PILOT_RUNS, REACH, Pilot, first_schedule
from mecount.core.job import Monitor, Progress
from mecount.core.modular import orientation_bits
from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.core.seeds import Seed
from mecount.io.conversion import skeleton_of
from mecount.planning.plans import plan_question
from mecount.runtime.units import digits

# A start whose trial is so many times dearer than another's is dropped.
_OUTCLASSED = 2.5


class CountEstimator:
    """An estimate in progress. `on_estimate` is called with each new value of `estimate`."""

    def __init__(
        self,
        question: Question,
        request: Request,
        progress: Progress | None = None,
        on_estimate: Callable[[ApproximateCount], object] = lambda estimate: None,
    ) -> None:
        self._question, self._request, self._on_estimate = question, request, on_estimate
        self._monitor, self._executor = Monitor(progress), Executor(request)
        self._series = itertools.count()
        self._factor, self._share_done = 1, 0.0
        self._bound(question)

    def _bound(self, estimated: Question) -> None:
        """Before any run, it is only known that there is a class, and no more than orientations."""
        self._most = orientation_bits(estimated.skeleton) * math.log(2)
        self._settle(LogInterval(self._most / 2, 0, self._most, "no run has ended, so these are only bounds"))
        self._width = math.inf

    def _settle(self, interval: LogInterval) -> None:
        self.doubt = interval.doubt
        self.estimate = interval.within(0, self._most).times(self._factor, self._request.seed)

    def _settle_exactly(self, count: int) -> None:
        value, log10 = Decimal(digits(count)), math.log10(count) if count else -math.inf
        self.doubt = None
        self.estimate = ApproximateCount(value, value, value, log10, 0.0, True, True, self._request.seed)

    def run(self) -> ApproximateCount:
        if self._question.is_contradictory():
            self._settle_exactly(0)
        else:
            exact, rest = split(self._question, self._request, COUNT_ERROR, counting_cost)
            self._factor = plan_question(exact.question).run().count
            if rest.question.skeleton.edges:
                self._bound(rest.question)
                self._anneal(Annealing(rest.question))
            else:
                self._settle_exactly(self._factor)
        self._monitor.progress(1.0)
        return self.estimate

    def _anneal(self, annealing: Annealing) -> None:
        if not annealing.starts:
            self._settle(LogInterval.around(annealing.log_factor))
            return
        self._executor.warm_up(partial(warm_up, self._question.dags, len(annealing.starts)))
        schedules = [first_schedule(start, annealing.phases) for start in range(len(annealing.starts))]
        # Trials only choose the schedule. The estimate comes from fresh runs, so the choice cannot bias it.
        is_final = False
        while True:
            series = [self._make_runs(annealing, schedule, is_final) for schedule in schedules]
            if not self._executor.seconds_left or (is_final and self._is_good_enough(series[0])):
                return
            trials = sorted(map(Pilot, schedules, series), key=lambda trial: trial.work_normalized_variance)
            best, wanted = trials[0], trials[0].wanted_work(self._request)
            if is_final:
                wanted = max(wanted, 2 * best.work)
            work = min(wanted, REACH * best.work)
            is_final = work == wanted
            rivals = (
                [best]
                if is_final
                else [
                    each
                    for each in trials
                    if each.work_normalized_variance <= _OUTCLASSED * best.work_normalized_variance
                ]
            )
            schedules = [trial.schedule(work if is_final else min(work, wanted / 4)) for trial in rivals]

    def _make_runs(self, annealing: Annealing, schedule: TemperingSchedule, is_final: bool) -> list[Run]:
        """A trial's runs or, if `is_final`, as many as it takes, unless they prove to be too short."""
        series, seed = next(self._series), self._request.seed
        numbers = itertools.count() if is_final else range(PILOT_RUNS)
        tasks = (partial(annealing.run, schedule, seed, (series, number)) for number in numbers)
        runs: list[Run] = []
        with closing(self._executor.run(tasks)) as outcomes:
            for run in outcomes:
                runs.append(run)
                # The interval takes time in proportion to the runs, so a long series is looked at less often.
                if len(runs) > 1 and len(runs) % (1 + len(runs) // 256) == 0:
                    self._take(runs, schedule, is_final)
                    if is_final and (self._is_good_enough(runs) or _are_too_short(runs)):
                        break
        return runs

    def _take(self, runs: list[Run], schedule: TemperingSchedule, is_final: bool) -> None:
        """Report the series, unless an earlier one still says more."""
        interval = LogInterval.of_runs([run.log_weight for run in runs], int(schedule.stages.sum()))
        width = interval.high - interval.low
        if width <= self._width or (is_final and len(runs) >= PILOT_RUNS):
            self._width = width
            self._settle(interval)
            self._on_estimate(self.estimate)
        by_error = min((self._request.error / self.estimate.error) ** 2, len(runs) / RUNS_BEFORE_STOPPING)
        self._share_done = max(self._share_done, self._executor.share_spent, min(by_error, 0.99) * is_final)
        self._monitor.progress(self._share_done)

    def _is_good_enough(self, runs: list[Run]) -> bool:
        is_narrow = self.estimate.converged and self.estimate.error <= self._request.error
        return is_narrow and len(runs) >= RUNS_BEFORE_STOPPING


def _are_too_short(runs: list[Run]) -> bool:
    """More runs of this length would be too uneven to be trusted."""
    mean = sum(run.log_weight for run in runs) / len(runs)
    squares = sum((run.log_weight - mean) ** 2 for run in runs)
    return len(runs) >= RUNS_BEFORE_STOPPING and squares > TRUSTED_VARIANCE * (len(runs) - 1)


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
    return CountEstimator(Question.of(skeleton_of(G), required, forbidden=forbidden), request, progress).run()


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
    return CountEstimator(question, request, progress).run()
