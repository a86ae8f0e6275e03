"""`--approximate` on each command."""

import json
import re
import signal
import subprocess
from decimal import Decimal

import networkx as nx
import pytest

from mecount.approximation.estimator import CountEstimator
from mecount.cli import approximate
from mecount.cli.main import main
from tests import enumeration
from tests.processes import MECOUNT

ESTIMATE = ["--approximate", "--no-exact", "--seed", "1", "--seconds", "600"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graphs = {
        "petersen": nx.petersen_graph(),
        "star": nx.star_graph(3),
        "dense": nx.gnp_random_graph(60, 0.5, 1),
    }
    for name, G in graphs.items():
        (tmp_path / name).write_text("".join(f"v{u} v{v}\n" for u, v in G.edges))

    def run(*arguments):
        return main(arguments), *capsys.readouterr()

    return run


def test_an_estimate_is_worded_as_one(run):
    status, out, err = run("count", "petersen", *ESTIMATE)
    value, low, high = map(
        Decimal, re.fullmatch(r"about (\S+) \(95% interval (\S+) to (\S+)\)\n", out).groups()
    )
    assert (status, err) == (0, "") and low < value < high and abs(value - 5275) < high - low
    assert len(value.as_tuple().digits) <= 3


def test_json_never_has_the_key_of_a_count(run):
    for flags in [], ["--dags"]:
        _, out, _ = run("count", "petersen", "star", "--json", *flags, *ESTIMATE)
        rows = list(map(json.loads, out.splitlines()))
        assert [(row["name"], row["exact"], row["converged"], row["seed"]) for row in rows] == [
            ("petersen", False, True, 1),
            ("star", False, True, 1),
        ]
        assert not {"mecs", "dags"} & rows[0].keys()
        assert Decimal(rows[1]["low"]) <= (8 if flags else 5) <= Decimal(rows[1]["high"])


@pytest.mark.slow
def test_a_cheap_count_is_exact(run):
    expected = enumeration.count_classes(nx.petersen_graph(), [(0, 1)])
    assert run("count", "petersen", "--approximate", "--require", "v0->v1") == (0, f"{expected}\n", "")
    row = json.loads(run("count", "petersen", "--approximate", "--json")[1])
    assert (row["estimate"], row["low"], row["high"], row["exact"]) == ("5275", "5275", "5275", True)


def test_jobs_do_not_change_the_answer(run):
    assert run("count", "petersen", "--jobs", "3", *ESTIMATE) == run(
        "count", "petersen", "--jobs", "1", *ESTIMATE
    )


@pytest.mark.parametrize("command", [["count"], ["edges"], ["sample"], ["spectrum", "--by", "immoralities"]])
def test_a_refusal_names_the_flag(run, command):
    status, out, err = run(*command, "dense")
    assert (status, out) == (3, "") and "--approximate" in err


@pytest.mark.parametrize("command", ["count", "edges", "spectrum", "sample"])
def test_what_cannot_be_trusted_gets_a_note(run, command):
    status, out, err = run(command, "dense", "--approximate", "--seconds", "1e-9")
    assert status == 0 and out and re.search("not converged|have not mixed", err)
    assert ("not converged" in out) == (command == "count")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--error", "0.1"], "--error is for estimates"),
        (["--seed", "0"], "--seed is for estimates"),
        (["--seconds", "0"], "--seconds is for estimates"),
        (["--approximate", "--error", "5"], "such as 0.05"),
        (["--approximate", "--error", "0"], "the error is"),
        (["--approximate", "--seconds", "nan"], "the time limit is"),
        (["--approximate", "--method", "brute"], "--method is for exact counts"),
    ],
)
def test_flags_that_make_no_sense(run, flags, cause):
    status, out, err = run("count", "star", "star", *flags)
    assert (status, out) == (2, "") and cause in err and err.count("\n") == 1


@pytest.mark.slow
def test_shares_carry_their_errors(run):
    rows = list(
        map(json.loads, run("edges", "star", "--json", *ESTIMATE, "--plot", "edges.png")[1].splitlines())
    )
    # Of the star's five classes, each leaf is a child in one, a parent in three, and undirected in one.
    for row in rows:
        shares = [row["forward"], row["backward"], row["undirected"]]
        assert shares == pytest.approx([0.2, 0.6, 0.2], abs=2 * row["error"]) and row["error"] <= 0.01
    lines = run("spectrum", "star", "--csv", *ESTIMATE)[1].splitlines()
    assert len(rows) == 3 and lines[0] == "by,value,share,error"
    assert [line.split(",")[1] for line in lines[1:]] == ["0", "1", "3", "1", "4"]


def test_the_bar_shows_the_interval_as_it_narrows(run, monkeypatch):
    shown = []
    monkeypatch.setattr(approximate.ProgressBar, "describe", lambda _, text: shown.append(text.split(" to ")))
    out = run("count", "petersen", *ESTIMATE)[1]
    widths = [Decimal(high) - Decimal(low) for low, high in shown]
    assert widths[-1] < widths[0] and " to ".join(shown[-1]) in out


def test_an_interrupt_before_any_run_prints_the_bounds(run, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(CountEstimator, "run", interrupt)
    status, out, err = run("count", "petersen", "--approximate")
    assert status == 130 and "not converged" in out and "only bounds" in err


@pytest.mark.slow
def test_ctrl_c_prints_what_is_known(run, launch):
    program = (
        "import signal, sys; from mecount.cli import approximate, main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "approximate.ProgressBar.describe = lambda *_: print('running', file=sys.stderr, flush=True)\n"
        "sys.exit(main.main())"
    )
    command = [MECOUNT[0], "-c", program, "count", "petersen", *ESTIMATE, "--error", "1e-6"]
    process = launch(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    assert [process.stderr.readline() for _ in range(10)] == ["running\n"] * 10
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=300)
    assert process.returncode == 130 and out.startswith("about ") and "Traceback" not in err
