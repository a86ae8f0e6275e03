"""Experiment 1: every method and both oracles on small graphs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import partial

import networkx as nx

import mecount
from experiments.harness import solvers
from experiments.harness.limits import Limits, Run, Status, run_batch
from experiments.harness.report import Section
from experiments.harness.settings import Settings
from experiments.harness.solvers import Answer
from experiments.harness.text import duration, exact_frame, markdown_table, say
from oracles.reference import families

COMPARED = (*mecount.METHODS, *solvers.ORACLES)
VERDICTS = ("agreed", "disagreed", "timed out", "otherwise unfinished")


def verdict(runs: Mapping[str, Run[Answer]]) -> str:
    """A graph is agreed only when every solver has finished it."""
    if len(set(solvers.counts(runs).values())) > 1:
        return "disagreed"
    endings = {run.status for run in runs.values()} - {Status.DONE}
    if not endings:
        return "agreed"
    return "timed out" if Status.TIMED_OUT in endings else "otherwise unfinished"


def count_all(graphs: Mapping[str, nx.Graph], limits: Limits) -> dict[str, dict[str, Run[Answer]]]:
    """The runs by graph and then by solver."""
    runs: dict[str, dict[str, Run[Answer]]] = {name: {} for name in graphs}
    for solver in COMPARED:
        batch = run_batch([partial(solvers.solve, solver, G, limits.memory) for G in graphs.values()], limits)
        for name, run in zip(graphs, batch, strict=True):
            runs[name][solver] = run
        say(f"  {solver}: {len(batch)} graphs in {duration(sum(run.seconds for run in batch))}")
    return runs


def run(settings: Settings) -> Section:
    section = Section("Agreement")
    fewest, most = settings.sparse_vertices
    groups = {
        f"all connected graphs of up to {settings.atlas_vertices} vertices": families.connected_graphs(
            settings.atlas_vertices
        ),
        f"seeded sparse graphs of {fewest} to {most} vertices": {
            f"seed {seed}": families.sparse_graph(seed, fewest, most)
            for seed in range(settings.sparse_graphs)
        },
    }
    rows, summary = [], []
    for group, graphs in groups.items():
        say(f" {group}")
        tally: Counter[str] = Counter()
        for name, runs in count_all(graphs, settings.limits(settings.agreement_seconds)).items():
            tally[verdict(runs)] += 1
            section.faults += solvers.faults(name, runs)
            G = graphs[name]
            rows.append(
                {"graph": name, "graph6": nx.to_graph6_bytes(G, header=False).decode().strip()}
                | {"vertices": len(G), "edges": G.size(), "verdict": verdict(runs)}
                | {solver: solvers.count_cell(run) for solver, run in runs.items()}
            )
        summary.append(
            {"Graphs": group, "Number": len(graphs)} | {v.capitalize(): tally[v] for v in VERDICTS}
        )
        shown = [v for v in VERDICTS if v != "otherwise unfinished" or tally[v]]
        section.headlines[f"Every method and both oracles, {group}"] = ", ".join(
            f"{tally[v]} {v}" for v in shown
        )

    section.paragraphs += [
        f"Each graph is counted by {', '.join(f'`{solver}`' for solver in COMPARED)}, with "
        f"{duration(settings.agreement_seconds)} for each. It is agreed only if all of them finish with the "
        f"same number. The sparse graphs have the seeds 0 to {settings.sparse_graphs - 1}.",
        markdown_table(summary),
    ]
    section.attach("agreement.csv", exact_frame(rows))
    return section
