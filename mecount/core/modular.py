"""Exact integers from machine words: a bound on the answer, moduli, and the Chinese remainder theorem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mecount.graphs.skeleton import Skeleton


def product(factors: Iterable[int]) -> int:
    """Multiply in a balanced tree: one by one is quadratic in the length of the result."""
    level = list(factors)
    while len(level) > 1:
        level = [math.prod(level[i : i + 2]) for i in range(0, len(level), 2)]
    return level[0] if level else 1


def orientation_bits(skeleton: Skeleton) -> int:
    """A b such that the skeleton has at most 2**b acyclic orientations, and so at most 2**b classes.

    An acyclic orientation is fixed by its arcs, by its in-degrees, and by a topological order.
    """
    degrees = [len(row) for row in skeleton.neighbours]
    bits = min(sum(degrees) // 2, product(d + 1 for d in degrees).bit_length())
    return min(bits, math.factorial(len(degrees)).bit_length()) if len(degrees) < 1000 else bits


@lru_cache(maxsize=256)
def coprime_moduli(size: int, bits: int) -> tuple[int, ...]:
    """Odd, pairwise coprime numbers below 2**size whose product passes 2**bits.

    Nothing divides modulo them except by powers of two, so they need not be prime.
    """
    moduli, together = [], 1
    for candidate in range(2**size - 1, 1, -2):
        if math.gcd(together, candidate) == 1:
            moduli.append(candidate)
            together *= candidate
            if together.bit_length() > bits:
                return tuple(moduli)
    raise OverflowError(f"moduli of {size} bits cannot hold {bits} bits")


def from_residues(residues: Sequence[int], moduli: Sequence[int]) -> int:
    """The integer of least magnitude with these residues.

    >>> from_residues([-40 % 9, -40 % 11], [9, 11])
    -40
    """
    value, together = 0, 1
    for residue, modulus in zip(residues, moduli, strict=True):
        value += together * ((int(residue) - value % modulus) * pow(together, -1, modulus) % modulus)
        together *= modulus
    return value - together if 2 * value > together else value
