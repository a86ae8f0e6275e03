"""One of several ways to do a job, for those that need no class of their own."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from mecount.core.job import Cost

T = TypeVar("T")


class Route(NamedTuple, Generic[T]):
    cost: Cost
    run: Callable[[], T]
