"""The flags that say how to read a file, and the reading."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

from mecount.errors import InputError
from mecount.formats import read_edges
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.skeleton import Skeleton


class NamedSkeleton(NamedTuple):
    name: str
    skeleton: Skeleton


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format")
    parser.add_argument("--header", action=argparse.BooleanOptionalAction)


def load(path: str, args: argparse.Namespace) -> Iterator[NamedSkeleton]:
    try:
        with open(sys.stdin.fileno() if path == "-" else path, encoding="utf-8") as file:
            text = file.read()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    yield NamedSkeleton(path, read_edges(text, path))


def load_decomposition(path: str, skeleton: Skeleton) -> TreeDecomposition:
    raise InputError(f"{path}: .td files cannot be read yet")
