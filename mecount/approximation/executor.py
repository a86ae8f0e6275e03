"""Independent runs on threads or on a Dask cluster, up to a time limit."""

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
from itertools import islice
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from mecount.approximation.request import Request
from mecount.runtime.parallel import ordered_map
from mecount.runtime.parallel.threads import thread_count

Outcome = TypeVar("Outcome")
# Once its one entry is set, the kernels return early, and what they leave is not used.
Stop: TypeAlias = NDArray[np.bool_]
Task: TypeAlias = Callable[[Stop], Outcome]

_LOOK_SECONDS = 0.5


def no_stop() -> Stop:
    return np.zeros(1, bool)


class Executor:
    """Runs tasks until the time limit. Loading or compiling the kernels does not count against it."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._deadline = time.monotonic() + request.seconds
        self._warm_up: Callable[[], object] = no_stop

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def share_spent(self) -> float:
        return 1 - self.seconds_left / self._request.seconds

    def warm_up(self, warm_up: Callable[[], object]) -> None:
        """Call the kernels on a tiny job. Here that is in the main thread, where Ctrl-C can end it."""
        start, self._warm_up = time.monotonic(), warm_up
        if self._request.scheduler is None:
            warm_up()
        else:
            list(ordered_map(operator.call, [warm_up], jobs=None, scheduler=self._request.scheduler))
        self._deadline += time.monotonic() - start

    def run(self, tasks: Iterable[Task[Outcome]], timed: bool = True) -> Generator[Outcome, None, None]:
        """The outcomes in order. If `timed`, they end with the time. Closing the iterator stops the work."""
        left = (lambda: self.seconds_left) if timed else (lambda: math.inf)
        return (
            self._on_threads(tasks, left)
            if self._request.scheduler is None
            else self._on_cluster(tasks, left)
        )

    def _on_threads(
        self, tasks: Iterable[Task[Outcome]], left: Callable[[], float]
    ) -> Generator[Outcome, None, None]:
        threads, waiting, stop = self._request.jobs or thread_count(), iter(tasks), no_stop()
        pool = ThreadPoolExecutor(threads, thread_name_prefix="mecount")
        pending: deque[Future[Outcome]] = deque()
        try:
            while left():
                pending += (pool.submit(task, stop) for task in islice(waiting, 2 * threads - len(pending)))
                if not pending:
                    return
                if wait([pending[0]], min(left(), _LOOK_SECONDS)).done:
                    yield pending.popleft().result()
        finally:
            stop[0] = True
            pool.shutdown(cancel_futures=True)

    def _on_cluster(
        self, tasks: Iterable[Task[Outcome]], left: Callable[[], float]
    ) -> Generator[Outcome, None, None]:
        """Dask runs a task again if its worker is lost, and its seed gives the same outcome."""
        timed = ((task, left()) for task in tasks)
        work = partial(_within, self._warm_up)
        with closing(ordered_map(work, timed, jobs=None, scheduler=self._request.scheduler)) as outcomes:
            for outcome in outcomes:
                if outcome is None:
                    return
                yield outcome
                if not left():
                    return


def _within(warm_up: Callable[[], object], timed: tuple[Task[Any], float]) -> Any:
    """On a worker: the outcome, or None if the seconds run out."""
    (task, seconds), stop = timed, no_stop()
    warm_up()
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, [True])
    timer.start()
    try:
        outcome = task(stop)
    finally:
        timer.cancel()
    return None if stop[0] else outcome
