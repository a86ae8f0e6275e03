"""NumPy arrays and sparse matrices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from mecount.graphs.skeleton import MarkedGraph
from mecount.io import limits
from mecount.io.containers import links, shapes
from mecount.io.containers.links import Link
from mecount.io.objects import tigramite
from mecount.io.origin import Origin
from mecount.io.tables import matrices, rules
from mecount.io.tables.table import Frame

_NUMBERS = "biuf"


def read(origin: Origin, array: Any) -> MarkedGraph:
    if tigramite.is_graph(array):
        return tigramite.of_array(origin, array)
    names, array, options = column_names(array), _checked(origin, array), origin.options
    if names and array.ndim == 2:
        return rules.read(Frame(origin, array.tolist(), names))
    if (
        array.ndim == 2
        and array.dtype.kind in _NUMBERS
        and not options.columns
        and options.format != "edgelist"
    ):
        height, width = array.shape
        if height == width and not 0 < height <= rules.LARGEST_AMBIGUOUS:
            return _dense(origin, array)  # as the rules would, without making a list of each row
        if width > rules.LARGEST_AMBIGUOUS:
            raise matrices.not_square(origin, height, width)
    if not array.size or array.size > 4 * limits.MAX_EDGES or len(array) > limits.MAX_EDGES:
        raise origin.error(f"an array of the shape {array.shape} is empty, or over the limit for a table")
    if array.dtype.names:
        return rules.read(Frame(origin, array.ravel().tolist(), array.dtype.names))
    return shapes.read(origin, array.tolist())


def column_names(table: Any) -> list[Any]:
    """The names that gCastle, Polars or Arrow keep beside an array, unless they only number its columns."""
    names = getattr(table, "column_names", getattr(table, "columns", None))
    names = [] if names is None else list(names)
    return [] if names == list(range(len(names))) else names


def arcs(origin: Origin, matrix: Any, names: Sequence[Any]) -> MarkedGraph:
    """A learner's matrix, whose arcs are known to lead from row to column. NaN is a bidirected edge."""
    matrix = np.asarray(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in _NUMBERS:
        raise origin.error(f"expected a square matrix of numbers, found the shape {matrix.shape}")
    names = names or range(len(matrix))
    entries = zip(*matrix.nonzero(), _floats(matrix[matrix.nonzero()]), strict=True)
    edges = (Link(names[u], names[v], *(("", w) if w == w else ("<->", np.inf))) for u, v, w in entries)
    return links.graph(origin, names, edges)


def _checked(origin: Origin, array: Any) -> Any:
    if np.ma.is_masked(array):
        raise origin.error("the array has masked entries; fill them with 0 for no edge")
    array = np.asarray(array)
    if array.dtype.kind not in f"{_NUMBERS}UO" and not array.dtype.names:
        raise origin.error(f"expected numbers or names, found an array of {array.dtype}")
    if array.ndim == 3 and 1 in (array.shape[0], array.shape[2]):
        array = array[0] if array.shape[0] == 1 else array[:, :, 0]
    if array.ndim not in (1, 2) or (array.ndim == 1 and array.dtype.kind in _NUMBERS):
        raise origin.error(f"expected a square matrix or a row for each edge, found the shape {array.shape}")
    return array


def _dense(origin: Origin, array: Any) -> MarkedGraph:
    names = matrices.numbered(origin, len(array))
    table = matrices.Matrix(origin, names, 0)
    for u, row in enumerate(array):
        columns = np.flatnonzero(row)
        table.add_row(names[u], u + 1, zip(columns.tolist(), _floats(row[columns]), strict=True))
    return table.finish()


def sparse(origin: Origin, shape: tuple[int, ...], rows: Any, columns: Any, entries: Any) -> MarkedGraph:
    """A matrix by its coordinates. As in SciPy, entries at one place add up, and a stored 0 is no edge."""
    if len(shape) != 2 or shape[0] != shape[1] or entries.dtype.kind not in _NUMBERS:
        raise origin.error(
            f"expected a square matrix of real numbers, found {entries.dtype} in the shape {shape}"
        )
    names = matrices.numbered(origin, shape[0])
    if len(entries) > 2 * limits.MAX_EDGES + shape[0]:
        raise origin.error(f"the edges are over the limit of {limits.MAX_EDGES:,}")
    places, which = np.unique(
        rows.astype(np.int64) * shape[0] + columns.astype(np.int64), return_inverse=True
    )
    sums = np.bincount(which, np.array(_floats(entries)), len(places))
    places, sums = places[sums != 0], sums[sums != 0]
    starts = np.searchsorted(places, np.arange(shape[0] + 1) * shape[0]).tolist()
    table = matrices.Matrix(origin, names, 0)
    for u, (start, end) in enumerate(pairwise(starts)):
        if start < end:
            row = zip((places[start:end] - u * shape[0]).tolist(), sums[start:end].tolist(), strict=True)
            table.add_row(names[u], u + 1, row)
    return table.finish()


def _floats(entries: Any) -> list[float]:
    """By their shortest digits, so that 0.7 in single precision meets a threshold of 0.7."""
    is_short = entries.dtype.kind == "f" and entries.dtype.itemsize < 8
    with np.errstate(all="ignore"):
        floats: list[float] = (entries.astype(str) if is_short else entries).astype(float).tolist()
    return floats
