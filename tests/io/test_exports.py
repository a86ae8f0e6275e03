"""What docs/formats.md says: its export lines are run with the real libraries."""

import json
import pathlib
import re

import igraph
import networkx
import numpy
import pytest

from mecount import read_graph
from mecount.io.readers import FORMATS
from tests.io.support import graph, shape

PAGE = (pathlib.Path(__file__).parents[2] / "docs/formats.md").read_text(encoding="utf-8")
MARKS = numpy.array([[0, -1, 0], [1, 0, 0], [0, 0, 0]])


def pgmpy_model():
    from pgmpy.factors.discrete import TabularCPD
    from pgmpy.models import DiscreteBayesianNetwork

    model = DiscreteBayesianNetwork([("1", "2")], latents={"1"}, roles={"outcomes": ["2"]})
    model.add_node("3")
    model.add_cpds(*(TabularCPD(root, 2, [[0.5], [0.5]]) for root in "13"))
    model.add_cpds(TabularCPD("2", 2, [[0.5, 0.1], [0.5, 0.9]], ["1"], [2]))
    return {"model": model}


def causal_learn_graph():
    from causallearn.graph.GraphClass import CausalGraph

    cg = CausalGraph(3, ["1", "2", "3"])
    cg.G.graph = MARKS
    return {"cg": cg}


TOOLS = {
    "pgmpy": pgmpy_model,
    "causal-learn": causal_learn_graph,
    "NOTEARS": lambda: {"W": 0.8 * (MARKS < 0)},
    "igraph": lambda: {"g": igraph.Graph(3, [(0, 1)], vertex_attrs={"name": ["1", "2", "3"]})},
}


@pytest.mark.parametrize("tool", TOOLS)
def test_export_lines(tool, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    row = next(line for line in PAGE.splitlines() if line.startswith(f"| {tool}"))
    exports = re.findall(r'`([^`]*"(model\.\w+)"[^`]*)`', row)
    assert exports
    for line, name in exports:
        exec(line, {"json": json, "networkx": networkx, "numpy": numpy, "pathlib": pathlib} | TOOLS[tool]())
        assert shape(read_graph(name)) == graph("1-2 3"), line


def test_every_format_is_listed():
    assert [name for name in FORMATS if f"`{name}`" not in PAGE] == []


def test_claims_about_tetrad_name_its_version():
    page = (pathlib.Path(__file__).parents[2] / "docs/knowledge.md").read_text(encoding="utf-8")
    assert re.search(r"Tetrad's [^.]*version \d+\.\d+", page)
