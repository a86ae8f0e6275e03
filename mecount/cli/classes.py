"""`mecount list` and `mecount sample`: the classes themselves."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from typing import TYPE_CHECKING

from mecount.cli import approximate, questions
from mecount.cli.approximate import natural
from mecount.cli.progress import ProgressBar

if TYPE_CHECKING:
    from mecount.cli.questions import Commands
    from mecount.graphs.essential import EssentialGraph
    from mecount.graphs.skeleton import Skeleton

_OUTPUTS = ("jsonl", "tetrad", "dot")


def add_parser(commands: Commands) -> None:
    details = "Each comes once, as soon as it is found, so this works on graphs that are too large to count."
    listing = questions.add_command(commands, "list", "print the classes as essential graphs", details)
    listing.add_argument("--limit", type=natural, metavar="K", help="stop after K classes")
    listing.set_defaults(run=run_list)

    details = "Draws are independent and uniform over classes, not DAGs: exactly, or nearly if approximate."
    sample = questions.add_command(commands, "sample", "draw classes at random", details)
    sample.add_argument(
        "-k", "--samples", type=natural, default=1, metavar="K", help="how many to draw (default: 1)"
    )
    sample.add_argument("--seed", type=natural, help="the same seed and file give the same classes")
    questions.add_memory_limit(sample)
    approximate.add_arguments(sample, None)
    sample.set_defaults(run=run_sample)

    for parser in (listing, sample):
        parser.add_argument(
            "--to", choices=_OUTPUTS, default="jsonl", help="the output format (default: jsonl, JSON lines)"
        )


def _print(skeleton: Skeleton, classes: Iterable[EssentialGraph], to: str) -> int:
    from mecount.io.writers import WRITERS

    names = skeleton.labels
    for essential in classes:
        arcs, edges = ([(names[u], names[v]) for u, v in pairs] for pairs in essential)
        print(WRITERS[to](names, arcs, edges), end="", flush=True)
    return 0


def run_list(args: argparse.Namespace) -> int:
    from mecount.queries.listing import list_classes

    name, question = questions.only_question(args)
    classes = list_classes(question)
    if args.limit is not None:
        classes = (essential for _, essential in zip(range(args.limit), classes, strict=False))
    with ProgressBar(name, "listing"):
        return _print(question.skeleton, classes, args.to)


def run_sample(args: argparse.Namespace) -> int:
    from mecount.queries.sampling import draw_classes

    request = approximate.request_of(args)
    name, question = questions.only_question(args)
    if request:
        from mecount.approximation.sampling import draw_near_uniform

        with approximate.estimating(name) as bar:
            return _print(question.skeleton, draw_near_uniform(question, args.samples, request, bar), args.to)
    with ProgressBar(name, "sampling") as bar:
        return _print(question.skeleton, draw_classes(question, args.samples, args.seed, bar), args.to)
