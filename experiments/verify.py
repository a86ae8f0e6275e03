"""Count one graph with every method, both oracles and Ganak, and compare."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import mecount
from experiments.harness import command, solvers
from experiments.harness.limits import GIB, Limits, Run, memory_limit
from experiments.harness.solvers import Answer
from experiments.harness.text import digits, duration, say
from oracles.andersson_cnf import TooManyCyclesError, to_dimacs


def conclusion(name: str, runs: Mapping[str, Run[Answer]]) -> tuple[str, int]:
    """The last line of the output, and the exit status."""
    if faults := solvers.faults(name, runs):
        return "\n".join(f"FAILED {fault}" for fault in faults), command.FAILED
    # `auto` repeats one of the other methods, so it confirms nothing.
    witnesses = [solver for solver in solvers.counts(runs) if solver != "auto"]
    if len(witnesses) < 2:
        return "Not confirmed: fewer than two different solvers finished.", command.UNCONFIRMED
    caveat = "" if set(witnesses) & set(solvers.OTHERS) else " No solver outside mecount finished."
    return f"Agreed: {', '.join(witnesses)}.{caveat}", 0


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.verify", description=__doc__)
    parser.add_argument("file", metavar="FILE", help="a graph, in any format that mecount reads")
    parser.add_argument("--format", help="the format of FILE (default: detected)")
    parser.add_argument(
        "--timeout",
        metavar="SECONDS",
        type=command.positive,
        default=20,
        help="for each solver (default: 20)",
    )
    parser.add_argument("--memory", metavar="GIB", type=command.positive, help="for each solver (default: 4)")
    parser.add_argument("--dimacs", metavar="OUT", type=Path, help="write the CNF to OUT, and count nothing")
    args = parser.parse_args(argv)

    try:
        with warnings.catch_warnings(record=True, action="always", category=mecount.InputWarning) as caught:
            G = mecount.read_graph(args.file, args.format)
        for warning in caught:
            say(f"warning: {warning.message}")
        if args.dimacs:
            args.dimacs.write_text(to_dimacs(G), encoding="ascii")
            return 0
    except (OSError, TooManyCyclesError) as error:
        raise mecount.InputError(str(error)) from error

    command.start()
    limits = Limits(args.timeout, int(args.memory * GIB) if args.memory else memory_limit(4))
    runs = {}
    for solver in solvers.SOLVERS:
        run = runs[solver] = solvers.measure(solver, G, limits)
        result = digits(run.value.count) if run.value else run.status
        note = f"  ({run.note})" if run.note else ""
        print(f"{solver:<8} {duration(run.seconds):>9}  {result}{note}", flush=True)
    line, status = conclusion(args.file, runs)
    print(line)
    return status


if __name__ == "__main__":
    raise SystemExit(command.exit_status(main))
