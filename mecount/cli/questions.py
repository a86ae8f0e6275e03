"""The flags that several commands share, and the question that they ask of a graph."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING, TypeAlias

from mecount.cli import inputs
from mecount.core.question import Question
from mecount.errors import InputError
from mecount.graphs.skeleton import Node, Skeleton
from mecount.io.readers.knowledge import read_knowledge
from mecount.io.values import compose
from mecount.methods import METHODS
from mecount.runtime.memory import resolve_limit

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]

_ARROW = re.compile(r"(?=(--?>))")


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
    knowledge = parser.add_argument_group(
        "background knowledge", "Keep the classes in which some DAG agrees with all of it."
    )
    for flag, meaning in ("--require", "an arc that it has"), ("--forbid", "an arc that it lacks"):
        knowledge.add_argument(
            flag, action="append", default=[], metavar="'A->B'", help=f"{meaning}; may be repeated"
        )
    knowledge.add_argument(
        "--knowledge", metavar="FILE", help="a Tetrad knowledge file: tiers, required and forbidden arcs"
    )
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


def _arc(flag: str, text: str, skeleton: Skeleton) -> tuple[Node, Node]:
    """A name may hold an arrow, or end in a hyphen: take the split that gives two vertices."""
    text = compose(text)
    splits = [(text[: at.start()].strip(), text[at.end(1) :].strip()) for at in _ARROW.finditer(text)]
    if not splits:
        raise InputError(f"{flag} takes an arc such as 'A->B', in quotes for the shell, not {text!r}")
    known = [ends for ends in splits if all(end in skeleton.index for end in ends)]
    if len(known) > 1:
        raise InputError(
            f"{flag} {text!r} can be read as several arcs; put spaces around the arrow or use --knowledge"
        )
    return (known or splits)[0]


class Asker:
    """Turns each graph into a question, as the flags say."""

    def __init__(self, args: argparse.Namespace) -> None:
        if [*args.files, args.knowledge, args.td].count("-") > 1:
            raise InputError("standard input (-) can be read only once")
        self._args = args
        self._max_memory = resolve_limit(args.max_memory)
        self._knowledge = None
        if args.knowledge is not None:
            with inputs.reading_of(args.knowledge):
                self._knowledge = read_knowledge(args.knowledge, encoding=args.encoding)

    def __call__(self, skeleton: Skeleton) -> Question:
        required = [_arc("--require", text, skeleton) for text in self._args.require]
        forbidden = [_arc("--forbid", text, skeleton) for text in self._args.forbid]
        if self._knowledge:
            required += self._knowledge.required_arcs(skeleton)
        tree = inputs.load_decomposition(self._args.td, skeleton) if self._args.td is not None else None
        return Question.of(skeleton, required, self._max_memory, tree, self._args.dags, forbidden=forbidden)


def only_question(args: argparse.Namespace) -> tuple[str, Question]:
    """The name and the question for a command that takes a single graph."""
    ask, (path,) = Asker(args), args.files
    name, skeleton = next(inputs.load(path, args))
    if name != path:
        raise InputError(f"{path} holds several graphs; only count and plan take more than one")
    return name, ask(skeleton)
