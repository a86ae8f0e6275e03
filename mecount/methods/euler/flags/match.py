"""The match flag: whether a grounded vertex has its mate among the eliminated vertices."""

from mecount.methods.euler.encoding import MATCH, Words, slots
from mecount.methods.euler.flags.base import BagVertex, Flag, FlagState, Slot, add_move
from mecount.runtime.jit import leaf_subroutine

UNMATCHED, MATCHED = range(2)
_ONLY_UNMATCHED, _ONLY_MATCHED, _BOTH = Slot(1, 0), Slot(1, -1, 0), Slot(2, 0, 1)
OUTSIDE, ATTACHED = FlagState(_ONLY_UNMATCHED), FlagState(_BOTH, 1)


def flag(
    vertex: BagVertex, mates: int, total: int, a: FlagState, b: FlagState, degrees: bool
) -> tuple[Flag, FlagState]:
    """Both values are needed from the elimination of the first of `total` mates to that of the last."""
    eliminated = a.eliminated + b.eliminated + (mates & ~vertex.kept).bit_count()
    slot = (
        _ONLY_MATCHED if not vertex.stays or eliminated == total else _BOTH if eliminated else _ONLY_UNMATCHED
    )
    if degrees and not vertex.stays:  # the axis of its in-degree, which weighs as 0 does
        slot = slot._replace(size=vertex.degree + 1)
    return Flag(MATCH, vertex.position, (0, 0, 0), slot, a.slot, b.slot), FlagState(slot, eliminated)


@leaf_subroutine
def moves(row: Words, bit: int, mate: int, eliminated: int, found: Words) -> int:
    """A grounded vertex is matched exactly once: in one factor, or with its grounded neighbour in the bag."""
    out, a, b = slots(row)
    pairs_now = mate and (mate | bit) & eliminated
    count = add_move(found, 0, out[MATCHED] if pairs_now else out[UNMATCHED], a[UNMATCHED], b[UNMATCHED])
    if mate:
        return count
    count = add_move(found, count, out[MATCHED], a[MATCHED], b[UNMATCHED])
    return add_move(found, count, out[MATCHED], a[UNMATCHED], b[MATCHED])
