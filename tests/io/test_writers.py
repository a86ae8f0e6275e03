import json
import random
import shutil
import subprocess

import numpy as np
import pytest

from mecount.errors import InputError
from mecount.graphs.essential import BACKWARD, FORWARD, UNDIRECTED
from mecount.graphs.skeleton import Skeleton
from mecount.io.writers import WRITERS, write_classes
from tests.io.support import graph

CLASS = ["a", "b", "c", 4], [("a", "b")], [("b", "c")]


def test_texts():
    assert json.loads(WRITERS["jsonl"](*CLASS)) == {
        "vertices": ["a", "b", "c", "4"],
        "directed": [["a", "b"]],
        "undirected": [["b", "c"]],
    }
    assert WRITERS["tetrad"](*CLASS) == "Graph Nodes:\na;b;c;4\n\nGraph Edges:\n1. a --> b\n2. b --- c\n\n"
    assert WRITERS["dot"](*CLASS) == (
        'digraph {\n  "a";\n  "b";\n  "c";\n  "4";\n  "a" -> "b";\n  "b" -> "c" [dir=none];\n}\n'
    )


@pytest.mark.parametrize("format", WRITERS)
def test_several_classes_read_back(read, format):
    write = WRITERS[format]
    text = write(*CLASS) + write([], [], []) + write(["x"], iter([]), iter([]))
    assert read.all(text) == [graph("a-b b-c 4"), graph(""), graph("x")]


@pytest.mark.slow
@pytest.mark.parametrize("format", WRITERS)
def test_any_name_reads_back_or_is_refused(read, format):
    rng = random.Random(format)
    pieces = [
        *"ab1 \t\n\r\"'\\n,;#()[]{}<>.:é雨\x00\u2028",
        *"%&",
        "&lt;",
        "-->",
        "o-o",
        "node",
        "//",
        "Graph Nodes:",
        "```",
    ]
    written = 0
    for _ in range(400):
        a, b, c = names = ["".join(rng.choices(pieces, k=rng.randint(1, 2))) for _ in range(3)]
        if len(set(names)) < 3:
            continue
        try:
            text = WRITERS[format](names, [(a, b)], [(c, b)])
        except InputError as error:
            assert format != "jsonl" and "cannot hold the name" in str(error)
        else:
            assert read(text) == graph([(a, b), (c, b)]), text
            written += 1
    assert written > 20


@pytest.mark.parametrize("format", WRITERS)
def test_vertices_that_would_merge_are_refused(format):
    with pytest.raises(InputError, match="would both be written as '1'"):
        WRITERS[format]([1, "1"], [], [])


@pytest.mark.parametrize("format", WRITERS)
def test_a_batch_is_written_like_its_classes(format):
    skeleton, write = Skeleton.from_edges("abc", ["ab", "bc"]), WRITERS[format]
    marks = np.array([[UNDIRECTED, UNDIRECTED], [FORWARD, BACKWARD], [UNDIRECTED, FORWARD]], np.uint8)
    texts = write("abc", [], ["ab", "bc"]), write("abc", ["ab", "cb"], []), write("abc", ["bc"], ["ab"])
    assert list(write_classes(skeleton, [marks, marks[1:2]], format)) == ["".join(texts), texts[1]]


def test_dot_labels_the_names_that_graphviz_would_change(read):
    names = ["%fat", "a&amp;b", "R&D", "5%"]
    text = WRITERS["dot"](names, [names[:2]], [names[2:]])
    assert text.splitlines()[1:5] == [
        '  "%fat" [label="%fat"];',
        '  "a&amp;b" [label="a&amp;amp;b"];',
        '  "R&D";',
        '  "5%";',
    ]
    assert read(text) == graph([names[:2], names[2:]])


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz_draws_every_name_as_it_is():
    pieces = [
        *'a7%&;#\\"<>{|}é雨',
        "\\N",
        "\\G",
        "\\n",
        "\\l",
        "&amp;",
        "&#65;",
        "&#x41;",
        "&eacute;",
        "node",
    ]
    names = sorted({a + b for a in ["", *pieces] for b in pieces})
    pairs = list(zip(names[::2], names[1::2], strict=False))
    text = WRITERS["dot"](names, pairs, [])
    output = subprocess.run(["dot", "-Tjson"], input=text.encode(), capture_output=True, check=True).stdout
    drawing = json.loads(output)
    drawn = ["".join(step.get("text", "") for step in each["_ldraw_"]) for each in drawing["objects"]]
    assert drawn == names
    assert {(drawn[edge["tail"]], drawn[edge["head"]]) for edge in drawing["edges"]} == set(pairs)
