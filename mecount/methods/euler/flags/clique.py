"""The clique flag, for the condition that a vertex's parents within some set form a clique.

It records whether the vertex has an eliminated parent in that set.
"""

from mecount.methods.euler.encoding import ADJACENT, CLIQUE, LEFT, OUT, RIGHT, SCOPE, Words, slots
from mecount.methods.euler.flags.base import BagVertex, Flag, FlagState, Slot, add_move
from mecount.runtime.jit import leaf_subroutine

NO_PARENT, SOME_PARENT = range(2)
_PLAIN, _MERGED, _BOTH = Slot(1, 0), Slot(1, 0, 0), Slot(2, 0, 1)
# The state in a table that lacks the vertex.
OUTSIDE = FlagState(_PLAIN)


def flag(vertex: BagVertex, among: int, total: int, a: FlagState, b: FlagState) -> tuple[Flag, FlagState]:
    """The flag of a vertex in a step, and its state in the output, given its states `a` and `b` before.

    The set has `total` members, and `among` masks those in the bag. Both values are needed while one member
    is eliminated and another is yet to come.
    """
    eliminated = a.eliminated + b.eliminated + (among & ~vertex.kept).bit_count()
    needed = vertex.stays and eliminated and eliminated + (among & vertex.kept).bit_count() < total
    written, slot = (_BOTH, _BOTH) if needed else (_MERGED, _PLAIN)
    return Flag(CLIQUE, vertex.position, (among, 0, 0), written, a.slot, b.slot), FlagState(slot, eliminated)


@leaf_subroutine
def moves(row: Words, vertices: Words, tables: Words, parents: int, found: Words) -> int:
    """Write the moves for these `parents` in the bag to `found`, and return their number.

    A parent that one factor has eliminated is adjacent to no parent outside that factor's scope.
    """
    for w in range(len(vertices)):
        if parents >> w & 1 and parents & ~vertices[w, ADJACENT] != 1 << w:
            return 0
    out, a, b = slots(row)
    written = out[SOME_PARENT] if parents & ~tables[OUT, SCOPE] else out[NO_PARENT]
    count = add_move(found, 0, written, a[NO_PARENT], b[NO_PARENT])
    if not parents & ~tables[LEFT, SCOPE]:
        count = add_move(found, count, out[SOME_PARENT], a[SOME_PARENT], b[NO_PARENT])
    if not parents & ~tables[RIGHT, SCOPE]:
        count = add_move(found, count, out[SOME_PARENT], a[NO_PARENT], b[SOME_PARENT])
    return count
