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
    PARTS,
    RIGHT,
    SCOPE,
    TIES,
    WEIGHT,
    ZERO,
    Encoded,
    Words,
    flag_count,
    held_patterns,
    is_active,
    next_subset,
    slot_size,
)
from mecount.methods.euler.kernels.faces import (
    FLAG,
    LEVEL,
    LOWER,
    Scratch,
    apply_flags,
    can_join,
    forced_parents,
    ground_terms,
)
from mecount.runtime.jit import leaf_subroutine, popcount, subroutine

# A state of the walk starts as a term, with pattern numbers in place of indices. Then come, for each
# table, the first vertices of its blocks; the vertices yet to be placed; those level with a neighbour; the
# number of blocks; and, for each j, the vertices on the ground or in the lowest j blocks.
_FIRSTS, _UNPLACED, _TIED, _BLOCKS, _UNDER = 4, 7, 8, 9, 10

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
def _misses(view: _View, number: int, level: int, first: int, last: int) -> bool:
    """Whether the patterns that follow from this place, which start at `number`, avoid [first, last)."""
    firsts, _, joining, opening, bit = view
    return bit != 0 and (number >= last or number + (joining if level & firsts else opening) <= first)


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
    step: Encoded, ground: int, first: int, last: int, stack: Words, scratch: Scratch, terms: Words
) -> int:
    """The patterns of the finite vertices, branched on their flags. -1 if they do not fit."""
    vertices, tables, flags, _, _, _ = step
    ordered, kept, flagged = tables[OUT, ORDERED], tables[OUT, SCOPE], len(scratch[0]) > 0
    per_out = flag_count(flags, OUT, ground)
    per_left, per_right = flag_count(flags, LEFT, ground), flag_count(flags, RIGHT, ground)
    left_first, left_held = held_patterns(step, LEFT, ground)
    right_first, right_held = held_patterns(step, RIGHT, ground)
    if first == last or left_held == 0 or right_held == 0:
        return 0
    sliced = tables[LEFT, PARTS] * tables[RIGHT, PARTS] > 1
    _write(stack, 0, -held_patterns(step, OUT, ground)[0], -left_first, -right_first, 1)
    stack[0, _UNPLACED], stack[0, _UNDER] = ((1 << len(vertices)) - 1) & ~ground, ground
    state, height, end = stack[-1], 1, 0
    while height:
        height -= 1
        blocks = stack[height, _BLOCKS]
        for i in range(_UNDER + blocks + 1):
            state[i] = stack[height, i]
        if end + 2 * blocks + 1 > len(terms):
            return -1
        if not state[_UNPLACED]:  # the whole bag is grounded
            _write(terms, 0, 0, 0, 0, 1)
            return 1

        bit = state[_UNPLACED] & -state[_UNPLACED]
        vertex, later = vertices[popcount(bit - 1)], state[_UNPLACED] ^ bit
        adjacent, ties, children = vertex[ADJACENT], vertex[TIES], vertex[CHILDREN]
        parents = vertex[PARENTS] & ~later | forced_parents(vertices, adjacent, state[_TIED], state[_UNDER:])
        in_out = _view(step, state, OUT, bit)
        in_left, in_right = _view(step, state, LEFT, bit), _view(step, state, RIGHT, bit)
        top = height
        # From the bottom up, the vertex joins a block or opens one: in each gap or, without an order, last.
        for choice in range((blocks << ordered) + 1):
            j, joins = choice >> ordered, choice & 1 if ordered else int(choice < blocks)
            lower = state[_UNDER + j]
            level = state[_UNDER + j + joins] ^ lower
            if level & adjacent & ~ties | parents & ~lower | children & (lower | level):
                continue
            out = state[OUT] + _skipped(in_out, lower, level)
            if _misses(in_out, out, level, first, last) or not can_join(vertices, adjacent, lower, level):
                continue
            left = state[LEFT] + _skipped(in_left, lower, level)
            right = state[RIGHT] + _skipped(in_right, lower, level)
            if sliced and (
                _misses(in_left, left, level, 0, left_held) or _misses(in_right, right, level, 0, right_held)
            ):
                continue
            weight = state[WEIGHT] * (1 if kept & bit else -1 if joins else 1 if ordered else blocks + 1)
            if later:
                _write(stack, top, out, left, right, weight)
                child, opened = stack[np.uint64(top)], 1 - joins
                child[_FIRSTS + OUT], child[_FIRSTS + LEFT] = _firsts(in_out, level), _firsts(in_left, level)
                child[_FIRSTS + RIGHT] = _firsts(in_right, level)
                child[_UNPLACED], child[_BLOCKS] = later, blocks + opened
                child[_TIED] = state[_TIED] | (level & adjacent | bit if level & adjacent else 0)
                for i in range(blocks + opened + 1):
                    child[_UNDER + i] = state[_UNDER + i] if i <= j else state[_UNDER + i - opened] | bit
                top += 1
            elif flagged:
                _write(stack, top, out * per_out, left * per_left, right * per_right, weight)
                stack[top, LOWER], stack[top, LEVEL] = lower, level
                top += 1
            else:
                _write(terms, end, out * per_out, left * per_left, right * per_right, weight)
                end += 1
        if later:
            height = top
        elif top > height:
            end = apply_flags(step, state[_UNDER:], bit, stack[height:top], scratch, terms, end)
            if end < 0:
                return -1
    return end


@subroutine
def write_terms(
    step: Encoded, offsets: Words, ground: int, first: int, last: int, terms: Words
) -> tuple[Words, int]:
    """The terms of one grounded set whose output patterns lie in [first, last), in two factors.

    Each term is a row of the returned array combined with one of the rows written to `terms`: indices add,
    and weights multiply. Also returns the number written, or -1 if they do not fit.
    """
    vertices, _, flags, _, _, _ = step
    size, most_moves, finite = len(vertices), 4, 0
    active = np.empty((len(flags), LEVEL + 1), offsets.dtype)
    for f in range(len(flags)):
        most_moves = max(most_moves, slot_size(flags[f], LEFT) * slot_size(flags[f], RIGHT))
        active[finite, FLAG] = f
        finite += flags[f, KIND] != MATCH and is_active(flags, f, ground)
    moves, strides = np.empty((most_moves, 3), offsets.dtype), np.empty((len(flags), 3), offsets.dtype)
    grounded = ground_terms(step, offsets, ground, strides, moves)
    if len(grounded) == 0:
        return grounded, 0
    stack = np.empty((size * size + 2, _UNDER + size + 1), offsets.dtype)
    for i in range(_UNDER):
        stack[0, i] = 0
    return grounded, _walk(step, ground, first, last, stack, (active[:finite], strides, moves), terms)


def write_all_terms(step: Encoded, offsets: Words, terms: Words) -> int:
    """Write every term of the step. Returns their number, or -1 if they do not fit."""
    _, _, _, _, groundable, _ = step
    ground = end = ZERO
    while True:
        _, held = held_patterns(step, OUT, ground)
        grounded, count = write_terms(step, offsets, ground, ZERO, held, terms[end:])
        if count < 0 or end + count * len(grounded) > len(terms):
            return -1
        for g in range(len(grounded) - 1, -1, -1):
            out, left, right, sign = grounded[g]
            if sign == 1 and not g | out | left | right:  # the first copy is in place already
                break
            for t in range(end, end + count):
                o, a, b, weight = terms[t]
                _write(terms, t + g * count, o + out, a + left, b + right, weight * sign)
        end += count * len(grounded)
        ground = next_subset(ground, groundable)
        if ground == 0:
            return end
