"""The flags that say where the work runs."""

from __future__ import annotations

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --jobs and --scheduler. Both default to None, and they exclude each other."""
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=positive_integer, metavar="J", help="work in J local processes")
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="work on the Dask cluster whose scheduler is at ADDRESS"
    )


def positive_integer(text: str) -> int:
    """An argparse type."""
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive integer, got {text!r}")
    return int(text)
