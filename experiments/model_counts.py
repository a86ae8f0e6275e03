"""Long model counts of the benchmark networks, kept in results/model-counts.json.

Each network gets the counters and formulas in turn, until one finishes. Every attempt is saved as it ends,
with its limit on processor time. A new run skips what has been counted, and what has failed under a limit as
long, so it resumes an interrupted one.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import networkx as nx

from experiments.harness import attempts, command, counters, solvers
from experiments.harness.attempts import Attempt
from experiments.harness.counters import MODEL_COUNTS
from experiments.harness.limits import GIB, Limits, Status, memory_limit, run_limited
from experiments.harness.text import duration, say
from mecount.errors import InputError
from oracles import narrow_cnf
from oracles.reference import families

HALF_AN_HOUR = 1800
_ROTATIONS = 500_000  # A long count repays a longer search for a tree.
_FORMULAS = counters.FORMULAS | {"narrow": partial(narrow_cnf.encode, rotations=_ROTATIONS)}
_OUR_SECONDS = 120  # For writing a formula, and for mecount's own count.
# Ganak starts more slowly than D4, but goes further.
_ORDER = [name for name in ("ganak-narrow", "d4-narrow", "d4", "ganak") if name in MODEL_COUNTS]


def is_worth_trying(earlier: Sequence[Attempt], solver: str, limits: Limits) -> bool:
    """Whether an attempt on a network could end otherwise than the `earlier` ones."""
    if any(attempt.mecs for attempt in earlier):
        return False
    return not any(attempt.solver == solver and attempt.rules_out(limits) for attempt in earlier)


def count_network(name: str, entrants: Sequence[str], limits: Limits, folder: Path) -> list[str]:
    """Make and save the attempts on one network. Gives the faults, such as a count unlike mecount's."""
    G: nx.Graph = families.network(name)
    ours = Limits(_OUR_SECONDS, limits.memory, cpu=True)
    formulas, runs = {}, {}
    for solver in entrants:
        if not is_worth_trying(attempts.load(folder, name), solver, limits):
            continue
        formula = MODEL_COUNTS[solver].formula
        if formula not in formulas:
            formulas[formula] = run_limited(partial(_FORMULAS[formula], G), ours)
        run = runs[solver] = solvers.measure_on(formulas[formula], solver, limits)
        attempts.save(folder, Attempt.of(name, solver, limits, run))
        say(f"{name}, {solver}: {solvers.count_cell(run)} after {duration(run.seconds)} {run.note}".strip())
    if any(run.status is Status.DONE for run in runs.values()):
        runs["mecount"] = solvers.measure("auto", G, ours)
        say(f"{name}, mecount: {solvers.count_cell(runs['mecount'])}")
    return solvers.faults(name, runs)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.model_counts", description=__doc__)
    parser.add_argument("networks", metavar="NETWORK", nargs="*", help="default: all 28, smallest first")
    parser.add_argument("--solvers", nargs="+", choices=_ORDER, default=_ORDER, help="default: all")
    parser.add_argument(
        "--seconds",
        type=command.positive,
        default=HALF_AN_HOUR,
        help=f"of processor time for each attempt (default: {HALF_AN_HOUR})",
    )
    parser.add_argument(
        "--memory", metavar="GIB", type=command.positive, help="for each attempt (default: 8)"
    )
    parser.add_argument("--output", metavar="DIR", type=Path, help="where the file is (default: results/)")
    args = parser.parse_args(argv)
    known = families.network_index()
    if unknown := [name for name in args.networks if name not in known]:
        raise InputError(f"no network is named {unknown[0]!r}; choose from {', '.join(known)}")
    folder = command.output_folder(args.output, partial=False)
    limits = Limits(args.seconds, int(args.memory * GIB) if args.memory else memory_limit(8), cpu=True)

    faults = []
    for name in args.networks or known:
        faults += count_network(name, args.solvers, limits, folder)
    for fault in faults:
        say(f"FAILED {fault}")
    return command.FAILED if faults else 0


if __name__ == "__main__":
    raise SystemExit(command.exit_status(main))
