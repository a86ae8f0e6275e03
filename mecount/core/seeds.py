"""Turning any kind of seed that a user passes into one kind of random generator."""

from __future__ import annotations

import operator
import random
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias

from mecount.errors import InputError

if TYPE_CHECKING:
    import numpy as np

Seed: TypeAlias = "SupportsIndex | random.Random | np.random.Generator | np.random.RandomState | None"

# So much is drawn from a NumPy generator: all of the state of its default, PCG64.
_SEED_BYTES = 32


def random_source(seed: Seed) -> random.Random:
    """A `random.Random` for the seed. NumPy's generators will not do: they draw no integer past 64 bits.

    If the seed is a NumPy generator, its state advances, so a second call with it gives other draws.

    >>> import numpy as np
    >>> random_source(np.int64(7)).random() == random_source(7).random()
    True
    """
    if seed is None:
        return random.Random()
    if isinstance(seed, random.Random):
        return seed
    try:
        return random.Random(operator.index(seed))  # type: ignore[arg-type]
    except TypeError:
        from numpy.random import Generator, RandomState

    if not isinstance(seed, Generator | RandomState):
        raise InputError(f"a seed is an integer, a random.Random or a NumPy generator, not {seed!r}")
    return random.Random(int.from_bytes(seed.bytes(_SEED_BYTES), "little"))
