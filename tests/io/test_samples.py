"""Every format, found from content alone, however the file was saved."""

import bz2
import codecs
import gzip
import lzma
import unicodedata

import networkx as nx
import pytest

from mecount import read_graph
from mecount.errors import InputError
from mecount.io.readers import FORMATS
from tests.io.support import GARDENS, NAMES, SAMPLES, garden, graph, sample, shape

SAVINGS = {
    "plain": str.encode,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n") + " \t\n").encode(),
    "stray spaces": lambda text: (" " + text.replace("\n", "  \n ")).encode(),
}
NAMED = [name for name, (_, names) in GARDENS.items() if "rain" in names]


def test_every_text_format_has_a_sample():
    assert {format for format, _ in GARDENS.values()} == {name for name in FORMATS if not FORMATS[name].magic}


@pytest.mark.parametrize("name", GARDENS)
def test_sample_is_read_with_and_without_its_format(name):
    format, names = GARDENS[name]
    for G in read_graph(SAMPLES / name), read_graph(str(SAMPLES / name), format):
        assert type(G) is nx.Graph
        assert shape(G) == garden(names)
        assert {type(vertex) for vertex in G} == {str}


@pytest.mark.parametrize("name", GARDENS)
def test_the_way_of_saving_does_not_matter(read, name):
    for way, save in SAVINGS.items():
        assert read(save(sample(name))) == garden(GARDENS[name][1]), way
        assert not read.notes, way
    assert read(sample(name).rstrip()) == garden(GARDENS[name][1])


@pytest.mark.parametrize("name", NAMED)
@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1252", "pluviosité"), ("cp1251", "дождь"), ("cp932", "雨表")]
)
def test_code_pages(read, name, encoding, word):
    data = sample(name).replace("rain", word).encode(encoding)
    expected = garden([word if old == "rain" else old for old in GARDENS[name][1]])
    assert read(data, encoding=encoding) == expected
    if encoding == "cp1252":
        assert read(data) == expected
        assert ("--encoding" in read.notes) != name.endswith(".xdsl")  # which declares its encoding


@pytest.mark.parametrize(
    "data", ["é b\n".encode() + "é c\n".encode("cp1252"), "あい b\n".encode("cp932"), b"\xff\xfea\x00 "]
)
def test_an_encoding_that_could_change_the_graph_is_not_guessed(read, data):
    with pytest.raises(InputError, match=r"line \d: .*--encoding"):
        read(data)


def test_a_name_is_the_same_however_its_accents_are_stored(read):
    assert read("a é\n" + unicodedata.normalize("NFD", "é b\n\ufeffb c\n")) == graph("a-é é-b b-c")


def test_a_markdown_fence_is_no_vertex(read):
    assert read("```text\na b\n```\n") == graph("a-b")


def test_content_outranks_the_extension(read):
    assert read(sample("garden.dagitty.txt"), "model.dot") == garden(NAMES)
    assert read(sample("garden.tetrad.txt"), "graph.csv") == garden(NAMES)
    assert read("Co\n", "one.edges") == graph("Co")
    assert read("Co\n") == graph("0-1 0-2 3")


@pytest.mark.parametrize("first", ["graph b", "dag b", "net b", "network b", "c b", "p b", "Co b", "node b"])
def test_keywords_can_be_vertices_of_an_edge_list(read, first):
    for data in "", " {}", " {'weight': 2}":
        assert read(f"{first}{data}\nb x{data}\n") == graph([first.split(), ("b", "x")])


@pytest.mark.parametrize(
    ("write", "relabel"),
    [
        (nx.write_edgelist, False),
        (nx.write_weighted_edgelist, False),
        (nx.write_gml, True),
        (nx.write_graphml, True),
        (nx.write_pajek, True),
        (nx.write_graph6, False),
        (nx.write_sparse6, False),
    ],
)
@pytest.mark.filterwarnings("ignore:.*every pair of vertices is listed")
def test_what_networkx_writes(tmp_path, write, relabel):
    for seed, n in enumerate([2, 4, 8, 16, 17, 62, 63, 64, 130]):
        G = nx.compose(nx.gnm_random_graph(n, 2 * n, seed=seed), nx.path_graph(n))
        nx.set_edge_attributes(G, 1.5, "weight")
        if relabel:
            G = nx.relabel_nodes(G, lambda v: f"é & <{v}>")
        write(G, tmp_path / "graph")
        assert shape(read_graph(tmp_path / "graph")) == shape(nx.relabel_nodes(G, str))
