"""Sums over a set of graphs, and what they must be over all graphs on n vertices."""

from __future__ import annotations

from dataclasses import dataclass
from math import comb
from operator import add

from mecount.census.polya import UnlabelledGraphs
from mecount.census.recurrence import Recurrence

# The kernel's words hold the counts up to here; its docstring has the proof.
MAX_VERTICES = 12


@dataclass(frozen=True)
class Tally:
    """Sums over some unlabelled graphs, each indexed by the number of edges.

    A graph adds 1 to `graphs`, its n!/|Aut| labellings to `labelled`, and that many times its classes
    and its acyclic orientations to `mecs` and `dags`.
    """

    graphs: tuple[int, ...]
    labelled: tuple[int, ...]
    mecs: tuple[int, ...]
    dags: tuple[int, ...]

    @classmethod
    def zero(cls, n: int) -> Tally:
        zeros = (0,) * (comb(n, 2) + 1)
        return cls(zeros, zeros, zeros, zeros)

    def __add__(self, other: Tally) -> Tally:
        return Tally(
            tuple(map(add, self.graphs, other.graphs)),
            tuple(map(add, self.labelled, other.labelled)),
            tuple(map(add, self.mecs, other.mecs)),
            tuple(map(add, self.dags, other.dags)),
        )


def find_discrepancy(n: int, tally: Tally) -> str | None:
    """Why `tally` cannot be the sum over all graphs on n vertices, or None if it passes every check.

    The classes are left unchecked, so that they stay a test of their recurrence.
    """
    pairs = comb(n, 2)
    for name, found, expected in (
        ("unlabelled graphs", tally.graphs, UnlabelledGraphs(n).run()),
        ("labelled graphs", tally.labelled, [comb(pairs, edges) for edges in range(pairs + 1)]),
        ("DAGs", tally.dags, Recurrence(n, classes=False, by_edges=True).run()),
    ):
        for edges, (count, due) in enumerate(zip(found, expected, strict=True)):
            if count != due:
                return f"it found {count} {name} with {edges} edges, and there are {due}"
    return None
