"""What R, Tetrad and pyAgrum print, nested results, and flags that find nothing to do."""

import io
import json
import re
import zipfile

import pytest

from mecount import InputError, read_graph
from tests.io.support import graph, workbook

V = graph("rain-wet hose-wet")
TETRAD = "Graph Nodes:\na;b;c\n\nGraph Edges:\n"


@pytest.mark.parametrize(
    "text",
    [
        '[1] "rain --> wet"\n[2] "hose --> wet"\n',
        '[1] "rain --> wet" "wet <-- hose"\n',
        "[1] rain->wet hose->wet\n",
        "[1] rain --> wet wet  <- hose\n",
        "rain %-->% wet\nwet %<-% hose\n",
        "rain,hose,wet,rain-->wet,hose-->wet\n",
        "source type target\nrain --> wet\nhose --> wet\n",
        "from,edge,to\nrain --> wet\nhose --> wet\n",
        "node1 mark node2 weight\nrain --> wet 1\nhose --> wet 2\n",
        '{"nodes": ["rain[2]", "hose[1,3]", "wet{no|yes}"], "parents": {"rain": [], "hose": [], '
        '"wet": ["rain", "hose"]}}',
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_collider(read, text):
    assert set(read_graph(read.write(text), directed=True).edges) == {("rain", "wet"), ("hose", "wet")}


def test_one_line_of_tetrad_may_have_no_arrow(read):
    assert read("a,b,c,a---b\n") == graph("a-b c")


def test_the_domains_of_pyagrum_are_no_part_of_a_name(read):
    assert read("rain[2]->wet{no|yes};hose[1,4]->wet\n") == V
    assert read("a[2]--b[3]--c[2];c--d[2]") == graph("a-b b-c a-c c-d")  # a factor is a clique
    assert "pass --format edgelist" in read.notes
    assert read("x[2] -> y[3]\n") == graph([("x[2]", "y[3]")])
    assert read("a[2]->b;a->c", format="edgelist") == graph([("a[2]", "b"), ("a", "c")])
    assert read("x[2]->x[3]\n") == graph([("x[2]", "x[3]")])


@pytest.mark.parametrize(
    "text",
    [
        "a% -> %b\n",
        "x[1] y\n",
        "a[2] -> b\na -> c\n",
        "`a` b\n",
        "'a b\n",
        '{"a[2]": ["b"], "b[2]": []}',
        '["a[1] -> b"]',
    ],
)
def test_leftover_syntax_in_a_name_is_noted(read, text):
    read(text)
    assert re.search("looks like the syntax|as two vertices", read.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[1] "a" "b"\n', "expected an edge"),
        ('[1] "a --> b"\n[3] "b --> c"\n', r"line 2: .*starts with \[2\]"),
        ('[1] "a --> b" "b --> c\n', "expected an edge"),
        ("a,b,a-->c\n", "has no arrow"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("layout", [TETRAD + "1. {}\n2. {}\n", "{}\n{}\n", '"x"\n"{}"\n"{}"\n'])
@pytest.mark.parametrize("rare", ["[b --- c]:0.1;[edge]:0.1", "[b --- c]:0.1;[no edge]:0.9", "[b --- c]:0.1"])
def test_the_frequencies_of_a_bootstrap_are_weights(read, layout, rare):
    text = layout.format("a --> b [a --> b]:0.3;[a --- b]:0.4;[no edge]:0.3", f"b --- c {rare}")
    assert read(text) == graph("a-b b-c")
    assert "--threshold 0.5" in read.notes
    assert read(text, threshold=0.5) == read(text, threshold=0.7) == graph("a-b c")


PC, GES = {"nodes": list("abc"), "edges": [["a", "b"]]}, {"nodes": list("abc"), "edges": [["a", "c"]]}
SECOND_LIST = {**PC, "latent": [["b", "c"]]}


@pytest.mark.parametrize(
    ("data", "selections", "expected"),
    [
        ({"runs": {"pc": PC, "ges": GES}, "about": {"n": [200]}}, ["runs/pc"], "a-b c"),
        ({"small": {"pc": PC}, "large": {"pc": GES}}, ["large/pc"], "a-c b"),
        ({"graph": SECOND_LIST}, ["edges,latent"], "a-b b-c"),
        ({"pc": SECOND_LIST, "ges": GES, "fci": GES}, ["ges"], "a-c b"),
    ],
)
def test_each_selection_that_a_refusal_offers_leads_to_a_graph(read, data, selections, expected):
    with pytest.raises(InputError, match="--select") as caught:
        read(json.dumps(data))
    assert f"'{selections[0]}'" in str(caught.value)
    assert "about" not in str(caught.value)
    assert read(json.dumps(data), select=selections[0]) == graph(expected)


def test_a_selection_finds_a_key_at_any_depth_and_goes_on_within_it(read):
    text = json.dumps({"runs": {"pc": SECOND_LIST, "ges": GES}})
    assert read(text, select="ges") == graph("a-c b")
    with pytest.raises(InputError, match="pass --select 'runs/pc/edges,latent'"):
        read(text, select="pc")
    assert read(text, select="runs/pc/edges,latent") == graph("a-b b-c")
    with pytest.raises(InputError, match="there is no key 'fci', only 'runs/pc', 'runs/ges'"):
        read(text, select="fci")
    sheets = workbook(A=[["run", "from", "to"], [1, "a", "b"], [2, "a", "c"]], B=[["from", "to"], ["x", "y"]])
    assert read(sheets, select="A/run=2") == graph("a-c")


@pytest.mark.parametrize("select", [None, "y"])
def test_a_lag_never_becomes_a_vertex(read, select):
    with pytest.raises(InputError, match="such as a lag") as caught:
        read('{"x": [], "y": [["x", -1], ["y", -2]]}', select=select)
    assert "--select" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "options", "flag"),
    [
        (TETRAD, {"header": True}, "--header"),
        (TETRAD, {"columns": (1, 2)}, "--columns"),
        ("dag { a -> b }", {"header": False}, "--no-header"),
        ("0 1\n0 0\n", {"format": "matrix", "columns": (1, 2)}, "--columns"),
        (json.dumps(PC), {"format": "matrix"}, "--format"),
        (workbook(A=[["a", "b"]]), {"encoding": "cp1251"}, "--encoding"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("--") else "",
)
def test_a_flag_that_does_nothing_is_noted(read, content, options, flag):
    read(content, **options)
    assert read.notes.count("ignored") == read.notes.count(f"ignored {flag},") == 1


def test_a_flag_that_does_something_is_not(read):
    read("p,q\na,b\n", format="edgelist", header=True, columns=("p", "q"), encoding="utf-8")
    assert not read.notes


def with_placeholders(book):
    """As XlsxWriter stores a formula: with the value 0, until Excel computes it."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?/>|</f><v></v>", b"</f><v>0</v>", old.read(name)))
    return file.getvalue()


def test_a_formula_that_was_never_computed_is_not_zero(read):
    for rows in [["from", "to"], ["a", "b"], ["c", "=B2"]], [[0, "=1", 0], [0, 0, 1], [0, 0, 0]]:
        with pytest.raises(InputError, match="a formula has no stored value"):
            read(with_placeholders(workbook(A=rows)))
    assert read(with_placeholders(workbook(A=[["from", "to", "note"], ["a", "b", "=1"]]))) == graph("a-b")


def test_a_name_may_start_as_a_comment_does(read):
    expected = graph([("# of kids", "rent"), ("age", "rent")])
    assert read(workbook(A=[["# by PC"], ["# of kids", "rent"], ["age", "rent"]])) == expected
    assert read('"# by PC, in May",\n"# of kids",rent\nage,rent\n') == expected
    assert read(workbook(A=[["a", "b"], ["# a", "c"], ["b", "c"]])) == graph("a-b b-c")
    assert "row 2: skipped" in read.notes
