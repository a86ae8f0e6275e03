"""The fitted models of LiNGAM, where adjacency_matrix_[i, j] is the effect of j on i."""

from __future__ import annotations

from typing import Any

import numpy as np

from mecount.graphs.skeleton import MarkedGraph
from mecount.io.objects import numpy
from mecount.io.origin import Origin

_BY_ROWS = ("LiM", "LiNA", "MDLiNA")  # these fit X = X W, as NOTEARS does, so their matrix is the transpose


def read(origin: Origin, model: Any) -> MarkedGraph:
    """NaN, which RCD and its kin write for a pair with a hidden common cause, is a bidirected edge."""
    if not hasattr(model, "adjacency_matrix_"):
        raise origin.error("it holds several graphs; pass one, such as model.adjacency_matrices_[0].T")
    if model.adjacency_matrix_ is None:
        raise origin.error("it has no graph yet; call its fit method first")
    lineage = " ".join(f"{kind.__module__}.{kind.__name__}" for kind in type(model).__mro__)
    if "lingam" not in lineage.lower() and not hasattr(model, "causal_order_"):
        return numpy.read(origin, model.adjacency_matrix_)  # another library, whose direction is unknown
    matrix = np.asarray(model.adjacency_matrix_)
    return numpy.arcs(origin, matrix if type(model).__name__ in _BY_ROWS else matrix.T, [])
