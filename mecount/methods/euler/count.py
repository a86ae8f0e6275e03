"""The job that counts one block: choose the tree and the arithmetic, then evaluate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from mecount.core.blockwise import Attachment, BlockProblem, attached_bits
from mecount.core.job import Cost, Monitor, cheapest_cost
from mecount.core.modular import coprime_moduli, from_residues, orientation_bits
from mecount.methods.euler.arithmetic import Integers, Residues, integer_work, modulus_bits, residue_work
from mecount.methods.euler.tables.rules import Rules
from mecount.methods.euler.tables.schedule import Schedule
from mecount.methods.euler.tables.step import cost, fan_in, interpreted_listing_work, largest_weight
from mecount.methods.euler.tree.search import Effort, TooWide, find_tree
from mecount.runtime import jit
from mecount.runtime.threads import thread_count

# More moduli in one pass share the walk over the patterns. Past this many, that is not worth over a GiB.
_ENOUGH_LANES, _MODEST_MEMORY = 8, 1 << 30
_TYPICAL_MODULUS_BITS = 56


class EulerJob:
    method = "euler"

    def __init__(self, block: BlockProblem, rival_work: int | None = None) -> None:
        self._max_memory = block.problem.max_memory
        self._rules = Rules(block)
        self._own_bits = orientation_bits(block.problem.skeleton)
        bits = self._own_bits + block.attached_bits
        effort = Effort(4 + bits // _TYPICAL_MODULUS_BITS, rival_work)
        try:
            root = find_tree(block, self._rules, effort, fuse=True)
        except TooWide as hopeless:
            self.cost = hopeless.cost
            return
        self._schedule = Schedule.of(root, self._rules)
        self._steps = Counter(self._schedule.real_steps())
        self._peak = self._schedule.peak_entries()
        self._modulus_bits = modulus_bits(
            max(map(largest_weight, self._steps)), max(map(fan_in, self._steps))
        )
        self._on_integers = self._integer_cost(bits)
        self.cost = cheapest_cost([self._on_integers, self._residue_cost(bits)], self._max_memory)

    def _integer_cost(self, bits: int) -> Cost:
        work = sum(times * integer_work(step, bits) for step, times in self._steps.items())
        terms = max(cost(step).terms for step in self._steps)
        return Cost(
            self._schedule.width, work, self._schedule.overhead + 64 * terms + self._peak * (50 + bits // 4)
        )

    def _passes(self, moduli: int) -> tuple[int, int]:
        """How many passes the moduli need, and how many go into each."""
        modest = max(_ENOUGH_LANES, _MODEST_MEMORY // (8 * self._peak))
        lanes = max(1, min(modest, (self._max_memory - self._schedule.overhead) // (8 * self._peak)))
        passes = -(-moduli // lanes)
        return passes, -(-moduli // passes)

    def _residue_cost(self, bits: int) -> Cost:
        moduli = (bits + 1) // self._modulus_bits + 1
        passes, lanes = self._passes(moduli)
        steps = sum(times * residue_work(step, lanes, thread_count()) for step, times in self._steps.items())
        # Finding the moduli and undoing them are quadratic.
        work = passes * steps + 100_000 + 100 * moduli**2
        return Cost(self._schedule.width, work, self._schedule.overhead + 8 * lanes * self._peak)

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        leaves = {v: self._rules.attachment_entries(v, each) for v, each in attachments.items()}
        integers = self._on_integers
        if self.cost is integers or (
            integers.fits(self._max_memory)
            and jit.should_interpret(integers.work, interpreted_listing_work(self._steps))
        ):
            entries = list(self._schedule.evaluate(Integers(), leaves, monitor))
            return self._rules.exit_attachment(entries)
        return self._run_on_residues(leaves, self._own_bits + attached_bits(attachments), monitor)

    def _run_on_residues(self, leaves: dict[int, list[int]], bits: int, monitor: Monitor) -> Attachment:
        """The three numbers of the answer are below 2**bits in magnitude; the root's entries need not be."""
        moduli = coprime_moduli(self._modulus_bits, bits + 1)
        passes, lanes = self._passes(len(moduli))
        answers: list[Attachment] = []
        for done in range(passes):
            arithmetic = Residues(moduli[done * lanes : (done + 1) * lanes])
            root = self._schedule.evaluate(arithmetic, leaves, monitor.part(done, 1, passes))
            answers += map(self._rules.exit_attachment, zip(*arithmetic.residues(root), strict=True))
        return Attachment(*(from_residues(residues, moduli) for residues in zip(*answers, strict=True)))
