"""`--approximate`: its flags, and the estimates of `mecount count`."""

from __future__ import annotations

import argparse
import json
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from mecount.cli.messages import note, warnings_as_notes
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError

if TYPE_CHECKING:
    from mecount.approximation.request import Request
    from mecount.approximation.results import ApproximateCount
    from mecount.core.question import Question

# The flags that only an exact answer can follow, with their defaults.
_EXACT_ONLY = {"method": "auto", "td": None, "checkpoint": None}


def natural(text: str) -> int:
    """An argparse type."""
    if not (text.isdecimal() and len(text) < 1000):
        raise argparse.ArgumentTypeError(f"expected a whole number, got {text!r}")
    return int(text)


def _share(text: str) -> float:
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a number such as 0.05 or 5%, got {text!r}") from None


def add_arguments(parser: argparse.ArgumentParser, error: str | None) -> None:
    """`error` describes that flag. A command without it draws samples, and has its own --seed."""
    group = parser.add_argument_group("estimates", "For a skeleton that is too large for an exact answer.")
    group.add_argument("--approximate", action="store_true", help="estimate what is not cheap to get exactly")
    if error:
        group.add_argument("--error", type=_share, metavar="E", help=f"stop at this half-width of {error}")
        group.add_argument("--seed", type=natural, metavar="S", help="the same seed gives the same estimate")
    group.add_argument("--seconds", type=float, metavar="T", help="stop after T seconds (default: 60)")
    group.add_argument(
        "--no-exact", action="store_true", help="estimate even the cheap components, as an independent check"
    )
    parser.set_defaults(estimating=["seconds", "no_exact", *(["error", "seed"] if error else [])])


def request_of(args: argparse.Namespace, counting: bool = False) -> Request | None:
    """None for an exact answer. A flag that would have no effect is an error."""
    flags = vars(args)
    if not args.approximate:
        for name in args.estimating:
            if flags[name] is not None and flags[name] is not False:
                raise InputError(f"--{name.replace('_', '-')} is for estimates, so it needs --approximate")
        return None
    for name, default in _EXACT_ONLY.items():
        if flags.get(name, default) != default:
            raise InputError(f"--{name} is for exact counts, so it does not go with --approximate")
    if args.no_exact and flags.get("max_memory") is not None:
        note(
            "--max-memory has no effect with --no-exact: it limits only the components that get exact answers"
        )

    from mecount.approximation.request import COUNT_ERROR, SECONDS, SHARE_ERROR, Request

    error = flags.get("error")
    return Request.of(
        error if error is not None else COUNT_ERROR if counting else SHARE_ERROR,
        args.seconds if args.seconds is not None else SECONDS,
        args.seed,
        not args.no_exact,
        flags.get("jobs"),
        flags.get("scheduler"),
    )


@contextmanager
def estimating(label: str) -> Iterator[ProgressBar]:
    """A bar, under which warnings become notes."""
    with ProgressBar(label, "estimating") as bar, warnings_as_notes(f"{label}: "):
        warnings.simplefilter("always", UserWarning)
        yield bar


def note_shortfall(label: str, errors: Iterable[float], request: Request) -> None:
    if (error := max(errors, default=0)) > request.error:
        note(f"{label}: the time ran out at an error of {error:.2g}, not {request.error:g}; raise --seconds")


def print_estimate(name: str, question: Question, request: Request, args: argparse.Namespace) -> None:
    """After Ctrl-C, what is known so far."""
    from mecount.approximation.estimator import CountEstimator
    from mecount.approximation.results import MORE_SECONDS, as_text

    def describe(estimate: ApproximateCount) -> None:
        bar.describe(f"{as_text(estimate.low)} to {as_text(estimate.high)}")

    start, interrupt = time.perf_counter(), None
    with estimating(name) as bar:
        estimator = CountEstimator(question, request, bar, describe)
        try:
            estimator.run()
        except KeyboardInterrupt as caught:
            interrupt = caught
    estimate = estimator.estimate
    if args.json:
        sizes = {"name": name, "vertices": len(question.skeleton), "edges": question.skeleton.edge_count}
        seconds = round(time.perf_counter() - start, 6)
        print(json.dumps({**sizes, **_fields(estimate, question.dags), "seconds": seconds}), flush=True)
    else:
        print(estimate if args.files == [name] else f"{name}\t{estimate}", flush=True)
    if not estimate.converged:
        doubt = str(estimator.doubt).replace(MORE_SECONDS, "" if interrupt else "; raise --seconds")
        note(f"{name}: not converged, so do not quote this estimate: {doubt}")
    elif not interrupt:
        note_shortfall(name, [estimate.error], request)
    if interrupt:
        raise interrupt


def _fields(estimate: ApproximateCount, dags: bool) -> dict[str, object]:
    """Never "mecs" or "dags" as a key: a program that reads those expects a count."""
    from mecount.approximation.results import as_text

    return {
        "of": "DAGs" if dags else "classes",
        "estimate": as_text(estimate.value),
        "low": as_text(estimate.low),
        "high": as_text(estimate.high),
        "log10": estimate.log10 if estimate.value else None,
        "error": float(f"{estimate.error:.3g}") if estimate.error < float("inf") else None,
        "exact": estimate.is_exact,
        "converged": estimate.converged,
        "seed": estimate.seed,
    }
