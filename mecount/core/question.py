"""From a user's arguments to checked problems, one for each connected component."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mecount.core.job import Problem
from mecount.errors import InputError
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Arc, Node, Skeleton
from mecount.runtime.memory import resolve_limit

if TYPE_CHECKING:
    import networkx as nx

NamedArcs = Iterable[tuple[Node, Node]]
MemoryLimit = int | float | str | None


def required_arcs(skeleton: Skeleton, required: NamedArcs) -> frozenset[Arc]:
    """Number the user's arcs, each of which must lie on an edge."""
    if isinstance(required, str | bytes) or not isinstance(required, Iterable):
        raise InputError(f"required arcs are a collection of pairs (u, v), not {required!r}")
    arcs = set()
    for arc in required:
        ends = (
            tuple(arc)
            if isinstance(arc, Iterable) and not isinstance(arc, str | bytes | set | frozenset)
            else ()
        )
        if len(ends) != 2:
            raise InputError(f"a required arc is a pair (u, v), not {arc!r}")
        for name in ends:
            if not isinstance(name, Node) or name not in skeleton.index:
                raise InputError(
                    f"the required arc {ends[0]!r} -> {ends[1]!r} names an unknown vertex, {name!r}"
                )
        u, v = (skeleton.index[name] for name in ends)
        if v not in skeleton.neighbours[u]:
            raise InputError(f"the required arc {ends[0]!r} -> {ends[1]!r} is not on an edge of the skeleton")
        arcs.add((u, v))
    return frozenset(arcs)


@dataclass(frozen=True)
class Question:
    """A whole skeleton, with the user's knowledge and limits."""

    skeleton: Skeleton
    required: frozenset[Arc]
    max_memory: int
    decomposition: TreeDecomposition | None = None
    dags: bool = False

    @classmethod
    def of(
        cls,
        skeleton: Skeleton,
        required: NamedArcs = (),
        max_memory: MemoryLimit = None,
        decomposition: nx.Graph | TreeDecomposition | None = None,
        dags: bool = False,
    ) -> Question:
        if decomposition is not None and not isinstance(decomposition, TreeDecomposition):
            decomposition = TreeDecomposition.from_networkx(decomposition, skeleton)
        return cls(
            skeleton, required_arcs(skeleton, required), resolve_limit(max_memory), decomposition, dags
        )

    def is_contradictory(self) -> bool:
        """Whether the required arcs hold a cycle. If not, some DAG has them all."""
        from graphlib import CycleError, TopologicalSorter

        sorter: TopologicalSorter[int] = TopologicalSorter()
        for u, v in self.required:
            sorter.add(v, u)
        try:
            sorter.prepare()
        except CycleError:
            return True
        return False

    def components(self) -> list[tuple[list[int], Problem]]:
        """The vertices of each connected component, and its problem."""
        members = self.skeleton.components()
        home = {v: (c, i) for c, vertices in enumerate(members) for i, v in enumerate(vertices)}
        arcs: list[set[Arc]] = [set() for _ in members]
        for u, v in self.required:
            arcs[home[u][0]].add((home[u][1], home[v][1]))
        trees = self.decomposition.split(members) if self.decomposition else [None] * len(members)
        problems = []
        for vertices, own_arcs, tree in zip(members, arcs, trees, strict=True):
            skeleton = self.skeleton if len(members) == 1 else self.skeleton.induced(vertices)
            problems.append(
                (vertices, Problem(skeleton, self.max_memory, frozenset(own_arcs), tree, self.dags))
            )
        return problems
