import doctest
import json

import pytest

from mecount.cli.main import main
from tests.processes import A368569, ROOT, stored_shards


def test_the_table(capsys):
    assert main(["census", "3"]) == 0
    assert capsys.readouterr() == (
        "edges\tskeletons\tmecs\tdags\n0\t1\t1\t1\n1\t1\t3\t6\n2\t1\t6\t12\n3\t1\t1\t6\ntotal\t4\t11\t25\n",
        "",
    )


def test_json_has_counts_as_decimal_strings(capsys, tmp_path):
    checkpoint = tmp_path / "checkpoint"
    assert main(["census", "6", "--json", "--jobs=1", "--shards=3", f"--checkpoint={checkpoint}"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [report[key] for key in ("vertices", "skeletons", "mecs", "dags")] == [
        6,
        "156",
        "1067825",
        "3781503",
    ]
    assert report["mecs_by_edges"] == list(map(str, A368569[6]))
    assert len(report["skeletons_by_edges"]) == len(report["dags_by_edges"]) == 16
    assert stored_shards(checkpoint) == 3


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["0"], 2, "expected a positive integer, got '0'"),
        (["3", "--jobs", "many"], 2, "expected a positive integer, got 'many'"),
        (["3", "--jobs", "2", "--scheduler", "unused://"], 2, "not allowed with"),
        (["3", "--checkpoint", "."], 2, "not a regular file"),
        (["13"], 3, "up to 12 vertices"),
    ],
)
def test_refusals(capsys, arguments, status, message):
    try:
        found = main(["census", *arguments])
    except SystemExit as stop:
        found = stop.code
    output, errors = capsys.readouterr()
    assert (found, output) == (status, "")
    assert message in errors


def test_the_manual_shows_what_happens(capsys):
    manual = ROOT / "docs" / "census.md"
    assert main(["census", "4"]) == 0
    assert f"$ mecount census 4\n{capsys.readouterr().out}```" in manual.read_text()
    examples = doctest.testfile(str(manual), module_relative=False, verbose=False)
    assert examples.attempted and not examples.failed
