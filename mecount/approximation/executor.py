"""Independent tasks on threads or on a Dask cluster, up to a time limit."""

from __future__ import annotations

import math
import operator
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial
from itertools import islice, takewhile
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.request import Request
from mecount.runtime.parallel import ordered_map
from mecount.runtime.parallel.threads import thread_count

Outcome = TypeVar("Outcome")
# A flag that kernels can read. Once its one entry is set they return early, and what they leave is not used.
Stop: TypeAlias = NDArray[np.bool_]
Task: TypeAlias = Callable[[Stop], Outcome]

# A wait for a thread is renewed this often, since Ctrl-C does not end one on every system.
_POLL_SECONDS = 0.5
# A cluster has until the time limit to find a worker, and at least this long.
_LEAST_WORKER_SECONDS = 2.0


def no_stop() -> Stop:
    """A new flag, which is not set."""
    return np.zeros(1, bool)


class Executor:
    """Runs tasks until the time limit, which starts now. Compiling the kernels does not count against it."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._deadline = time.monotonic() + request.seconds
        self._warm_ups: list[Callable[[], object]] = []

    @property
    def seconds_left(self) -> float:
        return _seconds_until(self._deadline)

    @property
    def share_spent(self) -> float:
        return 1 - self.seconds_left / self._request.seconds

    def warm_up(self, job: Callable[[], object]) -> None:
        """Run a tiny job that compiles kernels. Locally that is in this thread, where Ctrl-C can end it."""
        start = time.monotonic()
        self._warm_ups.append(job)
        if self._request.scheduler is None:
            job()
        else:
            list(self._cluster_map(operator.call, [job], math.inf))
        self._deadline += time.monotonic() - start

    def run(self, tasks: Iterable[Task[Outcome]], timed: bool = True) -> Generator[Outcome, None, None]:
        """The outcomes in order. If `timed`, they end with the time. Closing the iterator stops the work."""
        run = self._on_threads if self._request.scheduler is None else self._on_cluster
        return run(tasks, self._deadline if timed else math.inf)

    def _on_threads(self, tasks: Iterable[Task[Outcome]], deadline: float) -> Generator[Outcome, None, None]:
        threads = self._request.jobs or thread_count()
        waiting, stop = iter(tasks), no_stop()
        pool = ThreadPoolExecutor(threads, thread_name_prefix="mecount")
        pending: deque[Future[Outcome]] = deque()
        try:
            while left := _seconds_until(deadline):
                pending += (pool.submit(task, stop) for task in islice(waiting, 2 * threads - len(pending)))
                if not pending:
                    return
                if wait([pending[0]], min(left, _POLL_SECONDS)).done:
                    yield pending.popleft().result()
        finally:
            stop[0] = True
            pool.shutdown(cancel_futures=True)

    def _on_cluster(self, tasks: Iterable[Task[Outcome]], deadline: float) -> Generator[Outcome, None, None]:
        """Dask runs a task again if its worker is lost, and its seed gives the same outcome."""
        if _seconds_until(deadline):
            timed = ((task, _seconds_until(deadline)) for task in tasks)
            work = partial(_run_on_worker, tuple(self._warm_ups))
            with closing(self._cluster_map(work, timed, deadline)) as outcomes:
                yield from takewhile(lambda outcome: outcome is not None, outcomes)

    def _cluster_map(
        self, function: Callable[[Any], Any], items: Iterable[Any], deadline: float
    ) -> Generator[Any, None, None]:
        """Work that has no deadline must end too if the cluster has no workers: with an `InputError`."""
        patience = max(self.seconds_left, _LEAST_WORKER_SECONDS) if deadline == math.inf else math.inf
        scheduler = self._request.scheduler
        return ordered_map(
            function, items, jobs=None, scheduler=scheduler, deadline=deadline, worker_timeout=patience
        )


def _seconds_until(deadline: float) -> float:
    return max(0.0, deadline - time.monotonic())


def _run_on_worker(warm_ups: Iterable[Callable[[], object]], timed: tuple[Task[Any], float]) -> Any:
    """The outcome of a task, or None if its seconds run out."""
    task, seconds = timed
    stop = no_stop()
    for job in warm_ups:
        job()
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, [True])
    timer.start()
    try:
        outcome = task(stop)
    finally:
        timer.cancel()
    return None if stop[0] else outcome
