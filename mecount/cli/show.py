"""`mecount show`: how a file was understood."""

from __future__ import annotations

import argparse
import heapq
import json
import sys
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING, Any

from mecount.cli import inputs
from mecount.cli.messages import report
from mecount.errors import InputError

if TYPE_CHECKING:
    from mecount.cli.questions import Commands
    from mecount.io.reading import Reading

_SHOWN = 5
_SHOWN_NAMES = 12


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser(
        "show",
        help="print how a file is understood",
        description="Print how a file is understood: its format, the header and columns taken, the sizes, "
        "the components, the highest degrees and the first edges.",
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help="a graph file, or - for standard input")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--json", action="store_true", help="print one JSON object for each graph")
    output.add_argument("--edges", action="store_true", help="print the skeleton as a plain edge list")
    inputs.add_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if args.edges:
        return _write_edges(args)
    status = 0
    for path in args.files:
        try:
            for name, reading in inputs.readings(path, args):
                summary = _summary(reading, args.threshold)
                print(json.dumps({"name": name, **summary}) if args.json else _text(name, summary))
        except InputError as error:
            status = report(error)
    return status


def _write_edges(args: argparse.Namespace) -> int:
    from mecount.io.writers import write_edge_list

    name, skeleton = next(inputs.load(args.files[0], args))
    if args.files != [name]:
        raise InputError("an edge list holds one graph, so --edges takes one file with one graph")
    sys.stdout.writelines(write_edge_list(skeleton))
    return 0


def _summary(reading: Reading, threshold: float | None) -> dict[str, Any]:
    skeleton = reading.graph.skeleton
    labels, rows = skeleton.labels, skeleton.neighbours
    hubs = heapq.nlargest(_SHOWN, range(len(skeleton)), key=lambda v: len(rows[v]))
    return {
        **{key.replace(" ", "_"): value for key, value in reading.facts.items()},
        **({} if threshold is None else {"threshold": threshold}),
        "vertices": len(skeleton),
        "edges": skeleton.edge_count,
        "components": sorted(map(len, skeleton.components()), reverse=True),
        "highest_degrees": [[labels[v], len(rows[v])] for v in hubs],
        "first_edges": [[labels[u], labels[v]] for u, v in islice(skeleton.iter_edges(), _SHOWN)],
    }


def _text(name: str, summary: dict[str, Any]) -> str:
    header, sizes = summary.get("header") or [], summary["components"]

    def column(position: int) -> str:
        return f"{position} ({_word(header[position - 1])})" if position <= len(header) else str(position)

    rows = {key: _plain(value) for key, value in summary.items()}
    if "columns" in summary:
        rows["columns"] = " and ".join(map(column, summary["columns"]))
    if "weight" in summary:
        rows["weight"] = column(summary["weight"])
    rows["components"] = f"{len(sizes):,}"
    if len(sizes) > 1:
        rows["components"] += f", of {_some((f'{size:,}' for size in sizes), len(sizes), _SHOWN)} vertices"
    rows["highest_degrees"] = ", ".join(f"{_word(v)} {degree:,}" for v, degree in summary["highest_degrees"])
    edges = (f"{_word(a)} - {_word(b)}" for a, b in summary["first_edges"])
    rows["first_edges"] = _some(edges, summary["edges"], _SHOWN)
    return "\n".join(
        [name, *(f"  {key.replace('_', ' '):<16} {text or 'none'}" for key, text in rows.items())]
    )


def _plain(value: Any) -> str:
    if isinstance(value, list):
        return _some((_word(str(item)) for item in value), len(value), _SHOWN_NAMES)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)


def _word(name: str) -> str:
    """In quotes unless it is one plain word, so that a misread name stands out."""
    return name if name.replace("_", "").replace(".", "").isalnum() else repr(name)


def _some(texts: Iterable[str], count: int, most: int) -> str:
    return ", ".join(islice(texts, most)) + (", ..." if count > most else "")
