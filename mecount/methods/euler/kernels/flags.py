"""Kernels for the flags of a step: which values of its two factors go into which value of its output.

A move is one such triple for one flag. docs/methods.md derives them.
"""

from __future__ import annotations

import numpy as np

from mecount.methods.euler.kernels.encoding import (
    ADJACENT,
    AMONG,
    CLIQUE,
    FREE,
    KIND,
    LEFT,
    LOWEST,
    MATCH,
    MATCHED,
    MATES,
    NO_PARENT,
    OUT,
    PARENTS,
    POSITION,
    RIGHT,
    SCOPE,
    SOME_PARENT,
    TIE,
    TIED,
    UNMATCHED,
    WEIGHT,
    Encoded,
    Words,
    flag_count,
    is_active,
    slot_index,
    slot_size,
)
from mecount.runtime.jit import leaf_subroutine, popcount, subroutine


@leaf_subroutine
def _add_move(moves: Words, count: int, out: int, left: int, right: int) -> int:
    if min(out, left, right) < 0:
        return count
    moves[count, OUT], moves[count, LEFT], moves[count, RIGHT] = out, left, right
    return count + 1


@leaf_subroutine
def _match_moves(flags: Words, f: int, mate: int, eliminated: int, moves: Words) -> int:
    """A grounded vertex is matched exactly once: below, or with its grounded neighbour in the bag."""
    a, b = slot_index(flags, f, LEFT, UNMATCHED), slot_index(flags, f, RIGHT, UNMATCHED)
    unmatched, matched = slot_index(flags, f, OUT, UNMATCHED), slot_index(flags, f, OUT, MATCHED)
    if mate:
        pairs_now = (mate | 1 << flags[f, POSITION]) & eliminated
        return _add_move(moves, 0, matched if pairs_now else unmatched, a, b)
    count = _add_move(moves, 0, unmatched, a, b)
    count = _add_move(moves, count, matched, slot_index(flags, f, LEFT, MATCHED), b)
    return _add_move(moves, count, matched, a, slot_index(flags, f, RIGHT, MATCHED))


@leaf_subroutine
def _tie_moves(flags: Words, f: int, tables: Words, lower: int, level: int, moves: Words) -> int:
    """`lower` and `level` hold the vertex's neighbours. One outside a table has no neighbour below it."""
    new_left, new_right = ~tables[LEFT, SCOPE], ~tables[RIGHT, SCOPE]
    eliminated = ~tables[OUT, SCOPE]
    lowest_a, lowest_b = slot_index(flags, f, LEFT, LOWEST), slot_index(flags, f, RIGHT, LOWEST)
    free_a = lowest_a if level & new_left else slot_index(flags, f, LEFT, FREE)
    free_b = lowest_b if level & new_right else slot_index(flags, f, RIGHT, FREE)
    tied = slot_index(flags, f, OUT, TIED)
    count = _add_move(
        moves, 0, tied if level & eliminated else slot_index(flags, f, OUT, FREE), free_a, free_b
    )
    if not (lower | level) & eliminated:
        count = _add_move(moves, count, slot_index(flags, f, OUT, LOWEST), lowest_a, lowest_b)
    if not (lower | level) & new_left:
        count = _add_move(moves, count, tied, slot_index(flags, f, LEFT, TIED), lowest_b)
    if not (lower | level) & new_right:
        count = _add_move(moves, count, tied, lowest_a, slot_index(flags, f, RIGHT, TIED))
    return count


@leaf_subroutine
def _clique_moves(flags: Words, f: int, vertices: Words, tables: Words, lower: int, moves: Words) -> int:
    """The vertex's parents within a set must form a clique. The flag says whether one lies below."""
    parents = lower & flags[f, AMONG]
    for w in range(len(vertices)):
        if parents >> w & 1 and parents & ~vertices[w, ADJACENT] != 1 << w:
            return 0
    a, b = slot_index(flags, f, LEFT, NO_PARENT), slot_index(flags, f, RIGHT, NO_PARENT)
    some = slot_index(flags, f, OUT, SOME_PARENT)
    count = _add_move(
        moves, 0, some if parents & ~tables[OUT, SCOPE] else slot_index(flags, f, OUT, NO_PARENT), a, b
    )
    if not parents & ~tables[LEFT, SCOPE]:
        count = _add_move(moves, count, some, slot_index(flags, f, LEFT, SOME_PARENT), b)
    if not parents & ~tables[RIGHT, SCOPE]:
        count = _add_move(moves, count, some, a, slot_index(flags, f, RIGHT, SOME_PARENT))
    return count


@leaf_subroutine
def _degree_moves(flags: Words, f: int, lower: int, level: int, moves: Words) -> int:
    """The flag counts parents, in the DAG that orders each block by position."""
    gained = popcount((lower | level & ((1 << flags[f, POSITION]) - 1)) & flags[f, AMONG])
    count = 0
    for a in range(slot_size(flags, f, LEFT)):
        for b in range(slot_size(flags, f, RIGHT)):
            count = _add_move(moves, count, a + b + gained, a, b)
    return count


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
            count = _tie_moves(flags, f, tables, lower[v], level[v], moves)
        elif kind == CLIQUE:
            count = _clique_moves(flags, f, vertices, tables, lower[v], moves)
        else:
            count = _degree_moves(flags, f, lower[v], level[v], moves)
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
                stride *= slot_size(flags, f, table)
    terms[0, WEIGHT] = sign
    end = abs(sign)
    for f in range(len(flags) - 1, -1, -1):
        v = flags[f, POSITION]
        if flags[f, KIND] == MATCH and ground >> v & 1:
            count = _match_moves(flags, f, vertices[v, ADJACENT] & ground, eliminated, moves)
            end = _branch(terms, 0, end, moves, count, strides, f)
    return terms[:end]
