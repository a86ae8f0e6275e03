"""The search for a cheap contraction tree, with an effort in proportion to the job.

Effort is counted in moves, never on a clock, so the same problem always gets the same plan.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import min_fill_order, sweep_order
from mecount.methods.blockwise import BlockProblem
from mecount.methods.euler.annealing import STORE, VISIT, Reals
from mecount.methods.euler.branching import Branching, wide_part
from mecount.methods.euler.rules import Rules
from mecount.methods.euler.step import generic_entries
from mecount.methods.euler.tree import Contraction, children_first, contraction_tree
from mecount.methods.threads import in_threads

# All in units of work.
_WORTH_SEARCHING = 30_000_000
_LONGEST_RUN = 2 * 10**9
_MOST_BEFORE_REFUSING = 3 * 10**9
_MOST = 30 * 10**9
_SHARE_OF_JOB = 0.2

_FIRST_SWEEPS = 200
# Greedy trees with bags up to the first size are as good as any, and no search rescues those past the second.
_OBVIOUS_BAG, _HOPELESS_BAG = 4, 28
# Storing an entry costs as much as this many terms, and far more in a table too large for the memory.
_STORE, _OVERFLOW = 2, 40
# Beyond this many terms in units of the largest table that fits, a tree is taken to be out of reach.
_REACH = 3000


@dataclass(frozen=True)
class Effort:
    """What a term will cost, and the work of another method that makes a dearer tree pointless."""

    term_work: int
    rival_work: int | None = None


def find_tree(block: BlockProblem, rules: Rules, effort: Effort, fuse: bool = False) -> Contraction:
    """The user's decomposition if there is one; otherwise the best tree that the job is worth looking for."""
    problem, skeleton = block.problem, block.problem.skeleton

    def tree_of(order: Sequence[int]) -> Contraction:
        if block.exit is not None and order[-1] != block.exit:
            order = TreeDecomposition.from_order(skeleton, order).order_ending_at(block.exit)
        return contraction_tree(skeleton, order, block.attached, block.exit is not None, fuse)

    if problem.decomposition is not None:
        return tree_of(problem.decomposition.elimination_order())
    tree = tree_of(min_fill_order(skeleton))
    terms, bag = _rough_cost(tree, rules)
    if terms * effort.term_work < _WORTH_SEARCHING or bag <= _OBVIOUS_BAG:
        return tree
    # Strips and tubes defeat greedy orders, and are too long to anneal.
    sweep = sweep_order(skeleton, widest=min(bag, _HOPELESS_BAG) - 2)
    if sweep is not None and (rival := _rough_cost(swept := tree_of(sweep), rules))[0] < terms:
        tree, (terms, bag) = swept, rival
    return tree if bag > _HOPELESS_BAG else _annealed(tree, rules, effort, problem.max_memory // 16, fuse)


def _rough_cost(root: Contraction, rules: Rules) -> tuple[int, int]:
    """The terms of a tree, judged by the sizes of its bags, and its largest bag."""
    groundable = any(rules.groundable)
    ordered = rules.ordered_contractions(root)
    terms = largest = 0
    for node in children_first(root):
        size = min(len(node.bag), _HOPELESS_BAG + 1)
        tied = sum(bool(rules.ties[v]) for v in node.bag[:size])
        terms += generic_entries(node in ordered, size, groundable) * 3**tied >> tied
        largest = max(largest, size)
    return terms, largest


def _prices(rules: Rules, most_entries: int) -> Reals:
    prices = np.empty((4, _HOPELESS_BAG + 4))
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
    sweep_work = branching.sweep_work
    least, _ = branching.anneal(prices, np.empty(0), 0.0, 0)
    best = None
    spent, sweeps = 0, _FIRST_SWEEPS
    for attempt in itertools.count():
        job = least * effort.term_work
        budget = min(_SHARE_OF_JOB * min(job, effort.rival_work or job), _MOST)
        if least > _REACH * most_entries:
            budget = min(budget, _MOST_BEFORE_REFUSING)
        spent += sweeps * sweep_work
        if spent > budget:
            break
        coldness = np.linspace(0.3, 6, sweeps)
        # The floor loosens the narrow parts, which helps some graphs and hinders others.
        runs = [(prices, coldness, floor, 2 * attempt + i) for i, floor in enumerate((0.0, least / 3000))]
        for price, shape in in_threads(lambda run: branching.anneal(*run), runs):
            if price < least:
                least, best = price, shape
        if 2 * sweeps * sweep_work <= min(_LONGEST_RUN, budget / 6):
            sweeps *= 2
    return tree if best is None else branching.contraction_tree(best, fuse)
