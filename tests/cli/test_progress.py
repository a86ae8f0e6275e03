import io
import os

import pytest

from mecount.cli import progress
from mecount.cli.progress import ProgressBar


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

    def play(reports, stream, label="job", columns=80):
        now = 0
        monkeypatch.setattr(progress, "monotonic", lambda: now)
        monkeypatch.setattr(os, "get_terminal_size", lambda fd: os.terminal_size((columns, 24)))
        monkeypatch.setattr("sys.stderr", stream)
        shown = []
        with ProgressBar(label) as bar:
            for now, fraction in reports:  # noqa: B007 - the clock reads it
                bar(fraction)
                shown.append(Terminal.visible(stream))
        return shown

    return play


def test_it_shows_the_time_left_and_erases_itself(play):
    terminal = Terminal()
    assert play([(0, 0), (30, 0.25), (45, 0.5)], terminal)[1:] == [
        "job [######..................]  25%  1m 30s left",
        "job [############............]  50%  45s left",
    ]
    assert terminal.visible() == "" and terminal.getvalue().endswith("\r")


def test_a_resumed_job_is_timed_from_where_it_began(play):
    assert play([(0, 0.8), (10, 0.9)], Terminal())[-1].endswith("90%  10s left")


def test_short_jobs_and_pipes_see_nothing(play):
    terminal, pipe = Terminal(), io.StringIO()
    play([(0, 0), (0.9, 1)], terminal)
    play([(0, 0), (60, 0.5)], pipe)
    assert terminal.getvalue() == pipe.getvalue() == ""


def test_redrawing_is_throttled(play):
    shown = play([(2 + step / 1000, step / 1000) for step in range(1000)], Terminal())
    assert 2 <= len(set(shown)) <= 6


@pytest.mark.parametrize("columns", [10, 30, 80])
def test_the_line_never_wraps(play, columns):
    line = play([(0, 0), (5, 0.5)], Terminal(), label="a long\nname " * 3, columns=columns)[-1]
    assert len(line) < columns and "\n" not in line and line.endswith("5s left")
