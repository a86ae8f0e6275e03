"""`mecount census`: totals over all graphs on N vertices."""

from __future__ import annotations

import argparse
import time

from mecount.cli import workers
from mecount.cli.progress import ProgressBar


def add_parser(subparsers: argparse._SubParsersAction[argparse.ArgumentParser]) -> None:
    parser = subparsers.add_parser(
        "census",
        help="count all classes on N labelled vertices",
        description="Count all Markov equivalence classes and all DAGs on N labelled vertices, in total "
        "and by number of edges. By default it uses all local cores.",
    )
    parser.add_argument("n", metavar="N", type=workers.positive_integer, help="the vertices, from 1 to 12")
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
    parser.add_argument("--json", action="store_true", help="print one JSON object, with counts as strings")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    import json

    from mecount.census import run_census

    start = time.perf_counter()
    with ProgressBar(f"census {args.n}") as progress:
        census = run_census(
            args.n,
            jobs=args.jobs,
            scheduler=args.scheduler,
            checkpoint=args.checkpoint,
            shards=args.shards,
            progress=progress,
        )
    columns = {
        "skeletons": census.skeletons_by_edges,
        "mecs": census.mecs_by_edges,
        "dags": census.dags_by_edges,
    }
    if args.json:
        totals = {name: str(sum(column)) for name, column in columns.items()}
        by_edges = {f"{name}_by_edges": list(map(str, column)) for name, column in columns.items()}
        seconds = round(time.perf_counter() - start, 3)
        print(json.dumps({"vertices": census.vertices, **totals, **by_edges, "seconds": seconds}))
    else:
        print("edges", *columns, sep="\t")
        for edges, row in enumerate(zip(*columns.values(), strict=True)):
            print(edges, *row, sep="\t")
        print("total", *map(sum, columns.values()), sep="\t")
    return 0
