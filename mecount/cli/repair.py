"""`mecount repair`: the class that is nearest to a learner's output."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from typing import TYPE_CHECKING

from mecount.cli import members, reports
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mecount.classes.nearest import Repair
    from mecount.cli.questions import Commands
    from mecount.graphs.skeleton import MarkedGraph

_MOST_TRIPLES_SHOWN = 3


def add_parser(commands: Commands) -> None:
    parser = members.add_command(
        commands,
        "repair",
        "print the class that is nearest to a learner's output",
        "The graph may have cycles, conflicts and two-headed edges. The class has its skeleton, and differs "
        "from it in the fewest v-structures. A circle of a PAG counts as no arrowhead.",
        "Choose among the classes in which some DAG agrees with all of it.",
    )
    parser.add_argument(
        "--dag", action="store_true", help="print a DAG of the class, not its essential graph"
    )
    parser.add_argument(
        "--json", action="store_true", help="add the keys added, removed and optimal to the JSON line"
    )
    parser.add_argument(
        "--seconds",
        type=float,
        default=60,
        metavar="S",
        help="after this long, print the best class found, with a note (default: 60)",
    )
    reports.add_plot(parser)
    parser.set_defaults(run=run)


def _note_changes(graph: MarkedGraph, found: Repair, note: Callable[[str], None]) -> None:
    """Nothing is said of a graph that was an essential graph."""
    differing = graph.arcs.symmetric_difference(found.essential.both_ways())
    remarked = len({(min(arc), max(arc)) for arc in (*differing, *graph.bidirected, *graph.circles)})
    if remarked and not (found.added or found.removed):
        note(f"changed no v-structure, but the class marks {remarked:,} edge{'s' * (remarked > 1)} otherwise")
    for verb, triples in ("added", found.added), ("removed", found.removed):
        if triples:
            shown = [f"{a} -> {b} <- {c}" for a, b, c in found.named_triples(triples[:_MOST_TRIPLES_SHOWN])]
            more = ", ... (--json lists them all)" if len(triples) > len(shown) else ""
            note(f"{verb} {len(triples):,} v-structure{'s' * (len(triples) > 1)}: {', '.join(shown)}{more}")


def _with_changes(line: str, found: Repair) -> str:
    record = json.loads(line)
    names = record["vertices"]
    for key, triples in ("added", found.added), ("removed", found.removed):
        record[key] = [[names[v] for v in triple] for triple in triples]
    return json.dumps({**record, "optimal": found.is_optimal}) + "\n"


def run(args: argparse.Namespace) -> int:
    from mecount.classes.nearest import repair

    if args.json and args.to not in (None, "jsonl"):
        raise InputError(f"--json prints JSON, so it does not go with --to {args.to}")
    reports.check_plot(args)
    name, graph, required = members.graph_and_knowledge(args, mixed=True)
    note = members.notes_on(name)
    with ProgressBar(name, "repairing"):
        found = repair(graph, required, args.seconds, note)
    text = members.text_of(graph.skeleton, found.dag if args.dag else found.essential, args.to)
    if not args.json:
        _note_changes(graph, found, note)
    if not found.is_optimal:
        note("the time ran out, so this class may not be the nearest; raise --seconds")

    def draw(ax: Axes) -> None:
        from mecount.plots.classes import draw_repair

        draw_repair(ax, found.named())

    members.print_and_draw(_with_changes(text, found) if args.json else text, args.plot, graph.skeleton, draw)
    return 0
