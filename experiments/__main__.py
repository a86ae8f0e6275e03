"""Run the experiments, and write their tables, plots and report."""

from __future__ import annotations

import argparse
import json
import time
import traceback
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from experiments.harness import command, report
from experiments.harness.report import Section
from experiments.harness.settings import FULL, SMOKE, STANDARD, Settings
from experiments.harness.text import mebibytes, say
from experiments.studies import (
    agreement,
    calibration,
    census,
    published,
    reach,
    real_networks,
    repairs,
    scaling,
    shares,
    teeth,
)
from mecount.errors import InputError

EXPERIMENTS: dict[str, Callable[[Settings], Section]] = {
    "agreement": agreement.run,
    "teeth": teeth.run,
    "known-counts": published.single_counts,
    "distributions": published.distributions,
    "census": census.run,
    "scaling": scaling.run,
    "networks": real_networks.run,
    "reach": reach.run,
    "calibration": calibration.run,
    "shares": shares.run,
    "repairs": repairs.run,
}

# The text of each section, from which `--only` puts the report together again.
KEPT = ".sections.json"

# Results of other commands, which the report links when they are there.
_STORED = {
    "census-10.*": "The enumeration of 10 vertices",
    "frontier.*": "Long runs of andes and link",
    "model-counts.json": "Long model counts of the networks",
    "benchmark.md": "The speed targets (`make benchmark`)",
}


def stored_runs(folder: Path) -> list[Section]:
    lines = []
    for pattern, subject in _STORED.items():
        if links := [f"[{path.name}]({path.name})" for path in sorted(folder.glob(pattern))]:
            lines.append(f"- {subject}: {', '.join(links)}")
    return [Section("Stored runs of other commands", ["\n".join(lines)])] if lines else []


@dataclass(frozen=True)
class Outcome:
    section: Section
    seconds: float


def attempt(name: str, settings: Settings) -> Outcome:
    """Run one experiment. If it raises, that is a fault of the run, and the others are still reported."""
    start = time.perf_counter()
    try:
        section = EXPERIMENTS[name](settings)
    except Exception as error:
        traceback.print_exc()
        section = Section(name.capitalize(), faults=[f"{name} crashed ({type(error).__name__}: {error})"])
    return Outcome(section, time.perf_counter() - start)


def kept_outcomes(folder: Path, settings: Settings) -> dict[str, Outcome]:
    """The sections of the report in `folder`, without their files, which stay where they are."""
    if not (folder / "report.md").exists():
        return {}
    try:
        kept = json.loads((folder / KEPT).read_text())[settings.command]
        return {name: Outcome(Section(**each["section"]), each["seconds"]) for name, each in kept.items()}
    except (OSError, ValueError, KeyError, TypeError) as error:
        reason = f"no whole run of `{settings.command}` on this machine wrote it"
        raise InputError(f"--only cannot update the report in {folder}: {reason}") from error


def write(outcomes: dict[str, Outcome], settings: Settings, folder: Path) -> int:
    """Write the report, and give the exit status."""
    kept = {name: asdict(outcome) for name, outcome in outcomes.items()}
    for each in kept.values():
        del each["section"]["files"]
    setting = report.setting(settings.command, sum(outcome.seconds for outcome in outcomes.values()))
    times = ", ".join(f"{name} {outcome.seconds:.0f}" for name, outcome in outcomes.items())
    setting.paragraphs.append(f"Seconds for each experiment: {times}.")
    setting.files[KEPT] = json.dumps({settings.command: kept}).encode()
    sections = [*(outcome.section for outcome in outcomes.values()), *stored_runs(folder), setting]

    headlines = "\n\n".join([*filter(None, (s.opening for s in sections)), report.headline_table(sections)])
    opening = (
        f"{headlines}\n\nTimes are wall-clock unless they are called processor time, with the kernels "
        f"compiled and loaded. A solver may use {mebibytes(settings.limits(0).memory)}. The CSV files hold "
        "every count in full: read them with `dtype=str`. `docs/verification.md` describes the method."
    )
    print(headlines)
    return command.finish(folder / "report.md", report.render("Experiments", opening, sections), sections)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments", description=__doc__)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--full", action="store_true", help="the long form: more graphs and longer limits")
    form.add_argument("--smoke", action="store_true", help="a few seconds, to see that the harness works")
    parser.add_argument(
        "--only",
        metavar="NAME",
        nargs="+",
        choices=EXPERIMENTS,
        help=f"run only these, and keep the rest of a report in --output: {', '.join(EXPERIMENTS)}",
    )
    command.add_output_flag(parser)
    args = parser.parse_args(argv)
    settings = FULL if args.full else SMOKE if args.smoke else STANDARD
    folder = command.output_folder(args.output, partial=args.smoke or bool(args.only))
    outcomes = kept_outcomes(folder, settings) if args.only else {}

    began = time.perf_counter()
    command.start()
    chosen = [name for name in EXPERIMENTS if not args.only or name in args.only]
    for number, name in enumerate(chosen, 1):
        say(f"[{number}/{len(chosen)}, at {time.perf_counter() - began:.0f} s] {name}")
        outcomes[name] = attempt(name, settings)
    return write({name: outcomes[name] for name in EXPERIMENTS if name in outcomes}, settings, folder)


if __name__ == "__main__":
    raise SystemExit(command.exit_status(main))
