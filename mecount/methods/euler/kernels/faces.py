"""The conditions that make a pattern a face, and the moves of its flags. `terms` calls these.

Throughout, `lower` and `level` are the sets of vertices below a vertex and level with it, and `under[j]` is
the set of those on the ground or in the lowest j levels.
"""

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

# A row of `places` is a term, followed by the vertices below the last vertex and those level with it. A row
# of `active` has the number of a flag, and the same two columns for that flag's vertex.
FLAG, LOWER, LEVEL = 0, 4, 5
# The active flags of finite vertices, the strides of all flags, and room for the moves of one.
Scratch = tuple[Words, Words, Words]


@leaf_subroutine
def _branch(terms: Words, start: int, end: int, moves: Words, count: int, strides: Words, f: int) -> int:
    """Replace terms[start:end] by a copy for each of `count` moves of flag f.

    Returns the new end, or -1 if `terms` has no room.
    """
    length = end - start
    if start + count * length > len(terms):
        return -1
    for move in range(count - 1, -1, -1):
        out = moves[move, OUT] * strides[f, OUT]
        left = moves[move, LEFT] * strides[f, LEFT]
        right = moves[move, RIGHT] * strides[f, RIGHT]
        if not move | out | left | right:  # the first copy is in place already
            break
        for t in range(start, end):
            copy = t + move * length
            terms[copy, OUT] = terms[t, OUT] + out
            terms[copy, LEFT] = terms[t, LEFT] + left
            terms[copy, RIGHT] = terms[t, RIGHT] + right
            terms[copy, WEIGHT] = terms[t, WEIGHT]
    return start + count * length


@leaf_subroutine
def _ground_sign(vertices: Words, ground: int, eliminated: int) -> int:
    """The sign of a grounded set: -1 for each pair that loses a vertex now, or 0 if it is not allowed."""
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
def can_join(vertices: Words, adjacent: int, lower: int, level: int) -> bool:
    """Whether a vertex with the neighbours `adjacent` may join this level.

    If that ties it to a neighbour, the two must have the same neighbours among all vertices not above them.
    """
    mate = adjacent & level & -(adjacent & level)
    return not mate or not (vertices[popcount(mate - 1), ADJACENT] ^ adjacent ^ mate) & (lower | level)


@leaf_subroutine
def forced_parents(vertices: Words, adjacent: int, tied: int, under: Words) -> int:
    """The vertices of `tied` that a vertex with the neighbours `adjacent` must be above.

    A parent of a tied vertex must be adjacent to its whole tie group, so one that is not must be its child.
    """
    parents, rest = 0, tied & adjacent
    while rest:
        bit = rest & -rest
        rest ^= bit
        if vertices[popcount(bit - 1), ADJACENT] & ~adjacent & _place_of(bit, under)[1]:
            parents |= bit
    return parents


@leaf_subroutine
def _place_of(bit: int, under: Words) -> tuple[int, int]:
    """The vertices below the placed vertex `bit`, and those level with it."""
    j = 0
    while not under[j + 1] & bit:
        j += 1
    return under[j], under[j + 1] ^ under[j]


@leaf_subroutine
def _finite_moves(step: Encoded, f: int, lower: int, level: int, moves: Words) -> int:
    """Write the moves of flag f, of a finite vertex, to `moves`, and return their number."""
    vertices, tables, flags, _, _, _ = step
    row = flags[f]
    lower, level = lower & vertices[row[POSITION], ADJACENT], level & vertices[row[POSITION], ADJACENT]
    if row[KIND] == TIE:
        return tie.moves(row, tables, lower, level, moves)
    if row[KIND] == CLIQUE:
        return clique.moves(row, vertices, tables, lower & row[AMONG], moves)
    return degree.moves(row, 1 << row[POSITION], lower, level, moves)


@leaf_subroutine
def apply_flags(  # noqa: C901 - the innermost loops of a count, which share their running masks
    step: Encoded, under: Words, last: int, places: Words, scratch: Scratch, terms: Words, end: int
) -> int:
    """Append to terms[:end] a term for each place of the vertex `last` and each move of the active flags.

    Returns the new end, or -1 if `terms` has no room. The places come in order of height, so that whole runs
    of them look the same to every flag, and are branched together.
    """
    vertices, _, flags, _, _, _ = step
    active, strides, moves = scratch
    watched = 0
    for i in range(len(active)):
        bit = 1 << flags[active[i, FLAG], POSITION]
        watched |= -1 if bit == last else bit
        active[i, LOWER], active[i, LEVEL] = (0, 0) if bit == last else _place_of(bit, under)
    watched &= vertices[popcount(last - 1), ADJACENT]
    place = 0
    while place < len(places):
        if end + len(places) > len(terms):
            return -1
        start, lower, level = end, places[place, LOWER], places[place, LEVEL]
        while place < len(places) and not watched & (
            places[place, LOWER] ^ lower | places[place, LEVEL] ^ level
        ):
            for column in range(4):
                terms[end, column] = places[place, column]
            place, end = place + 1, end + 1
        for i in range(len(active)):
            f, below, beside = active[i, FLAG], active[i, LOWER], active[i, LEVEL]
            bit = 1 << flags[f, POSITION]
            if bit == last:
                below, beside = lower, level
            elif level & bit:
                beside |= last
            elif not lower & bit:
                below |= last
            end = _branch(terms, start, end, moves, _finite_moves(step, f, below, beside, moves), strides, f)
            if end < 0:
                return -1
    return end


@subroutine
def ground_terms(step: Encoded, offsets: Words, ground: int, strides: Words, moves: Words) -> Words:
    """The factor of a step's terms that the grounded set decides: offsets, sign and match flags.

    It also fills in `strides`, the distance in each table between two values of each flag.
    """
    vertices, tables, flags, _, _, pinned = step
    eliminated = ~tables[OUT, SCOPE]
    sign = 0 if pinned & ~ground else _ground_sign(vertices, ground, eliminated)
    terms = np.empty((flag_count(flags, LEFT, ground) * flag_count(flags, RIGHT, ground), 4), offsets.dtype)
    for table in range(3):
        terms[0, table] = offsets[table, ground & tables[table, SCOPE]]
        stride = 1
        for f in range(len(flags) - 1, -1, -1):
            strides[f, table] = stride
            if is_active(flags, f, ground):
                stride *= slot_size(flags[f], table)
    terms[0, WEIGHT] = sign
    end = sign * sign
    for f in range(len(flags) - 1, -1, -1):
        v = flags[f, POSITION]
        if flags[f, KIND] == MATCH and ground >> v & 1:
            count = match.moves(flags[f], 1 << v, vertices[v, ADJACENT] & ground, eliminated, moves)
            end = _branch(terms, 0, end, moves, count, strides, f)
    return terms[:end]
