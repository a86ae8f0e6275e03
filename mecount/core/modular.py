"""Exact integers from machine words: a bound on the answer, moduli, and the Chinese remainder theorem.

The moduli also give a *self-check*. Their product is their *capacity*, and one wrong residue throws the
answer to a random place below it. So an answer is accepted only if it is `CHECK_BITS` bits shorter than that.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mecount.errors import SelfCheckError
from mecount.graphs.skeleton import Skeleton

# A wrong answer then passes once in four billion, and the check costs less than one modulus.
CHECK_BITS = 32
# The modulus that needs no division: unsigned machine words wrap around at it.
WORD = 2**64
# So many moduli lie at irregular distances. The rest follow closely, or a long list would run out of room.
_SCATTERED_MODULI = 8
# From here on n! is slow to compute, and a graph that can be counted is so sparse that it is the worst bound.
_MOST_VERTICES_FOR_FACTORIAL = 1000


def product(factors: Iterable[int]) -> int:
    """The product of integers, taken in a balanced tree, since one by one takes quadratic time."""
    level = list(factors)
    while len(level) > 1:
        level = [math.prod(level[i : i + 2]) for i in range(0, len(level), 2)]
    return level[0] if level else 1


def orientation_bits(skeleton: Skeleton) -> int:
    """A b such that the skeleton has at most 2**b acyclic orientations, and so at most 2**b classes.

    Each of three things determines an acyclic orientation, and so gives a bound: the direction of every edge,
    the in-degree of every vertex, and a topological order.
    """
    degrees = [len(row) for row in skeleton.neighbours]
    bits = min(sum(degrees) // 2, product(d + 1 for d in degrees).bit_length())
    if len(degrees) < _MOST_VERTICES_FOR_FACTORIAL:
        bits = min(bits, math.factorial(len(degrees)).bit_length())
    return bits


def moduli_needed(size: int, bits: int) -> int:
    """About how many moduli `coprime_moduli(size, bits)` returns, without finding them."""
    return (bits + CHECK_BITS) // size + 1


@lru_cache(maxsize=256)
def coprime_moduli(size: int, bits: int, spare_bits: int = CHECK_BITS) -> tuple[int, ...]:
    """Odd, pairwise coprime numbers below 2**size whose product passes 2**(bits + spare_bits).

    Nothing divides modulo them except by powers of two, so they need not be prime. The first few lie at
    irregular distances, since among close moduli a small error in a residue can be a small one in the answer.
    """
    moduli: list[int] = []
    candidate, capacity = 2**size + 1, 1
    while capacity.bit_length() <= bits + spare_bits:
        candidate -= 2 + 2 * (_irregular_gap(candidate) if len(moduli) < _SCATTERED_MODULI else 0)
        if candidate < 3:
            raise OverflowError(f"moduli of {size} bits cannot hold {bits} bits")
        if math.gcd(capacity, candidate) == 1:
            moduli.append(candidate)
            capacity *= candidate
    return tuple(moduli)


def _irregular_gap(number: int) -> int:
    """A hash of the number, below a thousandth of it. Stored checkpoints depend on this very formula."""
    return pow(0x9E3779B97F4A7C15, 9, number) >> 10


def chinese_remainder(residues: Sequence[int], moduli: Sequence[int]) -> int:
    """The integer of least magnitude with these residues.

    >>> chinese_remainder([-40 % 9, -40 % 11], [9, 11])
    -40
    """
    value, capacity = 0, 1
    for residue, modulus in zip(residues, moduli, strict=True):
        value += capacity * ((int(residue) - value % modulus) * pow(capacity, -1, modulus) % modulus)
        capacity *= modulus
    return value - capacity if 2 * value > capacity else value


def has_spare_bits(value: int, capacity: int) -> bool:
    """The self-check: whether a value is at least `CHECK_BITS` bits shorter than the capacity of its moduli.

    A wrong value passes once in 2**CHECK_BITS.
    """
    return abs(value) << CHECK_BITS + 1 < capacity


def from_residues(residues: Sequence[int], moduli: Sequence[int]) -> int:
    """The integer with these residues. Raises `SelfCheckError` unless it passes the self-check.

    The moduli must be the `coprime_moduli` for twice the largest magnitude that the integer can have.
    """
    value = chinese_remainder(residues, moduli)
    if not has_spare_bits(value, math.prod(moduli)):
        raise self_check_error()
    return value


def self_check_error(symptom: str = "the residues of a count do not agree") -> SelfCheckError:
    """The error to raise in place of an answer that has shown this symptom."""
    return SelfCheckError(
        f"{symptom}, so no answer is given. Faulty memory or a damaged kernel cache can cause this: "
        "run again, with NUMBA_CACHE_DIR set to an empty folder, and report it as a bug if it recurs"
    )
