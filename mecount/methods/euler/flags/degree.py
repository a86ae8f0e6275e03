"""The degree flag: a vertex's number of eliminated parents, in the DAG that orders blocks by position."""

from mecount.methods.euler.encoding import AMONG, DEGREE, LEFT, RIGHT, Words, slot_size
from mecount.methods.euler.flags.base import BagVertex, Flag, Slot, add_move
from mecount.runtime.jit import leaf_subroutine, popcount


def flag(vertex: BagVertex) -> Flag:
    """Always needed for a spectrum. An eliminated vertex keeps its in-degree, as the output's last axis."""
    counted = vertex.adjacent & ~vertex.kept if vertex.stays else vertex.adjacent
    a, b = vertex.eliminated
    most = a + b + counted.bit_count()
    return Flag(DEGREE, vertex.position, (counted, 0, 0), Slot(most + 1), Slot(a + 1), Slot(b + 1))


@leaf_subroutine
def moves(row: Words, bit: int, lower: int, level: int, found: Words) -> int:
    """The parents in the two factors and in the bag add up."""
    gained, count = popcount((lower | level & (bit - 1)) & row[AMONG]), 0
    for a in range(slot_size(row, LEFT)):
        for b in range(slot_size(row, RIGHT)):
            count = add_move(found, count, a + b + gained, a, b)
    return count
