"""`mecount size`, which alone reads the arrows in a file."""

import json
from collections import Counter

import pytest

from mecount.cli.main import main
from oracles.reference import families
from tests import enumeration


@pytest.fixture
def save(tmp_path):
    def write(text, name="graph.txt"):
        (tmp_path / name).write_text(text)
        return str(tmp_path / name)

    return write


@pytest.mark.parametrize(
    ("text", "size"),
    [("a b\nb c\n", 3), ("a b\nc b\n", 1), ("a -> b\nb <- c\n", 1), ("a -- b\nb -- c\na -- c\n", 6)],
)
def test_one_graph_prints_the_number_alone(save, capsys, text, size):
    assert main(["size", save(text)]) == 0
    assert capsys.readouterr().out == f"{size}\n"


@pytest.mark.parametrize("to", ["jsonl", "tetrad", "dot"])
def test_the_sizes_of_listed_classes(save, capsys, to):
    main(["list", str(families.NETWORKS / "asia.edges"), "--to", to])
    assert main(["size", save(capsys.readouterr().out), "--json"]) == 0
    sizes = Counter(int(json.loads(line)["size"]) for line in capsys.readouterr().out.splitlines())
    assert sizes == Counter(map(len, enumeration.classes(families.network("asia")).values()))


def test_a_graph_without_a_class_is_reported_and_the_others_are_answered(save, capsys):
    bad, good = save("a -> b\nb -- c\n", "bad.txt"), save("a -> b\n", "good.txt")
    assert main(["size", bad, "missing.txt", good]) == 2
    out, err = capsys.readouterr()
    assert out == f"{good}\t2\n"
    assert f"{bad}: " in err and "'a' -> 'b' -- 'c'" in err and "missing.txt" in err


def test_a_bidirected_edge_is_refused(save, capsys):
    assert main(["size", save("a <-> b\n")]) == 2
    assert "<->" in capsys.readouterr().err
