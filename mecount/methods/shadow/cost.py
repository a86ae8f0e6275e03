"""Predicts the size of each table from the skeleton alone, and from those the work and the memory.

The paper's bound, 2^O(k^4 d^4), would refuse every graph. This is a fit to measured tables instead. The
logarithm of a table's size has a term for the orientations of its boundary, and one for the paths that
join the boundary through the hidden vertices behind it.
"""

from __future__ import annotations

from collections.abc import Iterable, Set
from dataclasses import dataclass
from math import log2
from typing import NamedTuple

from mecount.graphs.skeleton import Skeleton
from mecount.methods.shadow.schedule import Glue, Start
from mecount.methods.shadow.table import bundle_bytes, entry_bytes, frame_bytes

BITS_PER_HIDDEN_LINK = 0.85
BITS_SAVED_PER_TRIANGLE_EDGE = 0.15

# In nanoseconds.
WORK_PER_STEP = 200_000
WORK_PER_SHADOW = 40_000
WORK_PER_MATRIX_BYTE = 100

# Once a job is over its limit, the forecast reads no more than this many vertices and edges.
HOPELESS_EFFORT = 100_000
HOPELESS_MEMORY = 2**60


@dataclass(frozen=True)
class Forecast:
    """The predicted work of each step, and the peak memory. `effort` is what the prediction itself took.

    A forecast that has passed the memory limit may leave out the later steps.
    """

    step_work: tuple[int, ...]
    memory: int
    effort: int

    @property
    def work(self) -> int:
        return sum(self.step_work)


class _Shape(NamedTuple):
    """An induced subgraph. `bits` is the logarithm of about how many ways an MEC can orient it."""

    vertices: int
    edges: int
    bits: float


class _Sketch(NamedTuple):
    """What is known of a table before it is built.

    Each of `portals` is the boundary next to one connected set of hidden vertices. `class_bits` is the
    logarithm of about how many MECs the whole graph has, which no table can exceed.
    """

    boundary: frozenset[int]
    portals: list[frozenset[int]]
    class_bits: float
    entries: int
    memory: int


def _power_of_two(bits: float) -> int:
    """About 2^bits, past the range of a float too."""
    shift = max(0, int(bits) - 50)
    return max(1, round(2 ** (bits - shift))) << shift


def _entries(shape: _Shape, portals: Iterable[frozenset[int]], class_bits: float) -> int:
    links = sum(len(portal) - 1 for portal in portals)
    return _power_of_two(min(shape.bits + BITS_PER_HIDDEN_LINK * links, class_bits))


class CostModel:
    """Forecasts for any decomposition of one skeleton."""

    def __init__(self, skeleton: Skeleton, max_memory: int) -> None:
        self._neighbours = skeleton.neighbours
        self._limit = min(max_memory, HOPELESS_MEMORY)
        # An edge between twins, which have the same closed neighbourhood, offers no choice of its own.
        closed = [row | {v} for v, row in enumerate(skeleton.neighbours)]
        twins: dict[frozenset[int], set[int]] = {}
        for v, row in enumerate(closed):
            twins.setdefault(row, set()).add(v)
        self._free = [row - twins[row] for row in closed]

    def _shape(self, vertices: Set[int]) -> _Shape:
        """Counts acyclic orientations as if the subgraph were chordal, with its hubs first."""
        around = {v: self._neighbours[v] & vertices for v in vertices}
        bits = 0.0
        earlier: set[int] = set()
        for v in sorted(vertices, key=lambda v: (-len(around[v]), v)):
            back = self._free[v] & earlier
            in_triangles = sum(not around[u].isdisjoint(around[v]) for u in back)
            # The floor is for dense subgraphs, where the saving would outgrow the term it corrects.
            choices = log2(1 + len(back))
            bits += max(choices - BITS_SAVED_PER_TRIANGLE_EDGE * in_triangles, choices / 2)
            earlier.add(v)
        return _Shape(len(vertices), sum(map(len, around.values())) // 2, bits)

    def _hide(
        self, vertices: frozenset[int], boundary: frozenset[int], portals: list[frozenset[int]]
    ) -> list[frozenset[int]]:
        """The portals after the vertices off the boundary have joined the hidden ones."""
        visible = set(vertices)
        for v in vertices - boundary:
            visible.remove(v)
            joined = self._neighbours[v].intersection(visible).union(*(p for p in portals if v in p)) - {v}
            portals = [p for p in portals if v not in p] + [joined] * (len(joined) > 1)
        return portals

    def forecast(self, steps: Iterable[Start | Glue]) -> Forecast:
        stack: list[_Sketch] = []
        step_work = []
        live = peak = effort = 0
        for step in steps:
            if isinstance(step, Start):
                inputs, vertices = [], step.bag
                whole = self._shape(vertices)
                class_bits = whole.bits
            else:
                inputs = first, second = [stack.pop(), stack.pop()]
                vertices = first.boundary | second.boundary
                whole = self._shape(vertices)
                shared = self._shape(first.boundary & second.boundary)
                class_bits = max(first.class_bits + second.class_bits - shared.bits, whole.bits)
            portals = [portal for sketch in inputs for portal in sketch.portals]
            built = _entries(whole, portals, class_bits)
            portals = self._hide(vertices, step.boundary, portals)
            kept = self._shape(step.boundary)
            entries = min(built, _entries(kept, portals, class_bits))

            handled = built + entries + sum(sketch.entries for sketch in inputs)
            size = entry_bytes(whole.vertices, whole.edges, int(class_bits))
            step_work.append(WORK_PER_STEP + handled * (WORK_PER_SHADOW + WORK_PER_MATRIX_BYTE * size))
            smaller = min((sketch.entries for sketch in inputs), default=0)
            scratch = frame_bytes(whole.vertices, whole.edges) + smaller * bundle_bytes(whole.edges)
            peak = max(peak, live + entries * size + scratch)
            memory = entries * entry_bytes(kept.vertices, kept.edges, int(class_bits))
            live += memory - sum(sketch.memory for sketch in inputs)
            stack.append(_Sketch(step.boundary, portals, class_bits, entries, memory))
            effort += 10 + whole.vertices + whole.edges
            if peak > self._limit and effort > HOPELESS_EFFORT:
                break
        return Forecast(tuple(step_work), peak, effort)
