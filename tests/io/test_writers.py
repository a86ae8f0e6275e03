import json
import random

import pytest

from mecount.errors import InputError
from mecount.io.writers import WRITERS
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


@pytest.mark.parametrize("format", WRITERS)
def test_any_name_reads_back_or_is_refused(read, format):
    rng = random.Random(format)
    pieces = [
        *"ab1 \t\n\r\"'\\n,;#()[]{}<>.:é雨\x00\u2028",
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
