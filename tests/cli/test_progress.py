import io
import os

import pytest

from mecount.cli import progress
from mecount.cli.messages import note
from mecount.cli.progress import ProgressBar, status_line
from mecount.cli.streams import safe_streams
from mecount.runtime.waits import COMPILING, READING, waiting
from tests.processes import wait_until


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def fileno(self):
        return 2

    def visible(self):
        line = ""
        for part in self.getvalue().split("\r"):
            line = part + line[len(part) :]
        return line.rstrip()


@pytest.fixture
def play(monkeypatch):
    """Report (second, fraction) pairs on a made-up clock, and return the line shown after each."""

    def play(reports, stream, label="job", columns=80, status=""):
        now = 0
        monkeypatch.setattr(progress, "monotonic", lambda: now)
        monkeypatch.setattr(progress, "_REDRAW_SECONDS", 9999)
        monkeypatch.setattr(os, "get_terminal_size", lambda fd: os.terminal_size((columns, 24)))
        monkeypatch.setattr("sys.stderr", stream)
        shown = []
        with status_line() as line, ProgressBar(label) as bar:
            bar.describe(status)
            for now, fraction in reports:  # noqa: B007 - the clock reads it
                bar(fraction)
                if line:
                    line.redraw()
                shown.append(Terminal.visible(stream))
        return shown

    return play


def test_it_shows_the_time_left_and_erases_itself(play):
    terminal = Terminal()
    assert play([(0, 0), (3, 0), (30, 0.25), (45, 0.5)], terminal)[1:] == [
        "job: counting 00:03",
        "job: counting [######..................]  25%  01:30 left",
        "job: counting [############............]  50%  00:45 left",
    ]
    assert terminal.visible() == "" and terminal.getvalue().endswith("\r")


def test_a_resumed_job_is_timed_from_where_it_began(play):
    assert play([(0, 0.5), (10, 0.75)], Terminal())[-1].endswith("75%  00:10 left")


def test_no_forecast_comes_of_next_to_nothing(play):
    assert play([(0, 0), (10, 1e-300)], Terminal())[-1].endswith("  0%")


def test_a_status_stands_beside_the_bar(play):
    shown = play([(0, 0), (5, 0), (10, 0.5)], Terminal(), label="{a}", status="{2.4e89 to 2.6e89}")
    assert all(line.startswith("{a}") and line.endswith("  {2.4e89 to 2.6e89}") for line in shown[1:])


def test_a_lower_layer_names_the_wait(play):
    with waiting(COMPILING):
        assert play([(0, 0), (2, 0)], Terminal())[-1] == "job: compiling (once) 00:02"


def test_short_jobs_and_pipes_see_nothing(play):
    terminal, pipe = Terminal(), io.StringIO()
    play([(0, 0), (0.9, 1)], terminal)
    play([(0, 0), (60, 0.5)], pipe)
    assert terminal.getvalue() == pipe.getvalue() == ""


@pytest.mark.parametrize("columns", [10, 30, 80])
def test_the_line_never_wraps(play, columns):
    line = play([(0, 0), (5, 0.5)], Terminal(), label="a long\nname " * 3, columns=columns)[-1]
    assert len(line) < columns and "\n" not in line and line.endswith("05 left")


def test_a_wait_shows_without_any_report_and_makes_way_for_output(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr("sys.stderr", terminal)
    monkeypatch.setattr("sys.stdout", terminal)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0.05)
    with status_line(), safe_streams():
        for write in note, print:
            with waiting(READING):
                wait_until(lambda: terminal.getvalue().rpartition("\r")[2].startswith("reading 00:"))
            write("one")
    lines = terminal.getvalue().split("\n")
    assert [Terminal(line).visible() for line in lines] == ["mecount: note: one", "one", ""]
