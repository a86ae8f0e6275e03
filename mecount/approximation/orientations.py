"""The DAGs of a skeleton that have the required arcs, as the arrays that the kernels start from."""

from __future__ import annotations

from collections.abc import Iterable
from graphlib import TopologicalSorter

import numpy as np

from mecount.approximation.kernels.dag import Dag, Numbers, Reals, add_arcs, empty_dag
from mecount.graphs.skeleton import Arc, Skeleton
from mecount.runtime import jit


class OrientationSpace:
    """Half h of an edge lies at the vertex `ends[h]`. The edges are in the skeleton's order."""

    def __init__(self, skeleton: Skeleton, required: Iterable[Arc]) -> None:
        rows, edges, arcs = skeleton.neighbours, skeleton.edges, frozenset(required)
        self.size = len(skeleton)
        self.ends: Numbers = np.array(edges, np.int32).reshape(-1)
        is_required = np.array([(arc in arcs, arc[::-1] in arcs) for arc in edges], bool).reshape(-1, 2)
        self.required_halves: Numbers = np.flatnonzero(is_required).astype(np.int32)
        sorter: TopologicalSorter[int] = TopologicalSorter()
        for u, v in sorted(arcs):
            sorter.add(v, u)
        rank = {v: i for i, v in enumerate(sorter.static_order())}
        # Each comes after all arcs into its tail.
        self.required = sorted(arcs, key=lambda arc: (rank[arc[0]], arc[1]))
        triangles = np.array([len(rows[u] & rows[v]) for u, v in edges], np.int32)
        self.triangles = int(triangles.sum(dtype=np.int64)) // 3
        self.empty = empty_dag(self.size, self.ends, is_required[:, 0] | is_required[:, 1], triangles)

    @property
    def edges(self) -> int:
        return len(self.ends) // 2

    def dag(self, arcs: Numbers) -> Dag:
        """A new DAG with these arcs."""
        dag = Dag._make(map(np.copy, self.empty))
        jit.compiled(add_arcs)(dag, arcs.astype(np.int32))
        return dag

    def random_heights(self, rng: np.random.Generator) -> Reals:
        """In their order, each vertex is picked uniformly from those whose required parents are gone.

        Each waits an exponential time, and such times have no memory.
        """
        waits = rng.exponential(size=self.size)
        heights = waits.copy()
        for u, v in self.required:
            heights[v] = max(heights[v], heights[u] + waits[v])
        return heights

    def arcs_up(self, heights: Reals) -> Numbers:
        """Each edge from its lower end. The first end of an edge is the smaller, so ties close no cycle."""
        return self.arcs_of(heights[self.ends[0::2]] <= heights[self.ends[1::2]])

    def arcs_of(self, leaves_first: np.ndarray) -> Numbers:
        return (2 * np.arange(self.edges) + ~leaves_first).astype(np.int32)
