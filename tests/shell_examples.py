"""Run the `mecount` commands in the console blocks of a page, and compare what they print.

As a script, `python shell_examples.py PAGE` needs nothing but an installed mecount.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

ESTIMATE = re.compile(r"about (\S+) \(95% interval (\S+) to (\S+)\)$")
INPUT_FOLDERS = "examples", "experiments/networks"


class Example(NamedTuple):
    command: str
    output: str


def examples_in(page):
    for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, output = example.partition("\n")
            if "mecount " in command:
                yield Example(command, output.strip())


def check(example, root, folder):
    """Run the command in an empty folder, on a copy of the project's inputs. Notes count as output."""
    for inputs in INPUT_FOLDERS:
        shutil.copytree(root / inputs, folder / inputs)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    done = subprocess.run(example.command, shell=True, cwd=folder, env=os.environ | {"PATH": path}, **streams)
    printed = done.stdout.strip()
    if shown := ESTIMATE.match(example.output):
        # Another release of NumPy may draw other numbers from the seed.
        value, low, high = map(Decimal, shown.groups())
        assert ESTIMATE.match(printed), printed
        assert abs(Decimal(ESTIMATE.match(printed)[1]) - value) < high - low
    else:
        assert printed == example.output, printed
    for picture in re.findall(r"--plot (\S+)", example.command):
        assert (folder / picture).stat().st_size > 0


if __name__ == "__main__":
    page = Path(sys.argv[1])
    examples = list(examples_in(page))
    assert examples, f"{page} has no commands"
    for example in examples:
        print("$", example.command, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            check(example, page.parent, Path(folder))
