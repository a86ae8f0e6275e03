"""The learners of gCastle, where causal_matrix[i, j] is an arc from i to j."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.objects import numpy
from mecount.io.origin import Origin


def read(origin: Origin, learner: Any) -> MarkedGraph:
    if learner.causal_matrix is None:
        raise origin.error("it has no graph yet; call its learn method first")
    return numpy.arcs(origin, learner.causal_matrix, numpy.column_names(learner.causal_matrix))
