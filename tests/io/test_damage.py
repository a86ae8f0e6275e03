"""Damaged, hostile and oversized input gives a graph or an `InputError`, and nothing else."""

import contextlib
import gzip
import io
import json
import random
import re
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from mecount import read_graph, read_graphs, read_knowledge
from mecount.cli.inputs import load_decomposition
from mecount.errors import InputError
from mecount.graphs.skeleton import Skeleton
from mecount.io import limits
from mecount.io.conversion import as_graph
from mecount.io.readers import FORMATS
from tests.io.support import FROM_1, GARDENS, NAMES, QUICK, garden, graph, sample, saved, workbook
from tests.io.test_misreadings import QUIET

SPLINTERS = [
    *(bytes([byte]) for byte in b"\n\n\t ,;:|\"'{}[]()<>*#%\\&-01\x00\xff\xe9"),
    *(
        text.encode()
        for text in ["->", "--", "/*", "NA", "-1", "1e999", "9" * 5000, "²", "null", "from,to\n"]
    ),
]
# A cut in these can leave a well-formed file, so it cannot always be seen.
OPEN_ENDED = ("edgelist", "adjlist", "tgf", "uai", "tetrad", "modelstring", "pajek", "sparse6")
OPEN_ENDED += ("r-vector", "pyagrum")


MATRIX = np.eye(4, k=1)
BINARY = {
    "npy": saved(np.save, MATRIX),
    "npy of names": saved(np.save, np.array([["a", "b"], ["b", "c"]])),
    "npz": saved(np.savez, x=MATRIX[:3], y=MATRIX),
    "sparse npz": saved(scipy.sparse.save_npz, scipy.sparse.csr_array(MATRIX)),
    "xlsx": workbook(Arcs=[["from", "to", "weight"], ["a", "b", 0.5], ["b", 7, True]]),
}
OPTIONS = [{}, {}, {}, {"columns": (2, 3)}, {"threshold": 0.5}, {"select": "1=a"}, {"directed": True}]
# Hypothesis picks the seed of a batch, since drawing each edit through it would take ten times as long.
SEEDS = st.integers(0, 2**32).map(random.Random)
BATCH = 8


def damage(rng, data):
    if data.startswith(b"PK") and rng.random() < 0.9:
        return damage_a_member(rng, data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        pieces = rng.choice([re.findall(rb"\w+|\W", data), data.splitlines(keepends=True)]) or [b""]
        i = rng.randrange(len(pieces))
        pieces[i : i + rng.choice([0, 1, 1, 2, len(pieces)])] = rng.choice(
            [[], [rng.choice(SPLINTERS)], [rng.choice(pieces)], [rng.randbytes(len(pieces[i]))]]
        )
        data = b"".join(pieces)
    return data


def damage_a_member(rng, data):
    """With a right checksum, so that the damage reaches the parsers."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        victim = rng.choice([name for name in old.namelist() if re.search("npy|sheet|work|shared", name)])
        for name in old.namelist():
            new.writestr(name, damage(rng, old.read(name)) if name == victim else old.read(name))
    return file.getvalue()


def check_graph_or_refusal(read, data, **options):
    try:
        shapes = read.all(data, **options)
    except InputError as error:
        assert re.fullmatch(r".*input(, (line|row) \d+)?: .{5,500}", str(error)), data
    else:
        assert shapes, data
        assert all(len(edge) == 2 and edge <= vertices for vertices, edges in shapes for edge in edges)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*GARDENS, *BINARY, "tables", "more tables", "containers"])
@QUICK
@given(rng=SEEDS)
def test_damaged_graphs(read, name, rng):
    for _ in range(BATCH):
        if name in GARDENS or name in BINARY:
            data = BINARY.get(name) or sample(name).encode()
        else:
            data = rng.choice(
                [text for text in QUIET.values() if (text[0] in "[{(") == (name == "containers")]
            ).encode()
        data = damage(rng, data)
        if rng.random() < 0.05:
            data = damage(rng, gzip.compress(data, mtime=0))
        format = rng.choice([None, None, None, GARDENS.get(name, [None])[0], rng.choice(list(FORMATS))])
        header = rng.choice([None, None, True, False])
        check_graph_or_refusal(read, data, format=format, header=header, **rng.choice(OPTIONS))


@pytest.mark.parametrize("format", [None, *FORMATS])
@QUICK
@given(data=st.binary() | st.lists(st.sampled_from(SPLINTERS)).map(b"".join))
def test_any_bytes(read, format, data):
    check_graph_or_refusal(read, data, format=format)


KEYS = "nodes edges directed adjacency parents graph data columns index id name source target weight a b 0"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::mecount.errors.InputWarning")
@settings(QUICK, max_examples=20 * QUICK.max_examples)
@given(rng=SEEDS)
def test_any_nesting_of_lists_and_dicts(read, rng):
    def value(depth):
        kind = rng.randrange(5 if depth else 2) if depth < 3 else rng.choice([2, 4])
        if kind < 2:
            return rng.choice(["a", "b", "c", "a -> b", "", 0, 1, 2, 0.5, True, None])
        if kind < 4:
            return [value(depth - 1) for _ in range(rng.randrange(4))]
        return {key: value(depth - 1) for key in rng.sample(KEYS.split(), rng.randrange(4))}

    data = value(rng.choice([3, 4]))
    check_graph_or_refusal(read, rng.choice([json.dumps, repr])(data), **rng.choice(OPTIONS))
    with contextlib.suppress(InputError):
        assert not nx.number_of_selfloops(as_graph(data))


@pytest.mark.filterwarnings("ignore::mecount.errors.InputWarning")
@QUICK
@given(rng=SEEDS)
def test_damaged_knowledge(read, rng):
    G = nx.complete_graph(NAMES)
    for _ in range(3 * BATCH):
        with contextlib.suppress(InputError):
            knowledge = read_knowledge(read.write(damage(rng, sample("garden.knowledge.txt").encode())))
            assert all(G.has_edge(*arc) for arc in knowledge.required_arcs(G))


@QUICK
@given(rng=SEEDS)
def test_damaged_decompositions(read, rng):
    skeleton = Skeleton.from_edges(FROM_1, garden(FROM_1)[1])
    for _ in range(3 * BATCH):
        with contextlib.suppress(InputError):
            bags = load_decomposition(read.write(damage(rng, sample("garden.td").encode())), skeleton).bags
            assert all(any({u, v} <= bag for bag in bags) for u, v in skeleton.edges)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, (format, _) in GARDENS.items() if format not in OPEN_ENDED])
def test_a_cut_at_any_point_is_recognised(read, name):
    text = sample(name).rstrip()
    for end in range(len(text)):
        with pytest.raises(InputError):
            read(text[:end], name)


def test_a_cut_in_the_compression_is_recognised(read):
    with pytest.raises(InputError, match="compressed file is cut short"):
        read(gzip.compress(sample("garden.edges").encode())[:-4])


@pytest.mark.parametrize("format", [None, *FORMATS])
@pytest.mark.parametrize("data", [b"", b" \r\n\n", b"\xef\xbb\xbf", gzip.compress(b"", mtime=0)])
def test_an_empty_file_is_recognised(read, format, data):
    with pytest.raises(InputError, match=r"is empty|holds no graph"):
        read(data, format=format)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"# only this\n", "empty"),
        (b"PK\x03\x04...", "zip archive is damaged"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Excel"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not plain text"),
        (b"<html></html>", "root <html>"),
        (b"s td 1 1 1\nb 1 1\n", "--td"),
        (b"/knowledge\naddtemporal\n", "--knowledge"),
        (b"%%MatrixMarket matrix coordinate\n3 3 1\n1 2\n", "Matrix Market"),
    ],
)
def test_other_files_are_named_for_what_they_are(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    "declaration", ['<!ENTITY e "b">', '<!ENTITY e SYSTEM "other.txt">', '<!ENTITY % p "x"><!ENTITY e "b">']
)
def test_entities_are_not_expanded(read, declaration):
    network = "<NETWORK><VARIABLE><NAME>&e;</NAME></VARIABLE></NETWORK>"
    with pytest.raises(InputError, match="entities are not expanded"):
        read(f"<!DOCTYPE BIF [{declaration}]><BIF>{network}</BIF>")


@pytest.mark.parametrize(
    "text",
    [
        "p tw 1000001 0\n",
        "p edge 5 5000001\n",
        "p tw " + "9" * 5000 + " 0\n",
        "*Vertices 99999999999\n*Edges\n",
        ":~~~~~~~~\n",
        "graph {" + "{" * 5000,
        "graph [" + "a [" * 5000,
        "[" * 5000,
        "<graphml>" + "<a>" * 5000,
        "network n " + "{" * 5000,
        "graph { subgraph s {" + " ".join(map(str, range(2300))) + "} -- subgraph s }",
    ],
    ids=lambda text: text[:20],
)
def test_limits(read, text):
    with pytest.raises(InputError, match="limit"):
        read(text)


def test_nesting_up_to_the_limit_is_read(read):
    assert read("graph " + "{" * 100 + "a -- b" + "}" * 100) == graph("a-b")


def test_the_size_limit_holds_after_decompression_and_for_each_streamed_graph(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**17)
    for data in b"a b\n" * 2**16, b"\n" * 2**18, b"A_\n" + b"?" * 2**19:
        with pytest.raises(InputError, match="which is the limit"):
            read.all(gzip.compress(data))
    assert len(read.all(gzip.compress((b"A_" + b" " * 1000 + b"\n") * 300))) == 300


def test_bad_arguments(read, tmp_path):
    path = read.write("A_\nA?\n")
    for call, message in [
        (lambda: read_graph(path), "several graphs; read them with read_graphs"),
        (lambda: read_graph(path, "excel"), "unknown format 'excel'"),
        (lambda: read_graph(path, encoding="hex"), "unknown encoding"),
        (lambda: read_graph(path, columns="ab"), "two names or positions"),
        (lambda: read_graph(tmp_path / "absent"), "absent: No such file"),
        (lambda: read_graph(tmp_path), re.escape(str(tmp_path))),
        (lambda: list(read_graphs(3)), "expected the path of a file"),
    ]:
        with pytest.raises(InputError, match=message):
            call()
