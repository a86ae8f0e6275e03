"""The flags that say how to read a file, and the reading."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from mecount.cli.messages import note
from mecount.formats.detection import FORMATS
from mecount.formats.parsing.source import Options, open_source
from mecount.formats.reading import read_skeletons
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton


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
        help="the two columns of an edge list that hold the ends, by name or by position from 1",
    )
    group.add_argument("--encoding", metavar="NAME", help="the text encoding, such as cp1251 or shift_jis")


def load(path: str, args: argparse.Namespace) -> Iterator[NamedSkeleton]:
    """Each graph of a file, or of standard input for "-", as it is read."""
    skeletons = read_skeletons(path, Options(args.format, args.header, args.columns, args.encoding), note)
    first, second = next(skeletons), next(skeletons, None)
    if second is None:
        yield NamedSkeleton(path, first)
        return
    for number, skeleton in enumerate(chain([first, second], skeletons), 1):
        yield NamedSkeleton(f"{path}#{number}", skeleton)


def load_decomposition(path: str, skeleton: Skeleton) -> TreeDecomposition:
    from mecount.formats.readers import td

    with open_source(path, Options(), note) as source:
        return td.read(source, skeleton)
