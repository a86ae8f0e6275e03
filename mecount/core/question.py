"""From a user's arguments to checked problems, one for each connected component."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from mecount.core.job import Problem
from mecount.errors import InputError
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.footprint import require_room_to_plan
from mecount.graphs.skeleton import Arc, Node, Skeleton
from mecount.runtime.memory import resolve_limit

if TYPE_CHECKING:
    import networkx as nx

NamedArcs = Iterable[tuple[Node, Node]]
MemoryLimit = int | float | str | None


@runtime_checkable
class ForcesArcs(Protocol):
    """Knowledge that is not yet tied to a graph, such as `read_knowledge` returns."""

    def required_arcs(self, G: Skeleton) -> NamedArcs: ...


RequiredArcs = NamedArcs | ForcesArcs


def _numbered(skeleton: Skeleton, arcs: NamedArcs, kind: str) -> Iterator[Arc]:
    if isinstance(arcs, str | bytes) or not isinstance(arcs, Iterable):
        hint = "; knowledge from a file goes to required=" if isinstance(arcs, ForcesArcs) else ""
        raise InputError(f"{kind} arcs are a collection of pairs (u, v), not {arcs!r}{hint}")
    for arc in arcs:
        is_ordered = isinstance(arc, Iterable) and not isinstance(arc, str | bytes | set | frozenset)
        ends = tuple(arc) if is_ordered else ()
        if len(ends) != 2:
            raise InputError(f"a {kind} arc is a pair (u, v), not {arc!r}")
        for name in ends:
            if not isinstance(name, Node) or name not in skeleton.index:
                raise InputError(
                    f"the {kind} arc {ends[0]!r} -> {ends[1]!r} names an unknown vertex, {name!r}"
                )
        yield skeleton.index[ends[0]], skeleton.index[ends[1]]


def required_arcs(skeleton: Skeleton, required: RequiredArcs, forbidden: NamedArcs = ()) -> frozenset[Arc]:
    """The numbered arcs that the user's knowledge forces.

    A required arc must lie on an edge. A forbidden arc forces its reverse on an edge, and nothing elsewhere.
    """
    if isinstance(required, ForcesArcs):
        required = required.required_arcs(skeleton)
    arcs = set()
    for u, v in _numbered(skeleton, required, "required"):
        if v not in skeleton.neighbours[u]:
            tail, head = skeleton.labels[u], skeleton.labels[v]
            raise InputError(f"the required arc {tail!r} -> {head!r} is not on an edge of the skeleton")
        arcs.add((u, v))
    arcs.update((v, u) for u, v in _numbered(skeleton, forbidden, "forbidden") if v in skeleton.neighbours[u])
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
        required: RequiredArcs = (),
        max_memory: MemoryLimit = None,
        decomposition: nx.Graph | TreeDecomposition | None = None,
        dags: bool = False,
        *,
        forbidden: NamedArcs = (),
    ) -> Question:
        if decomposition is not None and not isinstance(decomposition, TreeDecomposition):
            decomposition = TreeDecomposition.from_networkx(decomposition, skeleton)
        arcs = required_arcs(skeleton, required, forbidden)
        return cls(skeleton, arcs, resolve_limit(max_memory), decomposition, dags)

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
        require_room_to_plan(self.skeleton)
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
