"""The flags that give background knowledge."""

from __future__ import annotations

import argparse
import re
from collections.abc import Iterable

from mecount.cli import inputs
from mecount.core.question import required_arcs
from mecount.errors import InputError
from mecount.graphs.skeleton import Arc, Node, Skeleton
from mecount.io.readers.knowledge import read_knowledge
from mecount.io.values import compose

_ARROW = re.compile(r"(?=(--?>))")


def add_arguments(parser: argparse.ArgumentParser, effect: str) -> None:
    """`effect` is a sentence on what the command does with a DAG that agrees with the knowledge."""
    group = parser.add_argument_group("background knowledge", effect)
    for flag, meaning in ("--require", "an arc that it has"), ("--forbid", "an arc that it lacks"):
        group.add_argument(
            flag, action="append", default=[], metavar="'A->B'", help=f"{meaning}; may be repeated"
        )
    group.add_argument(
        "--knowledge", metavar="FILE", help="a Tetrad knowledge file: tiers, required and forbidden arcs"
    )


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


class KnowledgeFlags:
    """All the knowledge on a command line. Its files are read once, for any number of graphs."""

    def __init__(self, args: argparse.Namespace, other_inputs: Iterable[str | None]) -> None:
        if [*other_inputs, args.knowledge].count("-") > 1:
            raise InputError("standard input (-) can be read only once")
        self._args = args
        self._knowledge = None
        if args.knowledge is not None:
            with inputs.reading_of(args.knowledge):
                self._knowledge = read_knowledge(args.knowledge, encoding=args.encoding)

    def required_arcs(self, skeleton: Skeleton, name: str | None = None) -> frozenset[Arc]:
        """The numbered arcs that the knowledge forces on the graph called `name`."""
        required = [_arc("--require", text, skeleton) for text in self._args.require]
        forbidden = [_arc("--forbid", text, skeleton) for text in self._args.forbid]
        if self._knowledge:
            required += self._knowledge.required_arcs(skeleton)
        return required_arcs(skeleton, required, forbidden)
