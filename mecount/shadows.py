"""The objects of the shadow algorithm, on NetworkX graphs, for people who study it.

An MEC or a partial MEC is a `DiGraph` in which an undirected edge is two opposite arcs. The definitions
are those of V. S. Sharma, "A Fixed-Parameter Tractable Algorithm for Counting Markov Equivalence Classes
with the same Skeleton", AAAI 2024 (arXiv:2310.04218).
"""

from __future__ import annotations

from collections.abc import Iterable

import networkx as nx

from mecount.core.job import Monitor, Problem
from mecount.errors import InputError
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Node
from mecount.io.conversion import skeleton_of
from mecount.methods.shadow import construct, extension, prepare, projection
from mecount.methods.shadow import shadow as packed
from mecount.methods.shadow.glue import glue
from mecount.methods.shadow.named import MecPair, Shadow, VertexNames, known_vertices
from mecount.methods.shadow.table import Budget, Table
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
    names = VertexNames(skeleton.labels)
    watched = names.numbers(known_vertices(vertices, skeleton.index.keys(), "the graph"))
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
    names = VertexNames.of(mec)
    chosen = names.numbers(known_vertices(vertices, set(mec), "the MEC"))
    return names.shadow(packed.shadow_of(names.mec(mec), chosen))


def project_mec(mec: nx.DiGraph, vertices: Iterable[Node]) -> nx.DiGraph:
    """The MEC on `vertices` with the skeleton and the v-structures that `mec` has there.

    >>> sorted(project_mec(nx.DiGraph(["ac", "bc", "cd"]), ["c", "d"]).edges)
    [('c', 'd'), ('d', 'c')]
    """
    names = VertexNames.of(mec)
    chosen = names.numbers(known_vertices(vertices, set(mec), "the MEC"))
    return names.digraph(projection.project_mec(names.mec(mec), chosen))


def extensions(first: nx.DiGraph, second: nx.DiGraph, *, max_memory: int | str | None = None) -> list[Shadow]:
    """The extensions of two MECs' shadows on their shared vertices and the neighbours of those.

    Each comes with its derived path function. There is one for every MEC of the union that projects to
    the two MECs.

    >>> found = extensions(nx.DiGraph(["ab", "ba"]), nx.DiGraph(["bc", "cb"]))
    >>> sorted(sorted(shadow.arcs) for shadow in found)
    [[('a', 'b'), ('b', 'a'), ('b', 'c'), ('c', 'b')], [('a', 'b'), ('c', 'b')]]
    """
    pair = MecPair(first, second)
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
    pair = MecPair(first, second)
    candidate = pair.candidate(graph)
    return extension.is_extension(candidate, *pair.shadows(candidate.vertices))


def construct_mec(first: nx.DiGraph, second: nx.DiGraph, graph: nx.DiGraph) -> nx.DiGraph:
    """The one MEC of the union that projects to two MECs and contains their extension `graph`.

    >>> path, edge = nx.path_graph("abc").to_directed(), nx.DiGraph(["bd", "db"])
    >>> sorted(construct_mec(path, edge, nx.DiGraph(["ab", "db", "bc"])).edges)
    [('a', 'b'), ('b', 'c'), ('d', 'b')]
    """
    pair = MecPair(first, second)
    candidate = pair.candidate(graph)
    if not extension.is_extension(candidate, *pair.shadows(candidate.vertices)):
        raise InputError("the graph is not an extension of the two MECs' shadows")
    return pair.names.digraph(construct.construct_mec(*pair.mecs, candidate))
