"""The stored model counts of the networks."""

import re
from functools import partial

import pytest

import mecount
from experiments import model_counts
from experiments.harness import attempts, command, counters, report
from oracles.reference import families


def run(folder, *words):
    return command.exit_status(partial(model_counts.main, [*map(str, words), "--output", str(folder)]))


def spin(formula):
    while True:
        pass


@pytest.mark.slow
def test_a_run_records_its_limit_and_a_later_one_tries_only_what_could_end_otherwise(tmp_path, monkeypatch):
    def stored():
        return [
            (each.network, each.limit_seconds, each.status, each.mecs) for each in attempts.load(tmp_path)
        ]

    with monkeypatch.context() as patch:
        patch.setitem(counters.MODEL_COUNTS, "ganak", counters.ModelCount(spin, "cycles"))
        assert run(tmp_path, "asia", "--seconds", 0.2, "--solvers", "ganak") == 0
    assert run(tmp_path, "asia", "--seconds", 0.2, "--solvers", "ganak") == 0
    assert stored() == [("asia", 0.2, "timed out", None)]
    assert run(tmp_path, "asia", "--seconds", 60, "--solvers", "ganak") == 0
    assert run(tmp_path, "asia", "cancer") == 0
    assert stored() == [("asia", 60, "done", "71"), ("cancer", 1800, "done", "12")]


def test_a_count_unlike_that_of_mecount_fails_the_command(tmp_path, monkeypatch):
    monkeypatch.setitem(counters.MODEL_COUNTS, "ganak", counters.ModelCount(lambda formula: 70, "cycles"))
    assert run(tmp_path, "asia", "--solvers", "ganak") == 1


def test_bad_input_gets_one_line_and_a_damaged_file_stays(tmp_path, capsys):
    (tmp_path / attempts.FILE).write_text("[{")
    for network in "asai", "asia":
        assert run(tmp_path, network) == 2
        assert re.fullmatch(r"error: .+\n", capsys.readouterr().err)
    assert (tmp_path / attempts.FILE).read_text() == "[{"


@pytest.mark.slow
def test_mecount_gives_every_stored_model_count():
    counted = [attempt for attempt in attempts.load(report.RESULTS) if attempt.mecs]
    assert len(counted) >= 10
    for attempt in counted:
        assert mecount.count_mecs(families.network(attempt.network)) == int(attempt.mecs), attempt.network
