"""The search for a cheap contraction tree, with an effort in proportion to the job.

Effort is counted in moves, never on a clock, so the same problem always gets the same plan.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mecount.core.blockwise import BlockProblem
from mecount.core.job import MAX_WORK, Cost
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import HOPELESS_WIDTH, min_fill_order, order_width, sweep_order
from mecount.methods.euler.tables.contraction import Contraction
from mecount.methods.euler.tables.rules import Rules
from mecount.methods.euler.tables.schedule import Schedule
from mecount.methods.euler.tables.step import generic_entries
from mecount.methods.euler.tree.annealing import STORE, VISIT, Reals
from mecount.methods.euler.tree.branching import Branching, wide_part
from mecount.methods.euler.tree.elimination import contraction_tree
from mecount.runtime.threads import in_threads

# All in units of work.
_WORTH_SEARCHING = 30_000_000
_LONGEST_RUN = 2 * 10**9
_MOST_BEFORE_REFUSING = 2 * 10**9
_MOST = 30 * 10**9
_SHARE_OF_JOB = 0.2

_FIRST_SWEEPS = 200
# Greedy trees with bags of up to this size are as good as any.
_OBVIOUS_BAG = 4
# The kernels' pattern numbers are machine words: the Fubini number of 18 is the last below 2**63. No
# machine could hold or visit the tables of such a bag in any case.
_LARGEST_BAG = 18
# Storing an entry costs as much as this many terms, and far more in a table too large for the memory.
_STORE, _OVERFLOW = 2, 40


@dataclass(frozen=True)
class Effort:
    """What a term will cost, and the work of another method that makes a dearer tree pointless."""

    term_work: int
    rival_work: int | None = None


class TooWide(Exception):
    """No tree was found that the kernels could run. `cost` is a lower bound for this width."""

    def __init__(self, width: int) -> None:
        # The second number is below the Bell number too, and quick to find at any width.
        entries = max(
            generic_entries(False, min(width, 200), True), (width // (2 * width.bit_length())) ** width
        )
        self.cost = Cost(width, max(100 * entries, MAX_WORK + 1), 8 * entries)


def find_tree(block: BlockProblem, rules: Rules, effort: Effort, fuse: bool = False) -> Contraction:
    """The user's decomposition if there is one; otherwise the best tree that the job is worth looking for."""
    skeleton, given = block.problem.skeleton, block.problem.decomposition
    order = given.elimination_order() if given else min_fill_order(skeleton)
    if len(order) > HOPELESS_WIDTH and (width := order_width(skeleton, order)) > HOPELESS_WIDTH:
        sweep = None if given else sweep_order(skeleton, HOPELESS_WIDTH)
        if sweep is None:
            raise TooWide(width)
        order = sweep
    tree = _tree_of(block, order, fuse)
    if not given:
        tree = _improved(tree, block, rules, effort, fuse)
    if (bag := max(len(node.bag) for node in tree.children_first)) > _LARGEST_BAG:
        raise TooWide(bag - 1)
    return tree


def _tree_of(block: BlockProblem, order: Sequence[int], fuse: bool) -> Contraction:
    skeleton = block.problem.skeleton
    if block.exit is not None and order[-1] != block.exit:
        order = TreeDecomposition.from_order(skeleton, order).order_ending_at(block.exit)
    return contraction_tree(skeleton, order, block.attached, block.exit is not None, fuse)


def _improved(
    tree: Contraction, block: BlockProblem, rules: Rules, effort: Effort, fuse: bool
) -> Contraction:
    cost = _rough_cost(tree, rules)
    most_entries = block.problem.max_memory // 16
    is_cheap = cost.terms * effort.term_work < _WORTH_SEARCHING and cost.entries <= most_entries
    if is_cheap or cost.bag <= _OBVIOUS_BAG:
        return tree
    # Strips and tubes defeat greedy orders, and are too long to anneal.
    sweep = sweep_order(block.problem.skeleton, widest=cost.bag - 2)
    if sweep is not None and _rough_cost(swept := _tree_of(block, sweep, fuse), rules) < cost:
        tree = swept
    return _annealed(tree, rules, effort, most_entries, fuse)


class _RoughCost(NamedTuple):
    """Judged by the sizes of the bags: all the terms, the largest table and the largest bag."""

    terms: int
    entries: int
    bag: int


def _rough_cost(root: Contraction, rules: Rules) -> _RoughCost:
    groundable = any(rules.groundable)
    ordered = rules.ordered_contractions(root)
    terms = entries = bag = 0
    for node in root.children_first:
        size = len(node.bag)
        tied = sum([bool(rules.ties[v]) for v in node.bag])
        terms += generic_entries(node in ordered, size, groundable) * 3**tied >> tied
        entries = max(entries, generic_entries(node in ordered, node.kept, groundable))
        bag = max(bag, size)
    return _RoughCost(terms, entries, bag)


def _fits(tree: Contraction, rules: Rules, most_entries: int) -> bool:
    """Whether two tables of `most_entries` leave room for the tree. Flags can enlarge it a thousandfold."""
    if _rough_cost(tree, rules).entries > most_entries:
        return False
    return Schedule.of(tree, rules).peak_entries() <= 2 * most_entries


def _prices(rules: Rules, most_entries: int) -> Reals:
    prices = np.empty((4, HOPELESS_WIDTH + 5))
    for ordered in (False, True):
        entries = [generic_entries(ordered, size, any(rules.groundable)) for size in range(prices.shape[1])]
        prices[VISIT + ordered] = sizes = np.array(entries, float)
        prices[STORE + ordered] = sizes * np.where(sizes > min(most_entries, 2**60), _OVERFLOW, _STORE)
    return prices


def _annealed(tree: Contraction, rules: Rules, effort: Effort, most_entries: int, fuse: bool) -> Contraction:
    """Anneal in ever longer runs, two at a time, until the search has used its share of the best cost."""
    wide = wide_part(tree)
    if not wide:
        return tree
    branching = Branching(wide, rules)
    prices = _prices(rules, most_entries)
    least, _ = branching.anneal(prices, np.empty(0), 0.0, 0)
    unbuilt, fits = None, False
    spent, sweeps = 0, _FIRST_SWEEPS
    for attempt in itertools.count():
        job = least * effort.term_work
        budget = min(_SHARE_OF_JOB * min(job, effort.rival_work or job), _MOST)
        spent += sweeps * branching.sweep_work
        if spent > min(budget, _MOST_BEFORE_REFUSING):
            if unbuilt is not None:
                tree, unbuilt = branching.contraction_tree(unbuilt, fuse), None
            if spent > budget or not (fits := fits or _fits(tree, rules, most_entries)):
                break
        coldness = np.linspace(0.3, 6, sweeps)
        # The floor loosens the narrow parts, which helps some graphs and hinders others.
        runs = [(prices, coldness, floor, 2 * attempt + i) for i, floor in enumerate((0.0, least / 3000))]
        for price, shape in in_threads(lambda run: branching.anneal(*run), runs):
            if price < least:
                least, unbuilt = price, shape
        if 2 * sweeps * branching.sweep_work <= min(_LONGEST_RUN, budget / 6):
            sweeps *= 2
    return tree
