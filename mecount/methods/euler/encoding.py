"""A step as arrays for the kernels, and where its tables keep each entry.

Sets of bag positions are bit masks. A table is laid out by grounded set (ascending as a mask), then by
the pattern of the other heights, then by flags. In a slice, a table may hold only one of several equal parts
of each grounded set's patterns.
"""

from typing import cast

import numpy as np
from numpy.typing import NDArray

from mecount.runtime.jit import leaf_subroutine, popcount

Words = NDArray[np.int64]
# Passed a literal 0, Numba would compile a second copy of the callee.
ZERO = cast(int, np.int64(0))
# vertices, tables, flags, pattern counts, groundable positions, positions pinned to the ground
Encoded = tuple[Words, Words, Words, Words, int, int]

# The columns of a term. The first three also number the tables of a step.
OUT, LEFT, RIGHT, WEIGHT = range(4)
# The columns of `vertices`: neighbours, those it may be level with, be grounded with, must be above, below.
ADJACENT, TIES, MATES, PARENTS, CHILDREN = range(5)
# The columns of `tables`.
SCOPE, ORDERED, PART, PARTS = range(4)
# The columns of `flags`. AMONG has a mask for each table. So has SLOTS a slot, of four columns: its size,
# and the index of each value of the flag (-1 if the table lacks it).
KIND, POSITION, AMONG, SLOTS = 0, 1, 2, 5
# The kinds of flag. MATCH belongs to a grounded vertex and the others to a vertex of finite height.
MATCH, TIE, CLIQUE, DEGREE = range(4)


@leaf_subroutine
def slot_size(row: Words, table: int) -> int:
    return row[SLOTS + 4 * table]


@leaf_subroutine
def slots(row: Words) -> tuple[tuple[int, int, int], ...]:
    """The index of each value of a flag, in each table."""
    return (row[6], row[7], row[8]), (row[10], row[11], row[12]), (row[14], row[15], row[16])


@leaf_subroutine
def is_active(flags: Words, f: int, ground: int) -> bool:
    return (flags[f, KIND] == MATCH) == (ground >> flags[f, POSITION] & 1 == 1)


@leaf_subroutine
def flag_count(flags: Words, table: int, ground: int) -> int:
    """The entries that a table has for each pattern."""
    count = 1
    for f in range(len(flags)):
        if is_active(flags, f, ground):
            count *= slot_size(flags[f], table)
    return count


@leaf_subroutine
def held_patterns(step: Encoded, table: int, ground: int) -> tuple[int, int]:
    """The first pattern that a table holds for a grounded set, and how many."""
    _, tables, _, counts, _, _ = step
    every = counts[tables[table, ORDERED], popcount(tables[table, SCOPE] & ~ground), 0]
    part, parts = tables[table, PART], tables[table, PARTS]
    each, spare = every // parts, every % parts
    return each * part + (part if part < spare else spare), each + (part < spare)


@leaf_subroutine
def next_subset(subset: int, mask: int) -> int:
    """The next subset of `mask` in ascending order; 0 after the last."""
    return (subset - mask) & mask


def table_offsets(step: Encoded) -> Words:
    """Where each grounded set starts in each table."""
    vertices, tables, flags, _, groundable, _ = step
    offsets = np.zeros((3, 1 << len(vertices)), np.int64)
    for table in range(3):
        ground = start = 0
        while True:
            offsets[table, ground] = start
            start += held_patterns(step, table, ground)[1] * flag_count(flags, table, ground)
            ground = next_subset(ground, groundable & tables[table, SCOPE])
            if ground == 0:
                break
    return offsets
