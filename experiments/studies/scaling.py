"""Experiment 4: time and largest table against length, width and degree."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import networkx as nx

from experiments.harness import counters, plots, solvers
from experiments.harness.lanes import in_lanes
from experiments.harness.limits import Limits, Run, Status
from experiments.harness.report import Section
from experiments.harness.settings import Settings
from experiments.harness.solvers import Answer
from experiments.harness.text import duration, exact_frame, markdown_table, say, time_cell

# The first two use every core, and so run alone. The others use one, and run two at a time.
THREADED = ("euler", "subset")
ON_ONE_CORE = ("shadow", counters.USUAL, "ganak", *solvers.ORACLES)


@dataclass(frozen=True)
class Series:
    name: str
    title: str
    axis: str
    sizes: Sequence[int]
    graph: Callable[[int], nx.Graph]
    logarithmic: bool


SERIES = (
    Series(
        "length",
        "Ladders: width 2 and degree 3 at every length",
        "vertices",
        [2**k for k in range(2, 15)],
        lambda vertices: nx.ladder_graph(vertices // 2),
        logarithmic=True,
    ),
    Series(
        "width",
        "Grids of k by 10 vertices: width k, degree at most 4",
        "width",
        range(1, 11),
        lambda k: nx.grid_2d_graph(k, 10),
        logarithmic=False,
    ),
    Series(
        "degree",
        "Stars: width 1 at every degree",
        "degree",
        [2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 28, 32, 40],
        nx.star_graph,
        logarithmic=False,
    ),
)


def climb(series: Series, sizes: Sequence[int], solver: str, limits: Limits) -> dict[int, Run[Answer]]:
    """The runs on growing graphs, by size, up to and including the first that does not finish."""
    curve = {}
    for size in sizes:
        run = curve[size] = solvers.measure(solver, series.graph(size), limits)
        if run.status is not Status.DONE:
            break
    say(f"  {series.name}, {solver}: {series.axis} {size}, {time_cell(run)}")
    return curve


def run(settings: Settings) -> Section:
    section = Section("Scaling")
    section.paragraphs.append(
        f"A solver has {duration(settings.series_seconds)} for each graph, and leaves a series at the first "
        "graph that it does not finish. Counts are compared wherever two solvers finish. On the logarithmic "
        "axes of the first plot, linear growth runs parallel to the dotted line; in the other two, "
        "exponential growth is a rising straight line. " + counters.LEGEND
    )
    rows = []
    for series in SERIES:
        sizes = series.sizes[: settings.series_points]
        limits = settings.limits(settings.series_seconds)
        curves = {solver: climb(series, sizes, solver, limits) for solver in THREADED}
        climbs = in_lanes([partial(climb, series, sizes, solver, limits) for solver in ON_ONE_CORE])
        curves |= dict(zip(ON_ONE_CORE, climbs, strict=True))
        for size in sizes:
            at_size = {solver: curve[size] for solver, curve in curves.items() if size in curve}
            section.faults += solvers.faults(f"{series.name} series, {series.axis} {size}", at_size)
            rows += [
                {"series": series.name, "size": size, "solver": solver} | solvers.record(run)
                for solver, run in at_size.items()
            ]
        section.paragraphs.append(f"### {series.title}")
        png = plots.scaling(series.title, series.axis, curves, series.logarithmic)
        section.illustrate(f"scaling-{series.name}.png", f"Time and largest table by {series.axis}", png)
        section.paragraphs.append(
            markdown_table([_reach(series, solver, curve) for solver, curve in curves.items()])
        )
    section.attach("scaling.csv", exact_frame(rows))
    return section


def _reach(series: Series, solver: str, curve: dict[int, Run[Answer]]) -> dict[str, object]:
    """The largest graph of the series that a solver finished, and what stopped it."""
    row: dict[str, object] = {"Solver": solver}
    furthest = f"Reached ({series.axis})"
    row |= dict.fromkeys([furthest, "Time", "Largest table", "Then"])
    for size, run in curve.items():
        if run.value is None:
            row["Then"] = f"{run.status} at {size:,}"
        else:
            table = run.value.largest_table
            row |= {furthest: f"{size:,}", "Time": time_cell(run), "Largest table": table and f"{table:,}"}
    return row
