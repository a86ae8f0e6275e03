"""The job that counts one block: choose the tree and the arithmetic, then evaluate."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from mecount.core.blockwise import Attachment, BlockProblem, attached_bits
from mecount.core.job import Cost, Monitor, cheapest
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


class _OnIntegers:
    def __init__(self, schedule: Schedule, rules: Rules, bits: int) -> None:
        self._schedule, self._rules = schedule, rules
        steps = Counter(schedule.real_steps())
        work = sum(times * integer_work(step, bits) for step, times in steps.items())
        memory = 64 * max(cost(step).terms for step in steps) + schedule.peak_entries() * (50 + bits // 4)
        self.cost = Cost(schedule.width, work, schedule.overhead + memory)

    def spares_numba(self) -> bool:
        return jit.should_interpret(self.cost.work, interpreted_listing_work(self._schedule.real_steps()))

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        leaves = {v: self._rules.attachment_entries(v, each) for v, each in attachments.items()}
        return self._rules.exit_attachment(list(self._schedule.evaluate(Integers(), leaves, monitor)))


class _OnResidues:
    def __init__(self, schedule: Schedule, rules: Rules, block: BlockProblem) -> None:
        self._schedule, self._rules, self._bits = schedule, rules, orientation_bits(block.problem.skeleton)
        steps, entry_bytes = Counter(schedule.real_steps()), 8 * schedule.peak_entries()
        self._modulus_bits = modulus_bits(max(map(largest_weight, steps)), max(map(fan_in, steps)))
        modest = max(_ENOUGH_LANES, _MODEST_MEMORY // entry_bytes)
        self._most_lanes = max(1, min(modest, (block.problem.max_memory - schedule.overhead) // entry_bytes))
        moduli = (self._bits + block.attached_bits + 1) // self._modulus_bits + 1
        passes, lanes = self._passes(moduli)
        work = passes * sum(n * residue_work(step, lanes, thread_count()) for step, n in steps.items())
        # Finding the moduli and undoing them are quadratic.
        work += 100_000 + 100 * moduli**2
        self.cost = Cost(schedule.width, work, schedule.overhead + lanes * entry_bytes)

    def _passes(self, moduli: int) -> tuple[int, int]:
        """How many passes the moduli need, and how many go into each."""
        passes = -(-moduli // self._most_lanes)
        return passes, -(-moduli // passes)

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        """The three numbers of the answer are below 2**bits in magnitude; the root's entries need not be."""
        leaves = {v: self._rules.attachment_entries(v, each) for v, each in attachments.items()}
        moduli = coprime_moduli(self._modulus_bits, self._bits + attached_bits(attachments) + 1)
        passes, lanes = self._passes(len(moduli))
        answers: list[Attachment] = []
        for done in range(passes):
            arithmetic = Residues(moduli[done * lanes : (done + 1) * lanes])
            root = self._schedule.evaluate(arithmetic, leaves, monitor.part(done, 1, passes))
            answers += map(self._rules.exit_attachment, zip(*arithmetic.residues(root), strict=True))
        return Attachment(*(from_residues(residues, moduli) for residues in zip(*answers, strict=True)))


class EulerJob:
    method = "euler"

    def __init__(self, block: BlockProblem, rival_work: int | None = None) -> None:
        self._max_memory, rules = block.problem.max_memory, Rules(block)
        bits = orientation_bits(block.problem.skeleton) + block.attached_bits
        try:
            root = find_tree(block, rules, Effort(4 + bits // _TYPICAL_MODULUS_BITS, rival_work), fuse=True)
        except TooWide as hopeless:
            self.cost = hopeless.cost
            return
        schedule = Schedule.of(root, rules)
        self._on_integers = _OnIntegers(schedule, rules, bits)
        routes: list[_OnIntegers | _OnResidues] = [self._on_integers, _OnResidues(schedule, rules, block)]
        self._route = cheapest(routes, self._max_memory)
        self.cost = self._route.cost

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        route, integers = self._route, self._on_integers
        if route is not integers and integers.cost.fits(self._max_memory) and integers.spares_numba():
            route = integers
        return route.run(attachments, monitor)
