"""Run compiled kernels, which release the GIL, on every core."""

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

_assumed: ContextVar[int | None] = ContextVar("assumed_threads", default=None)


def thread_count() -> int:
    """The threads that costs are predicted for: those of `in_threads`, unless others are assumed."""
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
    """NUMBA_NUM_THREADS, or else the usable cores, as far as an eighth of the address space holds them."""
    chosen = os.environ.get("NUMBA_NUM_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    space = address_space()
    return usable_cores() if space is None else max(1, min(usable_cores(), space // 8 // THREAD_ADDRESSES))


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
