"""The three commands, end to end on very small inputs."""

import re
from dataclasses import replace
from functools import cache, partial

import pandas as pd
import pytest

import mecount
from experiments import __main__ as experiments
from experiments import verify
from experiments.benchmark import __main__ as benchmark
from experiments.harness import command, report, solvers
from experiments.harness.counters import MODEL_COUNTS
from experiments.harness.settings import STANDARD
from experiments.studies import census
from oracles import narrow_cnf
from oracles.reference import families
from tests.experiments.runs import TIMED_OUT, done

ASIA = str(families.NETWORKS / "asia.edges")
warm_up_once = cache(solvers.warm_up)


@pytest.fixture(autouse=True)
def _warm_up_once(monkeypatch):
    monkeypatch.setattr(solvers, "warm_up", warm_up_once)


@pytest.fixture
def wrong_oracle(monkeypatch):
    monkeypatch.setitem(solvers.ORACLES, "ortools", lambda G: 0)


def status_of(module, *words):
    return command.exit_status(partial(module.main, list(map(str, words))))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.slow
def test_verify_prints_a_line_for_each_solver(capsys):
    assert status_of(verify, ASIA) == 0
    *lines, last = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines] == [*mecount.METHODS, "pysat", "ortools", *MODEL_COUNTS]
    assert {line.split()[-1] for line in lines} == {"71"}
    assert last.startswith("Agreed")


@pytest.mark.slow
def test_verify_fails_on_a_disagreement(wrong_oracle, capsys):
    assert status_of(verify, ASIA) == 1
    assert "pysat 71, ortools 0" in capsys.readouterr().out


def test_verify_exports_dimacs(tmp_path):
    assert status_of(verify, ASIA, "--dimacs", tmp_path / "asia.cnf") == 0
    assert "c 1 means 'asia' -> 'tub'" in (tmp_path / "asia.cnf").read_text()


def test_verify_does_not_take_auto_for_a_second_opinion():
    assert verify.conclusion("G", {"auto": done(), "euler": done(), "pysat": TIMED_OUT})[1] == 3
    line, status = verify.conclusion("G", {"euler": done(), "shadow": done(), "pysat": TIMED_OUT})
    assert (line, status) == ("Agreed: euler, shadow. No solver outside mecount finished.", 0)


def test_verify_does_not_take_two_counters_of_one_formula_for_two_opinions():
    assert verify.conclusion("G", {"ganak": done(), "d4": done()})[1] == 3
    assert verify.conclusion("G", {"ganak": done(), "d4-narrow": done()})[1] == 0


def test_verify_exports_the_narrow_formula_on_request_or_past_the_limit_on_cycles(tmp_path, monkeypatch):
    out, narrow = tmp_path / "asia.cnf", narrow_cnf.to_dimacs(mecount.read_graph(ASIA))
    assert status_of(verify, ASIA, "--dimacs", out, "--formula", "narrow") == 0
    assert out.read_text() == narrow
    out.unlink()
    monkeypatch.setitem(verify._EXPORTS, "cycles", partial(verify._EXPORTS["cycles"], max_cycles=0))
    assert status_of(verify, ASIA, "--dimacs", out, "--formula", "cycles") == 2
    assert status_of(verify, ASIA, "--dimacs", out) == 0
    assert out.read_text() == narrow


def test_bad_input_gets_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    for module, *words in [
        (verify, tmp_path / "missing.edges"),
        (verify, ASIA, "--dimacs", tmp_path / "missing" / "asia.cnf"),
        (experiments, "--output", tmp_path / "file"),
        (benchmark, "--only", "no-such-case"),
    ]:
        assert status_of(module, *words) == 2
        assert re.fullmatch(r"error: .+\n", capsys.readouterr().err)


@pytest.mark.slow
def test_experiments_write_a_linked_report_and_leave_other_results_alone(tmp_path):
    others = {"census-10.json": b"long", "frontier.md": b"longer", "benchmark.md": b"fast"}
    for name, content in others.items():
        (tmp_path / name).write_bytes(content)
    assert status_of(experiments, "--smoke", "--output", tmp_path) == 0
    files = contents(tmp_path)
    assert others.items() <= files.items()
    assert set(re.findall(r"\]\(([^#].*?)\)", files["report.md"].decode())) == files.keys() - {
        "report.md",
        experiments.KEPT,
    }
    assert list(pd.read_csv(tmp_path / "agreement.csv").verdict) == ["agreed"] * 6
    assert files["report.md"].startswith(b"# Experiments\n\n**The FPT counter (`shadow`) agrees")
    assert files[census.B_FILE] == (report.RESULTS / census.B_FILE).read_bytes()
    networks = pd.read_csv(tmp_path / "networks.csv", dtype=str)
    assert (list(networks.mecs), list(networks.dags)) == (["12", "12"], ["16", "16"])


@pytest.mark.slow
def test_a_disagreement_fails_the_experiments(tmp_path, wrong_oracle, monkeypatch):
    monkeypatch.setattr(experiments, "EXPERIMENTS", {"agreement": experiments.EXPERIMENTS["agreement"]})
    assert status_of(experiments, "--smoke", "--output", tmp_path) == 1
    assert (tmp_path / "report.md").read_text().startswith("# Experiments\n\n**This run failed.**")


def test_a_crash_spares_the_other_experiments_and_one_can_be_run_again_alone(tmp_path, monkeypatch):
    def study(text):
        return lambda settings: report.Section(text, [text], {text: "fine"}, {f"{text}.csv": b"1"})

    monkeypatch.setattr(experiments, "EXPERIMENTS", {"first": lambda settings: 1 / 0, "second": study("two")})
    assert status_of(experiments, "--smoke", "--output", tmp_path) == 1
    assert "first crashed (ZeroDivisionError" in (tmp_path / "report.md").read_text()
    monkeypatch.setattr(experiments, "EXPERIMENTS", {"first": study("one"), "second": None})
    assert status_of(experiments, "--smoke", "--only", "first", "--output", tmp_path) == 0
    assert re.findall(r"## (\w+)", (tmp_path / "report.md").read_text()) == ["one", "two", "Setting"]
    assert (tmp_path / "two.csv").exists()
    # A report of another form is not mixed with this one.
    assert status_of(experiments, "--only", "first", "--output", tmp_path) == 2


def test_a_census_that_misses_the_published_total_or_the_enumeration_is_a_fault(monkeypatch):
    right = mecount.run_census(3)
    same_total = replace(right, mecs_by_edges=right.mecs_by_edges[::-1])
    monkeypatch.setattr(census, "_enumerate_up_to", lambda most: {3: (same_total, 1.0)})
    monkeypatch.setitem(census.A007984, 2, 3)
    assert census.run(STANDARD).faults == [
        "census: n = 2 disagrees with the published value",
        "census: at n = 3 the recurrence disagrees with the enumeration",
    ]


@pytest.mark.slow
def test_an_interrupted_run_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    def interrupt(settings):
        raise KeyboardInterrupt

    earlier = {"report.md": b"old", "agreement.csv": b"old"}
    for name, content in earlier.items():
        (tmp_path / name).write_bytes(content)
    monkeypatch.setitem(experiments.EXPERIMENTS, "teeth", interrupt)
    assert status_of(experiments, "--smoke", "--output", tmp_path) == 130
    assert contents(tmp_path) == earlier


@pytest.mark.slow
def test_benchmark_writes_its_own_files_only(tmp_path):
    (tmp_path / "report.md").write_bytes(b"old")
    assert status_of(benchmark, "--only", "cancer", "--patience", 100, "--output", tmp_path) == 0
    files = contents(tmp_path)
    assert files.keys() == {"report.md", "benchmark.md", "benchmark.csv", "benchmark-targets.csv"}
    assert files["report.md"] == b"old"
    table = pd.read_csv(tmp_path / "benchmark.csv", dtype=str)
    assert set(table.solver) == {"mecount", *solvers.OTHERS}
    assert set(table.mecs.dropna()) == {"12"} and table.mecs.count() >= 4


@pytest.mark.slow
def test_a_disagreement_fails_the_benchmark(tmp_path, wrong_oracle):
    assert status_of(benchmark, "--only", "cancer", "--patience", 100, "--output", tmp_path) == 1


def test_a_partial_run_does_not_default_to_the_real_results(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert command.output_folder(None, partial=True).parent == tmp_path
