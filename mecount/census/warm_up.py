"""Loading the enumeration's kernels ahead of time."""

import numpy as np

from mecount.census.shard import tally_batch


def warm_up() -> None:
    """Compile or load the kernels, by tallying a single edge. That needs neither geng nor pynauty."""
    tally_batch(np.array([[0b10, 0b01]], np.uint32))
