"""The signed sum, one block at a time.

All that hangs from a cut vertex comes down to three numbers, so each block can use its own method.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

from mecount.core.job import Cost, Monitor, Problem
from mecount.core.storage import Rows
from mecount.execution.pieces import LEAST_PIECE_WORK, Piece, run_pieces
from mecount.graphs.blocks import Block, block_tree
from mecount.graphs.skeleton import Arc


class Attachment(NamedTuple):
    """The signed sum over the faces of a subgraph that meets the rest of the graph in one vertex.

    In `free` that vertex is a block by itself, in `lowest` it is moreover without parents, and in `tied`
    it shares a block.
    """

    free: int
    lowest: int
    tied: int

    def joined(self, other: Attachment) -> Attachment:
        """Both subgraphs at once. Block mates have equal parents, so a tie leaves none on the other side."""
        return Attachment(
            self.free * other.free,
            self.lowest * other.lowest,
            self.tied * other.lowest + self.lowest * other.tied,
        )


NOTHING = Attachment(1, 1, 0)


@dataclass(frozen=True)
class BlockProblem:
    """A problem with attachments to come at the vertices `attached`, of `attached_bits` bits in all.

    Its answer is the attachment that it forms at `exit`, or Attachment(count, 0, 0) without an exit.
    """

    problem: Problem
    attached: frozenset[int] = frozenset()
    attached_bits: int = 0
    exit: int | None = None


class BlockJob(Protocol):
    @property
    def method(self) -> str: ...

    @property
    def cost(self) -> Cost: ...

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment: ...


def attached_bits(attachments: Mapping[int, Attachment]) -> int:
    """The bits that attachments can add to a block's orientations.

    `free` counts the classes of the subgraph when its vertex has one more parent. One such class for each
    attachment, and an orientation of the block, fix every v-structure.
    """
    return sum(max(0, each.free - 1).bit_length() for each in attachments.values())


@dataclass(frozen=True)
class _Bridge:
    """A block of one edge, from the vertex `far` to the exit."""

    far: int
    inward: bool
    outward: bool
    level: bool
    bits: int
    method = "euler"

    @property
    def cost(self) -> Cost:
        return Cost(1, 5000 + self.bits // 8, 1000 + self.bits)

    def run(self, attachments: Mapping[int, Attachment], monitor: Monitor) -> Attachment:
        free, lowest, tied = attachments.get(self.far, NOTHING)
        monitor.record_table(3)
        as_child = free if self.outward else 0
        as_parent = free + tied if self.inward else 0
        return Attachment(as_child + as_parent, as_child, -lowest if self.level else 0)


class BlockwiseJob:
    """Counts a connected skeleton, with `prepare_block` choosing the job of each block but the bridges."""

    def __init__(self, problem: Problem, prepare_block: Callable[[BlockProblem], BlockJob]) -> None:
        self._problem = problem
        self._heads: defaultdict[int, set[int]] = defaultdict(set)
        for u, v in problem.required:
            self._heads[u].add(v)
        order = problem.decomposition.elimination_order() if problem.decomposition else ()
        self._rank = {v: i for i, v in enumerate(order)}
        self._parts: list[tuple[Block, BlockJob]] = []
        edges_below: dict[int | None, int] = {}
        for block in block_tree(problem.skeleton):
            below = {i: edges_below.pop(v) for i, v in _entries(block) if v in edges_below}
            job, edges = self._prepare(block, below, prepare_block)
            edges_below[block.exit] = edges_below.get(block.exit, 0) + edges + sum(below.values())
            self._parts.append((block, job))
        costs = [job.cost for _, job in self._parts]
        memory = max((each.memory for each in costs), default=0)
        self.cost = Cost(
            max((each.width for each in costs), default=0),
            sum(each.work for each in costs),
            memory,
            memory - max((each.memory - each.optional_memory for each in costs), default=0),
            sum(each.pieces for each in costs if each.work >= LEAST_PIECE_WORK) or 1,
        )
        self.method = "+".join(sorted({job.method for _, job in self._parts})) or "euler"

    def _prepare(
        self, block: Block, below: dict[int, int], prepare_block: Callable[[BlockProblem], BlockJob]
    ) -> tuple[BlockJob, int]:
        """The job of a block and its number of edges. `below` gives the edges that hang from each vertex."""
        whole = self._problem
        if len(block.vertices) == 2:
            far = 1 if block.vertices[0] == block.exit else 0
            inward = (block.exit, block.vertices[far]) not in whole.required
            outward = (block.vertices[far], block.exit) not in whole.required
            return _Bridge(far, inward, outward, inward and outward and not whole.dags, below.get(far, 0)), 1
        place = {v: i for i, v in enumerate(block.vertices)}
        skeleton = whole.skeleton.induced(block.vertices)
        required: set[Arc] = set()
        for v in place.keys() & self._heads.keys():
            required.update((place[v], place[w]) for w in self._heads[v] & place.keys())
        decomposition = None
        if whole.decomposition:
            order = sorted(range(len(place)), key=lambda i: self._rank[block.vertices[i]])
            decomposition = whole.decomposition.from_order(skeleton, order)
        problem = Problem(skeleton, whole.max_memory, frozenset(required), decomposition, whole.dags)
        exit_vertex = None if block.exit is None else place[block.exit]
        job = prepare_block(BlockProblem(problem, frozenset(below), sum(below.values()), exit_vertex))
        return job, skeleton.edge_count

    def run(self, monitor: Monitor) -> int:
        """Long blocks wait as pieces until another block needs one of them, so that they run side by side."""
        hanging: dict[int | None, Attachment] = {}
        waiting: list[tuple[int | None, Piece]] = []
        awaited: set[int | None] = set()
        done, total = 0, max(self.cost.work, 1)
        uses_pieces, alone = monitor.context.uses_pieces, monitor.with_context(monitor.context.in_process())

        def hang(exit_vertex: int | None, formed: Attachment) -> None:
            hanging[exit_vertex] = hanging[exit_vertex].joined(formed) if exit_vertex in hanging else formed

        def run_waiting() -> int:
            work = sum(piece.cost.work for _, piece in waiting)
            answers = run_pieces([piece for _, piece in waiting], monitor.part(done, work, total))
            for (exit_vertex, _), (row,) in zip(waiting, answers, strict=True):
                hang(exit_vertex, Attachment(*row))
            waiting.clear()
            awaited.clear()
            return work

        for block, job in self._parts:
            entries = _entries(block)
            if awaited and any(v in awaited for _, v in entries):
                done += run_waiting()
            attachments, cost = {i: hanging.pop(v) for i, v in entries if v in hanging}, job.cost
            if uses_pieces and cost.work >= LEAST_PIECE_WORK:
                waiting.append((block.exit, Piece(_name(block), cost, partial(_as_rows, job, attachments))))
                awaited.add(block.exit)
            else:
                hang(block.exit, job.run(attachments, alone.part(done, cost.work, total)))
                done += cost.work
                monitor.progress(done / total)
        if waiting:
            run_waiting()
        free, _, tied = next(iter(hanging.values()), NOTHING)
        return free + tied


def _as_rows(job: BlockJob, attachments: Mapping[int, Attachment], monitor: Monitor) -> Rows:
    return [job.run(attachments, monitor)]


def _name(block: Block) -> str:
    """Two blocks share at most one vertex. With the exit, that fixes all that hangs from this one."""
    name = f"block {block.vertices[0]} {block.vertices[1]}"
    return name if block.exit is None else f"{name} exit {block.exit}"


def _entries(block: Block) -> list[tuple[int, int]]:
    """The vertices at which something can hang from the block, each with its number inside the block."""
    return [(i, v) for i, v in enumerate(block.vertices) if v != block.exit]
