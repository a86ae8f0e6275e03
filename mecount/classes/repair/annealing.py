"""A near class without a proof, for when the solver runs out of time: a greedy order, then annealing."""

from __future__ import annotations

import heapq
import math
import random
import time
from collections.abc import Sequence
from graphlib import TopologicalSorter

from mecount.classes.repair.evidence import Evidence, arcs_along, parent_sets

# In triples. At the first, a move that costs one is taken often; at the last, hardly ever.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.7, 0.1


def greedy_order(evidence: Evidence) -> list[int]:
    """Each vertex in turn that waits for no required arc, and for the fewest arrows."""
    size = len(evidence.skeleton)
    weights = dict.fromkeys(evidence.arrows, 1) | dict.fromkeys(evidence.required, size)
    waiting = [0] * size
    for (_, v), weight in weights.items():
        waiting[v] += weight
    heap = sorted((weight, v) for v, weight in enumerate(waiting))
    order: dict[int, None] = {}
    while heap:
        _, u = heapq.heappop(heap)
        if u not in order:
            order[u] = None
            for v in evidence.skeleton.neighbours[u]:
                if (u, v) in weights:
                    waiting[v] -= weights[u, v]
                    heapq.heappush(heap, (waiting[v], v))
    return list(order)


class _Annealer:
    """A move takes one vertex to a new place among its neighbours. `cost` counts from the start."""

    def __init__(self, evidence: Evidence, order: Sequence[int]) -> None:
        self._evidence = evidence
        self._parents = parent_sets(len(order), arcs_along(evidence.skeleton, order))
        self._heights = [0.0] * len(order)
        self._space_out(order)
        self._triple_cost = len(evidence.arrows) + 1  # where a reversed arrow costs 1
        self._rng = random.Random(0)
        self.cost = 0

    def _space_out(self, order: Sequence[int]) -> None:
        for place, v in enumerate(order):
            self._heights[v] = place

    def order(self) -> list[int]:
        """The present order. Asking for it also restores the room between the heights."""
        order = sorted(range(len(self._heights)), key=self._heights.__getitem__)
        self._space_out(order)
        return order

    def _cost_of_arc(self, u: int, v: int) -> int:
        """What u -> v adds to the cost, given the other parents of v."""
        evidence = self._evidence
        partners = self._parents[v] - evidence.skeleton.neighbours[u]
        partners.discard(u)
        wanted = len(partners & evidence.heads[v]) if u in evidence.heads[v] else 0
        return (len(partners) - 2 * wanted) * self._triple_cost + ((v, u) in evidence.arrows)

    def _reverse(self, u: int, v: int) -> None:
        self.cost += self._cost_of_arc(v, u) - self._cost_of_arc(u, v)
        self._parents[v].remove(u)
        self._parents[u].add(v)

    def move(self, v: int, temperature: float) -> None:
        """Try each place that the required arcs allow, and draw one by its Boltzmann weight."""
        heights, required = self._heights, self._evidence.required
        row = sorted(self._evidence.skeleton.neighbours[v], key=heights.__getitem__)
        place = len(self._parents[v])
        while place and (row[place - 1], v) not in required:
            place -= 1
            self._reverse(row[place], v)
        costs = {place: self.cost}
        while place < len(row) and (v, row[place]) not in required:
            self._reverse(v, row[place])
            place += 1
            costs[place] = self.cost
        least, scale = min(costs.values()), temperature * self._triple_cost
        [chosen] = self._rng.choices(
            list(costs), [math.exp((least - cost) / scale) for cost in costs.values()]
        )
        for w in row[chosen:place]:
            self._reverse(w, v)
        low = heights[row[chosen - 1]] if chosen else heights[row[0]] - 1
        high = heights[row[chosen]] if chosen < len(row) else low + 1
        heights[v] = self._rng.uniform(low, high)
        if not low < heights[v] < high:
            self._space_out(self._topological_order())

    def _topological_order(self) -> list[int]:
        """From the arcs alone, for when floating point has left no room between two heights."""
        return list(TopologicalSorter(dict(enumerate(self._parents))).static_order())


def anneal(evidence: Evidence, start: Sequence[int], deadline: float) -> list[int]:
    """The best order of a connected graph that is met before `time.monotonic` reaches the deadline."""
    annealer, began = _Annealer(evidence, start), time.monotonic()
    best, least = list(start), 0
    now = began
    while now < deadline:
        for v in range(len(start)):
            cooled = (now - began) / (deadline - began)
            annealer.move(v, _FIRST_TEMPERATURE * (_LAST_TEMPERATURE / _FIRST_TEMPERATURE) ** cooled)
            if (now := time.monotonic()) >= deadline:
                break
        order = annealer.order()
        if annealer.cost < least:
            best, least = order, annealer.cost
    return best
