"""Rival hubs: pairs of vertices whose order a Markov chain is unlikely to change.

If many paths may lead from s to t, then in most DAGs with s before t a good many do. If many others may lead
back, the DAGs fall into two modes, and a chain passes between them only when all those paths are broken at
once. Without required arcs the modes mirror each other. With them, one can outweigh the other by any factor.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

from mecount.approximation.orientations import in_topological_order
from mecount.graphs.skeleton import Arc, Skeleton

# The strength of a link is the number of its paths that a random orientation directs all the way. All are
# broken about once in 4 ** strength sweeps, so chains cross a weaker link often enough to show both sides.
_STRONG_LINK = 4
# Each free edge halves the chance of a path, so a strong link takes this many free edges at either end.
_HUB_EDGES = 2 * _STRONG_LINK
# A link is lopsided if paths with required arcs give it this strength. Less favours one mode by under 16 : 1.
_LOPSIDED_LINK = 2
# Each hub costs four searches of the graph. Those with the most edges have the strongest links.
_MOST_HUBS = 48


class Rivals(NamedTuple):
    """Pairs of hubs whose orders depend on each other. In each, the stronger link leaves the first hub.

    The first `lopsided` pairs owe much of their strength to required arcs.
    """

    pairs: list[Arc]
    lopsided: int


class _Side:
    """The skeleton as seen along the required arcs or, if they are given reversed, against them."""

    def __init__(self, free: Sequence[Sequence[int]], required: Iterable[Arc]) -> None:
        self._free = free
        self._onward: dict[int, list[int]] = {}
        # The free edges at each vertex and beyond its required arcs. An edge counts once for each way there.
        self.exits = [len(row) for row in free]
        most = sum(self.exits)
        for u, v in reversed(in_topological_order(required)):
            self._onward.setdefault(u, []).append(v)
            self.exits[u] = min(most, self.exits[u] + self.exits[v])

    def beyond(self, v: int) -> set[int]:
        """The vertices to which required arcs alone lead from v."""
        found: set[int] = set()
        front = [v]
        while front:
            new = set(self._onward.get(front.pop(), ())) - found
            found |= new
            front += new
        return found

    def distances(self, hub: int, sizes: Sequence[int]) -> dict[int, int]:
        """The fewest free edges on a path from the hub to each vertex, for those near enough to matter.

        A path that a free edge has led into a hub of like size ends there: it belongs to that hub's links.
        """
        barrier = max(_HUB_EDGES, sizes[hub] // 2)
        farthest = self.exits[hub].bit_length()
        found: dict[int, int] = {}
        queue = deque([(hub, 0)])
        while queue:
            v, distance = queue.popleft()
            if v not in found and not (distance and sizes[v] >= barrier):
                found[v] = distance
                queue.extendleft((w, distance) for w in self._onward.get(v, ()))
                if distance < farthest:
                    queue.extend((w, distance + 1) for w in self._free[v] if w not in found)
        return found

    def first_steps(self, distances: Mapping[int, int]) -> list[int]:
        """The far end of each free edge that leaves the vertices at distance 0."""
        near = [v for v, distance in distances.items() if distance == 0]
        return [w for v in near for w in self._free[v] if distances.get(w) != 0]


def _hubs(ahead: _Side, behind: _Side, sizes: Sequence[int]) -> list[int]:
    """The largest hubs, but none whose paths nearly all pass through a larger one by required arcs."""
    hubs: list[int] = []
    covered: set[int] = set()
    for hub in sorted((v for v, size in enumerate(sizes) if size >= _HUB_EDGES), key=lambda v: -sizes[v]):
        if hub not in covered and len(hubs) < _MOST_HUBS:
            hubs.append(hub)
            for side, other in (ahead, behind), (behind, ahead):
                covered.update(v for v in side.beyond(hub) if other.exits[v] - other.exits[hub] < _HUB_EDGES)
    return hubs


def _links(ahead: _Side, behind: _Side, hubs: Sequence[int], sizes: Sequence[int]) -> dict[Arc, float]:
    """The strength of the link from each hub to each other one: infinite if required arcs alone make a path.

    Each first edge out of s counts with the chance of its shortest way on to t. Those ways may share edges,
    so the same is done from t, and the smaller sum is taken.
    """
    out_of = {hub: ahead.distances(hub, sizes) for hub in hubs}
    into = {hub: behind.distances(hub, sizes) for hub in hubs}
    firsts = {hub: ahead.first_steps(out_of[hub]) for hub in hubs}
    lasts = {hub: behind.first_steps(into[hub]) for hub in hubs}

    def strength(s: int, t: int) -> float:
        if out_of[s].get(t) == 0:
            return float("inf")
        ends = (firsts[s], into[t]), (lasts[t], out_of[s])
        return min(sum(0.5 ** (1 + rest[v]) for v in steps if v in rest) for steps, rest in ends)

    return {(s, t): strength(s, t) for s, t in permutations(hubs, 2)}


def find_rivals(skeleton: Skeleton, required: frozenset[Arc]) -> list[Rivals]:
    """The groups of hubs that strong links join in a circle, so that any order of them breaks some link.

    Only groups with a lopsided pair are returned.
    """
    if not required:
        return []
    free = [
        [w for w in sorted(row) if (v, w) not in required and (w, v) not in required]
        for v, row in enumerate(skeleton.neighbours)
    ]
    ahead, behind = _Side(free, required), _Side(free, (arc[::-1] for arc in required))
    # A hub needs many ways both out and in, and its size is the smaller number.
    sizes = list(map(min, ahead.exits, behind.exits))
    hubs = _hubs(ahead, behind, sizes)
    links = _links(ahead, behind, hubs, sizes)
    strong = [arc for arc, strength in links.items() if strength >= _STRONG_LINK]
    groups = []
    for group in _circles(hubs, strong):
        plain = _Side(free, ())
        free_links = _links(plain, plain, group, sizes)
        groups.append(_rivals({arc: (links[arc], links[arc] - free_links[arc]) for arc in free_links}))
    return [group for group in groups if group.lopsided]


def _circles(hubs: Sequence[int], arcs: Sequence[Arc]) -> list[list[int]]:
    """The strongly connected components with two vertices or more."""
    reached = {hub: {v for u, v in arcs if u == hub} for hub in hubs}
    for middle in hubs:
        for hub in hubs:
            if middle in reached[hub]:
                reached[hub] |= reached[middle]
    components = {tuple(sorted(v for v in reached[hub] if hub in reached[v])) for hub in hubs}
    return [list(component) for component in sorted(components) if component]


def _rivals(links: Mapping[Arc, tuple[float, float]]) -> Rivals:
    """From the strength of each link in a group, and the part of it that is due to required arcs."""
    biases = {
        (s, t): max(bias, links[t, s][1])
        for (s, t), (strength, bias) in links.items()
        if _STRONG_LINK <= strength < float("inf") and (strength, s) > (links[t, s][0], t)
    }
    pairs = sorted(biases, key=lambda pair: -biases[pair])
    return Rivals(pairs, sum(bias >= _LOPSIDED_LINK for bias in biases.values()))
