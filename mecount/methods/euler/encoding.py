"""A step as arrays for the kernels, and where its tables keep each entry.

Vertices are known by their positions in the bag, and sets of them are bit masks. A table is laid out by
grounded set (ascending as a mask), then by pattern, then by the values of its flags. In a slice of a count, a
table may hold only one of several equal *parts* of each grounded set's patterns.
"""

import numpy as np
from numpy.typing import NDArray

from mecount.runtime.jit import leaf_subroutine, popcount

Words = NDArray[np.int64]
# A step for the kernels: the arrays `vertices`, `tables` and `flags` below, the numbers of patterns from
# `step._completion_table`, the vertices that may be grounded, and those that must be.
Encoded = tuple[Words, Words, Words, Words, int, int]

# The columns of a term. The first three also number the tables of a step.
OUT, LEFT, RIGHT, WEIGHT = range(4)
# The columns of `vertices`, each a set of a vertex's neighbours: all of them, those that it may be tied to at
# a finite height, those that it may be grounded with, those that it must be above, and below.
ADJACENT, TIES, MATES, PARENTS, CHILDREN = range(5)
# The columns of `tables`: a table's vertices, whether it is ordered, and which part it holds of how many.
SCOPE, ORDERED, PART, PARTS = range(4)
# The columns of `flags`, which has a row for each `Flag`. AMONG begins its three masks, and SLOTS its three
# slots of four columns each.
KIND, POSITION, AMONG, SLOTS = 0, 1, 2, 5
# The kinds of flag. MATCH belongs to a grounded vertex and the others to a vertex of finite height.
MATCH, TIE, CLIQUE, DEGREE = range(4)


@leaf_subroutine
def slot_size(row: Words, table: int) -> int:
    """How many values of the flag in this row of `flags` a table keeps."""
    return row[SLOTS + 4 * table]


@leaf_subroutine
def slots(row: Words) -> tuple[tuple[int, int, int], ...]:
    """For each table, the index of each value of the flag in this row of `flags`, or -1."""
    return (row[6], row[7], row[8]), (row[10], row[11], row[12]), (row[14], row[15], row[16])


@leaf_subroutine
def is_active(flags: Words, f: int, ground: int) -> bool:
    """Whether flag f applies under this grounded set: MATCH on the ground, and the others off it."""
    return (flags[f, KIND] == MATCH) == (ground >> flags[f, POSITION] & 1 == 1)


@leaf_subroutine
def flag_count(flags: Words, table: int, ground: int) -> int:
    """The entries that a table has for each pattern: one for each combination of its flags' values."""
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
