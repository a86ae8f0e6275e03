"""A second CNF with one model for each essential graph, which never spells out the long cycles.

It states the four conditions of Andersson, Madigan and Perlman (1997), as `oracles.andersson_cnf` does, but
shares no clause-writing code with it. It follows a tree over the edges, in which each subtree hands its
parent a few variables about the vertices that it shares with the rest. A model counter can then take the
graph apart. docs/narrow-formula.md proves that the two formulas have the same essential graphs.

An *arrow* is a directed edge and a *line* an undirected one. An edge in no triangle is *plain*.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from itertools import combinations
from typing import NamedTuple, TypeVar

import networkx as nx
from pysat.formula import CNF

from oracles.narrow import acyclic, chordal
from oracles.narrow.circuit import FALSE, Circuit
from oracles.narrow.tree import ROTATIONS, edge_tree

__all__ = ["CONDITIONS", "Formula", "encode", "to_dimacs"]

Clauses = Iterator[list[int]]
Summary = TypeVar("Summary")

# Each is a method of `_Conditions`. The first two make a chain graph, and the next two its chordal parts.
CONDITIONS = (
    "no_partially_directed_triangle",
    "no_cycle_of_arrows",
    "no_hole_in_a_cluster",
    "no_cycle_across_clusters",
    "no_arrow_into_line",
    "strong_protection",
)


class Formula(NamedTuple):
    """A CNF on the variables 1 to ``variables``.

    Attributes
    ----------
    variables : int
        How many there are. Those in ``arrow`` come first, and fix all the others.
    clauses : list of list of int
        The clauses, with literals as in DIMACS.
    arrow : dict
        For each edge u - v, in both orders and by the caller's names, the variable that says u -> v.
    """

    variables: int
    clauses: list[list[int]]
    arrow: dict[tuple[Hashable, Hashable], int]


def encode(G: nx.Graph, *, rotations: int = ROTATIONS, without: str | None = None) -> Formula:
    """The formula whose models are the essential graphs with the skeleton of ``G``, one model for each.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.
    rotations : int, optional
        The most steps of the search for a good tree. More can shorten a count, and never change it.
    without : str, optional
        One of ``CONDITIONS`` to leave out. The formula is then wrong, which serves to test a check.

    Returns
    -------
    Formula
        The same graph always gives the same formula.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.
    ValueError
        If ``without`` names no condition.

    Examples
    --------
    >>> from pysat.solvers import Solver
    >>> with Solver(bootstrap_with=encode(nx.cycle_graph(5)).clauses) as solver:
    ...     sum(1 for _ in solver.enum_models())
    10
    """
    if not isinstance(G, nx.Graph):
        raise TypeError(f"expected a NetworkX graph, got {type(G).__name__}")
    if without not in (None, *CONDITIONS):
        raise ValueError(f"unknown condition {without!r}; choose from {', '.join(CONDITIONS)}")
    names = list(G)
    number = {name: v for v, name in enumerate(names)}
    skeleton = nx.empty_graph(len(names))
    skeleton.add_edges_from((number[a], number[b]) for a, b in G.edges() if number[a] != number[b])
    if not skeleton.size():
        return Formula(0, [], {})

    conditions = _Conditions(skeleton, rotations)
    for condition in CONDITIONS:
        if condition != without:
            conditions.circuit.require(getattr(conditions, condition)())
    cnf = conditions.circuit.to_cnf()
    arrow = {(names[u], names[v]): variable for variable, (u, v) in enumerate(conditions.arrow, 1)}
    return Formula(cnf.nv, cnf.clauses, arrow)


def to_dimacs(G: nx.Graph) -> str:
    """The formula as DIMACS text. Its plain model count, with no projection, is the number of classes.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.

    Returns
    -------
    str
        ASCII text, whose comments say which arrow each of the first variables stands for.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.

    Examples
    --------
    >>> print(*to_dimacs(nx.Graph([("a", "b")])).splitlines()[:3], sep="\\n")
    c Each model is one essential graph of the skeleton.
    c 1 means 'a' -> 'b'
    c 2 means 'b' -> 'a'
    """
    formula = encode(G)
    cnf = CNF(from_clauses=formula.clauses, by_ref=True)
    cnf.comments = ["c Each model is one essential graph of the skeleton."]
    for (u, v), variable in formula.arrow.items():
        cnf.comments.append(f"c {variable} means {u!a} -> {v!a}".replace("\n", " ").replace("\r", " "))
    return cnf.to_dimacs() + "\n"


class _Arrivals(NamedTuple):
    """Of some plain edges at a vertex: whether `any` points at it, and whether those that do are `protected`.

    They are if there are two, or if one comes from a vertex that has a parent.
    """

    any: int
    protected: int


class _Conditions:
    """The variables of one skeleton, and a method that yields the clauses of each condition."""

    def __init__(self, skeleton: nx.Graph, rotations: int) -> None:
        self.circuit = circuit = Circuit()
        self.arrow: dict[tuple[int, int], int] = {}
        self._line: dict[tuple[int, int], int] = {}
        for u, v in skeleton.edges:
            forward = self.arrow[u, v] = circuit.input((u, v))
            backward = self.arrow[v, u] = circuit.input((v, u))
            circuit.require([[-forward, -backward]])
            self._line[u, v] = self._line[v, u] = circuit.all_of([-forward, -backward])

        self._near = {v: set(skeleton[v]) for v in skeleton}
        self._in_triangles = {v: [w for w in skeleton[v] if self._common(v, w)] for v in skeleton}
        self._clusters = chordal.clusters(skeleton)
        self._tree = edge_tree(skeleton, rotations)
        self._plain_parent = self._over_plain_edges(
            lambda u, v: self.arrow[u, v], lambda *either: circuit.any_of(either), FALSE
        )
        self._has_parent = {
            v: circuit.any_of([plain, *self._triangle_arrows(v)]) for v, plain in self._plain_parent.items()
        }

    def no_partially_directed_triangle(self) -> Clauses:
        """A triangle with an arrow one way round has an arrow the other way round."""
        for (u, v), arrow in self.arrow.items():
            for w in self._common(u, v):
                yield [-arrow, self.arrow[u, w], self.arrow[w, v]]

    def no_cycle_of_arrows(self) -> Clauses:
        """An arrow from a vertex without a parent is on no cycle. Leaving it out makes the messages fewer."""
        return acyclic.along_tree(self.circuit, self._tree, {arc: self._onward(*arc) for arc in self.arrow})

    def no_hole_in_a_cluster(self) -> Clauses:
        for cluster in self._clusters:
            yield from chordal.within_cluster(self.circuit, cluster, self._line)

    def no_cycle_across_clusters(self) -> Clauses:
        return chordal.across_clusters(self.circuit, self._tree, self._clusters, self._line)

    def no_arrow_into_line(self) -> Clauses:
        """No a -> b - c with a and c apart."""
        for (b, c), line in self._line.items():
            parents = self._parents_apart_from(b, c) if self._common(b, c) else [self._has_parent[b]]
            yield from ([-line, -parent] for parent in parents)

    def strong_protection(self) -> Clauses:
        """Every arrow lies in one of the four protecting patterns. The plain ones into a vertex go as one."""
        all_of, any_of = self.circuit.all_of, self.circuit.any_of

        def merge(first: _Arrivals, second: _Arrivals) -> _Arrivals:
            two = all_of([first.any, second.any])
            return _Arrivals(
                any_of([first.any, second.any]), any_of([first.protected, second.protected, two])
            )

        arrivals = self._over_plain_edges(
            lambda u, v: _Arrivals(self.arrow[u, v], self._onward(u, v)), merge, _Arrivals(FALSE, FALSE)
        )
        for v, plain in arrivals.items():
            yield [-plain.any, plain.protected, *self._triangle_arrows(v)]
            for u in self._in_triangles[v]:
                yield [-self.arrow[u, v], *self._protections(u, v)]

    def _protections(self, u: int, v: int) -> Iterator[int]:
        """Literals for the induced subgraphs that would protect u -> v, an edge in a triangle."""
        arrow, line, common = self.arrow, self._line, self._common(u, v)
        yield from self._parents_apart_from(u, v)  # (a) w -> u -> v
        yield from self._parents_apart_from(v, u)  # (b) u -> v <- w
        for w in common:
            yield self.circuit.all_of([arrow[u, w], arrow[w, v]])  # (c) u -> w -> v
        for w, x in combinations(common, 2):
            if x not in self._near[w]:  # (d) u - w -> v and u - x -> v
                yield self.circuit.all_of([line[u, w], arrow[w, v], line[u, x], arrow[x, v]])

    def _parents_apart_from(self, b: int, c: int) -> list[int]:
        """For an edge b - c in a triangle: literals of which one holds if b has a parent not next to c."""
        apart = (w for w in self._in_triangles[b] if w != c and w not in self._near[c])
        return [self._plain_parent[b], *(self.arrow[w, b] for w in apart)]

    def _onward(self, u: int, v: int) -> int:
        """The literal for: u -> v, and u has a parent."""
        return self.circuit.all_of([self.arrow[u, v], self._has_parent[u]])

    def _triangle_arrows(self, v: int) -> list[int]:
        return [self.arrow[w, v] for w in self._in_triangles[v]]

    def _common(self, u: int, v: int) -> list[int]:
        return sorted(self._near[u] & self._near[v])

    def _over_plain_edges(
        self,
        of_arc: Callable[[int, int], Summary],
        merge: Callable[[Summary, Summary], Summary],
        nothing: Summary,
    ) -> dict[int, Summary]:
        """For each vertex v with an edge, `of_arc(u, v)` merged over its plain edges in the tree's order."""

        def of_edge(u: int, v: int) -> dict[int, Summary]:
            return {u: nothing, v: nothing} if self._common(u, v) else {u: of_arc(v, u), v: of_arc(u, v)}

        def merge_all(first: dict[int, Summary], second: dict[int, Summary]) -> dict[int, Summary]:
            return first | second | {v: merge(first[v], second[v]) for v in first if v in second}

        totals = {}
        for subtree, message in self._tree.messages(of_edge, merge_all):
            totals.update({v: message.pop(v) for v in subtree.finished})
        return totals
