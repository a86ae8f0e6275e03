"""The shell examples of the docs. Their Python examples run as doctests."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import mecount
from oracles.reference import known_values
from tests import enumeration, shell_examples

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [example for page in PAGES for example in shell_examples.examples_in(page)]


@pytest.mark.slow
@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.command)
def test_a_command_prints_what_the_docs_show(example, tmp_path):
    shell_examples.check(example, ROOT, tmp_path)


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


def test_the_citation_names_this_version():
    assert f"\nversion: {mecount.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
