"""Builds the candidates for O directly, where the paper tries every partial MEC.

An MEC is fixed by its v-structures. So guess those that are still open, one collider at a time, and
direct what they force: by Meek's rules, which are the patterns of strong protection, and by conditions
3(b) and 3(c). Each directed edge then has the reason that condition 3 asks for, and distinct guesses
give distinct graphs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from mecount.methods.shadow.frame import Frame, bits


class _Guess(NamedTuple):
    """`directed` arcs are settled. A `barred` arc is in no open v-structure, should it become directed."""

    directed: int
    barred: int


class _Triangle(NamedTuple):
    """The other arcs, one bit each, of a triangle on the arc (u, v) and a vertex w."""

    vw: int
    wu: int
    uw: int
    wv: int


class _Kite(NamedTuple):
    """Pattern (d): if w -> v <- w' holds and w -> u <- w' does not, then u -> v. Each field is a mask."""

    into_v: int
    into_u: int
    uv: int


def _submasks(mask: int) -> Iterator[int]:
    part = mask
    while part:
        yield part
        part = part - 1 & mask
    yield 0


class Search:
    """The orientations of a frame in which a -> c <- b is free to choose wherever `is_open(a, b)`."""

    def __init__(self, frame: Frame, is_open: Callable[[int, int], bool]) -> None:
        self._frame = frame
        # The arcs with which each arc can form an open v-structure.
        self._partners = [0] * len(frame.arcs)
        self._kites: list[_Kite] = []
        around = frame.neighbours
        for a, b in combinations(frame.vertices, 2):
            if b not in around[a] and is_open(a, b):
                self._open_pair(a, b, around[a] & around[b])
        self._leaving = [frame.reverse(partners) for partners in self._partners]
        open_arcs = sum(1 << i for i, partners in enumerate(self._partners) if partners)
        self._colliders = [into & open_arcs for into in frame.into.values() if into & open_arcs]
        self._triangle_arcs = frame.mask((u, v) for u, v in frame.arcs if not around[u].isdisjoint(around[v]))
        self._triangles: dict[int, list[_Triangle]] = {}

    def _open_pair(self, a: int, b: int, common: Set[int]) -> None:
        frame = self._frame
        into = {c: frame.mask([(a, c), (b, c)]) for c in common}
        for v in common:
            i, j = frame.number[a, v], frame.number[b, v]
            self._partners[i] |= 1 << j
            self._partners[j] |= 1 << i
            for u in frame.neighbours[v] & common:
                self._kites.append(_Kite(into[v], into[u], frame.mask([(u, v)])))

    def _triangles_on(self, arc: int) -> list[_Triangle]:
        if arc not in self._triangles:
            frame = self._frame
            u, v = frame.arcs[arc]
            self._triangles[arc] = [
                _Triangle(*(1 << frame.number[side] for side in ((v, w), (w, u), (u, w), (w, v))))
                for w in frame.neighbours[u] & frame.neighbours[v]
            ]
        return self._triangles[arc]

    def candidates(self, directed: int, fresh: int, forced: Sequence[int]) -> Iterator[int]:
        """E_O for each consistent guess. The validity of the path functions is left to the caller.

        `directed` arcs are given, and the consequences of all but the `fresh` ones are among them.
        Directing arc i also directs the arcs `forced[i]`.
        """
        start = self._close(directed, fresh, 0, forced)
        if start is None:
            return
        stack = [iter([_Guess(start, 0)])]
        while stack:
            guess = next(stack[-1], None)
            if guess is None:
                stack.pop()
            elif len(stack) <= len(self._colliders):
                stack.append(self._choose_parents(guess, self._colliders[len(stack) - 1], forced))
            elif (arcs := self._finish(guess, forced)) is not None:
                yield arcs

    def _choose_parents(self, guess: _Guess, incoming: int, forced: Sequence[int]) -> Iterator[_Guess]:
        """Each way to settle the open v-structures among the `incoming` arcs of one vertex."""
        directed, barred = guess
        undecided = incoming & ~directed & ~self._frame.reverse(directed)
        for chosen in _submasks(undecided):
            parents = chosen | incoming & directed
            partners = 0
            for i in bits(parents):
                partners |= self._partners[i]
            # An arc that is in no v-structure is directed only if something forces it.
            if chosen & ~partners:
                continue
            fresh = (chosen | self._frame.reverse(partners & ~parents)) & ~directed
            now_barred = barred | incoming & ~parents
            closed = self._close(directed | fresh, fresh, now_barred, forced)
            if closed is not None:
                yield _Guess(closed, now_barred)

    def _close(self, directed: int, fresh: int, barred: int, forced: Sequence[int]) -> int | None:
        """Add what the `fresh` arcs force, or return None if an edge is forced both ways."""
        while fresh:
            bit = fresh & -fresh
            arc = bit.bit_length() - 1
            if directed >> (arc ^ 1) & 1:
                return None
            follows = forced[arc]
            if bit & barred:
                follows |= self._leaving[arc]
            if bit & self._triangle_arcs:
                for vw, wu, uw, wv in self._triangles_on(arc):
                    if directed & vw:
                        follows |= uw
                    if directed & wu:
                        follows |= wv
            fresh = fresh ^ bit | follows & ~directed
            directed |= follows
        return directed

    def _finish(self, guess: _Guess, forced: Sequence[int]) -> int | None:
        """Apply pattern (d), which has to know every v-structure, and reject a directed triangle.

        A longer directed cycle without a chord, like an undirected one, makes the path functions invalid.
        """
        fresh = 0
        for into_v, into_u, uv in self._kites:
            if guess.directed & into_v == into_v and guess.directed & into_u != into_u:
                fresh |= uv
        directed = self._close(guess.directed | fresh, fresh & ~guess.directed, guess.barred, forced)
        if directed is None:
            return None
        arcs = self._frame.all_arcs ^ self._frame.reverse(directed)
        for arc in bits(directed & self._triangle_arcs):
            for vw, wu, _, _ in self._triangles_on(arc):
                if arcs & vw and arcs & wu:
                    return None
        return arcs
