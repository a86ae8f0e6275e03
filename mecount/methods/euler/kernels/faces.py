"""The terms of one pattern: test that it can be a face, and branch it on the moves of its flags."""

import numpy as np

from mecount.methods.euler.encoding import (
    ADJACENT,
    AMONG,
    CLIQUE,
    KIND,
    LEFT,
    MATCH,
    MATES,
    OUT,
    PARENTS,
    POSITION,
    RIGHT,
    SCOPE,
    TIE,
    WEIGHT,
    Encoded,
    Words,
    flag_count,
    is_active,
    slot_size,
)
from mecount.methods.euler.flags import clique, degree, match, tie
from mecount.runtime.jit import leaf_subroutine, popcount, subroutine


@leaf_subroutine
def _branch(terms: Words, start: int, end: int, moves: Words, count: int, strides: Words, f: int) -> int:
    """Replace terms[start:end] by a copy for each move. Returns the new end, or -1 without room."""
    length = end - start
    if start + count * length > len(terms):
        return -1
    for move in range(count - 1, -1, -1):
        out = moves[move, OUT] * strides[f, OUT]
        left = moves[move, LEFT] * strides[f, LEFT]
        right = moves[move, RIGHT] * strides[f, RIGHT]
        for t in range(start, end):
            copy = t + move * length
            terms[copy, OUT] = terms[t, OUT] + out
            terms[copy, LEFT] = terms[t, LEFT] + left
            terms[copy, RIGHT] = terms[t, RIGHT] + right
            terms[copy, WEIGHT] = terms[t, WEIGHT]
    return start + count * length


@leaf_subroutine
def _ground_sign(vertices: Words, ground: int, eliminated: int) -> int:
    """-1 for each grounded pair that loses a vertex now; 0 if the set cannot be grounded."""
    sign = 1
    for v in range(len(vertices)):
        if ground >> v & 1:
            mate = vertices[v, ADJACENT] & ground
            if vertices[v, PARENTS] or mate & ~vertices[v, MATES] or mate & (mate - 1):
                return 0
            # Eliminated positions come last, so the later vertex of such a pair is always one.
            if eliminated >> v & 1 and 0 < mate < 1 << v:
                sign = -sign
    return sign


@leaf_subroutine
def is_face(vertices: Words, under: Words, blocks: int, lower: Words, level: Words) -> bool:
    """Fill in each vertex's lower and level neighbours, and test that level ones agree on them."""
    for block in range(blocks):
        members = under[block + 1] ^ under[block]
        rest = members
        while rest:
            v = popcount((rest & -rest) - 1)
            rest &= rest - 1
            lower[v] = vertices[v, ADJACENT] & under[block]
            level[v] = vertices[v, ADJACENT] & members
            earlier = level[v] & ((1 << v) - 1)
            while earlier:
                u = popcount((earlier & -earlier) - 1)
                earlier &= earlier - 1
                if lower[u] != lower[v] or level[u] | 1 << u != level[v] | 1 << v:
                    return False
    return True


@leaf_subroutine
def apply_flags(
    step: Encoded,
    ground: int,
    lower: Words,
    level: Words,
    strides: Words,
    moves: Words,
    terms: Words,
    start: int,
    end: int,
) -> int:
    """Branch the terms of one pattern on the flags of its finite vertices."""
    vertices, tables, flags, _, _, _ = step
    for f in range(len(flags)):
        v, kind = flags[f, POSITION], flags[f, KIND]
        if kind == MATCH or ground >> v & 1:
            continue
        if kind == TIE:
            count = tie.moves(flags[f], tables, lower[v], level[v], moves)
        elif kind == CLIQUE:
            count = clique.moves(flags[f], vertices, tables, lower[v] & flags[f, AMONG], moves)
        else:
            count = degree.moves(flags[f], 1 << v, lower[v], level[v], moves)
        end = _branch(terms, start, end, moves, count, strides, f)
        if end <= start:
            break
    return end


@subroutine
def ground_terms(step: Encoded, offsets: Words, ground: int, strides: Words, moves: Words) -> Words:
    """The terms of pattern 0 as far as the grounded vertices decide them. Fills in `strides`."""
    vertices, tables, flags, _, _, pinned = step
    eliminated = ~tables[OUT, SCOPE]
    sign = 0 if pinned & ~ground else _ground_sign(vertices, ground, eliminated)
    terms = np.empty((flag_count(flags, LEFT, ground) * flag_count(flags, RIGHT, ground), 4), np.int64)
    for table in range(3):
        terms[0, table] = offsets[table, ground & tables[table, SCOPE]]
        stride = 1
        for f in range(len(flags) - 1, -1, -1):
            strides[f, table] = stride
            if is_active(flags, f, ground):
                stride *= slot_size(flags[f], table)
    terms[0, WEIGHT] = sign
    end = abs(sign)
    for f in range(len(flags) - 1, -1, -1):
        v = flags[f, POSITION]
        if flags[f, KIND] == MATCH and ground >> v & 1:
            count = match.moves(flags[f], 1 << v, vertices[v, ADJACENT] & ground, eliminated, moves)
            end = _branch(terms, 0, end, moves, count, strides, f)
    return terms[:end]
