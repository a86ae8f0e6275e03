"""The sparse matrices of SciPy."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.objects import numpy
from mecount.io.origin import Origin


def read(origin: Origin, matrix: Any) -> MarkedGraph:
    entries = matrix.tocoo()
    return numpy.sparse(origin, matrix.shape, entries.row, entries.col, entries.data)
