"""The kernel that lists the terms of a step: out[o] += weight * left[a] * right[b].

Sets of bag positions are bit masks. A table is laid out by grounded set (ascending as a mask), then by
the pattern of the other heights, then by flags. Patterns are numbered in the order in which a
depth-first walk meets them when it places one vertex after another, so the walk over the bag keeps the
numbers of all three tables up to date as it goes and no index map of a wide step is ever stored.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from mecount.jit import leaf_subroutine, popcount, subroutine

Words = NDArray[np.int64]
# vertices, tables, flags, pattern counts, groundable positions, positions pinned to the ground
Encoded = tuple[Words, Words, Words, Words, int, int]

# The columns of a term. The first three also number the tables of a step.
OUT, LEFT, RIGHT, WEIGHT = range(4)
# The columns of `vertices`: neighbours, those it may be level with, be grounded with, must be above, below.
ADJACENT, TIES, MATES, PARENTS, CHILDREN = range(5)
# The columns of `tables`.
SCOPE, ORDERED = range(2)
# The columns of `flags`. A slot of four columns follows for each table: its size, and the index of each
# value of the flag (-1 if the table lacks it).
KIND, POSITION, AMONG, SLOTS = range(4)
# The kinds of flag. MATCH belongs to a grounded vertex and the others to a vertex of finite height.
MATCH, TIE, CLIQUE, DEGREE = range(4)
FREE, LOWEST, TIED = range(3)
UNMATCHED, MATCHED = range(2)
NO_PARENT, SOME_PARENT = range(2)


@leaf_subroutine
def _size(flags: Words, f: int, table: int) -> int:
    return flags[f, SLOTS + 4 * table]


@leaf_subroutine
def _index(flags: Words, f: int, table: int, value: int) -> int:
    return flags[f, SLOTS + 4 * table + 1 + value]


@leaf_subroutine
def _is_active(flags: Words, f: int, ground: int) -> bool:
    return (flags[f, KIND] == MATCH) == (ground >> flags[f, POSITION] & 1 == 1)


@leaf_subroutine
def flag_count(flags: Words, table: int, ground: int) -> int:
    """The entries that a table has for each pattern."""
    count = 1
    for f in range(len(flags)):
        if _is_active(flags, f, ground):
            count *= _size(flags, f, table)
    return count


@leaf_subroutine
def pattern_count(step: Encoded, table: int, ground: int) -> int:
    _, tables, _, counts, _, _ = step
    return counts[tables[table, ORDERED], popcount(tables[table, SCOPE] & ~ground), 0]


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
            start += pattern_count(step, table, ground) * flag_count(flags, table, ground)
            ground = next_subset(ground, groundable & tables[table, SCOPE])
            if ground == 0:
                break
    return offsets


@leaf_subroutine
def _add_move(moves: Words, count: int, out: int, left: int, right: int) -> int:
    if min(out, left, right) < 0:
        return count
    moves[count, OUT], moves[count, LEFT], moves[count, RIGHT] = out, left, right
    return count + 1


@leaf_subroutine
def _match_moves(flags: Words, f: int, mate: int, eliminated: int, moves: Words) -> int:
    """A grounded vertex is matched exactly once: below, or with its grounded neighbour in the bag."""
    a, b = _index(flags, f, LEFT, UNMATCHED), _index(flags, f, RIGHT, UNMATCHED)
    unmatched, matched = _index(flags, f, OUT, UNMATCHED), _index(flags, f, OUT, MATCHED)
    if mate:
        pairs_now = (mate | 1 << flags[f, POSITION]) & eliminated
        return _add_move(moves, 0, matched if pairs_now else unmatched, a, b)
    count = _add_move(moves, 0, unmatched, a, b)
    count = _add_move(moves, count, matched, _index(flags, f, LEFT, MATCHED), b)
    return _add_move(moves, count, matched, a, _index(flags, f, RIGHT, MATCHED))


@leaf_subroutine
def _tie_moves(flags: Words, f: int, tables: Words, lower: int, level: int, moves: Words) -> int:
    """`lower` and `level` hold the vertex's neighbours. One outside a table has no neighbour below it."""
    new_left, new_right = ~tables[LEFT, SCOPE], ~tables[RIGHT, SCOPE]
    eliminated = ~tables[OUT, SCOPE]
    lowest_a, lowest_b = _index(flags, f, LEFT, LOWEST), _index(flags, f, RIGHT, LOWEST)
    free_a = lowest_a if level & new_left else _index(flags, f, LEFT, FREE)
    free_b = lowest_b if level & new_right else _index(flags, f, RIGHT, FREE)
    tied = _index(flags, f, OUT, TIED)
    count = _add_move(moves, 0, tied if level & eliminated else _index(flags, f, OUT, FREE), free_a, free_b)
    if not (lower | level) & eliminated:
        count = _add_move(moves, count, _index(flags, f, OUT, LOWEST), lowest_a, lowest_b)
    if not (lower | level) & new_left:
        count = _add_move(moves, count, tied, _index(flags, f, LEFT, TIED), lowest_b)
    if not (lower | level) & new_right:
        count = _add_move(moves, count, tied, lowest_a, _index(flags, f, RIGHT, TIED))
    return count


@leaf_subroutine
def _clique_moves(flags: Words, f: int, vertices: Words, tables: Words, lower: int, moves: Words) -> int:
    """The vertex's parents within a set must form a clique. The flag says whether one lies below."""
    parents = lower & flags[f, AMONG]
    for w in range(len(vertices)):
        if parents >> w & 1 and parents & ~vertices[w, ADJACENT] != 1 << w:
            return 0
    a, b = _index(flags, f, LEFT, NO_PARENT), _index(flags, f, RIGHT, NO_PARENT)
    some = _index(flags, f, OUT, SOME_PARENT)
    count = _add_move(
        moves, 0, some if parents & ~tables[OUT, SCOPE] else _index(flags, f, OUT, NO_PARENT), a, b
    )
    if not parents & ~tables[LEFT, SCOPE]:
        count = _add_move(moves, count, some, _index(flags, f, LEFT, SOME_PARENT), b)
    if not parents & ~tables[RIGHT, SCOPE]:
        count = _add_move(moves, count, some, a, _index(flags, f, RIGHT, SOME_PARENT))
    return count


@leaf_subroutine
def _degree_moves(flags: Words, f: int, lower: int, level: int, moves: Words) -> int:
    """The flag counts parents, in the DAG that orders each block by position."""
    gained = popcount((lower | level & ((1 << flags[f, POSITION]) - 1)) & flags[f, AMONG])
    count = 0
    for a in range(_size(flags, f, LEFT)):
        for b in range(_size(flags, f, RIGHT)):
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
def _is_face(vertices: Words, under: Words, blocks: int, lower: Words, level: Words) -> bool:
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
def _apply_flags(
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
def _ground_terms(step: Encoded, offsets: Words, ground: int, strides: Words, moves: Words) -> Words:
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
            if _is_active(flags, f, ground):
                stride *= _size(flags, f, table)
    terms[0, WEIGHT] = sign
    end = abs(sign)
    for f in range(len(flags) - 1, -1, -1):
        v = flags[f, POSITION]
        if flags[f, KIND] == MATCH and ground >> v & 1:
            count = _match_moves(flags, f, vertices[v, ADJACENT] & ground, eliminated, moves)
            end = _branch(terms, 0, end, moves, count, strides, f)
    return terms[:end]


@leaf_subroutine
def _place(step: Encoded, table: int, later: int, firsts: int, lower: int, level: int) -> int:
    """What placing a vertex adds to a table's pattern number.

    `firsts` holds the first vertex of each block that the table has so far, and `later` those to come.
    """
    _, tables, _, counts, _, _ = step
    ordered, scope = tables[table, ORDERED], tables[table, SCOPE]
    rest, blocks = popcount(later & scope), popcount(firsts)
    first = level & firsts
    if first:
        return popcount(firsts & (lower if ordered else first - 1)) * counts[ordered, rest, blocks]
    gap = popcount(firsts & lower) if ordered else 0
    return blocks * counts[ordered, rest, blocks] + gap * counts[ordered, rest, blocks + 1]


@subroutine
def emit(step: Encoded, offsets: Words, ground: int, first: int, last: int, terms: Words, end: int) -> int:
    """Append the terms of one grounded set whose output patterns lie in [first, last).

    Returns the new end of `terms`, or -1 if they do not fit.
    """
    vertices, tables, flags, counts, _, _ = step
    size, ordered, kept = len(vertices), tables[OUT, ORDERED], tables[OUT, SCOPE]
    most_moves, inspect = 4, False
    for f in range(len(flags)):
        most_moves = max(most_moves, _size(flags, f, LEFT) * _size(flags, f, RIGHT))
        inspect |= flags[f, KIND] != MATCH and _is_active(flags, f, ground)
    for v in range(size):
        inspect |= vertices[v, TIES] != 0
    moves = np.empty((most_moves, 3), np.int64)
    strides = np.empty((len(flags), 3), np.int64)
    base = _ground_terms(step, offsets, ground, strides, moves)
    if len(base) == 0:
        return end
    per_out = flag_count(flags, OUT, ground)
    per_left, per_right = flag_count(flags, LEFT, ground), flag_count(flags, RIGHT, ground)

    # Row d describes the first d finite vertices: under[d, j] holds those in the lowest j blocks, with the
    # ground, and partial[d] is a term, with pattern numbers in place of indices.
    under = np.full((size + 1, size + 2), ground, np.int64)
    partial = np.zeros((size + 1, 4), np.int64)
    firsts = np.zeros((size + 1, 3), np.int64)
    walk = np.zeros((5, size + 1), np.int64)
    blocks, choice, unplaced, lower_of, level_of = walk[0], walk[1], walk[2], walk[3], walk[4]
    partial[0, WEIGHT], unplaced[0] = 1, ((1 << size) - 1) & ~ground
    depth = 0
    while depth >= 0:
        b = blocks[depth]
        if unplaced[depth] == 0:
            if not inspect or _is_face(vertices, under[depth], b, lower_of, level_of):
                start, end = end, end + len(base)
                if end > len(terms):
                    return -1
                out, weight = partial[depth, OUT] * per_out, partial[depth, WEIGHT]
                left, right = partial[depth, LEFT] * per_left, partial[depth, RIGHT] * per_right
                for t in range(len(base)):
                    terms[start + t, OUT] = base[t, OUT] + out
                    terms[start + t, LEFT] = base[t, LEFT] + left
                    terms[start + t, RIGHT] = base[t, RIGHT] + right
                    terms[start + t, WEIGHT] = base[t, WEIGHT] * weight
                if inspect:
                    end = _apply_flags(step, ground, lower_of, level_of, strides, moves, terms, start, end)
                    if end < 0:
                        return -1
            depth -= 1
            continue

        # Choices below b join a block; the others open one, in each gap or, without an order, at the end.
        c = choice[depth]
        if c > (2 * b if ordered else b):
            depth -= 1
            continue
        choice[depth] = c + 1
        joins = c < b
        j = c if joins or not ordered else c - b
        bit = unplaced[depth] & -unplaced[depth]
        v, later = popcount(bit - 1), unplaced[depth] ^ bit
        lower = under[depth, j]
        level = under[depth, j + 1] ^ lower if joins else 0
        if (
            level & vertices[v, ADJACENT] & ~vertices[v, TIES]
            or vertices[v, PARENTS] & ~later & ~lower
            or vertices[v, CHILDREN] & (lower | level)
        ):
            continue
        for table in range(3):
            number, seen = partial[depth, table], firsts[depth, table]
            if tables[table, SCOPE] & bit:
                number += _place(step, table, later, seen, lower, level)
                if not level & seen:
                    seen |= bit
            partial[depth + 1, table], firsts[depth + 1, table] = number, seen
        b += 0 if joins else 1
        weight = partial[depth, WEIGHT]
        if kept & bit:
            number = partial[depth + 1, OUT]
            if number >= last or number + counts[ordered, popcount(later & kept), b] <= first:
                continue
        elif joins:
            weight = -weight
        elif not ordered:
            weight *= b
        if later or inspect:
            shift = 0 if joins else 1
            for t in range(b + 1):
                under[depth + 1, t] = under[depth, t] if t <= j else under[depth, t - shift] | bit
        depth += 1
        partial[depth, WEIGHT], blocks[depth], unplaced[depth], choice[depth] = weight, b, later, 0
    return end


@subroutine
def emit_window(
    step: Encoded, offsets: Words, ground: int, first: int, last: int, terms: Words, end: int
) -> int:
    """`emit` for a grounded set of the output, with every way to ground the eliminated vertices."""
    _, tables, _, _, groundable, _ = step
    extra = 0
    while True:
        end = emit(step, offsets, ground | extra, first, last, terms, end)
        extra = next_subset(extra, groundable & ~tables[OUT, SCOPE])
        if extra == 0 or end < 0:
            return end


def emit_all(step: Encoded, offsets: Words, terms: Words) -> int:
    """Write every term of the step. Returns their number, or -1 if they do not fit."""
    _, tables, _, _, groundable, _ = step
    ground = end = np.int64(0)
    while True:
        end = emit_window(step, offsets, ground, np.int64(0), pattern_count(step, OUT, ground), terms, end)
        ground = next_subset(ground, groundable & tables[OUT, SCOPE])
        if ground == 0 or end < 0:
            return end
