"""A CNF whose models are the essential graphs of a skeleton, one model for each.

Andersson, Madigan and Perlman (1997): a partially directed graph is an essential graph if and only if

1. it is a chain graph, that is, it has no partially directed cycle;
2. its chain components are chordal;
3. it has no induced a -> b - c;
4. each of its arcs is strongly protected.

The chordless cycles of the skeleton settle 1 and 2. A chord, however it is marked, closes a shorter
partially directed cycle with one side of a partially directed cycle; and in a chain graph every chord
of an undirected cycle is undirected.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations, islice, permutations

import networkx as nx

from oracles.chordless import chordless_cycles

__all__ = ["Formula", "TooManyCyclesError", "encode", "to_dimacs"]

Clause = list[int]

MAX_CYCLES = 20_000


class TooManyCyclesError(Exception):
    """The skeleton has too many chordless cycles for a formula that spells them all out."""


class Formula:
    """The clauses of a skeleton. It starts with conditions 3 and 4, and `add_cycle` adds 1 and 2.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.

    Attributes
    ----------
    variables : int
        The variables are 1 to this number. Each but the arrows is defined by an equivalence.
    edge_variables : int
        So many come first, and are those of ``arrow`` and ``line``.
    clauses : list of list of int
        The clauses, with literals as in DIMACS.
    skeleton : networkx.Graph
        The skeleton, on the vertices 0 to n - 1.
    names : list
        The caller's name of each vertex.
    arrow, line : dict
        For each edge (u, v) in both orders, the variable that says u -> v, and the one that says u - v.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.

    Examples
    --------
    >>> Formula(nx.path_graph(2)).arrow
    {(0, 1): 1, (1, 0): 2}
    """

    def __init__(self, G: nx.Graph) -> None:
        if not isinstance(G, nx.Graph):
            raise TypeError(f"expected a NetworkX graph, got {type(G).__name__}")
        self.names: list[Hashable] = list(G)
        number = {name: v for v, name in enumerate(self.names)}
        self.skeleton = nx.empty_graph(len(number))
        self.skeleton.add_edges_from((number[a], number[b]) for a, b in G.edges() if number[a] != number[b])
        self.variables = 0
        self.clauses: list[Clause] = []
        self.arrow: dict[tuple[int, int], int] = {}
        self.line: dict[tuple[int, int], int] = {}

        for u, v in self.skeleton.edges:
            self.arrow[u, v], self.arrow[v, u] = self._fresh(), self._fresh()
            self.clauses.append([-self.arrow[u, v], -self.arrow[v, u]])
            self.line[u, v] = self.line[v, u] = self._all_of([-self.arrow[u, v], -self.arrow[v, u]])
        self.edge_variables = self.variables
        self.clauses.extend(self.no_arrow_into_line())
        self.clauses.extend(self.strong_protection())

    def add_cycle(self, cycle: Sequence[int]) -> None:
        """State conditions 1 and 2 on one chordless cycle of the skeleton."""
        steps = list(nx.utils.pairwise(cycle, cyclic=True))
        forward = self._any_of(self.arrow[u, v] for u, v in steps)
        backward = self._any_of(self.arrow[v, u] for u, v in steps)
        self.clauses.extend(self.chain_graph(forward, backward))
        if len(cycle) > 3:
            self.clauses.extend(self.chordal_components(forward, backward))

    def chain_graph(self, forward: int, backward: int) -> list[Clause]:
        """Condition 1: a cycle with an arrow one way round has an arrow the other way round."""
        return [[-forward, backward], [forward, -backward]]

    def chordal_components(self, forward: int, backward: int) -> list[Clause]:
        """Condition 2: a chordless cycle of four or more edges has an arrow."""
        return [[forward, backward]]

    def no_arrow_into_line(self) -> list[Clause]:
        """Condition 3: no a -> b - c with a and c apart."""
        return [
            [-self.arrow[a, b], -self.line[b, c]]
            for b in self.skeleton
            for a, c in permutations(self.skeleton[b], 2)
            if not self.skeleton.has_edge(a, c)
        ]

    def strong_protection(self) -> list[Clause]:
        """Condition 4: every arrow lies in one of the four protecting patterns."""
        return [[-arrow, *self._protections(u, v)] for (u, v), arrow in self.arrow.items()]

    def _protections(self, u: int, v: int) -> Iterator[int]:
        """A literal for each induced subgraph that would protect u -> v."""
        arrow, line = self.arrow, self.line
        near_u, near_v = set(self.skeleton[u]) - {v}, set(self.skeleton[v]) - {u}
        shared = sorted(near_u & near_v)
        for w in sorted(near_u - near_v):
            yield arrow[w, u]  # (a) w -> u -> v
        for w in sorted(near_v - near_u):
            yield arrow[w, v]  # (b) u -> v <- w
        for w in shared:
            yield self._all_of([arrow[u, w], arrow[w, v]])  # (c) u -> w -> v
        for w, x in combinations(shared, 2):
            if not self.skeleton.has_edge(w, x):  # (d) u - w -> v and u - x -> v
                yield self._all_of([line[u, w], arrow[w, v], line[u, x], arrow[x, v]])

    def _fresh(self) -> int:
        self.variables += 1
        return self.variables

    def _all_of(self, literals: Sequence[int]) -> int:
        """A new variable, equivalent to the conjunction of `literals`."""
        gate = self._fresh()
        self.clauses.extend([-gate, literal] for literal in literals)
        self.clauses.append([gate, *(-literal for literal in literals)])
        return gate

    def _any_of(self, literals: Iterable[int]) -> int:
        return -self._all_of([-literal for literal in literals])


def encode(G: nx.Graph, *, max_cycles: int = MAX_CYCLES) -> Formula:
    """The whole formula for the skeleton of ``G``, with all its chordless cycles.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.
    max_cycles : int, optional
        The most chordless cycles to spell out.

    Returns
    -------
    Formula
        It has one model for each essential graph.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.
    TooManyCyclesError
        If the skeleton has more. `oracles.narrow_cnf` has no such limit.

    Examples
    --------
    >>> encode(nx.path_graph(2)).variables
    3
    """
    formula = Formula(G)
    cycles = list(islice(chordless_cycles(formula.skeleton), max_cycles + 1))
    if len(cycles) > max_cycles:
        raise TooManyCyclesError(f"the skeleton has more than {max_cycles:,} chordless cycles")
    for cycle in cycles:
        formula.add_cycle(cycle)
    return formula


def to_dimacs(G: nx.Graph, *, max_cycles: int = MAX_CYCLES) -> str:
    """The formula as DIMACS text. Its plain model count, with no projection, is the number of classes.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.
    max_cycles : int, optional
        The most chordless cycles to spell out.

    Returns
    -------
    str
        ASCII text, whose comments say which variable stands for which arrow.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.
    TooManyCyclesError
        If the skeleton has more. `oracles.narrow_cnf` has no such limit.

    Examples
    --------
    >>> print(to_dimacs(nx.Graph([("a", "b")])), end="")
    c Each model is one essential graph of the skeleton.
    c 1 means 'a' -> 'b'
    c 2 means 'b' -> 'a'
    p cnf 3 6
    -1 -2 0
    -3 -1 0
    -3 -2 0
    3 1 2 0
    -1 0
    -2 0
    """
    formula = encode(G, max_cycles=max_cycles)
    names = [ascii(name).replace("\n", " ") for name in formula.names]
    lines = ["c Each model is one essential graph of the skeleton."]
    lines += [f"c {variable} means {names[u]} -> {names[v]}" for (u, v), variable in formula.arrow.items()]
    lines.append(f"p cnf {formula.variables} {len(formula.clauses)}")
    lines += [" ".join(map(str, [*clause, 0])) for clause in formula.clauses]
    return "\n".join(lines) + "\n"
