"""PC on simulated data: how often its output is no class, and what the repair does to its errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

import mecount
from experiments.harness.report import Section
from experiments.harness.settings import FULL, SMOKE, Settings
from experiments.harness.text import exact_frame, markdown_table, say

# The vertices and edges of the true DAGs.
SIZES = ((10, 15), (20, 30), (20, 50), (30, 45))
OBSERVATIONS, ALPHA = 1000, 0.01
WEIGHTS = (0.4, 1.0)
# What PC does when two colliders claim one edge, and causal-learn's `uc_priority` for it.
RULES = {"the first wins (default)": 2, "the last wins": 0, "two heads": 1}
_SEEDS = {SMOKE.command: 1, FULL.command: 100}
_STANDARD_SEEDS = 10

# For each pair of adjacent vertices, the ends that have a head.
Heads = dict[frozenset[str], frozenset[str]]


class Outcome(NamedTuple):
    """`before` and `after` are structural Hamming distances from the true class."""

    vertices: int
    edges: int
    seed: int
    rule: str
    is_class: bool
    triples_changed: int
    is_optimal: bool
    before: int
    after: int


def simulate(vertices: int, edges: int, seed: int) -> tuple[nx.DiGraph, NDArray[np.float64]]:
    """A random DAG on X1, X2, ..., and data from a linear Gaussian model on it."""
    rng = np.random.default_rng(seed)
    skeleton = nx.gnm_random_graph(vertices, edges, seed=seed)
    dag = nx.empty_graph(vertices, nx.DiGraph)
    data = rng.normal(size=(OBSERVATIONS, vertices))
    done: set[int] = set()
    for v in rng.permutation(vertices).tolist():
        for parent in sorted(done.intersection(skeleton[v])):
            dag.add_edge(parent, v)
            data[:, v] += rng.choice((-1, 1)) * rng.uniform(*WEIGHTS) * data[:, parent]
        done.add(v)
    return nx.relabel_nodes(dag, lambda v: f"X{v + 1}"), data


def _heads_of_class(essential: nx.DiGraph) -> Heads:
    return {frozenset((u, v)): frozenset([] if essential.has_edge(v, u) else [v]) for u, v in essential.edges}


def _heads_of_output(graph: Any) -> Heads:
    """Row u of causal-learn's matrix has 1 for an edge with a head at u."""
    names, ends = graph.get_node_names(), graph.graph
    return {
        frozenset((names[u], names[v])): frozenset(names[a] for a, b in ((u, v), (v, u)) if ends[a, b] == 1)
        for u, v in zip(*ends.nonzero(), strict=True)
    }


def hamming_distance(first: Heads, second: Heads) -> int:
    return sum(first.get(pair) != second.get(pair) for pair in first.keys() | second.keys())


def outcomes(vertices: int, edges: int, seed: int) -> Iterator[Outcome]:
    from causallearn.search.ConstraintBased.PC import pc

    dag, data = simulate(vertices, edges, seed)
    truth = _heads_of_class(mecount.essential_graph(dag))
    for rule, priority in RULES.items():
        output = pc(data, ALPHA, uc_priority=priority, show_progress=False).G
        nearest = mecount.nearest_mec(output)
        learned, repaired = _heads_of_output(output), _heads_of_class(nearest.graph)
        distances = hamming_distance(learned, truth), hamming_distance(repaired, truth)
        yield Outcome(
            vertices, edges, seed, rule, learned == repaired, nearest.distance, nearest.is_optimal, *distances
        )


def _row(rule: str, runs: Sequence[Outcome]) -> dict[str, object]:
    invalid = [run for run in runs if not run.is_class]
    return {
        "In a conflict": rule,
        "Runs": len(runs),
        "No class": len(invalid),
        "SHD before": sum(run.before for run in invalid),
        "SHD after": sum(run.after for run in invalid),
        "Nearer": sum(run.after < run.before for run in invalid),
        "Level": sum(run.after == run.before for run in invalid),
        "Farther": sum(run.after > run.before for run in invalid),
    }


def run(settings: Settings) -> Section:
    seeds = _SEEDS.get(settings.command, _STANDARD_SEEDS)
    sizes = SIZES[:1] if settings.command == SMOKE.command else SIZES
    done: list[Outcome] = []
    for vertices, edges in sizes:
        done += [each for seed in range(seeds) for each in outcomes(vertices, edges, seed)]
        say(f"  {vertices} vertices, {edges} edges")

    section = Section("Repairs of PC's output")
    whole = _row("all", done)
    section.headlines["Outputs of PC that are no class"] = (
        f"{whole['No class']} of {whole['Runs']}; the repair brings {whole['Nearer']} nearer to the truth "
        f"and {whole['Farther']} farther"
    )
    section.faults = [f"the repair is not optimal: {each}" for each in done if not each.is_optimal]
    section.paragraphs += [
        f"causal-learn's PC, with Fisher's z test at {ALPHA}, on {OBSERVATIONS:,} observations of linear "
        f"Gaussian models whose weights have a size of {WEIGHTS[0]} to {WEIGHTS[1]}. The true DAGs are "
        f"random, with (vertices, edges) of {', '.join(map(str, sizes))}, and seeds from 0 to {seeds - 1}. "
        "Each data set is run under three rules for colliders that claim one edge. An output is no class if "
        "it is no essential graph. The last five columns are about those outputs alone: the sum of their "
        "structural Hamming distances (SHD) from the true class, before and after `nearest_mec`, and how "
        "many came nearer. No repair changes the skeleton.",
        markdown_table(
            [*(_row(rule, [each for each in done if each.rule == rule]) for rule in RULES), whole]
        ),
    ]
    section.attach("repairs.csv", exact_frame([each._asdict() for each in done]))
    return section
