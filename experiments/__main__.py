"""Run the experiments, and write their tables, plots and report."""

from __future__ import annotations

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

from experiments.harness import command, report
from experiments.harness.settings import FULL, SMOKE, STANDARD
from experiments.harness.text import mebibytes, say
from experiments.studies import agreement, calibration, census, published, real_networks, scaling, shares

EXPERIMENTS = {
    "Agreement": agreement.run,
    "Known counts": published.single_counts,
    "Published distributions": published.distributions,
    "Census": census.run,
    "Scaling": scaling.run,
    "Benchmark networks": real_networks.run,
    "Calibration of the estimates": calibration.run,
    "Approximate marginals and spectra": shares.run,
}

# Results of other commands, which the report links when they are there.
_STORED = {
    "census-10.*": "The enumeration of 10 vertices",
    "frontier.*": "Long runs of andes and link",
    "benchmark.md": "The speed targets (`make benchmark`)",
}


def stored_runs(folder: Path) -> list[report.Section]:
    lines = []
    for pattern, subject in _STORED.items():
        if links := [f"[{path.name}]({path.name})" for path in sorted(folder.glob(pattern))]:
            lines.append(f"- {subject}: {', '.join(links)}")
    return [report.Section("Stored runs of other commands", ["\n".join(lines)])] if lines else []


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments", description=__doc__)
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--full", action="store_true", help="the long form: more graphs and longer limits")
    form.add_argument("--smoke", action="store_true", help="a few seconds, to see that the harness works")
    command.add_output_flag(parser)
    args = parser.parse_args(argv)
    settings = FULL if args.full else SMOKE if args.smoke else STANDARD
    folder = command.output_folder(args.output, partial=args.smoke)

    began = time.perf_counter()
    command.start()
    sections = []
    for number, (title, experiment) in enumerate(EXPERIMENTS.items(), 1):
        say(f"[{number}/{len(EXPERIMENTS)}, at {time.perf_counter() - began:.0f} s] {title}")
        sections.append(experiment(settings))
    sections += [*stored_runs(folder), report.setting(settings.command, time.perf_counter() - began)]

    headlines = report.headline_table(sections)
    opening = (
        f"{headlines}\n\nTimes are wall-clock, with the kernels compiled and loaded. A solver may use "
        f"{mebibytes(settings.limits(0).memory)}. The CSV files hold every count in full: read them with "
        "`dtype=str`. `docs/verification.md` describes the method."
    )
    print(headlines)
    return command.finish(folder / "report.md", report.render("Experiments", opening, sections), sections)


if __name__ == "__main__":
    raise SystemExit(command.exit_status(main))
