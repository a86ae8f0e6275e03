"""The table and the picture of the marginals or the spectra, exact or approximate, as the flags say."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mecount.cli.messages import warnings_as_notes
from mecount.cli.tables import Row, print_table, share
from mecount.errors import InputError
from mecount.runtime.waits import waiting

if TYPE_CHECKING:
    from mecount.approximation.results import EdgeShares, Share
    from mecount.graphs.skeleton import Arc, Skeleton
    from mecount.queries.marginals import EdgeCounts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--shares",
        action="store_true",
        help="give shares, not counts; they weigh every class alike and owe nothing to data",
    )
    style = parser.add_mutually_exclusive_group()
    for name, meaning in ("csv", "print CSV"), ("json", "print one JSON object for each row"):
        style.add_argument(
            f"--{name}", dest="style", action="store_const", const=name, default="text", help=meaning
        )
    add_plot(parser)


def add_plot(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--plot", metavar="FILE", help="also draw a picture: .png, .svg or .pdf")


def check_plot(args: argparse.Namespace) -> None:
    """Call this before the work."""
    if args.plot is not None:
        from mecount.plots.canvas import check_target

        check_target(args.plot)


def _report(
    header: Sequence[str], rows: Sequence[Row], draw: Callable[[], None], args: argparse.Namespace
) -> None:
    """The picture is written even if the table cannot be, as when `head` has read enough."""
    failure = None
    try:
        print_table(header, rows, args.style)
        sys.stdout.flush()
    except OSError as error:
        failure = error
    if args.plot is not None:
        with waiting("drawing"), warnings_as_notes():
            draw()
    if failure:
        raise failure


def report_edges(
    skeleton: Skeleton,
    marginals: Mapping[Arc, EdgeCounts] | Mapping[Arc, EdgeShares],
    args: argparse.Namespace,
    *,
    approximate: bool = False,
) -> None:
    named: dict[Any, Any] = {
        (skeleton.labels[u], skeleton.labels[v]): each for (u, v), each in marginals.items()
    }

    def numbers(each: Sequence[int]) -> Row:
        if approximate or not args.shares:
            return each
        if not (total := sum(each)):
            raise InputError("no class fits the knowledge, so there are no shares")
        return [share(classes, total) for classes in each]

    def draw() -> None:
        from mecount.plots import canvas, diagram, marginals

        with canvas.picture(args.plot, diagram.figure_size(len(skeleton))) as (ax,):
            marginals.draw_marginals(ax, skeleton, named)

    header = ["from", "to", "forward", "backward", "undirected", *(["error"] if approximate else [])]
    _report(header, [(str(a), str(b), *numbers(each)) for (a, b), each in named.items()], draw, args)


def report_spectra(
    spectra: Mapping[str, Mapping[Any, int]] | Mapping[str, Mapping[Any, Share]],
    args: argparse.Namespace,
    *,
    approximate: bool = False,
    bins: bool = False,
) -> None:
    """`spectra` has the key "immoralities", "size" or both. With `bins`, a size is (smallest, largest)."""
    keys = ["smallest", "largest"] if bins else ["value"]

    def cells(value: int | tuple[int, int]) -> Row:
        return value if isinstance(value, tuple) else [value] * len(keys)

    def rows_of(by: str, spectrum: Mapping[Any, Any]) -> list[Row]:
        if approximate:
            return [(by, *cells(value), *each) for value, each in spectrum.items()]
        total = sum(spectrum.values())
        return [(by, *cells(value), share(n, total) if args.shares else n) for value, n in spectrum.items()]

    def draw() -> None:
        from mecount.plots import canvas, spectrum
        from mecount.plots.spectra import FIGURE_SIZE

        with canvas.picture(args.plot, FIGURE_SIZE, len(spectra)) as panels:
            for ax, by in zip(panels, spectra, strict=True):
                spectrum(spectra[by], ax=ax, by=by, shares=args.shares)

    columns = ["share", "error"] if approximate else ["share" if args.shares else "classes"]
    rows = [row for by in spectra for row in rows_of(by, spectra[by])]
    _report(["by", *keys, *columns], rows, draw, args)
