"""The flags that say how to read a file, and the reading."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from mecount.cli.messages import note
from mecount.formats.parsing.source import open_source
from mecount.formats.readers import FORMATS
from mecount.formats.reading import Reading, read_all
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.intake.origin import Options
from mecount.graphs.skeleton import MarkedGraph, Skeleton


class NamedSkeleton(NamedTuple):
    """`name` is the file as given. In a file of several graphs, #1, #2 and so on follow it."""

    name: str
    skeleton: Skeleton


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file")
    group.add_argument(
        "--format",
        choices=FORMATS,
        metavar="FORMAT",
        help=f"one of {', '.join(FORMATS)} (default: found from content and extension)",
    )
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether an edge list or a matrix starts with column names",
    )
    group.add_argument(
        "--columns",
        type=lambda text: [column.strip() for column in text.split(",")],
        metavar="A,B",
        help="the two columns of an edge list that hold the ends, by name or by position from 1; "
        "a third is the weight",
    )
    group.add_argument(
        "--threshold", type=float, metavar="W", help="keep only the edges whose weight is at least W in size"
    )
    group.add_argument(
        "--select", metavar="PART", help="the sheet, array or JSON key to read, or the rows with COLUMN=VALUE"
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251 or shift_jis")


def load(path: str, args: argparse.Namespace) -> Iterator[NamedSkeleton]:
    """Each graph of a file, or of standard input for "-", as it is read."""
    return (NamedSkeleton(name, reading.graph.skeleton) for name, reading in readings(path, args))


def load_marked(path: str, args: argparse.Namespace) -> Iterator[tuple[str, MarkedGraph]]:
    """As `load`, with the directions of the edges."""
    return ((name, reading.graph) for name, reading in readings(path, args, directed=True))


def readings(path: str, args: argparse.Namespace, directed: bool = False) -> Iterator[tuple[str, Reading]]:
    options = Options(
        args.format, args.header, args.columns, args.encoding, args.threshold, args.select, directed
    )
    found = read_all(path, options, note)
    first, second = next(found), next(found, None)
    if second is None:
        yield path, first
        return
    for number, reading in enumerate(chain([first, second], found), 1):
        yield f"{path}#{number}", reading


def load_decomposition(path: str, skeleton: Skeleton) -> TreeDecomposition:
    from mecount.formats.readers import td

    with open_source(path, Options(), note) as source:
        return td.read(source, skeleton)
