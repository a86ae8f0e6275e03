"""Assemble a report, and put its files in place together."""

from __future__ import annotations

import os
import platform
import signal
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

import pandas as pd
import psutil

from experiments.harness.limits import GIB
from experiments.harness.text import markdown_table
from mecount.version import __version__
from oracles.reference.families import SEED

RESULTS = Path(__file__).resolve().parents[2] / "results"

_PACKAGES = (
    "mecount",
    "networkx",
    "numpy",
    "numba",
    "python-sat",
    "ortools",
    "pyganak",
    "d4solver",
    "pyapproxmc",
    "causal-learn",
    "pandas",
)


@dataclass
class Section:
    """One experiment: its text, its rows of the headline table, its files by name, and what went wrong.

    `opening` is for a result that the report must state before all else.
    """

    title: str
    paragraphs: list[str] = field(default_factory=list)
    headlines: dict[str, str] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    opening: str = ""

    def attach(self, name: str, table: pd.DataFrame) -> None:
        """Add a CSV file, and a link to it."""
        self.files[name] = table.to_csv(index=False, lineterminator="\n").encode()
        self.paragraphs.append(f"Data: [{name}]({name}).")

    def illustrate(self, name: str, caption: str, png: bytes) -> None:
        self.files[name] = png
        self.paragraphs.append(f"![{caption}]({name})")


def setting(command: str, seconds: float) -> Section:
    """What someone needs to repeat a run: the command, seed, versions and hardware."""
    facts = {
        "Command": f"`{command}`",
        "Finished": f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC, after {seconds:,.0f} s",
        "Processor": f"{processor()}, {os.cpu_count()} cores",
        "Memory": f"{psutil.virtual_memory().total / GIB:.0f} GiB",
        "System": f"{platform.system()} {platform.machine()}, Python {platform.python_version()}",
        "Versions": ", ".join(f"{package} {version(package)}" for package in _PACKAGES),
        "Seeds": f"{SEED} for a single random graph or sample; a series names the seed of each graph",
    }
    return Section("Setting", [markdown_table([{"Item": key, "Value": fact} for key, fact in facts.items()])])


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    lines = listing.read_text().splitlines() if listing.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def version(package: str) -> str:
    if package == "mecount":  # the metadata of an editable install date from the day of installing
        return __version__
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"


def headline_table(sections: Sequence[Section]) -> str:
    return markdown_table(
        [{"Check": check, "Result": result} for part in sections for check, result in part.headlines.items()]
    )


def render(title: str, opening: str, sections: Sequence[Section]) -> str:
    """The report in Markdown. Faults come first, so that a failed run cannot be taken for a good one."""
    blocks = [f"# {title}"]
    if faults := [fault for section in sections for fault in section.faults]:
        blocks += ["**This run failed.**", "\n".join(f"- {fault}" for fault in faults)]
    blocks.append(opening)
    for section in sections:
        blocks += [f"## {section.title}", *section.paragraphs]
    return "\n\n".join(blocks) + "\n"


def publish(files: Mapping[str, bytes], folder: Path) -> None:
    """Replace these files in `folder` and no others. Ctrl-C leaves all the old ones or all the new."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".staging-", dir=folder) as staging:
        for name, content in files.items():
            Path(staging, name).write_bytes(content)
        stops = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        handlers = {stop: signal.signal(stop, signal.SIG_IGN) for stop in stops}
        try:
            for name in files:
                os.replace(Path(staging, name), folder / name)
        finally:
            for stop, handler in handlers.items():
                signal.signal(stop, handler)
