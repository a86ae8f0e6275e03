"""Long runs of the widest networks, one at a time, kept in results/frontier.json.

`python -m experiments.frontier link --seed S` shuffles the vertices by S, which leads to another
elimination order. Runs of one network must agree.
"""

from __future__ import annotations

import argparse
import json
import resource
import time
from pathlib import Path

import mecount
from mecount.cli.progress import ProgressBar
from mecount.runtime.units import digits, format_bytes, format_work
from oracles.reference import families

MAX_MEMORY = "16G"
RECORD = Path(__file__).resolve().parent.parent / "results" / "frontier.json"


def attempt(name: str, seed: int) -> dict[str, object]:
    """Plan the network and count it if it fits. `mecs` is None if it does not."""
    wall, cpu = time.perf_counter(), time.process_time()
    plan = mecount.plan(families.shuffled(families.network(name), seed), max_memory=MAX_MEMORY)
    with ProgressBar(name) as progress:
        count = digits(plan.run(progress).count) if plan.fits else None
    return {
        "command": f"python -m experiments.frontier {name} --seed {seed}",
        "network": name,
        "mecs": count,
        "width": plan.width,
        "estimated_work": digits(plan.work),
        "estimated_time": format_work(plan.work),
        "estimated_memory": format_bytes(plan.memory),
        "wall_seconds": round(time.perf_counter() - wall),
        "cpu_seconds": round(time.process_time() - cpu),
        "peak_memory": format_bytes(1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss),
        "mecount": mecount.__version__,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", choices=families.network_index())
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    run = attempt(args.network, args.seed)
    earlier = json.loads(RECORD.read_text()) if RECORD.exists() else []
    runs = [*(each for each in earlier if each["command"] != run["command"]), run]
    RECORD.parent.mkdir(exist_ok=True)
    RECORD.write_text(json.dumps(runs, indent=1) + "\n")
    print(json.dumps(run, indent=1))
    counts = {each["mecs"] for each in (*earlier, run) if each["network"] == args.network} - {None}
    if len(counts) > 1:
        print(f"the runs of {args.network} disagree")
    return len(counts) > 1


if __name__ == "__main__":
    raise SystemExit(main())
