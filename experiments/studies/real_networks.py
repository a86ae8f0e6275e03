"""Experiment 5: the benchmark Bayesian networks, beside Ganak, and what confirms each count."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import networkx as nx

import mecount
from experiments.harness import plots, solvers
from experiments.harness.limits import Run, Status, run_limited
from experiments.harness.report import Section
from experiments.harness.settings import Settings
from experiments.harness.solvers import Answer
from experiments.harness.text import (
    digits,
    duration,
    exact_frame,
    markdown_table,
    say,
    short_count,
    time_cell,
)
from experiments.studies import confirmation
from experiments.studies.calibration import interval_columns
from experiments.studies.confirmation import GANAK, REORDERED, SHADOW
from mecount.approximation.results import ApproximateCount, as_text
from oracles.reference import families

# The networks that the headline table shows one by one.
_FEATURED = ("alarm", "hailfinder", "pathfinder", "munin")


@dataclass(frozen=True)
class Network:
    """All that was measured on one network. `count` is mecount's, from a stored run if `ours` has none."""

    name: str
    graph: nx.Graph
    min_fill_width: str
    reference: int | None
    ours: Run[Answer]
    others: dict[str, Run[Answer]]
    dags: Run[int] | None
    count: int | None
    witnesses: list[str]
    estimate: ApproximateCount

    @property
    def is_in_interval(self) -> bool | None:
        return None if self.count is None else self.estimate.low <= self.count <= self.estimate.high

    @property
    def times(self) -> str:
        return f"mecount {time_cell(self.ours)}, Ganak {time_cell(self.others[GANAK])}"


def run(settings: Settings) -> Section:
    networks = []
    for name, listed in list(families.network_index().items())[: settings.networks]:
        networks.append(measure(name, listed, settings))
        say(f"  {name}: {networks[-1].times}")

    section = Section("Benchmark networks", headlines=_headlines(networks, settings))
    section.faults = [fault for network in networks for fault in _faults(network)]
    section.paragraphs += [
        "The skeletons of the bnlearn Bayesian Network Repository (Marco Scutari), as shipped in pgmpy "
        f"1.0.0. mecount has {duration(settings.network_seconds)} for each, and Ganak "
        f"{duration(settings.ganak_seconds)} on the formula of the PySAT oracle. In Ganak's column, "
        "`refused` means that we could not write that formula in as long again: too many chordless cycles. "
        "Width is that of mecount's plan or, where it did not finish, the bound from a min-fill order.",
        markdown_table([_sizes_and_times(network) for network in networks]),
    ]
    timed = {network.name: {"mecount": network.ours, "ganak": network.others[GANAK]} for network in networks}
    section.illustrate("networks.png", "Time on each network, for mecount and Ganak", plots.networks(timed))
    section.paragraphs += [
        "### What confirms each count",
        confirmation.LEGEND,
        markdown_table([_confirmations(network) for network in networks]),
    ]
    section.attach("networks.csv", exact_frame([_record(network) for network in networks]))
    return section


def measure(name: str, listed: dict[str, str], settings: Settings) -> Network:
    G, limits = families.network(name), settings.limits(settings.network_seconds)
    reference = int(listed["mecs"]) if listed["mecs"] else None
    ours = solvers.measure("auto", G, limits)
    others = {GANAK: solvers.measure("ganak", G, settings.limits(settings.ganak_seconds))}
    others |= confirmation.stored_runs(name)
    dags = None
    if ours.value:
        others |= confirmation.second_runs(G, ours.value, limits)
        dags = run_limited(partial(mecount.count_dags, G), limits)
    count, witnesses = confirmation.witnesses({"mecount": ours, **others}, reference)
    estimate = mecount.approximation.count_mecs(G, exact=False, seed=families.SEED)
    return Network(
        name, G, listed["min_fill_width"], reference, ours, others, dags, count, witnesses, estimate
    )


def _faults(network: Network) -> list[str]:
    found = solvers.faults(network.name, {"mecount": network.ours, **network.others}, network.reference)
    if network.dags and network.dags.status is Status.CRASHED:
        found.append(f"{network.name}: count_dags crashed ({network.dags.note})")
    # One interval in twenty misses, but none by its whole width again.
    low, high = network.estimate.low, network.estimate.high
    if network.count is not None and not 2 * low - high <= network.count <= 2 * high - low:
        found.append(f"{network.name}: the count is far from its estimate, {network.estimate}")
    return found


def _headlines(networks: Sequence[Network], settings: Settings) -> dict[str, str]:
    times = [network.ours.seconds for network in networks if network.ours.value]
    by_ganak = sum(bool(network.others[GANAK].value) for network in networks)
    strengths = Counter(confirmation.strength(network.count, network.witnesses) for network in networks)
    return {
        f"{len(networks)} benchmark networks": f"mecount counts {len(times)}, in {duration(sum(times))} "
        f"together; Ganak counts {by_ganak} within {duration(settings.ganak_seconds)} each",
        "What confirms their counts": "; ".join(f"{best}: {number}" for best, number in strengths.items()),
        "Their counts inside an independent 95% interval": (
            f"{sum(bool(network.is_in_interval) for network in networks)} of "
            f"{sum(network.count is not None for network in networks)}"
        ),
        **{
            f"{network.name}, {len(network.graph):,} vertices": (
                f"{short_count(network.ours.value.count)} classes; {network.times}"
            )
            for network in networks
            if network.name in _FEATURED and network.ours.value
        },
    }


def _sizes_and_times(network: Network) -> dict[str, object]:
    answer, dags = network.ours.value, network.dags
    return {
        "Network": network.name,
        "Vertices": len(network.graph),
        "Edges": network.graph.size(),
        "Width": answer.width if answer else f"≤ {network.min_fill_width}",
        "Classes": answer and short_count(answer.count),
        "DAGs": dags and (short_count(dags.value) if dags.value else dags.status),
        "mecount": time_cell(network.ours),
        "Ganak": time_cell(network.others[GANAK]),
    }


def _confirmations(network: Network) -> dict[str, object]:
    return {
        "Network": network.name,
        "Classes": network.count and short_count(network.count) + ("" if network.ours.value else ", stored"),
        "Confirmed by": confirmation.strength(network.count, network.witnesses),
        "Witnesses": ", ".join(network.witnesses),
        "95% interval": f"{as_text(network.estimate.low)} to {as_text(network.estimate.high)}"
        + ("" if network.estimate.converged else ", not converged"),
        "Holds it": {True: "yes", False: "no", None: ""}[network.is_in_interval],
    }


def _record(network: Network) -> dict[str, object]:
    row = {"network": network.name, "vertices": len(network.graph), "edges": network.graph.size()}
    row |= solvers.record(network.ours) | {
        "min_fill_width": network.min_fill_width,
        "dags": network.dags and network.dags.value and digits(network.dags.value),
        "reference": network.reference and digits(network.reference),
        "witnesses": "; ".join(network.witnesses),
        **interval_columns(network.estimate),
    }
    for prefix, witness in ("ganak", GANAK), ("shadow", SHADOW), ("reordered", REORDERED):
        columns = solvers.record(network.others[witness]) if witness in network.others else {}
        row |= {f"{prefix}_{key}": columns.get(key) for key in ("status", "mecs", "seconds", "note")}
    return row
