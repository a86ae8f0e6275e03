"""The clique tree of a connected chordal graph, and the subproblems of Clique-Picking on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from mecount.graphs.skeleton import Skeleton


class Flower(NamedTuple):
    """A largest subtree whose cliques all hold `separator`, and whose edges all have a larger separator.

    Once the vertices of `separator` have come first in a DAG, the rest of a flower is oriented independently
    of everything else. `cliques` are in ascending order, so the first is the top of the subtree.
    """

    separator: frozenset[int]
    cliques: list[int]


def _cardinality_search(graph: Skeleton) -> Iterator[int]:
    """Each vertex in turn that has the most neighbours before it (Tarjan and Yannakakis, 1984)."""
    earlier = [0] * len(graph)
    is_done = [False] * len(graph)
    buckets = [[0]]
    while buckets:
        if not buckets[-1]:
            buckets.pop()
        elif not is_done[v := buckets[-1].pop()]:
            is_done[v] = True
            yield v
            buckets.append([])
            for w in graph.neighbours[v]:
                if not is_done[w]:
                    earlier[w] += 1
                    buckets[earlier[w]].append(w)


class CliqueTree:
    """The maximal cliques, in a tree in which those that hold any one vertex are connected.

    Clique 0 is the root. Any other clique c comes after `parents[c]`, and shares `separators[c]` with it.
    """

    def __init__(self, graph: Skeleton) -> None:
        self.parents = [0]
        self.separators = [frozenset[int]()]
        members: list[list[int]] = [[]]
        home: dict[int, int] = {}
        done: set[int] = set()
        for v in _cardinality_search(graph):
            earlier = graph.neighbours[v] & done
            if len(earlier) < len(members[-1]):
                self.parents.append(max(map(home.__getitem__, earlier)))
                self.separators.append(earlier)
                members.append(list(earlier))
            members[-1].append(v)
            home[v] = len(members) - 1
            done.add(v)
        self.cliques = [frozenset(clique) for clique in members]

    def flowers(self) -> Iterator[tuple[list[Flower], list[tuple[int, int, int]]]]:
        """The flowers of each separator, largest separator first, and the steps that lead into them.

        A step (s, t, i) follows a tree edge with this separator from clique s to clique t, in flower i.
        """
        holders: defaultdict[int, set[int]] = defaultdict(set)
        for c, clique in enumerate(self.cliques):
            for v in clique:
                holders[v].add(c)
        for separator in sorted(dict.fromkeys(self.separators[1:]), key=len, reverse=True):
            top, *others = sorted(set.intersection(*sorted((holders[v] for v in separator), key=len)))
            flowers, place, steps = [Flower(separator, [top])], {top: 0}, []
            for c in others:
                parent = self.parents[c]
                place[c] = place[parent]
                if len(self.separators[c]) == len(separator):
                    place[c] = len(flowers)
                    flowers.append(Flower(separator, []))
                    steps += [(parent, c, place[c]), (c, parent, place[parent])]
                flowers[place[c]].cliques.append(c)
            yield flowers, steps
