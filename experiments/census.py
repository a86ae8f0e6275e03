"""The census beside published values.

`python -m experiments.census N` runs one census on two cores and records it in results/census-N.json.
"""

from __future__ import annotations

import argparse
import json
import os
import platform
import time
from dataclasses import asdict
from functools import cache
from math import comb
from pathlib import Path

import pandas as pd

from mecount.census import run_census
from mecount.census.geng import Geng
from mecount.cli.progress import ProgressBar
from mecount.version import __version__

# OEIS A007984: the Markov equivalence classes on n labelled vertices.
A007984 = {
    1: 1,
    2: 2,
    3: 11,
    4: 185,
    5: 8782,
    6: 1067825,
    7: 312510571,
    8: 212133402500,
    9: 326266056291213,
    10: 1118902054495975181,
    11: 8455790399687227104576,
}


@cache
def robinson(n: int) -> int:
    """The DAGs on n labelled vertices, by Robinson's recurrence."""
    if n == 0:
        return 1
    return sum((-1) ** (k + 1) * comb(n, k) * 2 ** (k * (n - k)) * robinson(n - k) for k in range(1, n + 1))


def census_table(full: bool) -> pd.DataFrame:
    """One row for each n from 1 to 9. `full` adds n = 10, which takes minutes."""
    # Compiling the kernel is no part of any row's time.
    run_census(1)
    rows = [census_row(n) for n in range(1, 11 if full else 10)]
    # Python integers, so that no later step of pandas rounds or overflows them.
    return pd.DataFrame(rows, dtype=object).astype({"n": int, "seconds": float, "agrees": bool})


def census_row(n: int) -> dict[str, int | float | bool]:
    start = time.perf_counter()
    census = run_census(n)
    return {
        "n": n,
        "skeletons": census.skeletons,
        "mecs": census.mecs,
        "A007984": A007984[n],
        "dags": census.dags,
        "robinson": robinson(n),
        "seconds": round(time.perf_counter() - start, 2),
        "agrees": census.mecs == A007984[n] and census.dags == robinson(n),
    }


def record_census(n: int, jobs: int) -> dict[str, object]:
    """Run one census, and describe the run. Counts are decimal strings."""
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
        "agrees": census.mecs == A007984[n] and census.dags == robinson(n),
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
    parser = argparse.ArgumentParser(description="Run one census and record it in results/census-N.json.")
    parser.add_argument("n", metavar="N", type=int, choices=A007984)
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    record = record_census(args.n, args.jobs)
    results = Path(__file__).resolve().parent.parent / "results"
    results.mkdir(exist_ok=True)
    (results / f"census-{args.n}.json").write_text(json.dumps(record, indent=1) + "\n")
    return 0 if record["agrees"] else 1


if __name__ == "__main__":
    raise SystemExit(main())
