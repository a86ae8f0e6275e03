"""The hubs of a skeleton, and how far the paths between two of them favour each order.

The *link* from s to t is the paths that may lead from s to t. Its *strength* is what it costs to put t first:
minus the logarithm of the chance that none of them is directed all the way. Without required arcs the links
both ways are equally strong.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import permutations, takewhile
from typing import NamedTuple

import numpy as np

from mecount.approximation.kernels.dag import Reals
from mecount.approximation.orientations import in_topological_order
from mecount.graphs.skeleton import Arc, Skeleton

# A vertex with fewer ways out or in has them all turned by chance within some hundred sweeps.
_HUB_EDGES = 8
# A smaller difference of strength favours one order by under 8 : 1, so runs still meet the other.
_DECISIVE_STRENGTH = 2
# The chance of each direction of a free edge, early in a run and at its end.
_ARC_CHANCES = np.array([1 / 16, 1 / 8, 1 / 4, 1 / 2])
# Each hub costs three searches of the graph and a bit of a word. The largest have the strongest links.
_MOST_HUBS = 48


class Hubs(NamedTuple):
    """The hubs, with the strength of each link: infinite where required arcs alone make a path.

    A link is `strong` if it favours its order decisively, without forcing it. It is `misleading` if it leads
    the opposite link early in a run, when short paths count most, and by much less or not at its end.
    """

    vertices: list[int]
    strengths: dict[Arc, float]
    strong: set[Arc]
    misleading: set[Arc]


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


def _hubs(candidates: Sequence[int], ahead: _Side, behind: _Side, sizes: Sequence[int]) -> list[int]:
    """The largest hubs, but none whose paths nearly all pass through a larger one by required arcs."""
    hubs: list[int] = []
    covered: set[int] = set()
    for hub in sorted((v for v in candidates if sizes[v] >= _HUB_EDGES), key=lambda v: -sizes[v]):
        if hub not in covered and len(hubs) < _MOST_HUBS:
            hubs.append(hub)
            for side, other in (ahead, behind), (behind, ahead):
                covered.update(v for v in side.beyond(hub) if other.exits[v] - other.exits[hub] < _HUB_EDGES)
    return hubs


def _links(ahead: _Side, behind: _Side, hubs: Iterable[int], sizes: Sequence[int]) -> dict[Arc, Reals]:
    """The strength of the link from each hub to each other one, at each of the `_ARC_CHANCES`.

    Each first edge out of s counts with its shortest way on to t. Those ways may share edges, so the same is
    done from t, and the smaller sum is taken.
    """
    out_of, into, firsts, lasts = {}, {}, {}, {}
    for hub in hubs:
        out_of[hub], into[hub] = ahead.distances(hub, sizes), behind.distances(hub, sizes)
        firsts[hub], lasts[hub] = ahead.first_steps(out_of[hub]), behind.first_steps(into[hub])

    def by_steps(steps: Sequence[int], rest: Mapping[int, int]) -> Reals:
        lengths = np.array([1 + rest[v] for v in steps if v in rest])
        return -np.log1p(-(_ARC_CHANCES[:, None] ** lengths)).sum(axis=1)

    def strength(s: int, t: int) -> Reals:
        if out_of[s].get(t) == 0:
            return np.full(len(_ARC_CHANCES), math.inf)
        return np.minimum(by_steps(firsts[s], into[t]), by_steps(lasts[t], out_of[s]))

    return {(s, t): strength(s, t) for s, t in permutations(out_of, 2)}


def _under_knowledge(free: Sequence[Sequence[int]], required: frozenset[Arc]) -> set[int]:
    """The vertices that could lie on a closed directed walk with a required arc. Tiers leave none."""
    import networkx as nx

    mixed = nx.DiGraph(dict(enumerate(free)))
    mixed.add_edges_from(required)
    components = list(nx.strongly_connected_components(mixed))
    home = {v: i for i, component in enumerate(components) for v in component}
    return set().union(*(components[i] for i in {home[u] for u, v in required if home[u] == home[v]}))


def find_hubs(skeleton: Skeleton, required: frozenset[Arc], has_time: Callable[[], object]) -> Hubs:
    """The hubs whose order required arcs may sway. The orders of any others have as many DAGs each.

    Once `has_time()` is false, the links of the remaining hubs are left out.
    """
    if not required:
        return Hubs([], {}, set(), set())
    free = [
        [w for w in sorted(row) if (v, w) not in required and (w, v) not in required]
        for v, row in enumerate(skeleton.neighbours)
    ]
    ahead, behind = _Side(free, required), _Side(free, (arc[::-1] for arc in required))
    # A hub needs many ways both out and in, and its size is the smaller number.
    sizes = list(map(min, ahead.exits, behind.exits))
    hubs = _hubs(sorted(_under_knowledge(free, required)), ahead, behind, sizes)
    links = _links(ahead, behind, takewhile(lambda _: has_time(), hubs), sizes)
    unforced = [(s, t) for s, t in links if max(links[s, t][-1], links[t, s][-1]) < math.inf]
    leads = {(s, t): links[s, t] - links[t, s] for s, t in unforced}
    return Hubs(
        hubs,
        {link: float(each[-1]) for link, each in links.items()},
        {link for link in unforced if links[link][-1] >= _DECISIVE_STRENGTH},
        {link for link, lead in leads.items() if lead.max() - max(lead[-1], 0) >= _DECISIVE_STRENGTH},
    )
