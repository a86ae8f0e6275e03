"""A shared pool of threads. Compiled kernels release the GIL, so with it they use every core."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from mecount.runtime.limits import THREAD_ADDRESSES, address_space, usable_cores

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

# The threads may take this share of a limited address space. The rest is for tables.
_THREADS_SHARE = 1 / 8

_assumed: ContextVar[int | None] = ContextVar("assumed_threads", default=None)


def thread_count() -> int:
    """The number of threads that a plan counts on: `pool_size`, except within `assuming_threads`."""
    return _assumed.get() or pool_size()


@contextmanager
def assuming_threads(count: int) -> Iterator[None]:
    """Plan as on a machine with so many threads, so that every machine makes the same choice."""
    token = _assumed.set(count)
    try:
        yield
    finally:
        _assumed.reset(token)


def pool_size() -> int:
    """The number of threads in the pool: NUMBA_NUM_THREADS if that is set, and else the usable cores.

    Under `ulimit -v` there may be fewer, since each thread takes address space.
    """
    chosen = os.environ.get("NUMBA_NUM_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    space = address_space()
    if space is None:
        return usable_cores()
    return max(1, min(usable_cores(), int(space * _THREADS_SHARE) // THREAD_ADDRESSES))


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(threads, thread_name_prefix="mecount")


if hasattr(os, "register_at_fork"):
    # A child process has none of the pool's threads.
    os.register_at_fork(after_in_child=_pool.cache_clear)


def in_threads(function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
    """`map` on a shared pool. Tasks should be short: after Ctrl-C, those that have begun still finish."""
    return _pool(pool_size()).map(function, tasks)
