"""Kernels that add up terms modulo several moduli at once. Importing this module imports Numba.

A table has a row for each entry and a column for each modulus m. It stores x as x * 2**128 mod m, in
magnitude at most (m + 1) / 2. Terms add up in 128 bits and are reduced once for each entry;
`arithmetic.modulus_bits` proves that they fit.
"""

import numpy as np

from mecount.methods.euler.encoding import (
    LEFT,
    OUT,
    RIGHT,
    SCOPE,
    WEIGHT,
    ZERO,
    Encoded,
    Words,
    flag_count,
    next_subset,
    pattern_count,
)
from mecount.methods.euler.kernels.terms import emit
from mecount.runtime.intrinsics import multiply_add, wrapping_multiply
from mecount.runtime.jit import leaf_subroutine

# The sums of this many residues, and their terms, stay in the processor's cache.
_WINDOW, _LEAST_WINDOW = 4096, 256


@leaf_subroutine
def _add_term(sums: Words, o: int, a: Words, i: int, b: Words, j: int, weight: int) -> None:
    # Unsigned indices spare Numba's test for negative ones.
    target, first, second = sums[np.uint64(o)], a[np.uint64(i)], b[np.uint64(j)]
    for lane in range(len(first)):
        low, high = np.uint64(2 * lane), np.uint64(2 * lane + 1)
        target[low], target[high] = multiply_add(
            target[low], target[high], first[lane] * weight, second[lane]
        )


@leaf_subroutine
def _add_products(terms: Words, grounded: Words, left: Words, right: Words, sums: Words, origin: int) -> None:
    """Add the terms whose two factors `emit` gave. sums[0] is for the entry `origin`."""
    for t in range(len(terms)):
        o, i, j = terms[t, OUT] - origin, terms[t, LEFT], terms[t, RIGHT]
        weight = terms[t, WEIGHT] * grounded[0, WEIGHT]
        for g in range(len(grounded)):
            _add_term(
                sums, o + grounded[g, OUT], left, i + grounded[g, LEFT], right, j + grounded[g, RIGHT], weight
            )


@leaf_subroutine
def _reduce(sums: Words, moduli: Words, out: Words) -> None:
    """Divide the sums by 2**128 into `out`, and clear them. moduli[1] holds -1 / m modulo 2**64."""
    for o in range(len(out)):
        for lane in range(out.shape[1]):
            modulus, inverse = moduli[0, lane], moduli[1, lane]
            low, high = sums[o, 2 * lane], sums[o, 2 * lane + 1]
            _, low = multiply_add(low, high, wrapping_multiply(low, inverse), modulus)
            _, out[o, lane] = multiply_add(low, low >> 63, wrapping_multiply(low, inverse), modulus)
            sums[o, 2 * lane] = sums[o, 2 * lane + 1] = 0


def contract(
    terms: Words, roles: tuple[int, int, int], a: Words, b: Words, size: int, moduli: Words
) -> Words:
    """Add up listed terms. `roles` names the columns that index the result, `a` and `b`."""
    sums = np.zeros((size, 2 * a.shape[1]), np.int64)
    out = np.empty((size, a.shape[1]), np.int64)
    target, first, second = roles
    for term in terms:
        _add_term(sums, term[target], a, term[first], b, term[second], term[WEIGHT])
    _reduce(sums, moduli, out)
    return out


def sweep(
    step: Encoded, offsets: Words, start: int, stop: int, left: Words, right: Words, out: Words, moduli: Words
) -> None:
    """Fill the output patterns whose first entry lies in [start, stop), a window at a time."""
    _, tables, flags, _, groundable, _ = step
    lanes = out.shape[1]
    window = max(_LEAST_WINDOW, _WINDOW // lanes)
    terms = np.empty((8 * window, 4), np.int64)
    sums = np.zeros((window, 2 * lanes), np.int64)
    ground = ZERO
    while offsets[OUT, ground] < stop:
        origin, per_pattern = offsets[OUT, ground], flag_count(flags, OUT, ground)
        first = max(0, (start - origin + per_pattern - 1) // per_pattern)
        end = min(pattern_count(step, OUT, ground), (stop - origin + per_pattern - 1) // per_pattern)
        if first < end and per_pattern > len(sums):
            sums = np.zeros((per_pattern, 2 * lanes), np.int64)
        while first < end:
            last = min(end, first + max(1, window // per_pattern))
            low, high = origin + first * per_pattern, origin + last * per_pattern
            extra = ZERO  # the eliminated vertices that are grounded
            while True:
                grounded, count = emit(step, offsets, ground | extra, first, last, terms)
                if count < 0:
                    terms = np.empty((2 * len(terms), 4), np.int64)
                    continue
                _add_products(terms[:count], grounded, left, right, sums, low)
                extra = next_subset(extra, groundable & ~tables[OUT, SCOPE])
                if extra == 0:
                    break
            _reduce(sums, moduli, out[low:high])
            first = last
        ground = next_subset(ground, groundable & tables[OUT, SCOPE])
        if ground == 0:
            break
