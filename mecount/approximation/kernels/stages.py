"""What an annealing kernel is told, and what it reports."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Stages(NamedTuple):
    """The stages of one phase of a run.

    Stage i goes from `levels[i]` to `levels[i + 1]`, and adds `log_weight_increments[i]` to the log weight.
    That includes about `tilts[i]` times the control variate `controls[i]`, in a kernel that reports one.
    `work[i]` is the number of steps up to its end. Another thread sets `stop[0]` to cut the kernel short.
    """

    levels: NDArray[np.float64]
    tilts: NDArray[np.float64]
    log_weight_increments: NDArray[np.float64]
    controls: NDArray[np.float64]
    work: NDArray[np.int64]
    stop: NDArray[np.bool_]

    @classmethod
    def through(cls, levels: NDArray[np.float64], stop: NDArray[np.bool_]) -> Stages:
        """Stages through these levels, with no tilt, none of which is done yet."""
        tilts, increments, controls = np.zeros((3, len(levels) - 1))
        return cls(levels, tilts, increments, controls, np.zeros(len(levels) - 1, np.int64), stop)
