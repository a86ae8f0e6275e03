"""Exact integers from machine words: a bound on the answer, moduli, and the Chinese remainder theorem.

A wrong residue throws the answer to a random place below the product of the moduli. So an answer is
accepted only if it is smaller than that product by `CHECK_BITS` bits.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

from mecount.errors import SelfCheckError
from mecount.graphs.skeleton import Skeleton

CHECK_BITS = 32
# Unsigned machine words are residues modulo this without any division.
WORD = 2**64
_SCATTERED_MODULI = 8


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


def moduli_needed(size: int, bits: int) -> int:
    """The length of `coprime_moduli`, or nearly."""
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
        scatter = pow(0x9E3779B97F4A7C15, 9, candidate) >> 10 if len(moduli) < _SCATTERED_MODULI else 0
        candidate -= 2 + 2 * scatter
        if candidate < 3:
            raise OverflowError(f"moduli of {size} bits cannot hold {bits} bits")
        if math.gcd(capacity, candidate) == 1:
            moduli.append(candidate)
            capacity *= candidate
    return tuple(moduli)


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
    """Whether a value is small beside the product of its moduli, as one in 2**CHECK_BITS wrong ones is."""
    return abs(value) << CHECK_BITS + 1 < capacity


def from_residues(residues: Sequence[int], moduli: Sequence[int]) -> int:
    """`chinese_remainder`, checked. The moduli are `coprime_moduli` for twice the largest magnitude."""
    value = chinese_remainder(residues, moduli)
    if not has_spare_bits(value, math.prod(moduli)):
        raise self_check_error()
    return value


def self_check_error(symptom: str = "the residues of a count do not agree") -> SelfCheckError:
    return SelfCheckError(
        f"{symptom}, so no answer is given. Faulty memory or a damaged kernel cache can cause this: "
        "run again, with NUMBA_CACHE_DIR set to an empty folder, and report it as a bug if it recurs"
    )
