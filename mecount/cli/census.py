"""`mecount census`: totals over all graphs on N vertices."""

from __future__ import annotations

import argparse
import time
from typing import Any

from mecount.cli import workers
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError

_ENUMERATION_OPTIONS = ("enumerate", "jobs", "scheduler", "checkpoint", "shards")


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "census",
        help="count all classes on N labelled vertices",
        description="Count all Markov equivalence classes and all DAGs on N labelled vertices, in total "
        "and by number of edges, with a recurrence.",
    )
    parser.add_argument("n", metavar="N", type=workers.positive_integer, help="the number of vertices")
    parser.add_argument(
        "--totals",
        action="store_true",
        help="print the totals for 1 to N vertices and the DAGs per class, which reaches a far larger N",
    )
    parser.add_argument("--max-parents", metavar="D", type=_bound, help="allow no vertex more than D parents")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with counts as strings")
    parser.add_argument(
        "--enumerate",
        action="store_true",
        help="count skeleton by skeleton instead, on all local cores, as a check for N up to 12; "
        "each option below implies this",
    )
    workers.add_arguments(parser)
    parser.add_argument(
        "--checkpoint", metavar="FILE", help="store finished shards in FILE, and carry on from those in it"
    )
    parser.add_argument(
        "--shards",
        metavar="S",
        type=workers.positive_integer,
        help="cut the work into S parts (default: as in the checkpoint, or else to suit N)",
    )
    parser.set_defaults(run=run)


def _bound(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a non-negative integer, got {text!r}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    import json

    enumerating = [option for option in _ENUMERATION_OPTIONS if getattr(args, option) not in (None, False)]
    if enumerating and (args.totals or args.max_parents is not None):
        flag = "--totals" if args.totals else "--max-parents"
        raise InputError(f"{flag} needs the recurrence, and --{enumerating[0]} selects the enumeration")

    start = time.perf_counter()
    with ProgressBar(f"census {args.n}") as progress:
        fields, table = (_totals if args.totals else _by_edges)(args, progress)
    if args.json:
        bound = {} if args.max_parents is None else {"max_parents": args.max_parents}
        seconds = round(time.perf_counter() - start, 3)
        print(json.dumps({"vertices": args.n, **bound, **fields, "seconds": seconds}))
    else:
        for row in table:
            print(*row, sep="\t")
    return 0


def _by_edges(args: argparse.Namespace, progress: ProgressBar) -> tuple[dict[str, Any], list[Any]]:
    """The fields of the JSON object, and the rows of the table."""
    from mecount.census import run_census
    from mecount.runtime.units import digits

    options = {option: getattr(args, option) for option in _ENUMERATION_OPTIONS}
    census = run_census(args.n, max_parents=args.max_parents, progress=progress, **options)
    counts = {
        "skeletons": census.skeletons_by_edges,
        "mecs": census.mecs_by_edges,
        "dags": census.dags_by_edges,
    }
    totals = {name: digits(sum(column)) for name, column in counts.items() if column}
    columns = {name: list(map(digits, column)) for name, column in counts.items() if column}
    rows = [(edges, *row) for edges, row in enumerate(zip(*columns.values(), strict=True))]
    return (
        totals | {f"{name}_by_edges": column for name, column in columns.items()},
        [("edges", *columns), *rows, ("total", *totals.values())],
    )


def _totals(args: argparse.Namespace, progress: ProgressBar) -> tuple[dict[str, Any], list[Any]]:
    """As `_by_edges`, with a row for each number of vertices."""
    from mecount.census.totals import totals_up_to
    from mecount.runtime.units import digits

    mecs, dags = totals_up_to(args.n, args.max_parents, progress)
    heading = ("vertices", "mecs", "dags", "dags_per_class")
    rows = [(n, digits(mecs[n]), digits(dags[n]), dags[n] / mecs[n]) for n in range(1, args.n + 1)]
    return (
        {"totals": [dict(zip(heading, row, strict=True)) for row in rows]},
        [heading, *((*counts, f"{ratio:.6f}") for *counts, ratio in rows)],
    )
