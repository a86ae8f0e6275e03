"""What each vertex may do in a face, and hence the flags and the step of each contraction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from mecount.core.blockwise import Attachment, BlockProblem
from mecount.graphs.skeleton import Arc
from mecount.methods.euler.kernels.encoding import CLIQUE, DEGREE, MATCH, TIE
from mecount.methods.euler.tables.step import Flag, Slot, Step, Vertex
from mecount.methods.euler.tree.contraction import Contraction

_NONE: frozenset[int] = frozenset()

# A flag with one value, and the same when writing, where the other values are added into it.
_PLAIN = Slot(1, 0)
_TIE_MERGED = Slot(1, 0, -1, 0)
_CLIQUE_MERGED = Slot(1, 0, 0)
# Outside a table, a vertex has no neighbour below: it is both free and lowest.
_TIE_OUTSIDE = Slot(1, 0, 0)
_TIE_SLOTS = {  # by (lowest is needed, tied is possible)
    (False, False): _PLAIN,
    (True, False): Slot(2, 0, 1),
    (False, True): Slot(2, 0, -1, 1),
    (True, True): Slot(3, 0, 1, 2),
}
_BOTH = Slot(2, 0, 1)
_ONLY_MATCHED = Slot(1, -1, 0)


class Below(NamedTuple):
    """How many of a vertex's neighbours, of each kind, a table has eliminated, and the flags it keeps.

    An attachment counts as a neighbour and as a mate.
    """

    neighbours: int = 0
    ties: int = 0
    mates: int = 0
    clique: int = 0
    tie_slot: Slot = _TIE_OUTSIDE
    match_slot: Slot = _PLAIN
    clique_slot: Slot = _PLAIN


_OUTSIDE = Below()


class Layout(NamedTuple):
    """All that a step needs to know of a table that it reads."""

    ordered: bool
    below: dict[int, Below]


_UNIT = Layout(False, {})


class Rules:
    """The constraints on faces.

    `ties[v]` are the neighbours that v may be level with and `mates[v]` those that it may be grounded with.
    `parents[v]` must be lower than v. The parents of v within `cliques[v]` must form a clique. A
    vertex of `alone` is always a block by itself.
    """

    def __init__(
        self,
        block: BlockProblem,
        always_ordered: bool = False,
        degrees: bool = False,
        alone: frozenset[int] = _NONE,
    ) -> None:
        problem = block.problem
        self.neighbours = problem.skeleton.neighbours
        self.always_ordered = always_ordered or degrees
        self.degrees = degrees
        self.exit = block.exit
        self.open = block.attached | ({block.exit} if block.exit is not None else _NONE)
        self.parents = [_NONE] * len(self.neighbours)
        self.children = [_NONE] * len(self.neighbours)
        self._require(problem.required)
        self.cliques = [_NONE] * len(self.neighbours)
        self.ties: list[frozenset[int]] = []
        self.mates: list[frozenset[int]] = []
        self.groundable: list[bool] = []
        for v, row in enumerate(self.neighbours):
            level = _NONE if problem.dags or v in alone else self._possible_block_mates(v) - alone
            self.ties.append(frozenset([w for w in level if not row.isdisjoint(self.neighbours[w])]))
            self.mates.append(level - self.ties[v])
            can_pair = bool(self.mates[v]) or v in self.open
            self.groundable.append(can_pair and not self.parents[v] and not problem.dags)

    def _possible_block_mates(self, v: int) -> frozenset[int]:
        """Both ends of an edge within a block have all the same parents."""
        row, parents = self.neighbours[v], self.parents[v]
        free = row - parents - self.children[v]
        return frozenset([w for w in free if parents <= self.neighbours[w] and self.parents[w] <= row])

    def _require(self, arcs: Iterable[Arc]) -> None:
        for u, v in arcs:
            self.parents[v] |= {u}
            self.children[u] |= {v}

    def impose(self, v: int, arcs: Sequence[Arc], clique: frozenset[int]) -> None:
        """Add arcs, which changes no layout, and replace the clique condition of v."""
        self._require(arcs)
        self.cliques[v] = clique

    @contextmanager
    def assuming(self, v: int, arcs: Sequence[Arc], clique: frozenset[int]) -> Iterator[None]:
        ends = {v, *(end for arc in arcs for end in arc)}
        saved = [(rule, w, rule[w]) for w in ends for rule in (self.parents, self.children, self.cliques)]
        self.impose(v, arcs, clique)
        yield
        for rule, w, value in saved:
            rule[w] = value

    def needs_order(self, v: int) -> bool:
        """Whether the tables above v's elimination depend on more than which heights are equal."""
        return self.always_ordered or bool(self.ties[v] or self.parents[v] or self.children[v])

    def ordered_contractions(self, root: Contraction) -> set[Contraction]:
        """Those that need an order, or nearly: this is for judging trees, and quicker than their steps."""
        ordered: set[Contraction] = set()
        for node in root.children_first:
            if not ordered.isdisjoint(node.children) or any(map(self.needs_order, node.bag)):
                ordered.add(node)
        return ordered

    def attachment_layout(self, v: int) -> Layout:
        return Layout(False, {v: Below(1, 0, 1, 0, _TIE_SLOTS[bool(self.ties[v]), False], _BOTH)})

    def attachment_entries(self, v: int, attachment: Attachment) -> list[int]:
        """A vertex tied inside its attachment has no parents here, so it counts as grounded and matched."""
        free, lowest, tied = attachment
        return [free] + [lowest] * bool(self.ties[v]) + [lowest, tied] * self.groundable[v]

    def exit_attachment(self, entries: Sequence[int]) -> Attachment:
        """Read the root's table, whose scope is the exit if there is one, and empty otherwise."""
        if self.exit is None:
            return Attachment(entries[0], 0, 0)
        finite = 1 + bool(self.ties[self.exit])
        lowest, *matched = entries[finite:] or [0]
        return Attachment(entries[0], lowest, sum(entries[1:finite]) + sum(matched))

    def step(self, node: Contraction, layouts: Sequence[Layout]) -> tuple[Step, Layout]:
        """The step of a contraction whose children have these layouts, and the layout of its output."""
        left, right = (*layouts, _UNIT, _UNIT)[:2]
        bag = node.bag
        bit = {v: 1 << i for i, v in enumerate(bag)}
        members = frozenset(bag)

        def mask(vertices: frozenset[int]) -> int:
            return sum([bit[w] for w in vertices & members]) if vertices else 0

        ordered = (
            self.always_ordered
            or left.ordered
            or right.ordered
            or any(self.ties[v] for v in bag)
            or any(mask(self.parents[v]) or mask(self.children[v]) for v in bag[node.kept :])
        )
        kept = (1 << node.kept) - 1
        vertices, below = [], {}
        flags: list[Flag] = []
        for position, v in enumerate(bag):
            vertex = Vertex(
                mask(self.neighbours[v]),
                mask(self.ties[v]),
                mask(self.mates[v]),
                mask(self.parents[v]) if ordered else 0,
                mask(self.children[v]) if ordered else 0,
            )
            a, b = left.below.get(v, _OUTSIDE), right.below.get(v, _OUTSIDE)
            after = self._add_flags(flags, v, position, vertex, mask(self.cliques[v]), kept, a, b)
            if position < node.kept:
                below[v] = after
            vertices.append(vertex)
        scopes = (kept, sum([bit[v] for v in left.below]), sum([bit[v] for v in right.below]))
        step = Step(tuple(vertices), scopes, (ordered, left.ordered, right.ordered), tuple(flags))
        return step, Layout(ordered and node.kept > 1, below)

    def _add_flags(
        self,
        flags: list[Flag],
        v: int,
        position: int,
        vertex: Vertex,
        among: int,
        kept: int,
        a: Below,
        b: Below,
    ) -> Below:
        """Append the flags of v, keeping in the output only the values that a later step can tell apart."""
        stays = bool(kept >> position & 1)
        is_open = v in self.open
        neighbours = a.neighbours + b.neighbours + (vertex.adjacent & ~kept).bit_count()
        ties = mates = clique = 0
        tie_slot = match_slot = clique_slot = _PLAIN

        if self.groundable[v]:
            mates = a.mates + b.mates + (vertex.mates & ~kept).bit_count()
            if not stays or mates == len(self.mates[v]) + is_open:
                match_slot = _ONLY_MATCHED
            elif mates:
                match_slot = _BOTH
            if self.degrees and not stays:  # the axis of its in-degree, which weighs as 0 does
                match_slot = match_slot._replace(size=len(self.neighbours[v]) + 1)
            flags.append(Flag(MATCH, position, 0, match_slot, a.match_slot, b.match_slot))

        written = _TIE_MERGED
        if self.ties[v]:
            ties = a.ties + b.ties + (vertex.ties & ~kept).bit_count()
            seen = neighbours + (vertex.adjacent & kept).bit_count()
            if stays and seen < len(self.neighbours[v]) + is_open:
                ties_to_come = ties + (vertex.ties & kept).bit_count() < len(self.ties[v])
                written = tie_slot = _TIE_SLOTS[ties_to_come, ties > 0]
        if written.size > 1 or a.tie_slot.size > 1 or b.tie_slot.size > 1:
            flags.append(Flag(TIE, position, 0, written, a.tie_slot, b.tie_slot))

        if self.cliques[v]:
            clique = a.clique + b.clique + (among & ~kept).bit_count()
            written = _CLIQUE_MERGED
            if stays and clique and clique + (among & kept).bit_count() < len(self.cliques[v]):
                written = clique_slot = _BOTH
            flags.append(Flag(CLIQUE, position, among, written, a.clique_slot, b.clique_slot))

        if self.degrees:
            # An eliminated vertex keeps its whole in-degree, as the last axis of the output.
            counted = vertex.adjacent & ~kept if stays else vertex.adjacent
            most = a.neighbours + b.neighbours + counted.bit_count()
            slots = Slot(most + 1), Slot(a.neighbours + 1), Slot(b.neighbours + 1)
            flags.append(Flag(DEGREE, position, counted, *slots))
        return Below(neighbours, ties, mates, clique, tie_slot, match_slot, clique_slot)
