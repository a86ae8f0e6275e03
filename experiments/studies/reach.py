"""Which graphs mecount counts at once, which it plans as long, and which it refuses. Nothing is counted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import networkx as nx

import mecount
from experiments.harness.lanes import in_lanes
from experiments.harness.limits import GIB, Limits, memory_limit, run_limited
from experiments.harness.report import Section
from experiments.harness.settings import Settings
from experiments.harness.text import exact_frame, markdown_table, say
from mecount.runtime.units import format_bytes, format_work
from oracles.reference import families

AT_ONCE, LONG, REFUSED = VERDICTS = "at once", "planned as long", "refused"
MAX_MEMORY = 16 * GIB  # What the plans may assume. Making them takes little.

_MINUTE_OF_WORK = 60 * 10**9
_PLANNING_SECONDS = 300


@dataclass(frozen=True)
class Family:
    """Graphs of growing size, each made from its size and a seed. `title` has a place for the size."""

    title: str
    graph: Callable[[int, int], nx.Graph]
    sizes: Sequence[int]
    is_random: bool = True


# Few sizes lie near the limit, since the planner searches for up to half a minute there.
FAMILIES = (
    Family(
        "Sparse random, {} vertices, mean degree 3",
        lambda n, seed: nx.gnm_random_graph(n, 3 * n // 2, seed=seed),
        (40, 80, 120),
    ),
    Family(
        "Sparse random, {} vertices, mean degree 4",
        lambda n, seed: nx.gnm_random_graph(n, 2 * n, seed=seed),
        (25, 50),
    ),
    Family(
        "Scale-free, {} vertices, 2 edges each",
        lambda n, seed: nx.barabasi_albert_graph(n, 2, seed=seed),
        (40, 100),
    ),
    Family("Grid, {0} by {0}", lambda k, _: nx.grid_2d_graph(k, k), (8, 12, 16), is_random=False),
    Family(
        "Dense random, {} vertices, half of all pairs",
        lambda n, seed: nx.gnp_random_graph(n, 0.5, seed=seed),
        (20, 30, 40),
    ),
)


@dataclass(frozen=True)
class Forecast:
    """What `mecount.plan` says of a graph. One that is too large even to plan has a verdict only."""

    verdict: str
    width: int | None = None
    work: int | None = None
    memory: int | None = None


def forecast(G: nx.Graph) -> Forecast:
    run = run_limited(partial(_plan, G), Limits(_PLANNING_SECONDS, memory_limit(4), cpu=True))
    if run.value is None:
        raise RuntimeError(f"planning failed: {run.status} {run.note}")
    return run.value


@cache
def network_forecast(name: str) -> Forecast:
    """Made once, so that every table of the report gives a network the same width."""
    return forecast(families.network(name))


def _plan(G: nx.Graph) -> Forecast:
    try:
        plan = mecount.plan(G, max_memory=MAX_MEMORY)
    except mecount.TooLargeError:
        return Forecast(REFUSED)
    verdict = REFUSED if not plan.fits else LONG if plan.work > _MINUTE_OF_WORK else AT_ONCE
    return Forecast(verdict, plan.width, plan.work, plan.memory)


def run(settings: Settings) -> Section:
    names = list(families.network_index())[: settings.networks]
    networks = f"The {len(names)} benchmark networks"
    groups = {networks: {name: network_forecast(name) for name in names}}
    graphs = {
        (family.title.format(size), f"seed {seed}" if family.is_random else ""): family.graph(size, seed)
        for family in FAMILIES
        for size in family.sizes[: settings.reach_sizes]
        for seed in range(settings.reach_seeds if family.is_random else 1)
    }
    forecasts = in_lanes([partial(forecast, G) for G in graphs.values()])
    for (title, name), found in zip(graphs, forecasts, strict=True):
        groups.setdefault(title, {})[name] = found

    section = Section("Reach")
    section.headlines[f"Reach: {networks.lower()}"] = _tally(list(groups[networks].values()))
    section.headlines[f"Reach: {len(graphs)} seeded graphs of growing width"] = _tally(forecasts)
    say(f"  {_tally(forecasts)}")
    section.paragraphs += [
        f"What `mecount.plan` says with {format_bytes(MAX_MEMORY)} of memory; nothing is counted here. A "
        "graph is counted *at once* if its plan takes up to a minute. *Width* is that of the plan: the width "
        "of the tree that it follows or, where it goes through the subsets of a small component, about the "
        "number of vertices there. The planner seeks the cheapest tree and not the narrowest, so this is "
        "only an upper bound on the treewidth. The sizes are chosen to lie on both sides of the limit. What "
        "is refused can still be estimated.",
        markdown_table([_row(title, list(group.values())) for title, group in groups.items()]),
    ]
    rows = [
        {"graphs": title, "graph": name} | vars(found)
        for title, group in groups.items()
        for name, found in group.items()
    ]
    section.attach("reach.csv", exact_frame(rows))
    return section


def _tally(forecasts: Sequence[Forecast]) -> str:
    tally = Counter(each.verdict for each in forecasts)
    return ", ".join(f"{tally[verdict]} {verdict}" for verdict in VERDICTS)


def _row(title: str, forecasts: Sequence[Forecast]) -> dict[str, object]:
    tally = Counter(each.verdict for each in forecasts)
    widths = sorted({each.width for each in forecasts if each.width is not None})
    works = [each.work for each in forecasts if each.work is not None and each.verdict != REFUSED]
    return {
        "Graphs": title,
        "Number": len(forecasts),
        "Width": f"{widths[0]} to {widths[-1]}" if len(widths) > 1 else "".join(map(str, widths)),
        **{verdict.capitalize(): tally[verdict] for verdict in VERDICTS},
        "Longest plan that fits": format_work(max(works)) if works else None,
    }
