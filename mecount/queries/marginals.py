"""For each edge, the classes in which it points forward, points backward or is undirected."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from mecount.core.job import Job, Monitor, Problem, cheapest_cost
from mecount.core.modular import product
from mecount.core.question import MemoryLimit, NamedArcs, Question, RequiredArcs
from mecount.graphs.blocks import block_tree
from mecount.graphs.conversion import skeleton_of
from mecount.graphs.skeleton import Arc, Node
from mecount.methods.euler.conditioning import ConditionedSum, ConditionedTree
from mecount.planning.plans import Progress, monitor_for, prepare

if TYPE_CHECKING:
    import networkx as nx

# Evaluations of each step: one up, two down, and a few for the edges of its vertex.
_VISITS = 8
# Counting each arc apart is not considered while the tree costs less than this.
_CHEAP_WORK = 10**9
_PLANNING_WORK_PER_EDGE = 200_000


class EdgeCounts(NamedTuple):
    """For the edge (u, v), the classes with u -> v, with v -> u, and with the edge undirected."""

    forward: int
    backward: int
    undirected: int


class _ArcCounts:
    """For each arc of a connected skeleton, the classes in which some DAG has it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        rows, edges = problem.skeleton.neighbours, problem.skeleton.edges
        self._symmetric = not problem.required and all(rows[u].isdisjoint(rows[v]) for u, v in edges)
        self._tree = ConditionedTree(problem, not self._symmetric, _VISITS)
        self.cost = self._tree.cost
        if self.cost.work > _CHEAP_WORK or not self.cost.fits(problem.max_memory):
            core = set(block_tree(problem.skeleton)[-1].vertices)
            once = self._job(next(edge for edge in edges if core.issuperset(edge))).cost
            apart = replace(once, work=2 * len(edges) * (once.work + _PLANNING_WORK_PER_EDGE * len(edges)))
            self.cost = cheapest_cost([self.cost, apart], problem.max_memory)

    def _job(self, *arcs: Arc) -> Job:
        return prepare(replace(self._problem, required=self._problem.required.union(arcs)), "auto")[0]

    def _count_apart(self, *arcs: Arc) -> int:
        job = self._job(*arcs)
        job.cost.require_fit(self._problem.max_memory, "counting the classes with one arc")
        return job.run(Monitor())

    def _through_tree(self, conditioned: ConditionedSum) -> Iterator[tuple[Arc, int]]:
        for v in conditioned.descend():
            later = conditioned.later_neighbours(v)
            if not self._symmetric:
                for w in later:
                    yield from ((arc, conditioned.count_with(v, [arc])) for arc in ((v, w), (w, v)))
                continue
            # Without triangles, reversing all arcs outside the ground maps faces to faces. So the faces
            # that ground neither end split evenly, and no table needs an order.
            own = conditioned.count_grounded(v, [v]) if later else 0
            for w in later:
                other, both = conditioned.count_grounded(v, [w]), conditioned.count_grounded(v, [v, w])
                half = (conditioned.total - own - other + both) // 2
                yield (v, w), half + own - both
                yield (w, v), half + other - both

    def run(self, monitor: Monitor) -> tuple[int, dict[Arc, int]]:
        """The number of all classes, and the number for each arc."""
        edges = self._problem.skeleton.edges
        if self.cost is self._tree.cost:
            conditioned = ConditionedSum(self._tree)
            total, found = conditioned.total, self._through_tree(conditioned)
        else:
            total = self._count_apart()
            found = ((arc, self._count_apart(arc)) for u, v in edges for arc in ((u, v), (v, u)))
        allowing = {}
        for arc, classes in found:
            allowing[arc] = classes
            monitor.progress(len(allowing) / (2 * len(edges)))
        return total, allowing


def marginals(question: Question, progress: Progress | None) -> dict[Arc, EdgeCounts]:
    monitor = monitor_for(progress)
    counts = dict.fromkeys(question.skeleton.edges, EdgeCounts(0, 0, 0))
    if question.is_contradictory():
        return counts
    jobs = [
        (vertices, _ArcCounts(problem)) for vertices, problem in question.components() if len(vertices) > 1
    ]
    for vertices, job in jobs:
        job.cost.require_fit(question.max_memory, f"finding the marginals of {len(vertices):,} vertices")
    results = [
        job.run(part) for (_, job), part in zip(jobs, monitor.parts([job for _, job in jobs]), strict=True)
    ]
    everything = product(total for total, _ in results)
    for (vertices, _), (total, allowing) in zip(jobs, results, strict=True):
        others = everything // total
        for (u, v), with_forward in allowing.items():
            if u < v:
                with_backward = allowing[v, u]
                own = total - with_backward, total - with_forward, with_forward + with_backward - total
                counts[vertices[u], vertices[v]] = EdgeCounts(*(others * classes for classes in own))
    return counts


def edge_marginals(
    G: nx.Graph,
    *,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    max_memory: MemoryLimit = None,
    progress: Progress | None = None,
) -> dict[tuple[Node, Node], EdgeCounts]:
    """The classes by the direction of each edge. Each edge is a key once, the way `G.edges` first gives it.

    With `required` or `forbidden`, an edge of a class has a direction when all its DAGs that fit this
    knowledge have that direction. The arguments are those of `count_mecs`.

    >>> import networkx as nx
    >>> edge_marginals(nx.path_graph(3))[0, 1]
    EdgeCounts(forward=1, backward=0, undirected=1)
    """
    skeleton = skeleton_of(G)
    counts = marginals(Question.of(skeleton, required, max_memory, forbidden=forbidden), progress)
    named = {}
    for a, row in G.adjacency():
        for b in row:
            u, v = skeleton.index[a], skeleton.index[b]
            if each := counts.pop((min(u, v), max(u, v)), None):
                named[a, b] = each if u < v else EdgeCounts(each.backward, each.forward, each.undirected)
    return named
