"""An exact sum from passes in machine words, each pass for a few moduli."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from mecount.core.job import Cost, Monitor
from mecount.core.modular import (
    CHECK_BITS,
    chinese_remainder,
    coprime_moduli,
    disagreement,
    has_spare_bits,
    product,
)
from mecount.core.pieces import LEAST_PIECE_WORK, Piece, Rows, part_names, run_pieces
from mecount.core.venue import Venue

# The bound on orientations usually passes the number of classes by at least one bit in this many.
_LOOSE_BIT_IN = 10


class Summand(Protocol):
    """One term of the sum. It must pickle."""

    @property
    def name(self) -> str:
        """It differs between any two terms whose residues or tables could differ."""

    @property
    def work(self) -> int: ...

    @property
    def lanes(self) -> int:
        """The most moduli that one pass may take."""

    def residues(self, moduli: Sequence[int], monitor: Monitor) -> Rows:
        """For each modulus, the residues of the numbers of the answer."""


@dataclass(frozen=True)
class Bound:
    """No number of an answer passes 2**bits in magnitude. The bits are a block's own and its attachments'."""

    own_bits: int
    attached_bits: int = 0

    @property
    def bits(self) -> int:
        return self.own_bits + self.attached_bits

    def first_moduli(self, size: int, lanes: int) -> int:
        """How many moduli of `size` bits to start with, when a pass takes `lanes` of them.

        What the answer falls short of the bound serves the self-check for nothing. Moduli that it may need
        besides come now if they fit into the same passes, and otherwise only once they are missed.
        """
        needed = max(2, (self.bits + 1) // size + 1)
        likely = (self.bits - self.own_bits // _LOOSE_BIT_IN + CHECK_BITS + 1) // size + 1
        return max(needed, min(likely, -(-needed // lanes) * lanes))


def exact_sum(summands: Sequence[Summand], bound: Bound, size: int, monitor: Monitor) -> list[int]:
    """The numbers of the answer, from moduli of `size` bits. Raises `SelfCheckError` if those disagree."""
    if sum(each.work for each in summands) < LEAST_PIECE_WORK:
        monitor = monitor.at(monitor.venue.alone())
    moduli = coprime_moduli(size, max(bound.bits + 1, size))
    used = bound.first_moduli(size, max(summands, key=lambda each: each.work).lanes)
    while product(moduli[:used]).bit_length() <= bound.bits + 1:
        used += 1
    rows = _residues(summands, moduli[:used], monitor)
    while True:
        together = product(moduli[: len(rows)])
        numbers = [chinese_remainder(column, moduli[: len(rows)]) for column in zip(*rows, strict=True)]
        largest = max(map(abs, numbers))
        if largest > 1 << bound.bits:
            _discard_suspects(summands, moduli[: len(rows)], numbers, monitor.venue)
            raise disagreement()
        if has_spare_bits(largest, together):
            return numbers
        # All the moduli have spare bits for any number within the bound, so there is one left.
        rows += _residues(summands, [moduli[len(rows)]], monitor.part(1, 0, 1))


def _residues(summands: Sequence[Summand], moduli: Sequence[int], monitor: Monitor) -> Rows:
    """The sum's row for each modulus."""
    venue, workers = monitor.venue, 1
    if venue.scheduler is not None:
        from mecount.runtime.parallel import cluster_size

        workers = cluster_size(venue.scheduler)
    pieces, total = [], sum(each.work for each in summands)
    for each in summands:
        name = each.name if venue.checkpoint else ""
        fair_share = -(-workers * each.work // total)
        for group in _groups(name, moduli, each.lanes, fair_share, venue):
            cost = Cost(0, each.work * len(group) // len(moduli), 0)
            pieces.append(Piece(name, cost, partial(each.residues, group), group))
    terms: dict[int, Rows] = {m: [] for m in moduli}
    for piece, rows in zip(pieces, run_pieces(pieces, monitor), strict=True):
        for m, row in zip(piece.moduli, rows, strict=True):
            terms[m].append(row)
    return [[sum(column) for column in zip(*terms[m], strict=True)] for m in moduli]


def _groups(name: str, moduli: Sequence[int], lanes: int, workers: int, venue: Venue) -> list[list[int]]:
    """The moduli by pass: those that are finished, those that were begun, and the rest in even groups."""
    finished: list[int] = []
    begun: list[int] = []
    if checkpoint := venue.checkpoint:
        parts = dict(zip(moduli, part_names(venue, name, moduli), strict=True))
        finished = [m for m in moduli if checkpoint.rows([parts.pop(m)])]
        if venue.scheduler is None:
            saved = set(checkpoint.snapshots.moduli_of(venue.within(name).name)).difference(finished)
            begun = [m for m in moduli if m in saved][:lanes]
    placed = {*finished, *begun}
    rest = [m for m in moduli if m not in placed]
    passes = max(-(-len(rest) // lanes), min(len(rest), workers))
    fresh = [rest[len(rest) * i // passes : len(rest) * (i + 1) // passes] for i in range(passes)]
    return [group for group in (finished, begun, *fresh) if group]


def _discard_suspects(
    summands: Sequence[Summand], moduli: Sequence[int], numbers: Sequence[int], venue: Venue
) -> None:
    """Have the next run count again the modulus without which the others agree, or else all of them."""
    if venue.checkpoint is None:
        return
    together = product(moduli)

    def agree(others: int) -> bool:
        return all(has_spare_bits(min(x % others, -x % others), others) for x in numbers)

    suspects = [m for m in moduli if agree(together // m)] or moduli
    venue.checkpoint.discard([part for each in summands for part in part_names(venue, each.name, suspects)])
