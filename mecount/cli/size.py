"""`mecount size`: the number of DAGs in one class."""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from mecount.cli import inputs, knowledge
from mecount.cli.count import Failure, for_each
from mecount.cli.members import notes_on
from mecount.cli.progress import ProgressBar
from mecount.errors import InputError, TooLargeError
from mecount.runtime.units import digits

if TYPE_CHECKING:
    from mecount.cli.questions import Commands
    from mecount.graphs.skeleton import Skeleton


class _Sized(NamedTuple):
    name: str
    skeleton: Skeleton
    size: int


def add_parser(commands: Commands) -> None:
    parser = commands.add_parser(
        "size",
        help="count the DAGs in the class of one DAG or CPDAG",
        description="Count the DAGs in the class of one DAG or essential graph (CPDAG). This reads the "
        "arrows; in a list of arcs, an undirected edge is given both ways. "
        "For several graphs it prints a name, a tab and the number on each line.",
    )
    parser.add_argument("files", metavar="FILE", nargs="+", help="a graph file, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print one JSON object for each graph")
    knowledge.add_arguments(parser, "Count the DAGs that agree with all of it.")
    inputs.add_arguments(parser)
    parser.set_defaults(run=run)


def _sizes(
    path: str, given: knowledge.KnowledgeFlags, args: argparse.Namespace
) -> Iterator[_Sized | Failure]:
    from mecount.classes.knowledge import InformedClass
    from mecount.classes.members import count_members

    try:
        for name, graph in inputs.load_marked(path, args):
            try:
                required = given.required_arcs(graph.skeleton, name)
                with ProgressBar(name):
                    size = count_members(InformedClass(graph, required), notes_on(name))
                yield _Sized(name, graph.skeleton, size)
            except (InputError, TooLargeError) as error:
                yield Failure(name, error)
    except InputError as error:
        yield Failure(None, error)


def run(args: argparse.Namespace) -> int:
    def show(each: _Sized) -> None:
        line = digits(each.size)
        if args.json:
            graph = {"name": each.name, "vertices": len(each.skeleton), "edges": len(each.skeleton.edges)}
            line = json.dumps({**graph, "size": line})
        elif args.files != [each.name]:
            line = f"{each.name}\t{line}"
        print(line, flush=True)

    given = knowledge.KnowledgeFlags(args, args.files)
    return for_each((each for path in args.files for each in _sizes(path, given, args)), show)
