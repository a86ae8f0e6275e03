"""Counting and drawing moral orientations, by Clique-Picking (Wienöbst, Bannach and Liśkiewicz, 2021).

Every moral orientation has a topological order that starts with a maximal clique. Once that clique is
picked and ordered, the other vertices fall into flowers, which are smaller problems of the same kind. The
*weight* of a clique is the product of their counts.

An orientation may start with several cliques. Those are the leaves of a tree whose forks are the separators
that it starts with, and a tree has one leaf more than it has extra branches. So a flower's count is a sum
over its cliques, minus one over its tree edges, of the orientations that start with that clique or separator.

The weights of two adjacent cliques differ only in the two flowers of the edge between them. So one walk
down the tree gives all weights, and nothing here recurses.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from mecount.graphs.chordal.clique_orders import CliqueOrders
from mecount.graphs.chordal.clique_tree import CliqueTree, Flower
from mecount.graphs.skeleton import Arc, Skeleton


class _Weight(NamedTuple):
    """A product of counts. Its factors of 0 are kept apart, so that they can be divided out again."""

    zeros: int
    nonzero: int

    @property
    def value(self) -> int:
        return 0 if self.zeros else self.nonzero


class _Step(NamedTuple):
    """A tree edge that leads into `flower`, with the ratio of that flower's count to the weight of its end.

    The weight of a clique is the product of the ratios of all steps that lead away from it.
    """

    flower: Flower
    zeros: int
    numerator: int
    denominator: int


class _Choices(NamedTuple):
    """What a draw from one flower needs: the running sums of its cliques' orientations, and its tree."""

    sums: list[int]
    adjacent: dict[int, list[int]]


class CliquePicking:
    """The moral orientations of a connected chordal graph that have the required arcs. There are `count`."""

    def __init__(self, graph: Skeleton, required: Iterable[Arc] = ()) -> None:
        self._tree = CliqueTree(graph)
        self._orders = CliqueOrders(required)
        self._steps: dict[tuple[int, int], _Step] = {}
        # A clique is not picked for an order that starts with one of these: an earlier clique is.
        self._left_to_earlier: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
        self._choices: dict[tuple[int, frozenset[int]], _Choices] = {}
        for flowers, steps in self._tree.flowers():
            self._add_steps(flowers, steps)
        self._whole = Flower(frozenset(), list(range(len(self._tree.cliques))))
        self.count = self._count(self._whole, set())[0]

    def _add_steps(self, flowers: list[Flower], steps: list[tuple[int, int, int]]) -> None:
        ends = {t for _, t, _ in steps}
        counts = [self._count(flower, ends) for flower in flowers]
        for s, t, i in steps:
            count, weights = counts[i]
            nonzero, weight = count or 1, weights[t]
            common = math.gcd(nonzero, weight.nonzero)
            zeros = (count == 0) - weight.zeros
            self._steps[s, t] = _Step(flowers[i], zeros, nonzero // common, weight.nonzero // common)
        for flower in flowers[1:]:
            for c in flower.cliques:
                self._left_to_earlier[c].append(flower.separator)

    def _weights(self, flower: Flower) -> Iterator[tuple[int, _Weight, int]]:
        """Each clique, its weight within the flower, and that of its separator (0 for the top)."""
        parents = self._tree.parents
        top, *others = flower.cliques
        downs = [self._steps[parents[c], c] for c in others]
        product = math.prod(down.numerator for down in downs) // math.prod(down.denominator for down in downs)
        weights = {top: _Weight(sum(down.zeros for down in downs), product)}
        yield top, weights[top], 0
        children_left = Counter(parents[c] for c in others)
        for c, down in zip(others, downs, strict=True):
            parent = parents[c]
            up, above = self._steps[c, parent], weights[parent]
            between = _Weight(above.zeros + up.zeros, above.nonzero * up.numerator // up.denominator)
            own = _Weight(between.zeros - down.zeros, between.nonzero * down.denominator // down.numerator)
            yield c, own, between.value
            # A weight may have as many bits as the graph has vertices, so none is kept longer than needed.
            children_left[parent] -= 1
            if not children_left[parent]:
                del weights[parent]
            if children_left[c]:
                weights[c] = own

    def _starting_with(self, vertices: frozenset[int], weight: int, flower: Flower) -> int:
        return weight and weight * self._orders.count(vertices, flower.separator)

    def _count(self, flower: Flower, wanted: set[int]) -> tuple[int, dict[int, _Weight]]:
        """The flower's orientations, and the weights of its cliques that are `wanted`."""
        count, kept = 0, {}
        for c, weight, separator_weight in self._weights(flower):
            count += self._starting_with(self._tree.cliques[c], weight.value, flower)
            count -= self._starting_with(self._tree.separators[c], separator_weight, flower)
            if c in wanted:
                kept[c] = weight
        return count, kept

    def _choices_of(self, flower: Flower) -> _Choices:
        key = flower.cliques[0], flower.separator
        if key not in self._choices:
            cliques, parents = self._tree.cliques, self._tree.parents
            counts = (
                self._starting_with(cliques[c], own.value, flower) for c, own, _ in self._weights(flower)
            )
            adjacent: dict[int, list[int]] = {c: [] for c in flower.cliques}
            for c in flower.cliques[1:]:
                adjacent[c].append(parents[c])
                adjacent[parents[c]].append(c)
            self._choices[key] = _Choices(list(accumulate(counts)), adjacent)
        return self._choices[key]

    def _pick(self, flower: Flower, rng: random.Random) -> tuple[int, list[int]]:
        """A clique and an order of it. A draw is repeated unless it is the first that gives its DAGs."""
        sums, known = self._choices_of(flower).sums, len(flower.separator)
        while True:
            c = flower.cliques[bisect_right(sums, rng.randrange(sums[-1]))]
            order = self._orders.draw(self._tree.cliques[c], flower.separator, rng)
            larger = (separator for separator in self._left_to_earlier[c] if len(separator) > known)
            if not any(s > flower.separator and s.issuperset(order[: len(s) - known]) for s in larger):
                return c, order

    def _flowers_around(self, picked: int, flower: Flower) -> Iterator[Flower]:
        """The subproblems that a picked clique leaves, each after those that hold its separator."""
        adjacent = self._choices_of(flower).adjacent
        covered, queue = {picked}, [(picked, picked)]
        for previous, s in queue:
            for t in adjacent[s]:
                if t != previous:
                    queue.append((s, t))
                if t not in covered:
                    yield (inner := self._steps[s, t].flower)
                    covered.update(inner.cliques)

    def draw(self, rng: random.Random) -> list[int]:
        """A topological order of one orientation, each as likely as the others. There must be one."""
        order, pending = [], [self._whole]
        while pending:
            flower = pending.pop()
            picked, start = self._pick(flower, rng)
            order += start
            pending += reversed(list(self._flowers_around(picked, flower)))
        return order
