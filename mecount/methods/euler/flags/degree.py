"""The degree flag, for a spectrum: the number of a vertex's parents that are eliminated.

Within a tie group, edges count as pointing from the earlier position to the later.
"""

from mecount.methods.euler.encoding import AMONG, DEGREE, LEFT, RIGHT, Words, slot_size
from mecount.methods.euler.flags.base import BagVertex, Flag, Slot, add_move
from mecount.runtime.jit import leaf_subroutine, popcount


def flag(vertex: BagVertex) -> Flag:
    """The flag of a vertex in a step. If the step eliminates it, its in-degree is the output's last axis."""
    counted = vertex.adjacent & ~vertex.kept if vertex.stays else vertex.adjacent
    a, b = vertex.eliminated
    most = a + b + counted.bit_count()
    return Flag(DEGREE, vertex.position, (counted, 0, 0), Slot(most + 1), Slot(a + 1), Slot(b + 1))


@leaf_subroutine
def moves(row: Words, bit: int, lower: int, level: int, found: Words) -> int:
    """Write the moves to `found`, and return their number. The parents in the factors and the bag add up.

    `bit` is the vertex, and `lower` and `level` are its neighbours below it and level with it.
    """
    gained, count = popcount((lower | level & (bit - 1)) & row[AMONG]), 0
    for a in range(slot_size(row, LEFT)):
        for b in range(slot_size(row, RIGHT)):
            count = add_move(found, count, a + b + gained, a, b)
    return count
