"""`mecount edges` and `mecount spectrum`: tables that summarise all the classes."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from mecount.cli import approximate, questions, reports, workers
from mecount.cli.messages import note
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError, TooLargeError
from mecount.queries import MAX_CLASSES

if TYPE_CHECKING:
    from mecount.approximation.request import Request
    from mecount.cli.questions import Commands
    from mecount.core.question import Question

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
        approximate.add_arguments(parser, "every share's 95%% interval (default: 0.01)")


def run_edges(args: argparse.Namespace) -> int:
    request = approximate.request_of(args)
    name, question = questions.only_question(args)
    reports.check_plot(args)
    if request:
        from mecount.approximation.marginals import marginal_shares

        with approximate.estimating(name) as bar:
            shares = marginal_shares(question, request, bar)
        approximate.note_shortfall(name, [each.error for each in shares.values()], request)
        reports.report_edges(question.skeleton, shares, args, approximate=True)
    else:
        from mecount.queries.marginals import marginals

        with ProgressBar(name) as bar:
            counts = marginals(question, bar)
        reports.report_edges(question.skeleton, counts, args)
    return 0


def _spectrum(label: str, question: Question, by: str, request: Request | None, max_classes: int) -> Any:
    if request:
        from mecount.approximation.spectra import spectrum_shares

        with approximate.estimating(label) as bar:
            shares = spectrum_shares(question, by, request, bar)
        approximate.note_shortfall(label, [each.error for each in shares.values()], request)
        return shares

    from mecount.queries.spectra import by_immoralities, by_size

    with ProgressBar(label) as bar:
        return by_size(question, max_classes, bar) if by == "size" else by_immoralities(question, bar)


def run_spectrum(args: argparse.Namespace) -> int:
    request = approximate.request_of(args)
    name, question = questions.only_question(args)
    reports.check_plot(args)
    spectra, failures = {}, {}
    for by in [args.by] if args.by else _SPECTRA:
        try:
            spectra[by] = _spectrum(f"{name} by {by}", question, by, request, args.max_classes)
        except (InputError, TooLargeError) as error:
            failures[by] = error
    if not spectra:
        raise next(iter(failures.values()))
    for by, failure in failures.items():
        note(f"no spectrum by {by}: {failure}")
    reports.report_spectra(spectra, args, approximate=bool(request))
    return 0
