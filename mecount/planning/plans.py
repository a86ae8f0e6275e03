"""The public summary of a question's jobs."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from mecount.core.job import APPROXIMATE_HINT, Job, Monitor, Progress
from mecount.core.modular import product, self_check_error
from mecount.core.question import MemoryLimit, NamedArcs, Question, RequiredArcs
from mecount.core.storage import Rows
from mecount.errors import InputError, TooLargeError
from mecount.execution.pieces import Piece, run_pieces
from mecount.io.conversion import skeleton_of
from mecount.methods import METHODS
from mecount.planning.choice import prepare
from mecount.runtime.units import format_bytes, format_work
from mecount.runtime.waits import SEARCHING, waiting

if TYPE_CHECKING:
    import networkx as nx


_SHOWN_COMPONENTS = 20


@dataclass(frozen=True)
class ComponentPlan:
    """How one connected component will be counted.

    `work` is in steps of about a nanosecond, and `memory` in bytes on top of the interpreter. Under `auto`,
    `method` is "euler+subset" where the blocks of the component differ.
    """

    vertices: int
    edges: int
    method: str
    width: int
    work: int
    memory: int
    fits: bool
    _job: Job = field(repr=False, compare=False)
    _first_vertex: int = field(repr=False, compare=False)


@dataclass(frozen=True)
class Result:
    count: int
    largest_table: int


@dataclass(frozen=True)
class Plan:
    """The plans of a graph's components, which run one after another. `str` gives a table."""

    components: tuple[ComponentPlan, ...]
    max_memory: int
    _asked: str = field(repr=False)
    _contradictory: bool = field(repr=False)

    @property
    def method(self) -> str:
        """The methods in use, joined by "+"."""
        used = {name for each in self.components for name in each.method.split("+")}
        return "+".join(sorted(used)) or ("euler" if self._asked == "auto" else self._asked)

    @property
    def width(self) -> int:
        return max((each.width for each in self.components), default=0)

    @property
    def work(self) -> int:
        return sum(each.work for each in self.components)

    @property
    def memory(self) -> int:
        return max((each.memory for each in self.components), default=0)

    @property
    def fits(self) -> bool:
        """False if `run` would raise `TooLargeError`."""
        return self._contradictory or all(each.fits for each in self.components)

    @property
    def least_memory(self) -> int:
        """The memory in which this plan could still run, in more passes."""
        return max((each.memory - each._job.cost.optional_memory for each in self.components), default=0)

    def require_fit(self) -> None:
        """Raise `TooLargeError` unless the plan fits."""
        for each in () if self._contradictory else self.components:
            subject = f"counting a component of {each.vertices:,} vertices by {each.method}"
            each._job.cost.require_fit(self.max_memory, subject)

    def run(self, progress: Progress | None = None) -> Result:
        """Count. `progress` is called with the share of the work that is done, from 0 to 1."""
        monitor = Monitor(progress)
        return Result(run_plan(self, monitor), monitor.largest_table)

    def __str__(self) -> str:
        shown = sorted(self.components, key=lambda each: -each.work)[:_SHOWN_COMPONENTS]
        rows = [("vertices", "edges", "method", "width", "time", "memory")]
        for each in shown:
            costs = format_work(each.work), format_bytes(each.memory)
            rows.append((f"{each.vertices:,}", f"{each.edges:,}", each.method, str(each.width), *costs))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        if len(shown) < len(self.components):
            lines.append(f"and {len(self.components) - len(shown):,} cheaper components")
        verdict = "within reach" if self.fits else "too large"
        costs = format_work(self.work), format_bytes(self.memory)
        lines.append(
            f"{verdict}: about {costs[0]} and {costs[1]}; the memory limit is {format_bytes(self.max_memory)}"
        )
        return "\n".join(lines if self.fits else [*lines, APPROXIMATE_HINT])


def run_plan(plan: Plan, monitor: Monitor) -> int:
    if plan._contradictory:
        return 0
    plan.require_fit()
    pieces = [
        Piece(f"component {each._first_vertex}", each._job.cost, partial(_count, each))
        for each in plan.components
    ]
    try:
        return product(count for ((count,),) in run_pieces(pieces, monitor))
    except MemoryError:
        message = (
            f"ran out of memory at width {plan.width}, against a predicted {format_bytes(plan.memory)}; "
            f"a lower memory limit may let it run in passes; {APPROXIMATE_HINT}"
        )
        raise TooLargeError(message, plan.width, plan.memory) from None


def _count(component: ComponentPlan, monitor: Monitor) -> Rows:
    """The check is weak, but holds for every method. Arcs without a cycle always leave a DAG."""
    count = component._job.run(monitor)
    if not 1 <= count <= 1 << component.edges:
        raise self_check_error("a count came out that no graph of this size has")
    return [[count]]


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")


@waiting(SEARCHING)
def plan_question(question: Question, method: str = "auto") -> Plan:
    check_method(method)
    components, lone = [], None
    for vertices, problem in question.components():
        if len(vertices) > 1:
            job, name = prepare(problem, method)
        else:  # There may be very many, all alike.
            job, name = lone = lone or prepare(problem, method)
        cost = job.cost
        summary = len(vertices), problem.skeleton.edge_count, name, cost.width, cost.work, cost.memory
        components.append(ComponentPlan(*summary, cost.fits(question.max_memory), job, vertices[0]))
    return Plan(tuple(components), question.max_memory, method, question.is_contradictory())


def plan(
    G: nx.Graph,
    *,
    method: str = "auto",
    dags: bool = False,
    required: RequiredArcs = (),
    forbidden: NamedArcs = (),
    decomposition: nx.Graph | None = None,
    max_memory: MemoryLimit = None,
) -> Plan:
    """What `count_mecs` would do with the same arguments, without counting.

    With `dags`, it is the plan of `count_dags`. Only a graph too large even to plan raises `TooLargeError`.

    >>> import networkx as nx
    >>> ladder = plan(nx.ladder_graph(50))
    >>> ladder.method, ladder.width, ladder.fits
    ('euler', 2, True)
    >>> plan(nx.grid_2d_graph(40, 40)).fits
    False
    """
    question = Question.of(skeleton_of(G), required, max_memory, decomposition, dags, forbidden=forbidden)
    return plan_question(question, method)
