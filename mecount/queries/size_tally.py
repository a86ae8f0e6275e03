"""The sizes of many classes of one skeleton.

A size is a product over the components of the undirected edges. Most of them are trees, which a kernel takes
out. What remains repeats so often that each different remainder is sized only once.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from mecount.graphs.adjacency import Words, words
from mecount.graphs.essential import UNDIRECTED, Marks
from mecount.graphs.skeleton import Skeleton
from mecount.queries.sizes import size_from_edges
from mecount.runtime import jit
from mecount.runtime.jit import leaf_subroutine

_LARGEST_WORD = 2**63 - 1
# The work of `take_out_trees` on one class, for each vertex and edge.
_INTERPRETED_WORK = 400
_REMAINDERS_KEPT = 1 << 16


class Forest(NamedTuple):
    """Union-find over the edges `tails[i]` - `heads[i]`. A root has the `vertices` and `edges` of its set."""

    tails: Words
    heads: Words
    parent: Words
    vertices: Words
    edges: Words


@leaf_subroutine
def _root(forest: Forest, v: int) -> int:
    while forest.parent[v] != v:
        forest.parent[v] = forest.parent[forest.parent[v]]
        v = forest.parent[v]
    return v


@leaf_subroutine
def _find_components(forest: Forest, undirected: bytearray, row: int) -> None:
    for v in range(len(forest.parent)):
        forest.parent[v], forest.vertices[v], forest.edges[v] = v, 1, 0
    for edge in range(len(forest.tails)):
        if undirected[row + edge]:
            root, other = _root(forest, forest.tails[edge]), _root(forest, forest.heads[edge])
            forest.edges[root] += 1
            if other != root:
                forest.parent[other] = root
                forest.vertices[root] += forest.vertices[other]
                forest.edges[root] += forest.edges[other]


def take_out_trees(forest: Forest, undirected: bytearray, factors: Words) -> None:
    """Clear the trees in each row of `undirected`, and write the product of their sizes into `factors`.

    A tree has a DAG for each choice of its source. One that would make the product pass a word stays in.
    """
    for i in range(len(factors)):
        row, factor = i * len(forest.tails), 1
        _find_components(forest, undirected, row)
        for edge in range(len(forest.tails)):
            if undirected[row + edge]:
                root = _root(forest, forest.tails[edge])
                size = forest.vertices[root]
                if forest.edges[root] == size - 1 and factor <= _LARGEST_WORD // size:
                    factor *= size
                    forest.edges[root] = 0  # counted
                undirected[row + edge] = forest.edges[root] != 0
        factors[i] = factor


def forest_of(skeleton: Skeleton) -> Forest:
    forest = Forest(*map(words, [skeleton.edge_count] * 2 + [len(skeleton)] * 3))
    for edge, (u, v) in enumerate(skeleton.edges):
        forest.tails[edge], forest.heads[edge] = u, v
    return forest


class SizeTally:
    """`sizes` has the number of classes of each size that were added so far, of `expected` in all."""

    def __init__(self, skeleton: Skeleton, expected: int) -> None:
        self.sizes: Counter[int] = Counter()
        self._edges, self._forest, self._left = skeleton.edges, forest_of(skeleton), expected
        self._class_work = _INTERPRETED_WORK * (len(skeleton) + skeleton.edge_count)
        self._remainder_size = lru_cache(maxsize=_REMAINDERS_KEPT)(self._size_of)

    def _size_of(self, packed: bytes) -> int:
        return size_from_edges(list(compress(self._edges, np.unpackbits(np.frombuffer(packed, np.uint8)))))

    def add(self, marks: Marks) -> None:
        undirected, factors = bytearray((marks == UNDIRECTED).tobytes()), words(len(marks))
        self._left -= len(marks)
        work, ahead = len(marks) * self._class_work, self._left * self._class_work
        jit.interpreted_or_compiled(take_out_trees, work, ahead)(self._forest, undirected, factors)
        packed = np.packbits(np.frombuffer(undirected, np.uint8).reshape(marks.shape), axis=1)
        remainders = (
            packed.view(f"V{packed.shape[1]}").ravel().tolist() if packed.size else [b""] * len(marks)
        )
        for (factor, remainder), classes in Counter(zip(factors, remainders, strict=True)).items():
            self.sizes[factor * self._remainder_size(remainder)] += classes
