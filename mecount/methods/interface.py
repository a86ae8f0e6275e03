"""All that the queries may ask of the methods, besides a plain count. Each problem is connected."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Protocol

from mecount.core.job import Cost, Problem, cheapest
from mecount.core.route import Route
from mecount.graphs.skeleton import Arc
from mecount.methods.euler.arcs import ArcRoute, plan_arc_counts
from mecount.methods.euler.conditioning import ConditionedSum, ConditionedTree
from mecount.methods.euler.spectrum import SpectrumJob
from mecount.methods.subset.conditioning import ConditionedLattice
from mecount.methods.subset.lattice import Lattice, LatticeSpectrum, lattice_is_conceivable

__all__ = ["ArcRoute", "ConditionedCounts", "plan_arc_counts", "plan_conditioning", "plan_immoralities"]

# The tree fixes the numbering of the classes. It is planned for this memory and this many evaluations of
# each step, so that a seed gives the same classes on any machine and for any number of samples.
_NOMINAL_MEMORY = 16 << 30
_NOMINAL_VISITS = 50
# Evaluations of each step in one descent.
_VISITS = 8


class ConditionedCounts(Protocol):
    """Counts of classes under conditions that are added one vertex at a time."""

    total: int

    def descend(self) -> Iterator[int]:
        """Drop all conditions, then stop at each vertex: the other methods apply to that one."""

    def count_with(self, v: int, arcs: Sequence[Arc], clique: frozenset[int]) -> int:
        """The count if v also had these arcs, and if its parents within `clique` had to form one."""

    def impose(self, v: int, arcs: Sequence[Arc], clique: frozenset[int]) -> None:
        """Keep such a condition. It must imply the clique condition that it replaces."""


def plan_immoralities(problem: Problem) -> SpectrumJob | LatticeSpectrum:
    """The job whose `run` gives the number of classes with 0, 1, 2, ... v-structures."""
    jobs: list[SpectrumJob | LatticeSpectrum] = []
    if lattice_is_conceivable(problem):
        jobs.append(LatticeSpectrum(problem))
    jobs.append(SpectrumJob(problem, jobs[0].cost.work if jobs else None))
    return cheapest(jobs, problem.max_memory)


def plan_conditioning(
    problem: Problem, descents: int, hubs: frozenset[int], try_subsets: bool
) -> tuple[Route[ConditionedCounts], dict[int, int]]:
    """The route for that many descents, and the depth of each vertex in the order of `descend`."""
    tree = ConditionedTree(replace(problem, max_memory=_NOMINAL_MEMORY), True, _NOMINAL_VISITS, hubs)
    cost = replace(tree.cost, work=tree.cost.work * _VISITS * descents // _NOMINAL_VISITS)
    routes: list[Route[ConditionedCounts]] = [Route(cost, partial(ConditionedSum, tree))]
    if try_subsets:
        once = Lattice(problem).cost
        cost = Cost(once.width, 2 * once.work * len(problem.skeleton.edges) * descents, 5 * once.memory)
        routes.append(Route(cost, partial(ConditionedLattice, problem, list(tree.depths()))))
    return cheapest(routes, problem.max_memory), tree.depths()
