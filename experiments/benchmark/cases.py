"""The cases of `make benchmark`, and the targets that are set on them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import islice

import networkx as nx

import mecount
from experiments.benchmark import processes
from experiments.harness.solvers import Answer
from oracles.reference import families, known_values

OUT_OF_SCOPE = ("andes", "link")
FAR_AHEAD_OF_COUNTERS = ("hailfinder", "mildew")


@dataclass(frozen=True)
class Ratio:
    """A target: `case` takes at most `limit` times as long as `baseline`."""

    case: str
    baseline: str
    limit: float
    goal: str


def _tenfold(short: str, long: str) -> Ratio:
    """For a graph of the same width and ten times the length, whose integers are longer too."""
    return Ratio(long, short, 15, "about 10x the time")


RATIOS = (
    _tenfold("path-10000", "path-100000"),
    _tenfold("ladder-2x1000", "ladder-2x10000"),
    _tenfold("shadow-ladder-2x50", "shadow-ladder-2x500"),
    Ratio("resume-grid-8x100", "grid-8x100", 0.5, "well under the whole time"),
)


@dataclass(frozen=True)
class Case:
    """One timed task on one graph. `target` is in seconds, and `expected` is a count known beforehand.

    The task is a count by `method`, unless there is a `query`. A query that implies the number of classes
    returns it, to be compared with the earlier case `same_as` or else with a new count. `prepare` is done
    before each run, untimed. The memory of a case that runs `elsewhere`, in another process, is not
    measured. `note` says what runs, where the name cannot.
    """

    name: str
    group: str
    graph: Callable[[], nx.Graph] = nx.Graph
    target: float | None = None
    expected: int | None = None
    method: str = "auto"
    query: Callable[[nx.Graph], Answer | None] | None = None
    prepare: Callable[[nx.Graph], object] | None = None
    same_as: str = ""
    elsewhere: bool = False
    note: str = ""


def all_cases() -> list[Case]:
    references = {name: int(row["mecs"]) for name, row in families.network_index().items() if row["mecs"]}

    def on_network(name: str) -> Callable[[], nx.Graph]:
        return partial(families.network, name)

    def path(n: int, target: float | None = None) -> Case:
        return Case(f"path-{n}", "long", partial(nx.path_graph, n), target, known_values.path_classes(n))

    def grid(group: str, rows: int, columns: int, target: float | None = None) -> Case:
        return Case(f"grid-{rows}x{columns}", group, partial(nx.grid_2d_graph, rows, columns), target)

    def shadow(
        name: str, graph: Callable[[], nx.Graph], target: float | None, known: int | None = None
    ) -> Case:
        return Case(f"shadow-{name}", "shadow", graph, target, known, method="shadow")

    def process(name: str, group: str, target: float | None = None) -> Case:
        query = partial(_count_as_a_process, name)
        label, known = f"process-{name}", references[name]
        return Case(label, group, on_network(name), target, known, query=query, prepare=query, elsewhere=True)

    def command(name: str, group: str, line: str, target: float | None) -> Case:
        query = partial(_command, line, cold=group == "cold")
        return Case(name, group, target=target, query=query, elsewhere=True, note=line)

    alarm, hepar2, dense = on_network("alarm"), on_network("hepar2"), families.half_dense
    return [
        *(
            Case(name, "networks", on_network(name), expected=references.get(name))
            for name in families.network_index()
            if name not in ("munin1", *OUT_OF_SCOPE)
        ),
        Case("munin1", "wide", on_network("munin1"), 5),
        grid("wide", 8, 8, 0.5),
        grid("wide", 10, 10, 60),
        *(
            Case(f"dense-{n}", "dense", partial(dense, n), target)
            for n, target in ((20, 2), (24, 6), (26, 60))
        ),
        Case("dense-18-with-tree-500", "mixed", partial(families.dense_with_tree, 18, 500), 10),
        Case("clique-30-with-paths-10", "mixed", partial(families.clique_with_paths, 30, 10), 10),
        # Slow as regulatory networks are: hubs in triangles make large tables of tie flags.
        *(
            Case(f"hubs-9-of-70-seed-{seed}", "triangles", partial(families.hubs_with_targets, 9, 70, seed))
            for seed in (1, 2)
        ),
        # Slow as learned graphs are: a few scattered triangles make wide tables ordered.
        *(
            Case(
                f"sparse-100-{edges}-seed-{seed}", "triangles", partial(nx.gnm_random_graph, 100, edges, seed)
            )
            for edges, seed in ((135, 1), (130, 2))
        ),
        Case("star-2000", "long", partial(nx.star_graph, 2000), 2, known_values.star_classes(2000)),
        path(10_000),
        path(100_000, 30),
        *(Case(f"ladder-2x{n}", "long", partial(nx.ladder_graph, n)) for n in (1000, 10_000)),
        grid("long", 5, 100),
        grid("long", 5, 1000),
        shadow("paper-example", families.paper_example, 1, known_values.PAPER_EXAMPLE),
        shadow("cycle-1000", partial(nx.cycle_graph, 1000), 20, known_values.cycle_classes(1000)),
        shadow("ladder-2x200", partial(nx.ladder_graph, 200), 20),
        *(shadow(f"ladder-2x{n}", partial(nx.ladder_graph, n), None) for n in (50, 500)),
        shadow("binary-tree-1023", partial(nx.balanced_tree, 2, 9), 20),
        shadow("alarm", alarm, 20, references["alarm"]),
        Case("marginals-hepar2", "queries", hepar2, 30, query=_all_marginals),
        Case("sample-100-hepar2", "queries", hepar2, 60, query=partial(_sample, 100)),
        Case("list-1000-alarm", "queries", alarm, 5, query=partial(_first_classes, 1000)),
        Case("spectrum-alarm", "queries", alarm, 30, references["alarm"], query=_spectrum),
        Case("spectrum-dense-16", "queries", partial(dense, 16), 30, query=_spectrum),
        process("asia", "command", 0.5),
        Case("refuse-dense-60", "command", partial(dense, 60), 10, query=_refusal),
        *(
            command(f"cold-tutorial-{number}", "cold", line, 2)
            for number, line in enumerate(processes.tutorial_commands(), 1)
        ),
        command(
            "cold-estimate", "cold", "mecount count experiments/networks/andes.edges --approximate", None
        ),
        command("census-totals-100", "census", "mecount census 100 --totals", 2),
        command("census-totals-300", "census", "mecount census 300 --totals", 60),
        command("census-edges-30", "census", "mecount census 30", 10),
        grid("resume", 8, 100),
        Case(
            "resume-grid-8x100",
            "resume",
            partial(nx.grid_2d_graph, 8, 100),
            query=processes.resume,
            prepare=partial(processes.count_until_killed, share=0.75),
            same_as="grid-8x100",
        ),
    ]


def _all_marginals(G: nx.Graph) -> Answer:
    totals = {edge.forward + edge.backward + edge.undirected for edge in mecount.edge_marginals(G).values()}
    if len(totals) != 1:
        raise AssertionError("the marginals of two edges have different totals")
    return Answer(totals.pop())


def _sample(k: int, G: nx.Graph) -> None:
    if len(mecount.sample_mecs(G, k, seed=families.SEED)) != k:
        raise AssertionError(f"did not get {k} samples")


def _first_classes(k: int, G: nx.Graph) -> None:
    if len({frozenset(essential.edges) for essential in islice(mecount.iter_mecs(G), k)}) != k:
        raise AssertionError(f"did not get {k} different classes")


def _spectrum(G: nx.Graph) -> Answer:
    return Answer(sum(mecount.immorality_spectrum(G).values()))


def _command(line: str, _: nx.Graph, cold: bool = False) -> None:
    processes.run(line, cold)


def _count_as_a_process(name: str, _: nx.Graph) -> Answer:
    return Answer(int(processes.run(f"mecount count experiments/networks/{name}.edges", cold=False)))


def _refusal(G: nx.Graph) -> None:
    try:
        mecount.count_mecs(G)
    except mecount.TooLargeError:
        return
    raise AssertionError("counted a graph that is meant to be out of reach")
