"""From the seeds that users hold to one kind of random source."""

from __future__ import annotations

import operator
import random
from typing import TYPE_CHECKING, SupportsIndex, TypeAlias

from mecount.errors import InputError

if TYPE_CHECKING:
    import numpy as np

Seed: TypeAlias = "SupportsIndex | random.Random | np.random.Generator | np.random.RandomState | None"

_SEED_BYTES = 32


def random_source(seed: Seed) -> random.Random:
    """Python's generator, since NumPy's draw no integer past 64 bits.

    A NumPy generator seeds it, and so moves on: a second call with the same one gives other draws.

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
