"""The match flag: whether a grounded vertex has its mate among the eliminated vertices."""

from mecount.methods.euler.encoding import MATCH, Words, slots
from mecount.methods.euler.flags.base import BagVertex, Flag, FlagState, Slot, add_move
from mecount.runtime.jit import leaf_subroutine

UNMATCHED, MATCHED = range(2)
_ONLY_UNMATCHED, _ONLY_MATCHED, _BOTH = Slot(1, 0), Slot(1, -1, 0), Slot(2, 0, 1)
# The states in a table that lacks the vertex, and in an attachment's table.
OUTSIDE, ATTACHED = FlagState(_ONLY_UNMATCHED), FlagState(_BOTH, 1)


def flag(
    vertex: BagVertex, mates: int, total: int, a: FlagState, b: FlagState, degrees: bool
) -> tuple[Flag, FlagState]:
    """The flag of a vertex in a step, and its state in the output, given its states `a` and `b` before.

    The vertex has `total` possible mates, and `mates` masks those in the bag. Both values are needed from the
    elimination of the first to that of the last.
    """
    eliminated = a.eliminated + b.eliminated + (mates & ~vertex.kept).bit_count()
    slot = (
        _ONLY_MATCHED if not vertex.stays or eliminated == total else _BOTH if eliminated else _ONLY_UNMATCHED
    )
    if degrees and not vertex.stays:  # room for its in-degree, where 0 and 1 have the same weight
        slot = slot._replace(size=vertex.degree + 1)
    return Flag(MATCH, vertex.position, (0, 0, 0), slot, a.slot, b.slot), FlagState(slot, eliminated)


@leaf_subroutine
def moves(row: Words, bit: int, mate: int, eliminated: int, found: Words) -> int:
    """Write the moves of the grounded vertex `bit` to `found`, and return their number.

    It must be matched exactly once: in one factor, or with `mate`, its grounded neighbour in the bag.
    """
    out, a, b = slots(row)
    pairs_now = mate and (mate | bit) & eliminated
    count = add_move(found, 0, out[MATCHED] if pairs_now else out[UNMATCHED], a[UNMATCHED], b[UNMATCHED])
    if mate:
        return count
    count = add_move(found, count, out[MATCHED], a[MATCHED], b[UNMATCHED])
    return add_move(found, count, out[MATCHED], a[UNMATCHED], b[MATCHED])
