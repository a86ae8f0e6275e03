"""Share tasks between two processes, where each uses one core and is limited by its processor time."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")

# Each lane may use all the memory that a run is allowed, so there are no more on a larger machine.
LANES = min(2, os.cpu_count() or 1)

_tasks: list[Callable[[], Any]] = []  # A lane's own copy. It comes by the fork, so it need not be picklable.


def in_lanes(tasks: Sequence[Callable[[], T]]) -> list[T]:
    """The results of the tasks, in their order. A task may start processes of its own."""
    context = multiprocessing.get_context("fork")
    pool = ProcessPoolExecutor(LANES, context, initializer=_start_lane, initargs=(tasks,))
    try:
        return list(pool.map(_run, range(len(tasks))))
    finally:
        pool.shutdown(cancel_futures=True)


def _start_lane(tasks: Sequence[Callable[[], Any]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # An idle lane would print a traceback.
    _tasks[:] = tasks


def _run(number: int) -> Any:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return _tasks[number]()
    except KeyboardInterrupt:
        _tasks[:] = [_nothing] * len(_tasks)  # Some are queued already, and cannot be cancelled.
        raise
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _nothing() -> None:
    pass
