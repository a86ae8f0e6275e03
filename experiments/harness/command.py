"""What the three commands have in common: flags, the start, and the way they end."""

from __future__ import annotations

import argparse
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from experiments.harness import solvers
from experiments.harness.report import RESULTS, Section, publish
from experiments.harness.text import say
from mecount.errors import InputError

FAILED, BAD_INPUT, UNCONFIRMED, INTERRUPTED = 1, 2, 3, 130


def positive(text: str) -> float:
    """An argparse type."""
    try:
        if 0 < float(text) <= 1e6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number above 0 and up to a million, got {text!r}")


def add_output_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output",
        metavar="DIR",
        type=Path,
        help="where to write (default: results/, or a new temporary folder for a partial run)",
    )


def output_folder(chosen: Path | None, partial: bool) -> Path:
    """The folder to write, tried before any work is spent. A partial run spares the real results."""
    folder = chosen or (Path(tempfile.mkdtemp(prefix="mecount-")) if partial else RESULTS)
    try:
        publish({}, folder)
    except OSError as error:
        raise InputError(f"cannot write into {folder}: {error.strerror}") from error
    return folder


def start() -> None:
    say("Loading the kernels (the first run compiles them)")
    solvers.warm_up()


def finish(path: Path, report: str, sections: Sequence[Section]) -> int:
    """Write the report and the files of its sections, and give the exit status."""
    files = {name: content for section in sections for name, content in section.files.items()}
    publish(files | {path.name: report.encode()}, path.parent)
    say(f"Wrote {path}")
    faults = [fault for section in sections for fault in section.faults]
    for fault in faults:
        say(f"FAILED {fault}")
    return FAILED if faults else 0


def exit_status(main: Callable[[], int]) -> int:
    """Run a command, with one line in place of a traceback for bad input and for Ctrl-C."""
    try:
        return main()
    except InputError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
