"""`mecount edges` and `mecount spectrum`: tables that summarise all the classes."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from mecount.cli import questions, workers
from mecount.cli.messages import note
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError, TooLargeError
from mecount.queries import MAX_CLASSES
from mecount.runtime.units import digits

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
        style = parser.add_mutually_exclusive_group()
        style.add_argument("--csv", action="store_true", help="print CSV")
        style.add_argument("--json", action="store_true", help="print one JSON object for each row")
        parser.add_argument("--plot", metavar="FILE", help="also draw a picture: .png, .svg or .pdf")
        questions.add_memory_limit(parser)


def _inert(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula; a leading apostrophe makes it text."""
    return f"'{cell}" if cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in tuple("\t\r") else cell


def _print_table(
    header: Sequence[str], rows: Sequence[Sequence[str]], names: int, args: argparse.Namespace
) -> None:
    """The first `names` columns are text, and the others are numbers."""
    if args.json:
        for row in rows:
            print(json.dumps(dict(zip(header, row, strict=True))))
    elif args.csv:
        import csv

        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *(map(_inert, row) for row in rows)])
    else:
        lines = [[cell if cell.isprintable() else repr(cell) for cell in row] for row in (header, *rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        for line in lines:
            print(
                "  ".join(
                    (str.ljust if i < names else str.rjust)(cell, widths[i]) for i, cell in enumerate(line)
                )
            )


def run_edges(args: argparse.Namespace) -> int:
    from mecount.plots import drawing as plots
    from mecount.queries.marginals import marginals

    name, question = questions.only_question(args)
    if args.plot is not None:
        plots.check_target(args.plot)
    with ProgressBar(name) as progress:
        counts = marginals(question, progress)
    labels = question.skeleton.labels
    rows = [(str(labels[u]), str(labels[v]), *map(digits, each)) for (u, v), each in counts.items()]
    _print_table(("from", "to", "forward", "backward", "undirected"), rows, 2, args)
    if args.plot is not None:
        plots.plot_marginals(question.skeleton, counts, args.plot)
    return 0


def run_spectrum(args: argparse.Namespace) -> int:
    from mecount.plots import drawing as plots
    from mecount.queries.spectra import by_immoralities, by_size

    name, question = questions.only_question(args)
    if args.plot is not None:
        plots.check_target(args.plot)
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
    rows = [
        (by, digits(value), digits(n)) for by, spectrum in spectra.items() for value, n in spectrum.items()
    ]
    _print_table(("by", "value", "classes"), rows, 1, args)
    if args.plot is not None:
        plots.plot_spectra(spectra, args.plot)
    return 0
