"""What confirms the count of a benchmark network, and how much each witness shows."""

from __future__ import annotations

import json
from collections.abc import Mapping
from decimal import Decimal
from functools import partial

import networkx as nx

import mecount
from experiments.harness import attempts, solvers
from experiments.harness.limits import Limits, Run, Status, run_limited
from experiments.harness.report import RESULTS
from experiments.harness.solvers import Answer
from mecount.runtime.units import format_work
from oracles.reference import families

MODEL_COUNT, SHADOW, REORDERED = "model count", "shadow", "another order"
# These two do not use the signed sum.
UNRELATED = (MODEL_COUNT, SHADOW)

LEGEND = f"""\
- **A {MODEL_COUNT}** is by D4 or Ganak, on one of two formulas of the Andersson conditions. It shares no \
theorem and no code with mecount.
- **{SHADOW}** is Sharma's algorithm. It is part of mecount, but does not use the signed sum.
- **{REORDERED.capitalize()}** is mecount's own method again, on shuffled vertices and with a different \
plan. That can expose a fault that depends on the order, but not one in the theorem or in a shared rule.
- **The interval** is from `approximation.count_mecs(G, exact=False)`, which does not use the signed sum. It \
checks the size of a count and not its digits, and by design misses about one time in twenty.
- **Stored** marks a run of another command, from `{attempts.FILE}` or `frontier.json`."""

_SHUFFLES = 3
_STORED = " (stored)"


def second_runs(G: nx.Graph, ours: Answer, limits: Limits) -> dict[str, Run[Answer]]:
    """The other counts that mecount itself can give within the limits."""
    return {
        SHADOW: run_limited(partial(_count_by_shadows, G, limits), limits),
        REORDERED: run_limited(partial(_count_reordered, G, ours, limits), limits),
    }


def _count_by_shadows(G: nx.Graph, limits: Limits) -> Answer:
    plan = mecount.plan(G, method="shadow", max_memory=limits.memory)
    if plan.work > limits.seconds * 10**9:
        raise mecount.TooLargeError(f"planned at {format_work(plan.work)}")
    return solvers.carry_out(plan)


def _count_reordered(G: nx.Graph, ours: Answer, limits: Limits) -> Answer:
    """A shuffle may lead to the same plan, which would confirm nothing. Another cost proves another plan."""
    for seed in range(1, _SHUFFLES + 1):
        plan = mecount.plan(families.shuffled(G, seed), max_memory=limits.memory)
        if plan.work != ours.work:
            return solvers.carry_out(plan)
    raise mecount.TooLargeError(f"{_SHUFFLES} shuffles gave plans of the same cost")


def stored_runs(name: str) -> dict[str, Run[Answer]]:
    """The counts of this network that other commands left in results/.

    Its long runs are under "mecount" for the first, and under `REORDERED` for a second with another plan.
    """
    counts: dict[str, str] = {}
    if (RESULTS / "frontier.json").exists():
        records = json.loads((RESULTS / "frontier.json").read_text())
        by_plan = {
            run["estimated_work"]: run["mecs"] for run in records if run["network"] == name and run["mecs"]
        }
        counts |= dict(zip(("mecount", REORDERED), by_plan.values(), strict=False))
    for attempt in attempts.load(RESULTS, name):
        if attempt.mecs:
            counts[MODEL_COUNT] = attempt.mecs
    return {
        source + _STORED: Run(Status.DONE, 0.0, Answer(int(Decimal(mecs)))) for source, mecs in counts.items()
    }


def witnesses(runs: Mapping[str, Run[Answer]]) -> tuple[int | None, list[str]]:
    """mecount's count, from this run or else a stored one, and what else gave it, strongest first."""
    counts = solvers.counts(runs)
    count = counts.get("mecount", counts.get("mecount" + _STORED))
    found = []
    for witness in (*UNRELATED, REORDERED):
        found += [
            label for label in (witness, witness + _STORED) if label in counts and counts[label] == count
        ][:1]
    return count, found


def strength(count: int | None, found: list[str]) -> str:
    """The best that a count's witnesses show."""
    if count is None:
        return "no exact count"
    if any(label.startswith(UNRELATED) for label in found):
        return "an unrelated method"
    if any(label.startswith(REORDERED) for label in found):
        return "the same method in another order"
    return "nothing"
