"""The schedule of a count: pruned, and with two steps fused into one wherever that is cheaper.

A fused step never stores the table between the two. Around hubs that table can have a hundred entries for
each term, because it keeps the values of every flag for every pattern.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mecount.methods.euler.tables import pruning
from mecount.methods.euler.tables.contraction import Contraction
from mecount.methods.euler.tables.rules import Rules, TableShape
from mecount.methods.euler.tables.schedule import Schedule
from mecount.methods.euler.tables.step import LARGEST_BAG, Step, cost

# Narrower tables are too small to matter, and their steps recur more often unfused.
_LEAST_SCOPE = 6
# The vertices that one step may eliminate, without an order and with one. Each costs bits of the moduli:
# without an order it multiplies the weights.
_MOST_ELIMINATED = 2, 3


class _Made(NamedTuple):
    step: Step | None
    shape: TableShape


def fused_schedule(root: Contraction, rules: Rules) -> Schedule:
    if all(len(node.bag) < min(pruning.LEAST_BAG, _LEAST_SCOPE) for node in root.children_first):
        return Schedule.of(root, rules)
    pruner = pruning.Pruner(root, rules)
    made: dict[Contraction, _Made] = {}
    distinct: dict[Step, Step] = {}

    def make(node: Contraction) -> Contraction:
        step, shape = rules.step(node, [made[child].shape for child in node.children])
        step = pruner.pruned(node, step)
        made[node] = _Made(distinct.setdefault(step, step), shape)
        return node

    def price(node: Contraction) -> int:
        step = made[node].step
        return cost(step).price if step else 0

    final: dict[Contraction, Contraction] = {}
    for old in root.children_first:
        node = Contraction(old.bag, old.kept, tuple(map(final.pop, old.children)), old.is_attachment)
        if node.is_attachment:
            made[node] = _Made(None, rules.attachment_shape(node.bag[0]))
        else:
            make(node)
        while len(node.bag) >= _LEAST_SCOPE and (
            savings := {
                fused: saving
                for child, fused in _fusions(node, made[node].shape.ordered)
                if (saving := price(node) + price(child) - price(make(fused))) > 0
            }
        ):
            node = max(savings, key=savings.__getitem__)
        final[old] = node
    nodes = final[root].children_first
    return Schedule(nodes, [made[node].step for node in nodes])


def _fusions(node: Contraction, ordered: bool) -> Iterator[tuple[Contraction, Contraction]]:
    """Each child that the node could take in, and the contraction that would do the work of both."""
    for child in node.children:
        if child.kept >= _LEAST_SCOPE and not child.is_attachment:
            bag = node.bag + child.bag[child.kept :]
            factors = (*child.children, *(other for other in node.children if other is not child))
            if len(factors) <= 2 and len(bag) <= min(LARGEST_BAG, node.kept + _MOST_ELIMINATED[ordered]):
                yield child, Contraction(bag, node.kept, factors)
