"""Approximate marginals and spectra, at the default settings, against the exact ones."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import mecount
from experiments.harness.limits import run_limited
from experiments.harness.report import Section
from experiments.harness.settings import Settings
from experiments.harness.text import duration, exact_frame, markdown_table, say
from experiments.studies.calibration import FIRST_SEED
from experiments.studies.calibration_graphs import Instance, instance
from mecount import approximation
from oracles.reference import families

MOST_DEVIATION, LEAST_WITHIN = 0.02, 0.9
_LISTED_CLASSES = 20_000
_KNOWLEDGE = "seeded graphs with knowledge"

# Each share as (exact, estimate, error). A value that no chain met has no error: None.
Triples = Iterator[tuple[float, float, float | None]]


def _marginals(exact: Any, found: Any) -> Triples:
    for edge, counts in exact.items():
        for classes, share in zip(counts, found[edge][:3], strict=True):
            yield classes / sum(counts), share, found[edge].error


def _spectrum(exact: Any, found: Any) -> Triples:
    total = sum(exact.values())
    for value in exact.keys() | found.keys():
        share, error = found.get(value, (0.0, None))
        yield exact.get(value, 0) / total, share, error


_QUERIES: dict[str, tuple[Callable[..., Any], Callable[..., Any], Callable[[Any, Any], Triples]]] = {
    "marginals": (mecount.edge_marginals, approximation.edge_marginals, _marginals),
    "immoralities": (mecount.immorality_spectrum, approximation.immorality_spectrum, _spectrum),
    "size": (
        partial(mecount.size_spectrum, max_classes=_LISTED_CLASSES),
        approximation.size_spectrum,
        _spectrum,
    ),
}


class Comparison(NamedTuple):
    graph: str
    query: str
    shares: int
    within: int
    deviation: float
    seconds: float


def compare(name: str, case: Instance, query: str, settings: Settings) -> Comparison | None:
    """None if there is no exact answer within the limits."""
    exactly, roughly, pair = _QUERIES[query]
    limits = settings.limits(settings.share_seconds)
    exact = run_limited(
        partial(exactly, case.graph, required=case.required, max_memory=limits.memory), limits
    )
    if exact.value is None:
        return None
    start = time.perf_counter()
    found = roughly(case.graph, required=case.required, exact=False, seed=FIRST_SEED)
    seconds = time.perf_counter() - start
    gaps = [(abs(true - share), error) for true, share, error in pair(exact.value, found)]
    within = [gap <= error for gap, error in gaps if error is not None]
    return Comparison(name, query, len(within), sum(within), max(gap for gap, _ in gaps), seconds)


def run(settings: Settings) -> Section:
    networks = list(families.network_index())[: settings.networks]
    cases = [(name, Instance(families.network(name), [])) for name in networks]
    cases += [(_KNOWLEDGE, instance("knowledge", FIRST_SEED + i)) for i in range(settings.share_graphs)]
    done: list[Comparison] = []
    for name, case in cases:
        # Past this size no spectrum is exact, and each refusal would take its seconds.
        queries = _QUERIES if len(case.graph) <= 80 else ["marginals"]
        done += filter(None, (compare(name, case, query, settings) for query in queries))
        if name != _KNOWLEDGE:
            say(f"  {name}")

    section = Section("Approximate marginals and spectra")
    whole = _row("all", "all", done)
    section.headlines["Approximate shares against the exact ones"] = (
        f"{whole['Shares']} shares; {whole['Within their error']} within their error; "
        f"none off by more than {whole['Largest deviation']}"
    )
    section.faults = [
        f"{each.graph}, {each.query}: a share is off by {each.deviation:.3f}"
        for each in done
        if each.deviation > MOST_DEVIATION
    ]
    if sum(each.within for each in done) < LEAST_WITHIN * sum(each.shares for each in done):
        section.faults.append("too few shares lie within their error")
    groups: dict[tuple[str, str], list[Comparison]] = {}
    for each in done:
        groups.setdefault((each.graph, each.query), []).append(each)
    section.paragraphs += [
        "With `exact=False` and the default error of 0.01, wherever the exact query answers within "
        f"{duration(settings.share_seconds)} (for sizes, up to {_LISTED_CLASSES:,} classes). "
        "Each edge has three shares. A value of a spectrum that no chain met counts towards the deviation, "
        "but has no error.",
        markdown_table([*(_row(*key, rows) for key, rows in groups.items()), whole]),
    ]
    section.attach("shares.csv", exact_frame([each._asdict() for each in done]))
    return section


def _row(graph: str, query: str, rows: Sequence[Comparison]) -> dict[str, str]:
    shares = sum(each.shares for each in rows)
    return {
        "Graph": f"{len(rows)} {graph}" if graph == _KNOWLEDGE else graph,
        "Query": query,
        "Shares": f"{shares:,}",
        "Within their error": f"{sum(each.within for each in rows) / shares:.1%}",
        "Largest deviation": f"{max(each.deviation for each in rows):.4f}",
        "Time": duration(sum(each.seconds for each in rows)),
    }
