"""`python -m experiments.census N` runs one enumeration and records it in results/census-N.json."""

from __future__ import annotations

import argparse
import json
import os
import platform
from dataclasses import asdict

from experiments.harness.report import RESULTS
from mecount.census import run_census
from mecount.census.geng import Geng
from mecount.census.tally import MAX_VERTICES
from mecount.cli.progress import ProgressBar
from mecount.version import __version__
from oracles.reference.known_values import A007984, robinson


def record_census(n: int, jobs: int) -> dict[str, object]:
    """Run one enumeration, and describe the run. Counts are decimal strings."""
    before = os.times()
    with ProgressBar(f"census {n}") as progress:
        census = run_census(n, jobs=jobs, progress=progress)
    user, system, child_user, child_system, wall = (b - a for a, b in zip(before, os.times(), strict=True))
    return {
        "command": f"python -m experiments.census {n} --jobs {jobs}",
        "same_count_as": f"mecount census {n} --jobs {jobs}",
        "vertices": n,
        "skeletons": str(census.skeletons),
        "mecs": str(census.mecs),
        "A007984": str(A007984[n]),
        "dags": str(census.dags),
        "robinson": str(robinson(n)),
        "agrees": (census.mecs, census.dags) == (A007984[n], robinson(n)) and census == run_census(n),
        "wall_seconds": round(wall, 1),
        "cpu_seconds": round(user + system + child_user + child_system, 1),
        "versions": {
            "mecount": __version__,
            "geng": Geng.find().version,
            "python": platform.python_version(),
        },
        **{key: list(map(str, row)) for key, row in asdict(census).items() if key.endswith("_by_edges")},
    }


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Run one enumeration and record it in results/census-N.json."
    )
    parser.add_argument("n", metavar="N", type=int, choices=range(1, MAX_VERTICES + 1))
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    record = record_census(args.n, args.jobs)
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"census-{args.n}.json").write_text(json.dumps(record, indent=1) + "\n")
    return 0 if record["agrees"] else 1


if __name__ == "__main__":
    raise SystemExit(main())
