"""`mecount edges` and `mecount spectrum`: tables that summarise all the classes."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from mecount.cli import questions, reports, workers
from mecount.cli.messages import note
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError, TooLargeError
from mecount.queries import MAX_CLASSES

if TYPE_CHECKING:
    from mecount.cli.questions import Commands

_SPECTRA = ("immoralities", "size")


def add_parser(commands: Commands) -> None:
    details = "Forward is from the first vertex to the second. The three numbers add up to the count."
    edges = questions.add_command(
        commands, "edges", "count the classes by the direction of each edge", details
    )
    edges.set_defaults(run=run_edges)

    details = "Without --by it prints both tables, and leaves out with a note one that is out of reach."
    spectrum = questions.add_command(
        commands, "spectrum", "count the classes by v-structures and by size", details
    )
    spectrum.add_argument(
        "--by", choices=_SPECTRA, help="only by the number of v-structures, or of DAGs, in a class"
    )
    spectrum.add_argument(
        "--max-classes",
        type=workers.positive_integer,
        default=MAX_CLASSES,
        metavar="K",
        help=f"list at most K classes to find their sizes (default: {MAX_CLASSES:,})",
    )
    spectrum.set_defaults(run=run_spectrum)

    for parser in (edges, spectrum):
        reports.add_arguments(parser)
        questions.add_memory_limit(parser)


def run_edges(args: argparse.Namespace) -> int:
    from mecount.queries.marginals import marginals

    name, question = questions.only_question(args)
    reports.check_plot(args)
    with ProgressBar(name) as progress:
        counts = marginals(question, progress)
    reports.report_edges(question.skeleton, counts, args)
    return 0


def run_spectrum(args: argparse.Namespace) -> int:
    from mecount.queries.spectra import by_immoralities, by_size

    name, question = questions.only_question(args)
    reports.check_plot(args)
    spectra, failures = {}, {}
    for by in [args.by] if args.by else _SPECTRA:
        try:
            with ProgressBar(f"{name} by {by}") as bar:
                spectra[by] = (
                    by_size(question, args.max_classes, bar)
                    if by == "size"
                    else by_immoralities(question, bar)
                )
        except (InputError, TooLargeError) as error:
            failures[by] = error
    if not spectra:
        raise next(iter(failures.values()))
    for by, failure in failures.items():
        note(f"no spectrum by {by}: {failure}")
    reports.report_spectra(spectra, args)
    return 0
