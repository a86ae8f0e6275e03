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
    from mecount.graphs.essential import Marks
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


def _print(skeleton: Skeleton, batches: Iterable[Marks], to: str) -> int:
    from mecount.io.writers import write_classes

    for text in write_classes(skeleton, batches, to):
        print(text, end="", flush=True)
    return 0


def run_list(args: argparse.Namespace) -> int:
    from mecount.queries.listing import list_marks

    name, question = questions.only_question(args)
    with ProgressBar(name, "listing"):
        return _print(question.skeleton, list_marks(question, args.limit), args.to)


def run_sample(args: argparse.Namespace) -> int:
    from mecount.queries.sampling import draw_marks

    request = approximate.request_of(args)
    name, question = questions.only_question(args)
    if request:
        from mecount.approximation.sampling import draw_near_uniform

        with approximate.estimating(name) as bar:
            classes = draw_near_uniform(question, args.samples, request, bar)
            return _print(question.skeleton, (each.marks(question.skeleton) for each in classes), args.to)
    with ProgressBar(name, "sampling") as bar:
        return _print(question.skeleton, draw_marks(question, args.samples, args.seed, bar), args.to)
