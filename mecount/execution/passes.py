"""An exact sum from passes in machine words, each pass for a few moduli."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

from mecount.core.context import RunContext
from mecount.core.job import Cost, Monitor
from mecount.core.modular import (
    CHECK_BITS,
    WORD,
    chinese_remainder,
    coprime_moduli,
    has_spare_bits,
    product,
    self_check_error,
)
from mecount.core.storage import Rows
from mecount.execution.pieces import LEAST_PIECE_WORK, Piece, part_names, run_pieces

# The bound on orientations passes the number of classes by one bit in this many on grids, and by more
# with triangles.
_LOOSE_BIT_IN = 7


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


class Moduli(NamedTuple):
    """What a kernel can take: odd moduli of `size` bits, after `WORD` if its sums may wrap around."""

    size: int
    wraps: bool = False

    def _odd_bits(self, bits: int) -> int:
        return bits - 64 * self.wraps

    def enough_for(self, bound: Bound) -> tuple[int, ...]:
        """Enough to check any answer. With fewer than two, a small error would pass for a small answer."""
        odd = coprime_moduli(self.size, max(self._odd_bits(bound.bits + 1), 0 if self.wraps else self.size))
        return (WORD, *odd) if self.wraps else odd

    def initial_count(self, bound: Bound, lanes: int) -> int:
        """How many to start with, when a pass takes `lanes` of them.

        What the answer falls short of the bound serves the self-check for nothing. Moduli that it may need
        besides come now if they fit into the same passes, and otherwise only once they are missed.
        """
        needed, likely = (
            max(2, self.wraps + self._odd_bits(bits + 1) // self.size + 1)
            for bits in (bound.bits, bound.bits - bound.own_bits // _LOOSE_BIT_IN + CHECK_BITS)
        )
        return max(needed, min(likely, -(-needed // lanes) * lanes))


def exact_sum(summands: Sequence[Summand], bound: Bound, kind: Moduli, monitor: Monitor) -> list[int]:
    """The numbers of the answer. Raises `SelfCheckError` if their residues disagree."""
    if sum(each.work for each in summands) < LEAST_PIECE_WORK:
        monitor = monitor.with_context(monitor.context.in_process())
    moduli = kind.enough_for(bound)
    used = kind.initial_count(bound, max(summands, key=lambda each: each.work).lanes)
    while product(moduli[:used]) <= 2 << bound.bits:
        used += 1
    rows = _residues(summands, moduli[:used], monitor)
    while True:
        capacity = product(moduli[: len(rows)])
        numbers = [chinese_remainder(column, moduli[: len(rows)]) for column in zip(*rows, strict=True)]
        largest = max(map(abs, numbers))
        if largest > 1 << bound.bits:
            _discard_suspects(summands, moduli[: len(rows)], numbers, monitor.context)
            raise self_check_error()
        if has_spare_bits(largest, capacity):
            return numbers
        # All the moduli have spare bits for any number within the bound, so there is one left.
        rows += _residues(summands, [moduli[len(rows)]], monitor.part(1, 0, 1))


def _residues(summands: Sequence[Summand], moduli: Sequence[int], monitor: Monitor) -> Rows:
    """The sum's row for each modulus."""
    context, workers = monitor.context, 1
    if context.scheduler is not None:
        from mecount.runtime.parallel import cluster_size

        workers = cluster_size(context.scheduler)
    pieces, total = [], sum(each.work for each in summands)
    for each in summands:
        name = each.name if context.checkpoint else ""
        fair_share = -(-workers * each.work // total)
        for group in _groups(name, moduli, each.lanes, fair_share, context):
            cost = Cost(0, each.work * len(group) // len(moduli), 0)
            pieces.append(Piece(name, cost, partial(each.residues, group), group))
    terms: dict[int, Rows] = {m: [] for m in moduli}
    for piece, rows in zip(pieces, run_pieces(pieces, monitor), strict=True):
        for m, row in zip(piece.moduli, rows, strict=True):
            terms[m].append(row)
    return [[sum(column) for column in zip(*terms[m], strict=True)] for m in moduli]


def _groups(
    name: str, moduli: Sequence[int], lanes: int, workers: int, context: RunContext
) -> list[list[int]]:
    """The moduli by pass: those that are finished, those that were begun, and the rest in even groups."""
    finished: list[int] = []
    begun: list[int] = []
    if checkpoint := context.checkpoint:
        parts = dict(zip(moduli, part_names(context, name, moduli), strict=True))
        finished = [m for m in moduli if checkpoint.rows([parts.pop(m)])]
        if context.scheduler is None:
            saved = set(checkpoint.snapshot_moduli(context.for_piece(name).name)).difference(finished)
            begun = [m for m in moduli if m in saved][:lanes]
    placed = {*finished, *begun}
    rest = [m for m in moduli if m not in placed]
    passes = max(-(-len(rest) // lanes), min(len(rest), workers))
    fresh = [rest[len(rest) * i // passes : len(rest) * (i + 1) // passes] for i in range(passes)]
    return [group for group in (finished, begun, *fresh) if group]


def _discard_suspects(
    summands: Sequence[Summand], moduli: Sequence[int], numbers: Sequence[int], context: RunContext
) -> None:
    """Have the next run count again the modulus without which the others agree, or else all of them."""
    if context.checkpoint is None:
        return
    capacity = product(moduli)

    def agree(others: int) -> bool:
        return all(has_spare_bits(min(x % others, -x % others), others) for x in numbers)

    suspects = [m for m in moduli if agree(capacity // m)] or moduli
    context.checkpoint.discard(
        [part for each in summands for part in part_names(context, each.name, suspects)]
    )
