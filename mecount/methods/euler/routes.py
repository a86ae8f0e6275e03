"""The two routes through a block's slices: on Python integers, and on residues."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from mecount.core.job import Cost, Monitor
from mecount.core.storage import Rows
from mecount.execution.blockwise import Attachment, BlockProblem, attached_bits
from mecount.execution.passes import Bound, Moduli, exact_sum
from mecount.methods.euler.arithmetic import (
    Integers,
    Residues,
    integer_work,
    integers_are_quicker,
    modulus_bits,
    residue_work,
)
from mecount.methods.euler.evaluation import evaluate
from mecount.methods.euler.tables.schedule import Slice
from mecount.methods.euler.tables.step import cost, fan_in, largest_weight
from mecount.runtime.parallel.threads import thread_count

# More moduli in one pass share the walk over the patterns. Past this many, that is not worth over a GiB.
_ENOUGH_LANES, _MODEST_MEMORY = 8, 1 << 30


def _name(number: int, part: Slice) -> str:
    """In a checkpoint. It covers the steps, so that no other plan's tables or residues can pass for these."""
    from mecount.execution.checkpoint import TABLE_LAYOUT, digest

    schedule = part.schedule
    distinct = {step: i for i, step in enumerate(dict.fromkeys(schedule.steps))}
    tree = [(node.bag, node.kept, len(node.children)) for node in schedule.nodes]
    steps = [distinct[step] for step in schedule.steps]
    return f"slice {number} {digest([TABLE_LAYOUT, tree, steps, repr(list(distinct))])}"


class IntegerRoute:
    def __init__(self, slices: Sequence[Slice], bits: int) -> None:
        self._slices = slices
        schedules = [part.schedule for part in slices]
        self._steps = Counter(step for schedule in schedules for step in schedule.real_steps())
        work = sum(times * integer_work(step, bits) for step, times in self._steps.items())
        memory = sum(schedule.overhead for schedule in schedules)
        memory += 64 * max(cost(step).terms for step in self._steps)
        memory += (50 + bits // 4) * max(schedule.peak_entries() for schedule in schedules)
        self.cost = Cost(max(schedule.width for schedule in schedules), work, memory)

    def beats_loading_kernels(self) -> bool:
        """Whether to take this route because loading the kernels would take longer."""
        return integers_are_quicker(self.cost.work, self._steps)

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        answers, context = [], monitor.context
        for number, part in enumerate(self._slices):
            resume_point = (
                context.for_piece(_name(number, part)).resume_point() if context.checkpoint else None
            )
            share = monitor.part(number, 1, len(self._slices))
            root = evaluate(part.schedule, Integers(), part.leaves(attachments), share, resume_point)
            answers.append(part.answer(list(root)))
        return Attachment(*map(sum, zip(*answers, strict=True)))


@dataclass(frozen=True)
class _SliceSummand:
    number: int
    part: Slice
    attachments: Mapping[int, Attachment]
    work: int
    lanes: int

    @cached_property
    def name(self) -> str:
        return _name(self.number, self.part)

    def residues(self, moduli: Sequence[int], monitor: Monitor) -> Rows:
        arithmetic, leaves = Residues(moduli), self.part.leaves(self.attachments)
        root = evaluate(self.part.schedule, arithmetic, leaves, monitor, monitor.context.resume_point(moduli))
        answers = map(self.part.answer, zip(*arithmetic.residues(root), strict=True))
        return [[x % m for x in answer] for answer, m in zip(answers, moduli, strict=True)]


class ResidueRoute:
    """All slices have the same moduli, because only the sum of their answers obeys the bound."""

    def __init__(self, slices: Sequence[Slice], block: BlockProblem, own_bits: int) -> None:
        self._slices, self._own_bits, self._max_memory = slices, own_bits, block.problem.max_memory
        self._overhead = sum(part.schedule.overhead for part in slices)
        self._lane_bytes = [8 * part.schedule.peak_entries() for part in slices]
        steps = [Counter(part.schedule.real_steps()) for part in slices]
        distinct = set().union(*steps)
        self._moduli = Moduli(modulus_bits(max(map(largest_weight, distinct)), max(map(fan_in, distinct))))

        most_lanes, cores = self._most_lanes(self._max_memory), thread_count()
        moduli = self._moduli.initial_count(Bound(own_bits, block.attached_bits), min(most_lanes))
        self._works, tables = [], 0
        for counts, most, lane_bytes in zip(steps, most_lanes, self._lane_bytes, strict=True):
            passes = -(-moduli // most)
            lanes = -(-moduli // passes)
            self._works.append(
                passes * sum(n * residue_work(step, lanes, cores) for step, n in counts.items())
            )
            tables = max(tables, lanes * lane_bytes)
        # Finding the moduli and undoing them are quadratic.
        work = sum(self._works) + 100_000 + 100 * moduli**2
        width, optional = max(part.schedule.width for part in slices), tables - max(self._lane_bytes)
        self.cost = Cost(width, work, self._overhead + tables, optional, moduli * len(slices))

    def _most_lanes(self, max_memory: int) -> list[int]:
        room = max_memory - self._overhead
        return [
            max(1, min(max(_ENOUGH_LANES, _MODEST_MEMORY // size), room // size)) for size in self._lane_bytes
        ]

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        most_lanes = self._most_lanes(monitor.context.max_memory or self._max_memory)
        summands = [
            _SliceSummand(number, part, attachments, self._works[number], most_lanes[number])
            for number, part in enumerate(self._slices)
        ]
        bound = Bound(self._own_bits, attached_bits(attachments))
        return Attachment(*exact_sum(summands, bound, self._moduli, monitor))
