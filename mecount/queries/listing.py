"""Listing the classes, with a delay that is polynomial in the size of the graph."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from mecount.core.question import NamedArcs, Question, RequiredArcs
from mecount.graphs.essential import EssentialGraph
from mecount.graphs.skeleton import Arc, Skeleton
from mecount.io.conversion import skeleton_of
from mecount.queries.decisions import (
    Option,
    clique_condition,
    first_state,
    is_clique,
    options,
    satisfying_order,
)

if TYPE_CHECKING:
    import networkx as nx


@dataclass
class _Decision:
    """A decision on the path to the current class, with the options still to try."""

    before: Option
    arcs_before: int
    untried: Iterator[Option]


class _Listing:
    """Depth first through the decisions. A DAG that meets them all so far leads the way down."""

    def __init__(self, skeleton: Skeleton, required: frozenset[Arc]) -> None:
        self._skeleton = skeleton
        self._arcs = sorted(required)
        self._cliques: dict[int, frozenset[int]] = {}
        self._path: list[_Decision] = []

    def _start(self, v: int) -> Option:
        return first_state(self._skeleton, v, sorted(self._skeleton.neighbours[v]))

    def _take(self, option: Option) -> None:
        self._arcs += option.arcs
        self._cliques[option.vertex] = clique_condition(self._skeleton, option)

    def _descend(self, state: Option, order: list[int]) -> None:
        """Make all remaining decisions as the DAG with this order has them."""
        skeleton = self._skeleton
        rank = {v: i for i, v in enumerate(order)}

        def holds(option: Option) -> bool:
            own = rank[option.vertex]
            parents = {u for u in option.calm if rank[u] < own}
            return all(rank[u] < rank[v] for u, v in option.arcs) and is_clique(skeleton, parents)

        while True:
            chosen = next(filter(holds, options(skeleton, state)), None)
            if chosen is not None:
                self._path.append(
                    _Decision(state, len(self._arcs), filter(chosen.__ne__, options(skeleton, state)))
                )
                self._take(state := chosen)
            elif state.vertex + 1 < len(skeleton):
                state = self._start(state.vertex + 1)
            else:
                return

    def _next_branch(self) -> tuple[Option, list[int]] | None:
        """Back up to the last decision with another option that some DAG meets, and take that option."""
        while self._path:
            decision = self._path[-1]
            for option in decision.untried:
                del self._arcs[decision.arcs_before :]
                self._take(option)
                if order := satisfying_order(self._skeleton, self._arcs, self._cliques):
                    return option, order
            self._cliques[decision.before.vertex] = clique_condition(self._skeleton, decision.before)
            self._path.pop()
        return None

    def classes(self) -> Iterator[EssentialGraph]:
        order = satisfying_order(self._skeleton, self._arcs, {})
        if order is not None:
            yield EssentialGraph.of_dag(self._skeleton, order)
        branch = (self._start(0), order) if order else None
        while branch:
            self._descend(*branch)
            if branch := self._next_branch():
                yield EssentialGraph.of_dag(self._skeleton, branch[1])


def list_classes(question: Question) -> Iterator[EssentialGraph]:
    return _Listing(question.skeleton, question.required).classes()


def iter_mecs(G: nx.Graph, *, required: RequiredArcs = (), forbidden: NamedArcs = ()) -> Iterator[nx.DiGraph]:
    """Each class once, lazily, as a DiGraph in which an undirected edge is two opposite arcs.

    Nothing is counted and no class is remembered, so this works on graphs of any width. `required` and
    `forbidden` select classes as in `count_mecs`.

    >>> import networkx as nx
    >>> sorted(sorted(mec.edges) for mec in iter_mecs(nx.path_graph(3)))
    [[(0, 1), (1, 0), (1, 2), (2, 1)], [(0, 1), (2, 1)]]
    """
    question = Question.of(skeleton_of(G), required, forbidden=forbidden)
    return (essential.to_networkx(question.skeleton) for essential in list_classes(question))
