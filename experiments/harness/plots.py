"""The plots of the report, as PNG bytes."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from experiments.harness.limits import Run, Status
from experiments.harness.solvers import Answer

Curves = Mapping[str, Mapping[int, Run[Answer]]]

# Colours from the palette of Okabe and Ito, and a marker each for print in grey.
_STYLES = {
    "mecount": ("#0072B2", "o"),
    "euler": ("#0072B2", "o"),
    "shadow": ("#D55E00", "s"),
    "subset": ("#009E73", "D"),
    "ganak": ("#E69F00", "^"),
    "ganak-narrow": ("#56B4E9", ">"),
    "d4-narrow": ("#000000", "<"),
    "model count": ("#E69F00", "^"),
    "pysat": ("#CC79A7", "v"),
    "ortools": ("#666666", "P"),
}


def scaling(title: str, axis: str, curves: Curves, logarithmic: bool) -> bytes:
    """Time on the left and largest table on the right, against the size of the graph."""
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    figure.suptitle(title)
    times, tables = figure.subplots(1, 2, sharex=True)
    key = []
    for solver, curve in curves.items():
        colour, marker = _STYLES[solver]
        done = {size: run for size, run in curve.items() if run.value}
        seconds = [run.seconds for run in done.values()]
        key += times.plot(list(done), seconds, color=colour, marker=marker, markersize=4, label=solver)
        for size, run in curve.items():
            if run.status is Status.TIMED_OUT:
                times.plot([*list(done)[-1:], size], [*seconds[-1:], run.seconds], "--", color=colour, lw=0.8)
                times.plot(size, run.seconds, color=colour, marker=marker, markersize=7, fillstyle="none")
        entries = {size: run.value.largest_table for size, run in done.items() if run.value}
        entries = {size: table for size, table in entries.items() if table}
        tables.plot(list(entries), list(entries.values()), color=colour, marker=marker, markersize=4)
    key.append(_timed_out_key())

    for panel, label in (times, "seconds"), (tables, "entries in the largest table"):
        panel.set(xlabel=axis, ylabel=label, xscale="log" if logarithmic else "linear", yscale="log")
        panel.grid(alpha=0.25)
    times.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    times.yaxis.set_minor_formatter(NullFormatter())
    if logarithmic:
        key.append(_linear_guide(times))
    else:
        times.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(handles=key, loc="outside lower center", ncols=math.ceil(len(key) / 2), frameon=False)
    return png(figure)


def agreement(runs: Mapping[str, Sequence[tuple[int, Run[Answer]]]]) -> bytes:
    """A mark for each solver and graph, at its number of vertices and its time."""
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    panel = figure.subplots()
    key = []
    for solver, points in runs.items():
        colour, marker = _STYLES[solver]
        style: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markersize": 4,
            "linestyle": "",
            "label": solver,
        }
        for status, face in (Status.TIMED_OUT, "none"), (Status.DONE, colour):
            sizes = [size for size, run in points if run.status is status]
            seconds = [run.seconds for _, run in points if run.status is status]
            marks = panel.add_line(Line2D(sizes, seconds, markerfacecolor=face, alpha=0.6, **style))
        key.append(marks)
    if any(run.status is Status.TIMED_OUT for points in runs.values() for _, run in points):
        key.append(_timed_out_key())
    panel.set(yscale="log", xlabel="vertices", ylabel="seconds of processor time")
    panel.autoscale()
    panel.set_title("Time to count each graph, with the planning or the writing of the formula")
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    panel.yaxis.set_minor_formatter(NullFormatter())
    panel.grid(alpha=0.25)
    figure.legend(handles=key, loc="outside lower center", ncols=len(key), frameon=False)
    return png(figure)


def networks(runs: Mapping[str, Mapping[str, Run[Answer]]]) -> bytes:
    """A row for each network, with a mark at the time of each solver that finished or timed out."""
    figure = Figure(figsize=(8, 1.6 + 0.22 * len(runs)), layout="constrained")
    panel = figure.subplots()
    labels = []
    for row, by_solver in enumerate(runs.values()):
        missing = []
        for solver, run in by_solver.items():
            colour, marker = _STYLES[solver]
            if run.status in (Status.DONE, Status.TIMED_OUT):
                panel.plot(run.seconds, row, color=colour, marker=marker, mfc=colour if run.value else "none")
            else:
                missing.append(f"{solver}: {run.note if run.note.startswith('planned') else run.status}")
        labels.append(", ".join(missing))
    panel.set(xscale="log", xlabel="seconds", title="Time to count the classes of each network")
    panel.set_yticks(range(len(runs)), list(runs))
    panel.set_ylim(len(runs) - 0.5, -0.5)
    notes = panel.secondary_yaxis("right")
    notes.set_yticks(range(len(runs)), labels, fontsize=8, color="#555555")
    notes.tick_params(length=0)
    panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    panel.xaxis.set_minor_formatter(NullFormatter())
    panel.grid(alpha=0.25)
    key = [
        Line2D([], [], color=_STYLES[s][0], marker=_STYLES[s][1], ls="", label=s)
        for s in ("mecount", "model count")
    ]
    figure.legend(handles=[*key, _timed_out_key()], loc="outside lower center", ncols=3, frameon=False)
    return png(figure)


def ratios(curves: Mapping[int | None, Mapping[int, float]]) -> bytes:
    """DAGs per class against n: with no bound on parents (the key None) on the left, and all on the right."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    free, bounded = figure.subplots(1, 2)
    last, limit = max(curves[None].items())
    free.plot(list(curves[None]), list(curves[None].values()), color="black", marker="o", markersize=3)
    free.annotate(f"{limit:.6f}", (last, limit), xytext=(0, -14), textcoords="offset points", ha="right")
    free.set(title="All DAGs", xscale="log")
    free.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    for bound, curve in curves.items():
        label, colour = ("no bound", "black") if bound is None else (f"at most {bound}", None)
        bounded.plot(list(curve), list(curve.values()), label=label, color=colour)
    bounded.set(title="With a bound on the parents of a vertex")
    bounded.legend(frameon=False)
    for panel in free, bounded:
        panel.set(xlabel="labelled vertices", ylabel="DAGs per class")
        panel.grid(alpha=0.25)
    return png(figure)


def _timed_out_key() -> Line2D:
    return Line2D([], [], color="black", marker="o", fillstyle="none", ls="", label="hollow: timed out")


def _linear_guide(panel: Axes) -> Line2D:
    """A line of slope 1 that rises from the middle of the panel's lower edge."""
    (left, right), (bottom, top) = panel.get_xlim(), panel.get_ylim()
    start = (left * right) ** 0.5
    (line,) = panel.plot([start, right], [bottom, bottom * right / start], ":", color="black", label="linear")
    panel.set(xlim=(left, right), ylim=(bottom, top))
    return line


def png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=120)
    return buffer.getvalue()
