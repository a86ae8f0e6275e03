"""Apply a function to a stream of items, in local processes or on a Dask cluster.

The function, the items and the results must pickle, and the function must live in an importable module.
Every command imports this module, so whatever is slow to import is imported where it is used.
"""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING, TypeVar

from mecount.errors import InputError
from mecount.runtime.limits import usable_cores
from mecount.runtime.waits import waiting

if TYPE_CHECKING:
    from concurrent.futures import Future

    from mecount.runtime.parallel.cluster import ClusterPool
    from mecount.runtime.parallel.processes import ProcessPool

Item = TypeVar("Item")
Result = TypeVar("Result")

# So many tasks are queued for each worker, which keeps it busy while an earlier result is awaited.
_TASKS_PER_WORKER = 4


def ordered_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None,
    scheduler: str | None,
    deadline: float = math.inf,
    worker_timeout: float = math.inf,
) -> Generator[Result, None, None]:
    """Like `map`, on `jobs` processes (None: all usable cores; 1: this one) or on a Dask cluster.

    `items` may be endless: only a few for each worker are read ahead. An exception from a task or from
    `items` is raised after all earlier results. Closing the iterator stops the work.

    Once `time.monotonic()` has passed `deadline`, the iterator yields the results that are ready, and ends.
    It raises `InputError` if a cluster has had no worker for `worker_timeout` seconds.

    >>> list(ordered_map(abs, [-3, 2, -1], jobs=2, scheduler=None))
    [3, 2, 1]
    """
    check_workers(jobs, scheduler)
    return _map(function, items, jobs, scheduler, deadline, worker_timeout, ordered=True)


def unordered_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None,
    scheduler: str | None,
    deadline: float = math.inf,
    worker_timeout: float = math.inf,
) -> Generator[Result, None, None]:
    """Like `ordered_map`, but each result comes as soon as it is ready."""
    check_workers(jobs, scheduler)
    return _map(function, items, jobs, scheduler, deadline, worker_timeout, ordered=False)


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    """Raise `InputError` unless `jobs` and `scheduler` are valid, and at most one of them is given."""
    if jobs is not None and (isinstance(jobs, bool) or not hasattr(jobs, "__index__") or jobs < 1):
        raise InputError(f"jobs must be a positive integer, got {jobs!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"the scheduler must be an address such as tcp://HOST:8786, got {scheduler!r}")
    if jobs is not None and scheduler is not None:
        raise InputError("give jobs or a scheduler, not both: a cluster has its own workers")


def cluster_size(scheduler: str) -> int:
    """The threads of all workers that a Dask scheduler has now, or 1 if it has none."""
    from mecount.runtime.parallel.cluster import ClusterPool

    with closing(ClusterPool(scheduler)) as cluster:
        return cluster.size()


def _map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None,
    scheduler: str | None,
    deadline: float,
    worker_timeout: float,
    ordered: bool,
) -> Generator[Result, None, None]:
    jobs = jobs or usable_cores()
    if scheduler is None and jobs == 1:
        for item in items:
            if time.monotonic() >= deadline:
                return
            yield function(item)
        return

    import pickle

    from mecount.runtime.parallel.cluster import ClusterPool
    from mecount.runtime.parallel.processes import ProcessPool

    requests = (pickle.dumps((function, item)) for item in items)
    with closing(ProcessPool(jobs) if scheduler is None else ClusterPool(scheduler, worker_timeout)) as pool:
        for reply in _replies(pool, requests, deadline, ordered):
            result, error = pickle.loads(reply)
            if error is not None:
                raise error
            yield result


def _replies(
    pool: ProcessPool | ClusterPool, requests: Iterator[bytes], deadline: float, ordered: bool
) -> Iterator[bytes]:
    """Keep the pool supplied with requests, and yield their replies until the deadline."""
    from concurrent.futures import FIRST_COMPLETED, wait

    from mecount.runtime.parallel.cluster import POLL_SECONDS

    pending: deque[Future[bytes]] = deque()
    # Why there are no more requests: StopIteration, or an error to raise after the pending replies.
    ended: Exception | None = None
    while pending or ended is None:
        awaited = [pending[0]] if ordered and pending else pending
        # A ready reply goes first, because reading the next item may block.
        if ready := next((future for future in awaited if future.done()), None):
            pending.remove(ready)
            yield pool.result(ready)
        elif (seconds_left := deadline - time.monotonic()) <= 0:
            return
        elif len(pending) < _TASKS_PER_WORKER * pool.size() and ended is None:
            try:
                request = next(requests)
            except Exception as reason:
                ended = reason
            else:
                pending.append(pool.submit(request))
        else:
            with waiting(pool.activity):
                wait(awaited, min(POLL_SECONDS, seconds_left), FIRST_COMPLETED)
    if not isinstance(ended, StopIteration):
        raise ended
