"""Sums over a set of graphs, and what they must be over all graphs on n vertices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from math import comb, factorial, gcd, lcm, prod
from operator import add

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
    """Why `tally` cannot be the sum over all graphs on n vertices, or None if it passes every check."""
    pairs = comb(n, 2)
    for name, found, expected in (
        ("unlabelled graphs", tally.graphs, unlabelled_graphs(n)),
        ("labelled graphs", tally.labelled, [comb(pairs, edges) for edges in range(pairs + 1)]),
        ("DAGs", tally.dags, labelled_dags(n)),
    ):
        for edges, (count, due) in enumerate(zip(found, expected, strict=True)):
            if count != due:
                return f"it found {count} {name} with {edges} edges, and there are {due}"
    return None


def unlabelled_graphs(n: int) -> list[int]:
    """The graphs on n vertices up to isomorphism, by edges, from Burnside's lemma.

    >>> unlabelled_graphs(4)
    [1, 1, 2, 3, 2, 1, 1]
    """
    pairs = comb(n, 2)
    total = [0] * (pairs + 1)
    for cycles in _partitions(n, n):
        # A graph that a permutation fixes is a union of its orbits on pairs of vertices.
        orbits = [size for size in cycles for _ in range((size - 1) // 2)]
        orbits += [size // 2 for size in cycles if size % 2 == 0]
        orbits += [lcm(a, b) for a, b in combinations(cycles, 2) for _ in range(gcd(a, b))]
        permutations = factorial(n) // prod(cycles) // prod(map(factorial, Counter(cycles).values()))
        fixed = [permutations] + [0] * pairs
        for size in orbits:
            for edges in range(pairs, size - 1, -1):
                fixed[edges] += fixed[edges - size]
        total = list(map(add, total, fixed))
    return [count // factorial(n) for count in total]


def labelled_dags(n: int) -> list[int]:
    """The DAGs on n labelled vertices, by edges, from inclusion-exclusion over the sinks.

    >>> labelled_dags(3)
    [1, 6, 12, 6]
    """
    by_size = [[1]]
    for size in range(1, n + 1):
        counts = [0] * (comb(size, 2) + 1)
        for sinks in range(1, size + 1):
            choices = (-1) ** (sinks + 1) * comb(size, sinks)
            pairs = sinks * (size - sinks)
            for edges, rest in enumerate(by_size[size - sinks]):
                for arcs in range(pairs + 1):
                    counts[edges + arcs] += choices * comb(pairs, arcs) * rest
        by_size.append(counts)
    return by_size[n]


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if n == 0:
        yield ()
    for first in range(1, min(n, largest) + 1):
        for rest in _partitions(n - first, first):
            yield (first, *rest)
