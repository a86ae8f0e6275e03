"""What follows from directing some edges of a chordal graph, by the rules of Meek (1995).

The rules are complete: an edge that they leave undirected can still be directed either way. So a search
that directs one such edge after another never meets a dead end.
"""

from __future__ import annotations

from collections.abc import Iterator

from mecount.graphs.skeleton import Arc, Skeleton


class PartialOrientation:
    """A chordal graph in which `arcs` are directed, with all that every moral orientation then has."""

    def __init__(self, graph: Skeleton) -> None:
        self._graph = graph
        self.arcs: list[Arc] = []
        self._undirected = [set(row) for row in graph.neighbours]
        self._parents: list[set[int]] = [set() for _ in graph.neighbours]
        self._children: list[set[int]] = [set() for _ in graph.neighbours]

    def has_arc(self, u: int, v: int) -> bool:
        return v in self._children[u]

    def is_undirected(self, u: int, v: int) -> bool:
        return v in self._undirected[u]

    def _add(self, u: int, v: int) -> None:
        if v in self._undirected[u]:
            self._undirected[u].remove(v)
            self._undirected[v].remove(u)
            self._children[u].add(v)
            self._parents[v].add(u)
            self.arcs.append((u, v))

    def _undo(self, kept: int) -> None:
        while len(self.arcs) > kept:
            u, v = self.arcs.pop()
            self._undirected[u].add(v)
            self._undirected[v].add(u)
            self._children[u].remove(v)
            self._parents[v].remove(u)

    def _consequences(self, a: int, b: int) -> list[Arc]:
        """The arcs that a rule derives with a -> b. Rule 3 needs a v-structure, so it never applies."""
        near, undirected = self._graph.neighbours, self._undirected
        found = [(b, c) for c in undirected[b] - near[a]]  # rule 1: no v-structure
        found += [(a, c) for c in undirected[a] & self._children[b]]  # rule 2: no cycle
        found += [(c, b) for c in undirected[b] & self._parents[a]]
        # Rule 4: with k -> m -> y, and x next to k where y is not, y -> x would force x -> k and a cycle.
        for y in self._children[b] - near[a]:
            found += [(x, y) for x in undirected[y] & near[a]]
        for k in self._parents[a] - near[b]:
            found += [(x, b) for x in undirected[b] & near[k]]
        return found

    def direct(self, u: int, v: int) -> None:
        """Direct an edge that is still undirected, and all the edges that this forces."""
        done = len(self.arcs)
        self._add(u, v)
        while done < len(self.arcs):
            for arc in self._consequences(*self.arcs[done]):
                self._add(*arc)
            done += 1

    def completions(self) -> Iterator[list[Arc]]:
        """The arcs of each moral orientation that has the present ones, with polynomial delay."""
        edges = self._graph.edges
        untried: list[tuple[int, int]] = []  # an edge yet to be reversed, and the number of arcs before it
        start = 0
        while True:
            for i in range(start, len(edges)):
                if self.is_undirected(*edges[i]):
                    untried.append((i, len(self.arcs)))
                    self.direct(*edges[i])
            yield list(self.arcs)
            if not untried:
                return
            start, kept = untried.pop()
            self._undo(kept)
            self.direct(*reversed(edges[start]))
