"""The objects of the shadow algorithm, on NetworkX graphs, for people who study it.

An MEC or a partial MEC is a `DiGraph` in which an undirected edge is two opposite arcs. The definitions
are those of V. S. Sharma, "A Fixed-Parameter Tractable Algorithm for Counting Markov Equivalence Classes
with the same Skeleton", AAAI 2024 (arXiv:2310.04218).
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Set
from dataclasses import dataclass
from typing import Any

import networkx as nx

from mecount.core.job import Monitor, Problem
from mecount.errors import InputError
from mecount.graphs.conversion import skeleton_of
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Node
from mecount.methods.shadow import construct, extension, prepare, projection
from mecount.methods.shadow import shadow as packed
from mecount.methods.shadow.frame import bits
from mecount.methods.shadow.glue import glue
from mecount.methods.shadow.mixed import MixedGraph
from mecount.methods.shadow.partial_mec import is_mec
from mecount.methods.shadow.table import ENTRY_OVERHEAD, Budget, Table
from mecount.runtime.memory import resolve_limit

__all__ = [
    "Shadow",
    "construct_mec",
    "extensions",
    "is_extension",
    "project_mec",
    "shadow_of",
    "shadow_table",
]

_Arc = tuple[Node, Node]


@dataclass(frozen=True, slots=True)
class Shadow:
    """The shadow (O, P1, P2) of an MEC on some of its vertices.

    `vertices` and `arcs` are O, the subgraph that the MEC induces. `p1` holds the pairs of arcs of O, and
    `p2` the pairs of an arc and a vertex of O, that the MEC joins by a triangle-free path of two
    arcs or more.
    """

    vertices: frozenset[Node]
    arcs: frozenset[_Arc]
    p1: frozenset[tuple[_Arc, _Arc]]
    p2: frozenset[tuple[_Arc, Node]]

    def graph(self) -> nx.DiGraph:
        """The partial MEC O."""
        return _digraph(self.vertices, self.arcs)

    def project(self, vertices: Iterable[Node]) -> Shadow:
        """The shadow of the same MEC on some of these vertices."""
        kept = _known(vertices, self.vertices, "the shadow")
        arcs = frozenset(arc for arc in self.arcs if kept.issuperset(arc))
        return Shadow(
            kept,
            arcs,
            frozenset(pair for pair in self.p1 if arcs.issuperset(pair)),
            frozenset((arc, w) for arc, w in self.p2 if arc in arcs and w in kept),
        )


def shadow_table(
    G: nx.Graph,
    vertices: Iterable[Node],
    *,
    decomposition: nx.Graph | None = None,
    max_memory: int | str | None = None,
) -> dict[Shadow, int]:
    """The number of MECs of the skeleton G that have each shadow on `vertices`.

    Shadows that no MEC has are left out, and the counts add up to the number of MECs. The vertices need
    not share a bag of `decomposition`. Raises `TooLargeError` if the tables would pass `max_memory`.

    >>> table = shadow_table(nx.path_graph("abcd"), ["a", "b"])
    >>> sorted((sorted(shadow.arcs), count) for shadow, count in table.items())
    [([('a', 'b')], 1), ([('a', 'b'), ('b', 'a')], 2)]
    """
    skeleton = skeleton_of(G)
    names = _Names(skeleton.labels)
    watched = names.numbers(_known(vertices, skeleton.index.keys(), "the graph"))
    tree = None if decomposition is None else TreeDecomposition.from_networkx(decomposition, skeleton)
    limit = resolve_limit(max_memory)
    job = prepare(Problem(skeleton, limit, decomposition=tree), watched)
    job.cost.require_fit(limit, "the table of shadows")
    return names.table(job.count(Monitor()))


def shadow_of(mec: nx.DiGraph, vertices: Iterable[Node]) -> Shadow:
    """The shadow of one MEC on `vertices`.

    >>> shadow = shadow_of(nx.path_graph("abcd").to_directed(), ["a", "b", "d"])
    >>> shadow.p1, shadow.p2
    (frozenset(), frozenset({(('a', 'b'), 'd')}))
    """
    names = _Names.of(mec)
    chosen = names.numbers(_known(vertices, set(mec), "the MEC"))
    return names.shadow(packed.shadow_of(names.mec(mec), chosen))


def project_mec(mec: nx.DiGraph, vertices: Iterable[Node]) -> nx.DiGraph:
    """The MEC on `vertices` with the skeleton and the v-structures that `mec` has there.

    >>> sorted(project_mec(nx.DiGraph(["ac", "bc", "cd"]), ["c", "d"]).edges)
    [('c', 'd'), ('d', 'c')]
    """
    names = _Names.of(mec)
    chosen = names.numbers(_known(vertices, set(mec), "the MEC"))
    return names.digraph(projection.project_mec(names.mec(mec), chosen))


def extensions(first: nx.DiGraph, second: nx.DiGraph, *, max_memory: int | str | None = None) -> list[Shadow]:
    """The extensions of two MECs' shadows on their shared vertices and the neighbours of those.

    Each comes with its derived path function. There is one for every MEC of the union that projects to
    the two MECs.

    >>> found = extensions(nx.DiGraph(["ab", "ba"]), nx.DiGraph(["bc", "cb"]))
    >>> sorted(sorted(shadow.arcs) for shadow in found)
    [[('a', 'b'), ('b', 'a'), ('b', 'c'), ('c', 'b')], [('a', 'b'), ('c', 'b')]]
    """
    pair = _Pair(first, second)
    budget = Budget(resolve_limit(max_memory))
    one, other = (Table.of(shadow, budget) for shadow in pair.shadows(pair.seam))
    return list(pair.names.table(glue(one, other, pair.seam, report=lambda done: None)))


def is_extension(first: nx.DiGraph, second: nx.DiGraph, graph: nx.DiGraph) -> bool:
    """Whether `graph` is an extension of the shadows that two MECs have on its vertices.

    It must orient an induced subgraph of the union of their skeletons, which holds the vertices they
    share and all neighbours of those.

    >>> first, second = nx.DiGraph(["ab", "ba"]), nx.DiGraph(["bc", "cb"])
    >>> is_extension(first, second, nx.DiGraph(["ab", "cb"]))
    True
    >>> is_extension(first, second, nx.DiGraph(["ab", "bc"]))
    False
    """
    pair = _Pair(first, second)
    candidate = pair.candidate(graph)
    return extension.is_extension(candidate, *pair.shadows(candidate.vertices))


def construct_mec(first: nx.DiGraph, second: nx.DiGraph, graph: nx.DiGraph) -> nx.DiGraph:
    """The one MEC of the union that projects to two MECs and contains their extension `graph`.

    >>> path, edge = nx.path_graph("abc").to_directed(), nx.DiGraph(["bd", "db"])
    >>> sorted(construct_mec(path, edge, nx.DiGraph(["ab", "db", "bc"])).edges)
    [('a', 'b'), ('b', 'c'), ('d', 'b')]
    """
    pair = _Pair(first, second)
    candidate = pair.candidate(graph)
    if not extension.is_extension(candidate, *pair.shadows(candidate.vertices)):
        raise InputError("the graph is not an extension of the two MECs' shadows")
    return pair.names.digraph(construct.construct_mec(*pair.mecs, candidate))


def _known(vertices: Iterable[Node], among: Set[Node], owner: str) -> frozenset[Node]:
    """The user's choice of vertices, checked."""
    if isinstance(vertices, str) or not isinstance(vertices, Iterable):
        raise InputError(f"expected a collection of vertices, such as a list, not {vertices!r}")
    chosen = list(vertices)
    for name in chosen:
        try:
            found = not among.isdisjoint({name})
        except TypeError:
            found = False
        if not found:
            raise InputError(f"{owner} has no vertex {name!r}")
    return frozenset(chosen)


def _digraph(vertices: Iterable[Node], arcs: Iterable[_Arc]) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(arcs)
    return graph


def _check_graph(graph: object) -> None:
    if not isinstance(graph, nx.Graph):
        hint = "; pass its graph()" if isinstance(graph, Shadow) else ""
        raise InputError(f"expected a NetworkX graph, got {type(graph).__name__}{hint}")
    for name in nx.nodes_with_selfloops(graph):
        raise InputError(f"an MEC or a partial MEC has no self-loop, but there is one at {name!r}")


class _Names:
    """Translates between the user's vertices and the integers that the algorithm works on."""

    def __init__(self, labels: Iterable[Node]) -> None:
        self.labels = list(dict.fromkeys(labels))
        self.index = {name: v for v, name in enumerate(self.labels)}
        self._pairs: dict[Any, Any] = {}

    @classmethod
    def of(cls, *graphs: nx.Graph) -> _Names:
        for graph in graphs:
            _check_graph(graph)
        return cls(name for graph in graphs for name in graph)

    def numbers(self, names: Iterable[Node]) -> frozenset[int]:
        return frozenset(self.index[name] for name in names)

    def mixed(self, graph: nx.Graph) -> MixedGraph:
        arcs = ((self.index[a], self.index[b]) for a, row in graph.adjacency() for b in row)
        return MixedGraph(self.numbers(graph), frozenset(arcs))

    def mec(self, graph: nx.Graph, role: str = "the graph") -> MixedGraph:
        mixed = self.mixed(graph)
        if not is_mec(mixed):
            raise InputError(
                f"{role} is not an MEC: expected an essential graph, with an undirected edge as two arcs"
            )
        return mixed

    def digraph(self, graph: MixedGraph) -> nx.DiGraph:
        labels = self.labels
        arcs = ((labels[u], labels[v]) for u, v in sorted(graph.arcs))
        return _digraph((labels[v] for v in sorted(graph.vertices)), arcs)

    def _shared(self, pairs: Iterable[Any]) -> frozenset[Any]:
        """The pairs as a set, each stored once however many shadows hold it."""
        return frozenset(self._pairs.setdefault(pair, pair) for pair in pairs)

    def shadow(self, shadow: packed.Shadow) -> Shadow:
        frame, arcs, paths = shadow
        labels = self.labels
        named = [(labels[u], labels[v]) for u, v in frame.arcs]
        return Shadow(
            frozenset(labels[v] for v in frame.vertices),
            self._shared(named[i] for i in bits(arcs)),
            self._shared((named[i], named[j]) for i in bits(arcs) for j in bits(frame.p1(paths, i))),
            self._shared((named[i], labels[w]) for i in bits(arcs) for w in frame.p2(paths, i)),
        )

    def table(self, table: Table) -> dict[Shadow, int]:
        """Sets take far more room than packed shadows, so they count against the limit too."""
        found = {}
        for entry, count in table.items():
            shadow = self.shadow(entry)
            parts = shadow.vertices, shadow.arcs, shadow.p1, shadow.p2
            table.budget.take(ENTRY_OVERHEAD + sum(map(sys.getsizeof, parts)))
            found[shadow] = count
        return found


class _Pair:
    """Two MECs to be glued. `seam` holds the vertices they share and the neighbours of those."""

    def __init__(self, first: nx.Graph, second: nx.Graph) -> None:
        self.names = _Names.of(first, second)
        self.mecs = self.names.mec(first, "the first graph"), self.names.mec(second, "the second graph")
        one, other = (mec.skeleton() for mec in self.mecs)
        separator = one.vertices & other.vertices
        self._check_edges(one.induced(separator), other.induced(separator), "the two MECs")
        self._skeleton = MixedGraph(one.vertices | other.vertices, one.arcs | other.arcs)
        self.seam = separator.union(*(self._skeleton.neighbours[v] for v in separator))

    def _check_edges(self, one: MixedGraph, other: MixedGraph, owners: str) -> None:
        if one.arcs != other.arcs:
            a, b = (self.names.labels[v] for v in min(one.arcs ^ other.arcs))
            raise InputError(f"{owners} disagree on whether {a!r} and {b!r} are adjacent")

    def candidate(self, graph: nx.Graph) -> MixedGraph:
        """A graph on which the extension test is defined."""
        _check_graph(graph)
        vertices = self.names.numbers(_known(graph, self.names.index.keys(), "the union of the MECs"))
        if missing := self.seam - vertices:
            raise InputError(
                "an extension holds the vertices that the MECs share and their neighbours, "
                f"but this graph lacks {self.names.labels[min(missing)]!r}"
            )
        mixed = self.names.mixed(graph)
        self._check_edges(mixed.skeleton(), self._skeleton.induced(vertices), "the graph and the MECs")
        return mixed

    def shadows(self, vertices: frozenset[int]) -> list[packed.Shadow]:
        return [packed.shadow_of(mec, vertices & mec.vertices) for mec in self.mecs]
