"""The benchmark's tasks that need a process of their own: whole commands, and a count that is killed."""

from __future__ import annotations

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx

import mecount
from experiments.harness.solvers import Answer

ROOT = Path(__file__).resolve().parents[2]

_CHECKPOINT = "count.checkpoint"


def tutorial_commands() -> list[str]:
    """The shell lines of the tutorial, but for plots and estimates, which always load or compile."""
    lines = re.findall(r"^\$ (mecount .*)", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.MULTILINE)
    return [line for line in lines if "--plot" not in line and "--approximate" not in line]


def run(line: str, cold: bool) -> str:
    """The output of a shell line that uses the installed command. If `cold`, nothing is compiled yet."""
    with tempfile.TemporaryDirectory() as empty:
        return run_with_cache(line, empty if cold else None)


def run_with_cache(line: str, cache: str | None) -> str:
    """The same with the compiled kernels of this folder, or with the usual ones."""
    changes = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    if cache is not None:
        changes["NUMBA_CACHE_DIR"] = cache
    words = ["bash", "-o", "pipefail", "-c", line]
    done = subprocess.run(words, cwd=ROOT, env=os.environ | changes, capture_output=True, text=True)
    if done.returncode:
        raise AssertionError(f"{line} ended with status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def count_until_killed(G: nx.Graph, share: float) -> None:
    """Leave in the working folder the checkpoint of a count that got SIGKILL with this share done."""

    def kill_when_due(fraction: float) -> None:
        if fraction >= share:
            os.kill(os.getpid(), signal.SIGKILL)

    options = {"checkpoint": _CHECKPOINT, "progress": kill_when_due}
    process = multiprocessing.get_context("fork").Process(
        target=mecount.count_mecs, args=(G,), kwargs=options
    )
    process.start()
    process.join()
    if process.exitcode != -signal.SIGKILL:
        raise AssertionError(f"the count ended with status {process.exitcode} before it could be killed")


def resume(G: nx.Graph) -> Answer:
    return Answer(mecount.count_mecs(G, checkpoint=_CHECKPOINT))
