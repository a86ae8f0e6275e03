"""The PySAT oracle: the models of the Andersson formula, found one by one with blocking clauses."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable, Iterator
from itertools import islice

import networkx as nx
from pysat.solvers import Solver

from oracles.andersson_cnf import Formula
from oracles.chordless import chordless_cycles

__all__ = ["count_mecs", "essential_graphs", "iter_models"]

# Cycles past this number enter the formula only when a model breaks a condition on them.
_EAGER_CYCLES = 2_000
_CONFLICTS_BETWEEN_CLOCK_READINGS = 2_000


def count_mecs(G: nx.Graph, *, timeout: float | None = None) -> int:
    """The number of Markov equivalence classes with the skeleton of ``G``, by visiting each.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.
    timeout : float, optional
        The most seconds to spend. By default there is no limit.

    Returns
    -------
    int
        The number of classes.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.
    TimeoutError
        After ``timeout`` seconds. There is no partial result.

    Examples
    --------
    >>> count_mecs(nx.cycle_graph(4))
    6
    """
    clock = _Clock(timeout)
    return sum(1 for _ in _models(Formula(G), clock))


def essential_graphs(
    G: nx.Graph, *, timeout: float | None = None
) -> set[frozenset[tuple[Hashable, Hashable]]]:
    """The essential graph of each class with the skeleton of ``G``.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph. Directions, loops and repeated edges are ignored.
    timeout : float, optional
        The most seconds to spend. By default there is no limit.

    Returns
    -------
    set of frozenset of tuple
        The arcs of each essential graph. An undirected edge is two opposite arcs.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.
    TimeoutError
        After ``timeout`` seconds. There is no partial result.

    Examples
    --------
    >>> sorted(map(sorted, essential_graphs(nx.path_graph(3))))
    [[(0, 1), (1, 0), (1, 2), (2, 1)], [(0, 1), (2, 1)]]
    """
    clock = _Clock(timeout)
    formula = Formula(G)
    names = formula.names
    return {
        frozenset((names[u], names[v]) for u, v in _arcs(formula, model)) for model in _models(formula, clock)
    }


def iter_models(G: nx.Graph) -> Iterator[list[int]]:
    """One model of the formula for each class, each found only when it is asked for.

    Parameters
    ----------
    G : networkx.Graph
        Any NetworkX graph, read as its skeleton.

    Yields
    ------
    list of int
        The true literal of each variable of `oracles.andersson_cnf.Formula`.

    Raises
    ------
    TypeError
        If ``G`` is no NetworkX graph.

    Examples
    --------
    >>> len(list(islice(iter_models(nx.path_graph(100)), 3)))
    3
    """
    return _models(Formula(G), _Clock(None))


class _Clock:
    def __init__(self, timeout: float | None) -> None:
        self._timeout = math.inf if timeout is None else timeout
        self._start = time.monotonic()

    def check(self) -> None:
        if time.monotonic() - self._start >= self._timeout:
            raise TimeoutError(f"the PySAT oracle did not finish in {self._timeout:g} s")


def _models(formula: Formula, clock: _Clock) -> Iterator[list[int]]:
    """One model for each essential graph. Entry i of a model is the true literal of variable i + 1."""
    cycles = chordless_cycles(formula.skeleton)
    for cycle in islice(cycles, _EAGER_CYCLES):
        clock.check()
        formula.add_cycle(cycle)
    lazy = next(cycles, None) is not None

    with Solver(name="minisat22", bootstrap_with=formula.clauses) as solver:
        while _satisfiable(solver, clock):
            model = solver.get_model()
            if lazy and (broken := _broken_cycle(nx.DiGraph(_arcs(formula, model)))):
                known = len(formula.clauses)
                formula.add_cycle(broken)
                solver.append_formula(formula.clauses[known:])
                continue
            yield model
            # Each edge has exactly one true variable, so this says that some edge is marked otherwise.
            solver.add_clause([-literal for literal in model[: formula.edge_variables] if literal > 0])


def _satisfiable(solver: Solver, clock: _Clock) -> bool:
    while True:
        clock.check()
        solver.conf_budget(_CONFLICTS_BETWEEN_CLOCK_READINGS)
        answer = solver.solve_limited()
        if answer is not None:
            return bool(answer)


def _arcs(formula: Formula, model: list[int]) -> list[tuple[int, int]]:
    """The pairs (u, v) with u -> v or u - v."""
    return [(u, v) for (v, u), reverse in formula.arrow.items() if model[reverse - 1] < 0]


def _broken_cycle(marked: nx.DiGraph) -> list[int] | None:
    """A chordless cycle of the skeleton on which `marked` breaks condition 1 or 2, if there is one."""
    part = {v: i for i, members in enumerate(nx.strongly_connected_components(marked)) for v in members}
    partially_directed = [
        nx.shortest_path(marked, v, u)
        for u, v in marked.edges
        if part[u] == part[v] and not marked.has_edge(v, u)
    ]
    if partially_directed:
        return min(partially_directed, key=len)  # Only a shortest one is sure to have no chord.
    lines = marked.to_undirected(reciprocal=True)
    return next((cycle for cycle in chordless_cycles(lines) if len(cycle) > 3), None)
