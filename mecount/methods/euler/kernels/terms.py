"""The kernel that lists the terms of a step: out[o] += weight * left[a] * right[b].

A pattern arises by placing the vertices one after another, each in an existing level or a new one, and is
numbered by those choices. So a depth-first *walk* over the choices can keep the pattern numbers of all three
tables up to date as it goes, and needs no map from patterns to indices.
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

# The columns of a state of the walk. The first four are those of a term, with pattern numbers as indices.
# Then come: for each table, the first vertex of each level; the vertices yet to be placed; those tied to a
# neighbour; the number of levels; and, for each j, the vertices on the ground or in the lowest j levels.
_FIRSTS, _UNPLACED, _TIED, _LEVELS, _UNDER = 4, 7, 8, 9, 10

# One table's view of the next vertex: the first vertex of each level, whether the table is ordered, how many
# patterns follow from joining a level and from opening one, and the vertex's bit if it is in the scope.
_View = tuple[int, int, int, int, int]


@leaf_subroutine
def _view(step: Encoded, state: Words, table: int, bit: int) -> _View:
    """What a table needs to number the places of the next vertex, `bit`. See `_View`."""
    _, tables, _, counts, _, _ = step
    ordered, scope, firsts = tables[table, ORDERED], tables[table, SCOPE], state[_FIRSTS + table]
    if not scope & bit:
        return firsts, ordered, 0, 0, 0
    rest, levels = popcount(state[_UNPLACED] & scope) - 1, popcount(firsts)
    return firsts, ordered, counts[ordered, rest, levels], counts[ordered, rest, levels + 1], bit


@leaf_subroutine
def _skipped(view: _View, lower: int, level: int) -> int:
    """How many of the table's patterns come before those with the vertex in this place."""
    firsts, ordered, joining, opening, _ = view
    if level & firsts:
        return popcount(firsts & (lower if ordered else (level & firsts) - 1)) * joining
    return popcount(firsts) * joining + popcount(firsts & lower) * opening * ordered


@leaf_subroutine
def _misses(view: _View, number: int, level: int, first: int, last: int) -> bool:
    """Whether all patterns that follow from this place, numbered from `number`, are outside [first, last)."""
    firsts, _, joining, opening, bit = view
    return bit != 0 and (number >= last or number + (joining if level & firsts else opening) <= first)


@leaf_subroutine
def _firsts(view: _View, level: int) -> int:
    """The first vertex of each of the table's levels, once the vertex has taken this place."""
    firsts, _, _, _, bit = view
    return firsts if level & firsts else firsts | bit


@leaf_subroutine
def _write(terms: Words, row: int, out: int, left: int, right: int, weight: int) -> None:
    term = terms[np.uint64(row)]  # unsigned, to spare Numba's test for a negative index
    term[OUT], term[LEFT], term[RIGHT], term[WEIGHT] = out, left, right, weight


@leaf_subroutine
def _walk(  # noqa: C901 - one hot loop, whose parts would each need most of its two dozen variables
    step: Encoded, ground: int, first: int, last: int, stack: Words, scratch: Scratch, terms: Words
) -> int:
    """Write a term for each pattern of the finite vertices and each move of their flags.

    Only output patterns in [first, last) are visited. Returns the number of terms, or -1 if they do not fit.
    """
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
        levels = stack[height, _LEVELS]
        for i in range(_UNDER + levels + 1):
            state[i] = stack[height, i]
        if end + 2 * levels + 1 > len(terms):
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
        # From the bottom up, the vertex joins a level or opens one: in each gap or, without an order, last.
        for choice in range((levels << ordered) + 1):
            j, joins = choice >> ordered, choice & 1 if ordered else int(choice < levels)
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
            weight = state[WEIGHT] * (1 if kept & bit else -1 if joins else 1 if ordered else levels + 1)
            if later:
                _write(stack, top, out, left, right, weight)
                child, opened = stack[np.uint64(top)], 1 - joins
                child[_FIRSTS + OUT], child[_FIRSTS + LEFT] = _firsts(in_out, level), _firsts(in_left, level)
                child[_FIRSTS + RIGHT] = _firsts(in_right, level)
                child[_UNPLACED], child[_LEVELS] = later, levels + opened
                child[_TIED] = state[_TIED] | (level & adjacent | bit if level & adjacent else 0)
                for i in range(levels + opened + 1):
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
    """The terms of one grounded set whose output patterns lie in [first, last), as a product of two lists.

    One list is written to `terms`. The other is returned, with the length of the first, or -1 if that does
    not fit. A row of each makes a term: their indices add, and their weights multiply.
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
    ground = end = 0
    while True:
        _, held = held_patterns(step, OUT, ground)
        grounded, count = write_terms(step, offsets, ground, 0, held, terms[end:])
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
