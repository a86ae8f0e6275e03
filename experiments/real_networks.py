"""Experiment 5: the benchmark Bayesian networks, beside Ganak."""

from __future__ import annotations

from functools import partial

import mecount
from experiments import families, plots, solvers
from experiments.limits import Status, run_limited
from experiments.report import Section
from experiments.settings import Settings
from experiments.text import digits, duration, exact_frame, markdown_table, say, short_count, time_cell

# The networks that the headline table shows one by one.
_FEATURED = ("alarm", "hailfinder", "pathfinder", "munin")


def run(settings: Settings) -> Section:
    section = Section("Benchmark networks")
    limits = settings.limits(settings.network_seconds)
    rows, shown, all_runs, featured = [], [], {}, {}
    for name, listed in list(families.network_index().items())[: settings.networks]:
        G = families.network(name)
        ours = solvers.measure("auto", G, limits)
        ganak = solvers.measure("ganak", G, settings.limits(settings.ganak_seconds))
        all_runs[name] = {"mecount": ours, "ganak": ganak}
        section.faults += solvers.faults(
            name, all_runs[name], int(listed["mecs"]) if listed["mecs"] else None
        )
        dags = run_limited(partial(mecount.count_dags, G), limits) if ours.value else None
        if dags and dags.status is Status.CRASHED:
            section.faults.append(f"{name}: count_dags crashed ({dags.note})")
        rows.append(
            {"network": name, "vertices": len(G), "edges": G.size()}
            | solvers.record(ours)
            | {
                "min_fill_width": listed["min_fill_width"],
                "dags": dags and dags.value and digits(dags.value),
                "reference": listed["mecs"],
            }
            | {f"ganak_{key}": solvers.record(ganak)[key] for key in ("status", "mecs", "seconds", "note")}
        )
        shown.append(
            {
                "Network": name,
                "Vertices": len(G),
                "Edges": G.size(),
                "Width": ours.value.width if ours.value else f"≤ {listed['min_fill_width']}",
                "Classes": ours.value and short_count(ours.value.count),
                "DAGs": dags and (short_count(dags.value) if dags.value else dags.status),
                "mecount": time_cell(ours),
                "Ganak": time_cell(ganak),
            }
        )
        times = f"mecount {time_cell(ours)}, Ganak {time_cell(ganak)}"
        if name in _FEATURED and ours.value:
            featured[f"{name}, {len(G):,} vertices"] = f"{short_count(ours.value.count)} classes; {times}"
        say(f"  {name}: {times}")

    finished = {
        solver: [runs[solver].seconds for runs in all_runs.values() if runs[solver].value]
        for solver in ("mecount", "ganak")
    }
    section.headlines[f"{len(rows)} benchmark networks"] = (
        f"mecount counts {len(finished['mecount'])}, in {duration(sum(finished['mecount']))} together; "
        f"Ganak counts {len(finished['ganak'])} within {duration(settings.ganak_seconds)} each"
    )
    section.headlines |= featured
    section.paragraphs += [
        "The skeletons of the bnlearn Bayesian Network Repository (Marco Scutari), as shipped in pgmpy "
        f"1.0.0. mecount has {duration(limits.seconds)} for each, and Ganak "
        f"{duration(settings.ganak_seconds)} on the formula of the PySAT oracle. In Ganak's column, "
        "`refused` means that we could not write that formula in as long again: too many chordless cycles. "
        "Width is that of mecount's plan or, for an uncounted network, the bound from a min-fill order. "
        "Each count is compared with Ganak's and with the reference count "
        "in `experiments/networks/index.tsv`, where they exist.",
        markdown_table(shown),
    ]
    section.illustrate(
        "networks.png", "Time on each network, for mecount and Ganak", plots.networks(all_runs)
    )
    section.attach("networks.csv", exact_frame(rows))
    return section
