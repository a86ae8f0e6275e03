"""Kernels that fill the table of the recurrence, which has a row for each vertex set."""

from __future__ import annotations

import numpy as np

from mecount.methods.subset.cubes import Unsigned, Words
from mecount.runtime.jit import popcount

# Terms are added to 2**ROW_BITS entries at a time, which stay in the fastest cache.
ROW_BITS = 11


def first_cubes(sinks: Words) -> Words:
    """Where the cubes with each highest sink start, those from ROW_BITS on together, and where they end."""
    return np.append(np.searchsorted(sinks, 1 << np.arange(ROW_BITS + 1)), len(sinks))


def fill(
    table: Unsigned,
    start: int,
    stop: int,
    sinks: Words,
    avoided: Words,
    firsts: Words,
    weights: Unsigned,
    barred: Words,
    modulus: int,
) -> None:
    """Finish table[start:stop], modulo `modulus`, where 0 stands for 2**64. The table starts as 1, 0, 0, ...

    Each set that ends in t zero bits starts a run of 2**t sets, whose terms with the highest sink t are
    all in finished entries. Unless it is empty, barred[S] holds vertices that cannot be sinks of S.
    `firsts` is `first_cubes(sinks)`.
    A sum, read as signed, is exact if `modulus` times the total magnitude of the weights is below 2**63.
    """
    for first_set in range(max(start, 1), stop):
        top = min(popcount((first_set & -first_set) - 1), ROW_BITS)
        run = (1 << top) - 1
        for i in range(firsts[top], firsts[top + 1]):
            x, weight = sinks[i], weights[i]
            if x & ~run & ~first_set or avoided[i] & first_set:
                continue
            # Unsigned indices spare Numba's test for negative ones.
            target, source = np.uint64(first_set | x), np.uint64(first_set & ~x)
            free, rest = np.uint64(run & ~x & ~avoided[i]), np.uint64(0)
            while True:
                if len(barred) == 0 or not barred[target + rest] & x:
                    table[target + rest] += weight * table[source + rest]
                rest = (rest - free) & free
                if not rest:
                    break
        if modulus:
            table[first_set] = np.int64(table[first_set]) % modulus


def fill_spectrum(
    table: Words,
    start: int,
    stop: int,
    sinks: Words,
    avoided: Words,
    adjacent: Words,
    lengths: Words,
    modulus: int,
) -> None:
    """The same for polynomials in which each v-structure is a factor; `lengths` holds each one's length."""
    gained = np.zeros(len(adjacent), np.int64)
    for members in range(max(start, 1), stop):
        for v in range(len(adjacent)):
            parents, pairs = adjacent[v] & members, 0
            for u in range(len(adjacent)):
                pairs += (parents >> u & 1) * (popcount(parents & ~adjacent[u]) - 1)
            gained[v] = pairs // 2
        row, length = table[members], 0
        for i in range(len(sinks)):
            x = sinks[i]
            if x > members:
                break
            if x & ~members or avoided[i] & members:
                continue
            shift, sign, rest = 0, -1, x
            while rest:
                shift, sign, rest = shift + gained[popcount((rest & -rest) - 1)], -sign, rest & (rest - 1)
            source, target = table[members ^ x], row[shift:]
            for power in range(lengths[members ^ x]):
                target[power] += sign * source[power]
            length = max(length, shift + lengths[members ^ x])
        for power in range(length):
            row[power] %= modulus
        lengths[members] = length
