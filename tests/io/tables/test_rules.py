"""One judge decides between a matrix and an edge list, for files and for objects."""

import random
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecount import InputError, as_graph, read_graph
from mecount.io.tables.rules import RULES
from tests.io.support import QUICK, graph, shape

OTHER_READING = ("if it is a matrix, pass", "if it is an edge list, pass")


def outcome(function, source, **options):
    """The graph up to the names of its vertices, or None for a refusal, and whether a doubt was noted."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            G = function(source, **options)
        except InputError:
            return None, False
    is_noted = any(doubt in str(each.message) for each in caught for doubt in OTHER_READING)
    return shape(nx.convert_node_labels_to_integers(G)), is_noted


@pytest.mark.slow
@settings(QUICK, max_examples=4 * QUICK.max_examples)
@given(rng=st.integers(0, 2**32).map(random.Random))
def test_a_table_gives_the_same_graph_as_a_file_and_as_an_object_or_a_note(read, rng):
    for _ in range(8):
        width = rng.choice([2, 3, 3, 4])
        entries = rng.choice([[0, 1], [0, 1, 2, 3], [0, 0, 1, 2, 5], [-1, 0, 1], [0, 0, 0.5, 2]])
        rows = [rng.choices(entries, k=width) for _ in range(width + rng.choice([0, 0, 0, 1, 2]))]
        header = rng.choice([None, None, ["from", "to", "weight", "lag"][:width]])
        text = "".join(",".join(map(str, row)) + "\n" for row in ([header] if header else []) + rows)
        as_file, file_is_noted = outcome(read_graph, read.write(text))
        for obj in [pd.DataFrame(rows, columns=header), *([] if header else [rows, np.array(rows)])]:
            as_object, object_is_noted = outcome(as_graph, obj)
            assert as_file == as_object or file_is_noted or object_is_noted or None in (as_file, as_object), (
                text
            )


def test_where_both_readings_are_plausible_a_note_names_the_other(read):
    rows = [[2, 2, 3], [1, 3, 2], [3, 0, 3]]
    text = "2,2,3\n1,3,2\n3,0,3\n"
    assert read(text) == graph("1-3 3-0 2")
    assert "if it is a matrix, pass --format matrix" in read.notes
    assert read(text, format="matrix") == graph("1-2 1-3 2-3")
    assert outcome(as_graph, np.array(rows)) == (shape(nx.complete_graph(3)), True)
    assert outcome(as_graph, np.array(rows), format="edgelist") == (
        outcome(read_graph, read.write(text))[0],
        False,
    )


@pytest.mark.parametrize(
    "text", ["0 1 0\n0 0 1\n0 0 0\n", "1 2 5\n2 3 1\n1 4 2\n", "a,b,c\n0,2,0\n0,0,3\n0,0,0\n"]
)
def test_a_plain_small_table_needs_no_note(read, text):
    read(text)
    assert not read.notes


def test_a_doubtful_header_is_noted(read):
    assert read("2,3\n1,0\n1,1\n") == graph("2-3")
    assert "if it is an edge list, pass --format edgelist" in read.notes
    assert read('[["node1", "node2"], ["a", "b"]]') == graph("node1-node2 a-b")
    assert "if it is a header, pass --header" in read.notes


def test_sizes_above_signs_belong_to_a_matrix(read):
    assert read("3 3\n0 1 1\n1 0 0\n1 0 0\n") == graph("1-2 1-3")


@pytest.mark.parametrize("above", ["812.25", "-3 0.5", "BIC: -812", "score,,,"])
@pytest.mark.parametrize("header", ["", "1,2,3,4\n"])
def test_a_score_above_a_matrix_is_a_title(read, above, header):
    assert read(f"{above}\n{header}0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n") == graph("1-2 2-3 4")
    assert "line 1: skipped the text above" in read.notes


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0\nTotal,0,1,2\n", 5),
        ("0,1,1,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n0,1,2,1\n", 5),
        (",a,b,c\n,kg,m,s\na,0,1,1\nb,0,0,1\nc,0,0,0\n", 2),
        (",a,b,All\na,0,2,2\nb,1,0,1\nAll,1,2,3\n", 4),
        ("from,to,weight\na,b,1\nb,c,2\nTotal,,3\n", 4),
        ("from,to,weight\n,,kg\na,b,1\n", 2),
    ],
)
def test_a_row_of_totals_or_units_is_named_as_such(read, text, line):
    with pytest.raises(InputError, match=f"line {line}: .*totals") as caught:
        read(text)
    assert "cut short" not in str(caught.value)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("from,to,weight\na,b,1\nb,c,2\nSum,all,3\n", "line 4: read this row as an edge; if it holds totals"),
        ("from,to,weight\nid,name,kg\na,b,1\n", "line 2: read this row as an edge; if it holds units"),
    ],
)
def test_such_a_row_is_noted_if_it_passes_for_an_edge(read, text, note):
    read(text)
    assert note in read.notes


def test_positions_count_blank_columns(read):
    text = "x,,y,z\na,,b,p\nb,,c,q\n"
    assert read(text, columns=(1, 3), header=True) == graph("a-b b-c")
    assert read(text, columns=(1, 2), header=True) == graph("a-b b-c")  # no end is in a blank column
    numbered = ",1,5,6\n,2,6,7\n,3,7,8\n"
    with pytest.raises(InputError, match="pass --columns 3,4 if so"):
        read(numbered)
    assert read(numbered, columns=(3, 4)) == graph("5-6 6-7 7-8")


def test_the_manual_lists_the_rules_in_their_order():
    page = (Path(__file__).parents[3] / "docs/formats.md").read_text(encoding="utf-8").lower()
    for number, rule in enumerate(RULES, 1):
        assert f"| {number}. {rule.__name__.replace('_', ' ')} |" in page
