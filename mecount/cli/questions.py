"""The flags that several commands share, and the question that they ask of a graph."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, TypeAlias

from mecount.cli import inputs, knowledge
from mecount.cli.messages import note
from mecount.core.question import Question
from mecount.errors import InputError
from mecount.graphs.skeleton import Skeleton
from mecount.methods import METHODS
from mecount.runtime.memory import resolve_limit

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]


def add_command(
    commands: Commands, name: str, summary: str, details: str, many: bool = False
) -> argparse.ArgumentParser:
    """A command that reads a graph, or `many`, and takes background knowledge."""
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}. {details}"
    )
    parser.add_argument(
        "files", metavar="FILE", nargs="+" if many else 1, help="a graph file, or - for standard input"
    )
    knowledge.add_arguments(parser, "Keep the classes in which some DAG agrees with all of it.")
    inputs.add_arguments(parser)
    parser.set_defaults(td=None, dags=False, max_memory=None)
    return parser


def add_memory_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--max-memory",
        metavar="SIZE",
        help="refuse a job that needs more, such as 4G (default: 2/3 of the machine's memory)",
    )


def add_counting_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="auto",
        help="all give the same count (default: auto, the cheapest)",
    )
    parser.add_argument(
        "--dags", action="store_true", help="count the DAGs with this skeleton, not their classes"
    )
    parser.add_argument(
        "--td", metavar="FILE", help="a tree decomposition in PACE .td format, for euler and shadow"
    )
    add_memory_limit(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object for each graph")


class Asker:
    """Turns each graph into a question, as the flags say."""

    def __init__(self, args: argparse.Namespace) -> None:
        if args.td is not None and args.method in ("subset", "brute"):
            note(f"--td has no effect on the method {args.method}; only euler and shadow follow it")
        self._args = args
        self._max_memory = resolve_limit(args.max_memory)
        self._knowledge = knowledge.KnowledgeFlags(args, other_inputs=[*args.files, args.td])

    def __call__(self, skeleton: Skeleton, name: str | None = None) -> Question:
        required = self._knowledge.required_arcs(skeleton, name)
        tree = inputs.load_decomposition(self._args.td, skeleton) if self._args.td is not None else None
        return Question(skeleton, required, self._max_memory, tree, self._args.dags)


def only_question(args: argparse.Namespace) -> tuple[str, Question]:
    """The name and the question for a command that takes a single graph."""
    ask, (path,) = Asker(args), args.files
    name, skeleton = next(inputs.load(path, args))
    if name != path:
        raise InputError(f"{path} holds several graphs, and this command takes one")
    return name, ask(skeleton)
