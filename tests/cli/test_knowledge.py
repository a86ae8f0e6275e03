"""Knowledge on the command line."""

import io

import pytest

from oracles.reference import families
from tests import enumeration
from tests.cli.support import ASIA

FLAGS = {
    "--require": ("smoke->lung", "tub->asia"),
    "--forbid": ("lung->smoke", "asia->tub"),
    "--whitelist": ("from,to\nsmoke,lung\n", "tub asia\n"),
    "--blacklist": ("from,to\nlung,smoke\n", "asia -> tub\n"),
    "--knowledge": ("addtemporal\n1 smoke\n2 lung\n", "requiredirect\ntub asia\n"),
}


@pytest.fixture
def flag(save):
    def words(name, text):
        return name, save(text, f"{name[2:]}{len(text)}.txt") if "\n" in text else text

    return words


@pytest.mark.slow
@pytest.mark.parametrize("first", FLAGS)
def test_all_sources_add_up(run, flag, first):
    expected = enumeration.count_classes(families.network("asia"), [("smoke", "lung"), ("tub", "asia")])
    for second in FLAGS:
        words = *flag(first, FLAGS[first][0]), *flag(second, FLAGS[second][1])
        assert run("count", ASIA, *words) == (0, f"{expected}\n", "")


@pytest.mark.parametrize("name", FLAGS)
def test_a_conflict_names_its_sources(run, flag, name):
    words = flag(name, FLAGS[name][0])
    status, out, err = run("count", ASIA, *words, "--require", "lung->smoke")
    assert (status, out, err.count("\n")) == (0, "0\n", 1) and err.startswith("mecount: note: ")
    assert "'lung' -> 'smoke' is required (--require)" in err
    assert f"({name})" in err or f"({words[1]}, " in err


@pytest.mark.parametrize(
    ("command", "status"),
    [("count --approximate", 0), ("plan", 0), ("list", 0), ("edges", 0), ("spectrum", 0), ("sample", 2)],
)
def test_every_command_notes_a_conflict_once(run, command, status):
    found, _, err = run(*command.split(), ASIA, "--require", "smoke->lung", "--forbid", "smoke->lung")
    assert found == status and err.count("'smoke' -> 'lung' is forbidden (--forbid)") == 1


def test_two_whitelists_that_disagree_are_in_conflict(run, save):
    one, other = save("smoke lung\n", "one.txt"), save("lung smoke\n", "other.txt")
    _, out, err = run("count", ASIA, "--whitelist", one, "--whitelist", other)
    assert out == "0\n" and f"({one}, line 1)" in err and f"({other}, line 1)" in err


def test_a_list_on_standard_input_serves_every_graph_and_is_noted_once(run, save, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(",a,b\na,0,1\nb,0,0\n"))
    path, triangle = save("a b\nb c\n", "path.edges"), save("a b\nb c\na c\n", "triangle.edges")
    _, out, err = run("count", "--dags", path, triangle, "--whitelist", "-")
    assert out == f"{path}\t2\n{triangle}\t3\n" and err.count("\n") == 1
    assert "only once" in run("count", path, "--whitelist", "-", "--blacklist", "-")[2]


def test_the_flags_for_reading_apply_to_the_graph_alone(run, save):
    graph = save("w,x,y\n0.9,a,b\n0.8,b,c\n0.1,a,c\n", "graph.csv")
    words = "--columns", "x,y,w", "--threshold", 0.5, "--whitelist", save("b,a\n", "white.csv")
    assert run("count", graph, *words) == (0, "1\n", "")
