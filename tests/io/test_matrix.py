import itertools
import random

import networkx as nx
import numpy as np
import pytest

from mecount.errors import InputError
from tests.io.support import graph, shape

# What stands for no edge, and the two entries of an edge.
CODINGS = [
    ("0", "1", "0"),
    ("0", "1", "1"),
    ("0", "-1", "1"),
    ("0", "2", "3"),
    ("0.0", "0.37", "-0.0"),
    ("0.000e+00", "-1.0e+00", "1.0e+00"),
    ("FALSE", "TRUE", "FALSE"),
    ("False", "True", "True"),
    ("F", "T", "F"),
]


@pytest.mark.slow
@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " "])
@pytest.mark.parametrize("layout", ["bare", "header", "rows", "both", "both without corner"])
def test_layouts_names_and_codings(read, layout, separator):
    rng = random.Random(1)
    for (zero, forward, backward), n in itertools.product(CODINGS, [4, 7]):
        names = (
            rng.choice(["1234567", "0123456", "ATSFEXL", "ABCDEFG"])[:n]
            if layout != "bare"
            else "1234567"[:n]
        )
        G = nx.relabel_nodes(nx.gnp_random_graph(n, 0.5, seed=rng), dict(enumerate(names)))
        entries = dict.fromkeys(itertools.product(names, names), zero)
        for edge in G.edges:
            a, b = rng.sample(edge, 2)
            entries[a, b], entries[b, a] = forward, backward
        rows = [[a] * (layout not in ("bare", "header")) + [entries[a, b] for b in names] for a in names]
        if layout not in ("bare", "rows"):
            rows.insert(0, ['""'] * (layout == "both") + list(names))
        text = "".join(separator.join(row) + "\n" for row in rows)
        assert read(text) == read(text, format="matrix") == shape(G), text


def test_minus_one_facing_one_is_an_edge(read):
    assert read("0 -1 0\n1 0 -1\n0 -1 0\n") == graph("1-2 2-3")
    assert not read.notes


def test_what_numpy_writes(read, tmp_path):
    np.savetxt(tmp_path / "saved", [[0, -1, 0], [1, 0, 0], [0, 0, 0]], header="learned by GES")
    assert read((tmp_path / "saved").read_text()) == graph("1-2 3")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0\n", "1"),
        ("0 1\n0 0\n", "1-2"),
        ("a,b\n0,1\n0,0\n", "a-b"),
        ("40,8,13\n0,1,0\n0,0,1\n0,0,0\n", "40-8 8-13"),
        ('"","V1","V2"\n"1",0,1\n"2",0,0\n', "V1-V2"),
        (",0,1\na,0,1\nb,0,0\n", "a-b"),
        ("X1a,b.c\n1a,0,1\nb/c,0,0\n", "1a-b/c"),
        (",a,b,c\nc,0,1,0\nb,0,0,0\na,0,0,0\n", "a b-c"),
        ("from/to,a,b\na,0,1\nb,0,0\n", "a-b"),
        ("cause,effect,z\n0,1,0\n0,0,1\n0,0,0\n", "cause-effect effect-z"),
        ("     [,1] [,2]\n[1,]    0    1\n[2,]    0    0\n", "1-2"),
        (",a,b,c\na,,1,0\nb,1,,0\nc,0,0,\n", "a-b c"),
        (",a,b,c\na,NA,1,0\nb,1,NA,0\nc,0,0,NA\n", "a-b c"),
        ("a;b;c\n0;0,5;0\n0;0;0\n0;0;0\n", "a-b c"),
        ("Adjacency matrix\n0 1 0\n0 0 1\n0 0 0\n", "1-2 2-3"),
        ("Run 4,,\n,,\n,a,b\na,0,1\nb,0,0\n", "a-b"),
    ],
)
def test_small_and_odd_matrices(read, text, expected):
    assert read(text) == graph(expected)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1 1 0\n1 1 1\n0 1 1\n", "line 1: dropped the diagonal entry of '1' (and 2 more"),
        ("0 -1 0\n1 0 1\n0 1 0\n", "bidirected edge '2' <-> '3'"),
        ("0 2 0\n1 0 -1\n0 1 0\n", "circle-marked edge '1' o-> '2'"),
        ("0 2 0\n2 0 2\n0 3 0\n", "bidirected edge '1' <-> '2'"),
    ],
)
def test_notes(read, text, note):
    assert read(text) == graph("1-2 2-3")
    assert note in read.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 0\n1 0 1\n", "line 1: .*cut short"),
        ("0 1 0\n1 0 1\n0 1", "line 3: .*cut short"),
        ("a,b,c\n0,1,0\n1,0,1\n", "line 1: .*cut short"),
        (",a,b\na,0,1\n", "line 1: .*cut short"),
        ("5,6,7,8\n0,1,0,0\n0,0,1,0\n0,0,0,1\n", "line 1: .*a row is missing"),
        ("0 1 0\n1 0 NA\n0 1 0\n", "line 2: the entry 'NA' in column '3'"),
        ("a,b,c,d\n0,,1,0\n0,0,0,0\n0,0,0,0\n0,0,0,1\n", "line 2: the entry '' in column 'b'"),
        ("a,a,b\n0,1,0\n0,0,1\n0,0,0\n", "line 1: two vertices have the name 'a'"),
        (",a,b\nx,0,1\ny,0,0\n", "line 2: the row 'x' stands where the header has 'a'"),
        ("1 .2 .3\n.2 1 .5\n.3 .5 1\n", "correlation matrix.*--format matrix"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_flags_settle_whether_numbers_are_names(read):
    text = "0 1 2 3\n1 0 1 0\n2 1 0 0\n3 0 0 0\n"
    with pytest.raises(InputError, match="--header or --no-header"):
        read(text)
    assert read(text, header=True) == graph("1-2 3")
    assert read(text, header=False) == graph("1-2 1-3 1-4 2-3")
    assert read("0 1\n2 0\n", format="matrix") == graph("1-2")
