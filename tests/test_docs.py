"""The shell examples of the docs. Their Python examples run as doctests."""

import os
import re
import subprocess
import sys
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

import mecount
from oracles.reference import known_values
from tests import enumeration

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ESTIMATE = re.compile(r"about (\S+) \(95% interval (\S+) to (\S+)\)$")


def shell_examples():
    for page in PAGES:
        for block in re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            for example in block.split("$ ")[1:]:
                command, _, output = example.partition("\n")
                if command.startswith("mecount "):
                    yield pytest.param(command, output, id=command)


@pytest.mark.parametrize(("command", "output"), list(shell_examples()))
def test_a_command_prints_what_the_docs_show(command, output):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, shell=True, cwd=ROOT, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    if output.startswith("about "):
        # Another release of NumPy may draw other numbers from the seed.
        shown, printed = (list(map(Decimal, ESTIMATE.match(text).groups())) for text in (output, done.stdout))
        assert abs(printed[0] - shown[0]) < shown[2] - shown[1]
    else:
        assert (done.stdout.strip(), done.stderr) == (output.strip(), "")


def test_the_figures_of_the_tutorial_follow_from_enumeration():
    G = mecount.read_graph(ROOT / "examples/learned.txt")
    classes = enumeration.classes(G)
    known = mecount.read_knowledge(ROOT / "examples/knowledge.txt").required_arcs(G)
    assert (len(classes), sum(map(len, classes.values()))) == (90, 336)
    assert [enumeration.count_classes(G, arcs) for arcs in ([("smoking", "pressure")], known)] == [73, 8]
    assert Counter(map(len, classes)) == {1: 4, 2: 21, 3: 26, 4: 23, 5: 9, 6: 4, 7: 2, 8: 1}


def test_the_example_script():
    done = subprocess.run([sys.executable, ROOT / "examples/count_grids.py"], capture_output=True, text=True)
    assert f"2x2: {known_values.cycle_classes(4)}\n3x3: 758\n" in done.stdout
    assert done.stdout.endswith("5x5: 13334482022\n30x30: out of reach\n")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
