"""Every way to a count behind one name: the methods of mecount, the two oracles and Ganak."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import networkx as nx
import pyganak

import mecount
from experiments.harness.limits import GIB, Limits, Run, Status, run_limited
from experiments.harness.text import digits, short_count
from mecount.approximation.warm_up import warm_up as load_estimators
from mecount.planning.warm_up import warm_up as load_kernels
from oracles import andersson_cnf, ortools_oracle, pysat_oracle

ORACLES: dict[str, Callable[[nx.Graph], int]] = {
    "pysat": pysat_oracle.count_mecs,
    "ortools": ortools_oracle.count_mecs,
}
OTHERS = (*ORACLES, "ganak")
SOLVERS = (*mecount.METHODS, *OTHERS)


@dataclass(frozen=True)
class Answer:
    """A count and, from mecount only, what its plan and its run report."""

    count: int
    method: str | None = None
    width: int | None = None
    largest_table: int | None = None
    estimated_memory: int | None = None
    work: int | None = None


def solve(solver: str, G: nx.Graph, max_memory: int) -> Answer:
    """The count of an oracle or of a method of mecount, in this process."""
    if solver in ORACLES:
        return Answer(ORACLES[solver](G))
    return carry_out(mecount.plan(G, method=solver, max_memory=max_memory))


def carry_out(plan: mecount.Plan) -> Answer:
    result = plan.run()
    return Answer(result.count, plan.method, plan.width, result.largest_table, plan.memory, plan.work)


def measure(solver: str, G: nx.Graph, limits: Limits) -> Run[Answer]:
    """One count in a limited process."""
    if solver != "ganak":
        return run_limited(partial(solve, solver, G, limits.memory), limits)
    # The formula is written by our code, so its time must not count against Ganak.
    encoding = run_limited(partial(andersson_cnf.encode, G), limits)
    if encoding.value is None:
        status = Status.CRASHED if encoding.status is Status.CRASHED else Status.REFUSED
        return Run(status, 0.0, note=f"no formula: {encoding.note or encoding.status}")
    return run_limited(partial(_count_models, encoding.value), limits)


def _count_models(formula: andersson_cnf.Formula) -> Answer:
    """By Ganak's unweighted counter, which works in whole numbers."""
    counter = pyganak.Counter(seed=0)
    counter.new_vars(formula.variables)
    counter.add_clauses(formula.clauses)
    return Answer(counter.count())


def warm_up() -> None:
    """Compile the kernels and trigger the lazy imports here, so that no forked run pays for them."""
    load_kernels()
    load_estimators()
    for name in mecount.__all__:
        getattr(mecount, name)
    for solver in (*mecount.METHODS, "pysat"):
        solve(solver, nx.house_graph(), GIB)


def counts(runs: Mapping[str, Run[Answer]]) -> dict[str, int]:
    """The count of each solver that finished."""
    return {solver: run.value.count for solver, run in runs.items() if run.value is not None}


def faults(graph: str, runs: Mapping[str, Run[Answer]], expected: int | None = None) -> list[str]:
    """What must fail a command: counts that differ, or a crash in code of this project."""
    found = [
        f"{graph}: {solver} crashed ({run.note})"
        for solver, run in runs.items()
        if run.status is Status.CRASHED and solver.lower() != "ganak"
    ]
    claims = counts(runs) | ({} if expected is None else {"expected": expected})
    if len(set(claims.values())) > 1:
        listed = ", ".join(f"{solver} {digits(count)}" for solver, count in claims.items())
        found.append(f"{graph}: the counts disagree ({listed})")
    return found


def record(run: Run[Answer]) -> dict[str, object]:
    """A run as the columns of a CSV file. The count is a string, out of reach of any rounding."""
    answer = run.value
    return {
        "status": str(run.status),
        "mecs": answer and digits(answer.count),
        "seconds": round(run.seconds, 6),
        "method": answer and answer.method,
        "width": answer and answer.width,
        "largest_table": answer and answer.largest_table,
        "peak_bytes": run.peak_memory,
        "estimated_bytes": answer and answer.estimated_memory,
        "note": run.note,
    }


def count_cell(run: Run[Answer]) -> str:
    """The count for a table that people read, or why there is none."""
    return short_count(run.value.count) if run.value else str(run.status)
