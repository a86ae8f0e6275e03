"""The search for a cheap contraction tree, with an effort in proportion to the job.

Effort is counted in moves, never on a clock, so the same problem always gets the same plan.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mecount.core.job import MAX_WORK, Cost
from mecount.execution.blockwise import BlockProblem
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import HOPELESS_WIDTH, min_fill_order, order_width, sweep_order
from mecount.methods.euler.encoding import Words
from mecount.methods.euler.tables.contraction import Contraction
from mecount.methods.euler.tables.rules import Rules
from mecount.methods.euler.tables.schedule import ENTRY_BYTES, Schedule
from mecount.methods.euler.tables.step import LARGEST_BAG, generic_entries
from mecount.methods.euler.tree.annealing import Reals
from mecount.methods.euler.tree.elimination import contraction_tree
from mecount.methods.euler.tree.product_tree import ProductTree, wide_part
from mecount.runtime.parallel.threads import in_threads

# All in units of work.
_WORTH_SEARCHING = 30_000_000
_LONGEST_RUN = 2 * 10**9
_MOST_BEFORE_REFUSING = 2 * 10**9
_MOST = 30 * 10**9
_SHARE_OF_JOB = 0.2
# A search gets a smaller share once it has gone on several times as long as its last gain of a tenth took.
_LEAST_BEFORE_STALLING, _PATIENCE, _GAIN, _STALLED_SHARE = 500_000_000, 4, 0.9, 0.03
# Annealing knows nothing of fusion and pruning. So its best few trees are priced exactly, one for each
# time that the search has spent this much for each contraction.
_MOST_FINALISTS, _FINALIST_WORK = 8, 1_500_000

# After its first runs, no search makes up such a factor on another method.
_OUTCLASSED = 100

_FIRST_SWEEPS = 200
# Greedy trees with bags of up to this size are as good as any.
_OBVIOUS_BAG = 4
_HOPELESS = 2


@dataclass(frozen=True)
class Effort:
    """What a term will cost, and the work of another method that makes a dearer tree pointless."""

    term_work: int
    rival_work: int | None = None


class Scheduling(NamedTuple):
    """How a job turns a tree into its schedule, and whether it can run that within so many bytes."""

    schedule: Callable[[Contraction, Rules], Schedule] = Schedule.of
    can_run: Callable[[Schedule, int], bool] = Schedule.fits


_AS_IT_IS = Scheduling()


class TooWide(Exception):
    """No tree was found that the kernels could run. `cost` is a lower bound for this width."""

    def __init__(self, width: int) -> None:
        # The second number is below the Bell number too, and quick to find at any width.
        entries = max(
            generic_entries(False, min(width, 200), True), (width // (2 * width.bit_length())) ** width
        )
        self.cost = Cost(width, max(100 * entries, MAX_WORK + 1), 8 * entries)


class _Candidate:
    """A tree, judged quickly by the sizes of its bags or exactly by its schedule."""

    def __init__(self, root: Contraction, rules: Rules, scheduling: Scheduling) -> None:
        self.root, self._rules, self._scheduling = root, rules, scheduling
        self.bag = max(len(node.bag) for node in root.children_first)

    @cached_property
    def rough_terms(self) -> int:
        rules, terms = self._rules, 0
        groundable, ordered = any(rules.groundable), rules.ordered_contractions(self.root)
        for node in self.root.children_first:
            tied = sum([bool(rules.ties[v]) for v in node.bag])
            terms += generic_entries(node in ordered, len(node.bag), groundable) * 3**tied >> tied
        return terms

    @cached_property
    def schedule(self) -> Schedule:
        if self.bag > LARGEST_BAG:
            raise TooWide(self.bag - 1)
        return self._scheduling.schedule(self.root, self._rules)

    def rank(self, limit: int) -> tuple[int, int]:
        """Lowest for a tree that fits as it is, then for one that can run at all; and then by price."""
        if self.bag > LARGEST_BAG:
            return _HOPELESS, self.rough_terms
        standing = (
            0
            if self.schedule.fits(limit)
            else 1
            if self._scheduling.can_run(self.schedule, limit)
            else _HOPELESS
        )
        return standing, self.schedule.price


def find_schedule(
    block: BlockProblem, rules: Rules, effort: Effort, scheduling: Scheduling = _AS_IT_IS
) -> Schedule:
    """On the user's decomposition if there is one, or else on the best tree that is worth looking for.

    The search ends early unless it finds a schedule that can run within the memory limit.
    """
    skeleton, given = block.problem.skeleton, block.problem.decomposition
    order = given.elimination_order() if given else min_fill_order(skeleton)
    if len(order) > HOPELESS_WIDTH and (width := order_width(skeleton, order)) > HOPELESS_WIDTH:
        sweep = None if given else sweep_order(skeleton, HOPELESS_WIDTH)
        if sweep is None:
            raise TooWide(width)
        order = sweep
    tree, limit = _Candidate(_tree_of(block, order), rules, scheduling), block.problem.max_memory
    if given or tree.bag <= _OBVIOUS_BAG:
        return tree.schedule
    if tree.rough_terms * effort.term_work < _WORTH_SEARCHING and tree.schedule.fits(limit):
        return tree.schedule
    # Strips and tubes defeat greedy orders, and are too long to anneal.
    if (sweep := sweep_order(skeleton, widest=tree.bag - 2)) is not None:
        tree = min(
            tree, _Candidate(_tree_of(block, sweep), rules, scheduling), key=lambda each: each.rough_terms
        )
    return _annealed(tree, rules, effort, scheduling, limit).schedule


def _tree_of(block: BlockProblem, order: Sequence[int]) -> Contraction:
    skeleton = block.problem.skeleton
    if block.exit is not None and order[-1] != block.exit:
        order = TreeDecomposition.from_order(skeleton, order).order_ending_at(block.exit)
    return contraction_tree(skeleton, order, block.attached, block.exit is not None)


def _sizes(rules: Rules) -> Reals:
    groundable, bags = any(rules.groundable), range(HOPELESS_WIDTH + 5)
    return np.array(
        [[generic_entries(ordered, k, groundable) for k in bags] for ordered in (False, True)], float
    )


def _annealed(
    tree: _Candidate, rules: Rules, effort: Effort, scheduling: Scheduling, limit: int
) -> _Candidate:
    """Anneal in ever longer runs, two at a time, until the search has used its share of the best cost."""
    wide = wide_part(tree.root)
    if not wide:
        return tree
    products = ProductTree(wide, rules)
    # A step holds its output and, as a rule, a factor of the same size.
    anneal = partial(products.anneal, (_sizes(rules), float(min(limit // (2 * ENTRY_BYTES), 2**60))))
    least, _ = anneal(np.empty(0), 0.0, 0)
    found: list[tuple[float, Words | None]] = [(least, None)]

    def best(finalists: int) -> _Candidate:
        trees = [
            tree if shape is None else _Candidate(products.contraction_tree(shape), rules, scheduling)
            for _, shape in found[:finalists]
        ]
        return min(trees, key=lambda each: each.rank(limit)) if len(trees) > 1 else trees[0]

    spent, sweeps, hopeful = 0, _FIRST_SWEEPS, False
    last_gain, gained_at = least, 0
    for attempt in itertools.count():
        job = least * effort.term_work
        if spent and effort.rival_work and job > _OUTCLASSED * effort.rival_work:
            return best(1)
        stalled = spent > max(_LEAST_BEFORE_STALLING, _PATIENCE * gained_at)
        budget = min(
            (_STALLED_SHARE if stalled else _SHARE_OF_JOB) * min(job, effort.rival_work or job), _MOST
        )
        if spent + sweeps * products.sweep_work > budget:
            break
        if spent + sweeps * products.sweep_work > _MOST_BEFORE_REFUSING and not hopeful:
            if (leader := best(_MOST_FINALISTS // 2)).rank(limit)[0] == _HOPELESS:
                return leader
            hopeful = True
        spent += sweeps * products.sweep_work
        betas = np.linspace(0.3, 6, sweeps)
        # The floor loosens the narrow parts, which helps some graphs and hinders others.
        runs = [(betas, floor, 2 * attempt + i) for i, floor in enumerate((0.0, least / 3000))]
        found += in_threads(lambda run: anneal(*run), runs)
        found = sorted(found, key=lambda each: each[0])[:_MOST_FINALISTS]
        if (least := found[0][0]) < _GAIN * last_gain:
            last_gain, gained_at = least, spent
        if 2 * sweeps * products.sweep_work <= min(_LONGEST_RUN, budget / 6):
            sweeps *= 2
    return best(1 + spent // (_FINALIST_WORK * len(tree.root.children_first)))
