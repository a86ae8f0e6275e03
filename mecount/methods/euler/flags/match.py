"""The match flag: whether a grounded vertex has its mate among the eliminated vertices."""

from mecount.methods.euler.encoding import MATCH, Words, slots
from mecount.methods.euler.flags.base import Flag, Site, Slot, Trace, add_move
from mecount.runtime.jit import leaf_subroutine

UNMATCHED, MATCHED = range(2)
_ONLY_UNMATCHED, _ONLY_MATCHED, _BOTH = Slot(1, 0), Slot(1, -1, 0), Slot(2, 0, 1)
OUTSIDE, ATTACHED = Trace(_ONLY_UNMATCHED), Trace(_BOTH, 1)


def flag(site: Site, mates: int, total: int, a: Trace, b: Trace, degrees: bool) -> tuple[Flag, Trace]:
    """Both values are needed from the elimination of the first of `total` mates to that of the last."""
    gone = a.gone + b.gone + (mates & ~site.kept).bit_count()
    slot = _ONLY_MATCHED if not site.stays or gone == total else _BOTH if gone else _ONLY_UNMATCHED
    if degrees and not site.stays:  # the axis of its in-degree, which weighs as 0 does
        slot = slot._replace(size=site.degree + 1)
    return Flag(MATCH, site.position, (0, 0, 0), slot, a.slot, b.slot), Trace(slot, gone)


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
