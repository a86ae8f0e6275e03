"""The kernel that lists the terms of a step: out[o] += weight * left[a] * right[b].

Patterns are numbered by the choices that place one vertex after another. A walk over the bag can thus
keep the numbers of all three tables up to date as it goes, and no index map of a wide step is stored.
"""

import numpy as np

from mecount.methods.euler.encoding import (
    ADJACENT,
    CHILDREN,
    KIND,
    LEFT,
    MATCH,
    ORDERED,
    OUT,
    PARENTS,
    RIGHT,
    SCOPE,
    TIES,
    WEIGHT,
    ZERO,
    Encoded,
    Words,
    flag_count,
    is_active,
    next_subset,
    pattern_count,
    slot_size,
)
from mecount.methods.euler.kernels.faces import apply_flags, ground_terms, is_face
from mecount.runtime.jit import leaf_subroutine, popcount, subroutine

# A state of the walk starts as a term, with pattern numbers in place of indices. Then come, for each
# table, the first vertices of its blocks; the vertices yet to be placed; the number of blocks; and, for
# each j, the vertices on the ground or in the lowest j blocks.
_FIRSTS, _UNPLACED, _BLOCKS, _UNDER = 4, 7, 8, 9

# One table's view of the next vertex: the first vertices of its blocks, whether it is ordered, the
# patterns that follow from joining a block and from opening one, and the vertex's bit if it has it.
_View = tuple[int, int, int, int, int]


@leaf_subroutine
def _view(step: Encoded, state: Words, table: int, bit: int) -> _View:
    _, tables, _, counts, _, _ = step
    ordered, scope, firsts = tables[table, ORDERED], tables[table, SCOPE], state[_FIRSTS + table]
    if not scope & bit:
        return firsts, ordered, 0, 0, 0
    rest, blocks = popcount(state[_UNPLACED] & scope) - 1, popcount(firsts)
    return firsts, ordered, counts[ordered, rest, blocks], counts[ordered, rest, blocks + 1], bit


@leaf_subroutine
def _skipped(view: _View, lower: int, level: int) -> int:
    """The table's patterns that come before those with the vertex in this place."""
    firsts, ordered, joining, opening, _ = view
    if level & firsts:
        return popcount(firsts & (lower if ordered else (level & firsts) - 1)) * joining
    return popcount(firsts) * joining + popcount(firsts & lower) * opening * ordered


@leaf_subroutine
def _firsts(view: _View, level: int) -> int:
    firsts, _, _, _, bit = view
    return firsts if level & firsts else firsts | bit


@leaf_subroutine
def _write(terms: Words, row: int, out: int, left: int, right: int, weight: int) -> None:
    term = terms[np.uint64(row)]  # unsigned, to spare Numba's test for a negative index
    term[OUT], term[LEFT], term[RIGHT], term[WEIGHT] = out, left, right, weight


@leaf_subroutine
def _walk(
    step: Encoded,
    ground: int,
    first: int,
    last: int,
    inspect: bool,
    scratch: tuple[Words, Words, Words, Words],
    terms: Words,
) -> int:
    """The patterns of the finite vertices, branched on their flags if `inspect`. -1 if they do not fit."""
    vertices, tables, flags, _, _, _ = step
    stack, nearby, strides, moves = scratch
    ordered, kept = tables[OUT, ORDERED], tables[OUT, SCOPE]
    per_out = flag_count(flags, OUT, ground)
    per_left, per_right = flag_count(flags, LEFT, ground), flag_count(flags, RIGHT, ground)
    state = stack[-1]
    stack[0, WEIGHT], stack[0, _UNPLACED], stack[0, _UNDER] = 1, ((1 << len(vertices)) - 1) & ~ground, ground
    height, end = 1, 0
    while height:
        height -= 1
        blocks = stack[height, _BLOCKS]
        for i in range(_UNDER + blocks + 1):
            state[i] = stack[height, i]
        if end + 2 * blocks + 1 > len(terms):
            return -1
        if not state[_UNPLACED]:
            if is_face(vertices, state[_UNDER:], blocks, nearby[0], nearby[1]):
                out, left, right = state[OUT] * per_out, state[LEFT] * per_left, state[RIGHT] * per_right
                _write(terms, end, out, left, right, state[WEIGHT])
                end = apply_flags(step, ground, nearby[0], nearby[1], strides, moves, terms, end, end + 1)
                if end < 0:
                    return -1
            continue

        bit = state[_UNPLACED] & -state[_UNPLACED]
        vertex, later = vertices[popcount(bit - 1)], state[_UNPLACED] ^ bit
        apart = vertex[ADJACENT] & ~vertex[TIES]
        parents, children = vertex[PARENTS] & ~later, vertex[CHILDREN]
        in_out = _view(step, state, OUT, bit)
        in_left, in_right = _view(step, state, LEFT, bit), _view(step, state, RIGHT, bit)
        # The vertex joins a block, or opens one: in each gap or, without an order, at the end.
        for choice in range(2 * blocks + 1 if ordered else blocks + 1):
            joins = choice < blocks
            j = choice if joins or not ordered else choice - blocks
            lower = state[_UNDER + j]
            level = state[_UNDER + j + 1] ^ lower if joins else 0
            if level & apart | parents & ~lower | children & (lower | level):
                continue
            out, weight = state[OUT], state[WEIGHT]
            if kept & bit:
                out += _skipped(in_out, lower, level)
                if out >= last or out + (in_out[2] if joins else in_out[3]) <= first:
                    continue
            else:
                weight *= -1 if joins else 1 if ordered else blocks + 1
            left = state[LEFT] + _skipped(in_left, lower, level)
            right = state[RIGHT] + _skipped(in_right, lower, level)
            if not (later or inspect):
                _write(terms, end, out * per_out, left * per_left, right * per_right, weight)
                end += 1
                continue
            _write(stack, height, out, left, right, weight)
            child, opened = stack[np.uint64(height)], 0 if joins else 1
            child[_FIRSTS + OUT], child[_FIRSTS + LEFT] = _firsts(in_out, level), _firsts(in_left, level)
            child[_FIRSTS + RIGHT] = _firsts(in_right, level)
            child[_UNPLACED], child[_BLOCKS] = later, blocks + opened
            for i in range(blocks + opened + 1):
                child[_UNDER + i] = state[_UNDER + i] if i <= j else state[_UNDER + i - opened] | bit
            height += 1
    return end


@subroutine
def emit(
    step: Encoded, offsets: Words, ground: int, first: int, last: int, terms: Words
) -> tuple[Words, int]:
    """The terms of one grounded set whose output patterns lie in [first, last), in two factors.

    Each term is a row of the returned array combined with one of the rows written to `terms`: indices add,
    and weights multiply. Also returns the number written, or -1 if they do not fit.
    """
    vertices, _, flags, _, _, _ = step
    size, most_moves, inspect = len(vertices), 4, False
    for f in range(len(flags)):
        most_moves = max(most_moves, slot_size(flags[f], LEFT) * slot_size(flags[f], RIGHT))
        inspect |= flags[f, KIND] != MATCH and is_active(flags, f, ground)
    for v in range(size):
        inspect |= vertices[v, TIES] != 0
    moves, strides = np.empty((most_moves, 3), np.int64), np.empty((len(flags), 3), np.int64)
    grounded = ground_terms(step, offsets, ground, strides, moves)
    if len(grounded) == 0:
        return grounded, 0
    stack = np.empty((size * size + 2, _UNDER + size + 1), np.int64)
    stack[0] = 0
    scratch = stack, np.empty((2, size), np.int64), strides, moves
    return grounded, _walk(step, ground, first, last, inspect, scratch, terms)


def emit_all(step: Encoded, offsets: Words, terms: Words) -> int:
    """Write every term of the step. Returns their number, or -1 if they do not fit."""
    _, _, _, _, groundable, _ = step
    ground = end = ZERO
    while True:
        grounded, count = emit(step, offsets, ground, ZERO, pattern_count(step, OUT, ground), terms[end:])
        if count < 0 or end + count * len(grounded) > len(terms):
            return -1
        for g in range(len(grounded) - 1, -1, -1):
            out, left, right, sign = grounded[g]
            for t in range(end, end + count):
                o, a, b, weight = terms[t]
                _write(terms, t + g * count, o + out, a + left, b + right, weight * sign)
        end += count * len(grounded)
        ground = next_subset(ground, groundable)
        if ground == 0:
            return end
