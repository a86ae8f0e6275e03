"""Kernels that add up terms modulo several moduli at once, by Montgomery's method, which needs no division.

A table has a row for each entry and a column, or *lane*, for each modulus m. It stores x as x * 2**128 mod m,
in magnitude at most (m + 1) / 2. Products add up in `sums`, which has two words for each, and are reduced
once for each entry. `arithmetic.modulus_bits` proves that they fit.
"""

import numpy as np

from mecount.methods.euler.encoding import (
    LEFT,
    OUT,
    RIGHT,
    SCOPE,
    WEIGHT,
    Encoded,
    Words,
    flag_count,
    held_patterns,
    next_subset,
)
from mecount.methods.euler.kernels.terms import write_terms
from mecount.runtime.jit import leaf_subroutine
from mecount.runtime.jit.intrinsics import multiply_add, prefetch, wrapping_multiply

# The sums of so many residues (128 KiB) and so many terms (256 KiB) stay in the processor's cache together.
_WINDOW, _TERMS = 8192, 8192
# A window has at least so many entries, however many lanes there are, since starting a walk has a cost.
_LEAST_WINDOW = 256
# Terms jump about in large factors, so their entries are prefetched this many terms early.
_AHEAD = 16


@leaf_subroutine
def _add_product(sums: Words, at: int, a: Words, i: int, b: Words, j: int, weight: int) -> None:
    """Add weight * a[i] * b[j] to the 128-bit sum number `at`."""
    # Unsigned indices spare Numba's test for negative ones.
    low, high = np.uint64(2 * at), np.uint64(2 * at + 1)
    sums[low], sums[high] = multiply_add(sums[low], sums[high], a[np.uint64(i)] * weight, b[np.uint64(j)])


@leaf_subroutine
def _add_term(sums: Words, o: int, a: Words, i: int, b: Words, j: int, weight: int, lanes: int) -> None:
    """Add weight * a[i] * b[j] to entry o in every lane. The tables are flattened.

    The loop has two exits, which keeps LLVM from vectorising it: it is too short to repay that.
    """
    o, i, j, lane = o * lanes, i * lanes, j * lanes, 0
    while True:
        _add_product(sums, o + lane, a, i + lane, b, j + lane, weight)
        if lane + 1 == lanes:
            return
        _add_product(sums, o + lane + 1, a, i + lane + 1, b, j + lane + 1, weight)
        lane += 2
        if lane == lanes:
            return


@leaf_subroutine
def _prefetch_entry(table: Words, entry: int, lanes: int) -> None:
    start = int(np.int64(table.ctypes.data)) + 8 * lanes * entry
    prefetch(start)
    prefetch(start + 8 * (lanes - 1))


@leaf_subroutine
def _add_products(
    terms: Words, grounded: Words, a: Words, b: Words, sums: Words, origin: int, lanes: int
) -> None:
    """Add the terms whose two lists `write_terms` gave. `sums` starts at the output's entry `origin`."""
    for g in range(len(grounded)):
        o, i, j, sign = grounded[g, OUT] - origin, grounded[g, LEFT], grounded[g, RIGHT], grounded[g, WEIGHT]
        for t in range(len(terms)):
            coming = terms[np.uint64(min(t + _AHEAD, len(terms) - 1))]
            _prefetch_entry(a, i + coming[LEFT], lanes)
            _prefetch_entry(b, j + coming[RIGHT], lanes)
            term = terms[np.uint64(t)]
            _add_term(sums, o + term[OUT], a, i + term[LEFT], b, j + term[RIGHT], sign * term[WEIGHT], lanes)


@leaf_subroutine
def _reduce(sums: Words, moduli: Words, out: Words) -> None:
    """Divide the sums by 2**128 into `out`, and clear them. moduli[1] holds -1 / m modulo 2**64."""
    for o in range(len(out)):
        for lane in range(out.shape[1]):
            modulus, inverse = moduli[0, lane], moduli[1, lane]
            at = np.uint64(2 * (o * out.shape[1] + lane))
            low, high = sums[at], sums[at + np.uint64(1)]
            _, low = multiply_add(low, high, wrapping_multiply(low, inverse), modulus)
            _, out[o, lane] = multiply_add(low, low >> 63, wrapping_multiply(low, inverse), modulus)
            sums[at] = sums[at + np.uint64(1)] = 0


def contract(
    terms: Words, roles: tuple[int, int, int], a: Words, b: Words, size: int, moduli: Words
) -> Words:
    """The table that listed terms add up to. `roles` names the columns that index it, `a` and `b`."""
    lanes = a.shape[1]
    sums, out = np.zeros(2 * size * lanes, np.int64), np.empty((size, lanes), np.int64)
    target, first, second = roles
    flat_a, flat_b = a.ravel(), b.ravel()
    for term in terms:
        _add_term(sums, term[target], flat_a, term[first], flat_b, term[second], term[WEIGHT], lanes)
    _reduce(sums, moduli, out)
    return out


def contract_wide(
    step: Encoded, offsets: Words, start: int, stop: int, left: Words, right: Words, out: Words, moduli: Words
) -> None:
    """Compute part of the output of a step that has too many terms to list at once.

    It fills the patterns whose first entry lies in [start, stop), one cache-sized window at a time.
    """
    _, tables, flags, _, groundable, _ = step
    lanes = out.shape[1]
    window = max(_LEAST_WINDOW, _WINDOW // lanes)
    terms = np.empty((_TERMS, 4), np.int64)
    sums = np.zeros(2 * window * lanes, np.int64)
    flat_left, flat_right = left.ravel(), right.ravel()
    ground = 0
    while offsets[OUT, ground] < stop:
        origin, per_pattern = offsets[OUT, ground], flag_count(flags, OUT, ground)
        first = max(0, (start - origin + per_pattern - 1) // per_pattern)
        end = min(held_patterns(step, OUT, ground)[1], (stop - origin + per_pattern - 1) // per_pattern)
        if first < end and 2 * per_pattern * lanes > len(sums):
            sums = np.zeros(2 * per_pattern * lanes, np.int64)
        batch = max(1, window // per_pattern)  # shrinks until its terms fit
        while first < end:
            last = min(end, first + max(1, window // per_pattern))
            low, high = origin + first * per_pattern, origin + last * per_pattern
            extra, at = 0, first  # the eliminated vertices that are grounded, and the next pattern
            while True:
                grounded, count = write_terms(step, offsets, ground | extra, at, min(at + batch, last), terms)
                if count >= 0:
                    _add_products(terms[:count], grounded, flat_left, flat_right, sums, low, lanes)
                    at += batch
                elif batch > 1:
                    batch //= 2
                else:
                    terms = np.empty((2 * len(terms), 4), np.int64)
                if at >= last:
                    extra, at = next_subset(extra, groundable & ~tables[OUT, SCOPE]), first
                    if extra == 0:
                        break
            _reduce(sums, moduli, out[low:high])
            first = last
        ground = next_subset(ground, groundable & tables[OUT, SCOPE])
        if ground == 0:
            break
