"""The OR-Tools oracle: acyclic orientations from CP-SAT, one kept for each set of v-structures.

Verma and Pearl (1990): two DAGs are Markov equivalent if and only if they have the same skeleton and
the same v-structures. Nothing else is assumed. An essential graph is built from its definition, as the
union of the DAGs of its class.

CP-SAT cannot take a new constraint during a search, and starting one for each class is slow. So a search
passes over the orientations that tell nothing new, and only when those dominate is it restarted with
all of them excluded. A clique thus costs two searches and not n! solutions.
"""

from __future__ import annotations

import time
from collections.abc import Hashable
from itertools import combinations

import networkx as nx
from ortools.sat.python import cp_model

__all__ = ["count_mecs", "essential_graphs"]

# A search is restarted after this many idle solutions, plus `_IDLE_PER_CLASS` for each class found.
_IDLE_SOLUTIONS = 100
_IDLE_PER_CLASS = 10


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
    >>> count_mecs(nx.complete_bipartite_graph(3, 3))
    104
    """
    return len(_Enumerator(G, whole_unions=False).run(timeout))


def essential_graphs(
    G: nx.Graph, *, timeout: float | None = None
) -> set[frozenset[tuple[Hashable, Hashable]]]:
    """The essential graph of each class with the skeleton of ``G``, as the union of its DAGs.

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
    >>> [sorted(arcs) for arcs in essential_graphs(nx.Graph([("a", "b")]))]
    [[('a', 'b'), ('b', 'a')]]
    """
    enumerator = _Enumerator(G, whole_unions=True)
    return {
        frozenset(arc for i, arc in enumerate(enumerator.arcs) if union >> i & 1)
        for union in enumerator.run(timeout).values()
    }


class _Enumerator(cp_model.CpSolverSolutionCallback):
    """Maps each set of v-structures to the union of its DAGs met so far. Both are bit masks.

    With `whole_unions` the search goes on until no DAG adds an arc to its union.
    """

    def __init__(self, G: nx.Graph, whole_unions: bool) -> None:
        super().__init__()
        if not isinstance(G, nx.Graph):
            raise TypeError(f"the OR-Tools oracle takes a NetworkX graph, not {type(G).__name__}")
        graph = nx.Graph(G.edges())
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        self.arcs = [arc for a, b in graph.edges for arc in ((a, b), (b, a))]
        self._whole_unions = whole_unions
        self._unions: dict[int, int] = {}
        self._idle = 0
        self._cut_short = False

        # Variable i is the i-th edge as listed: true for `arcs[2 * i]` and false for `arcs[2 * i + 1]`.
        self._model = cp_model.CpModel()
        as_listed = [self._model.new_bool_var("") for _ in graph.edges]
        self._literals = [literal for variable in as_listed for literal in (variable, ~variable)]
        position = {arc: i for i, arc in enumerate(self.arcs)}
        self._colliders = [
            (position[a, v], position[b, v])
            for v in graph
            for a, b in combinations(graph[v], 2)
            if not graph.has_edge(a, b)
        ]
        self._collides = [self._both(self._literals[i], self._literals[j]) for i, j in self._colliders]
        self._require_acyclic(graph)

    def _both(self, first: cp_model.LiteralT, second: cp_model.LiteralT) -> cp_model.IntVar:
        both = self._model.new_bool_var("")
        self._model.add_bool_and([first, second]).only_enforce_if(both)
        self._model.add_bool_or([~first, ~second, both])
        return both

    def _require_acyclic(self, graph: nx.Graph) -> None:
        """Give each vertex the length of the longest path into it: possible in a DAG only, and in one way."""
        model = self._model
        depth = {v: model.new_int_var(0, len(graph) - 1, "") for v in graph}
        deepest_parent: dict[Hashable, list[cp_model.IntVar]] = {v: [] for v in graph}
        for (u, v), arc in zip(self.arcs, self._literals, strict=True):
            tight = model.new_bool_var("")
            model.add_implication(tight, arc)
            model.add(depth[v] == depth[u] + 1).only_enforce_if(tight)
            model.add(depth[v] > depth[u] + 1).only_enforce_if([arc, ~tight])
            deepest_parent[v].append(tight)
        for v, candidates in deepest_parent.items():
            model.add(depth[v] == 0).only_enforce_if([~tight for tight in candidates])

    def run(self, timeout: float | None) -> dict[int, int]:
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        excluded: dict[int, int] = {}
        while True:
            status = self._search(deadline - time.monotonic())
            if not self._cut_short and status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
                break
            if time.monotonic() >= deadline:
                break
            if status == cp_model.MODEL_INVALID:
                raise RuntimeError(f"CP-SAT rejected the model: {self._model.validate()}")
            if not self._cut_short:
                return self._unions
            for v_structures, union in self._unions.items() - excluded.items():
                if time.monotonic() < deadline:
                    self._exclude(v_structures, union)
                    excluded[v_structures] = union
        raise TimeoutError("the OR-Tools oracle reached its limit before the last class")

    def _search(self, seconds: float) -> cp_model.CpSolverStatus:
        self._idle, self._cut_short = 0, False
        solver = cp_model.CpSolver()
        solver.parameters.enumerate_all_solutions = True
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.cp_model_presolve = False
        solver.parameters.catch_sigint_signal = False  # Or Ctrl-C would pass for a time-out.
        solver.parameters.max_time_in_seconds = max(seconds, 0.0)
        return solver.solve(self._model, self)

    def _exclude(self, v_structures: int, union: int) -> None:
        """Ask for other v-structures or, when unions matter, for an arc outside this union."""
        news = [~there if v_structures >> i & 1 else there for i, there in enumerate(self._collides)]
        if self._whole_unions:
            news += [arc for i, arc in enumerate(self._literals) if not union >> i & 1]
        self._model.add_bool_or(news)

    def on_solution_callback(self) -> None:
        dag = sum(1 << (i + 1 - self.boolean_value(self._literals[i])) for i in range(0, len(self.arcs), 2))
        v_structures = sum(1 << k for k, (i, j) in enumerate(self._colliders) if dag >> i & dag >> j & 1)
        union = self._unions.get(v_structures)
        if union is None or (self._whole_unions and dag & ~union):
            self._unions[v_structures] = dag | (union or 0)
            return
        self._idle += 1
        if self._idle > _IDLE_SOLUTIONS + _IDLE_PER_CLASS * len(self._unions):
            self._cut_short = True
            self.stop_search()
