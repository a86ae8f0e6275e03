"""A light stand-in for a job's class: a cost, and a function that does the work."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from mecount.core.job import Cost

T = TypeVar("T")


class Route(NamedTuple, Generic[T]):
    """One of several ways to the same result. `cheapest` picks one, and only its `run` is called."""

    cost: Cost
    run: Callable[[], T]
