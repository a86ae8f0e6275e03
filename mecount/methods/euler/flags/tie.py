"""The tie flag: how a vertex of finite height stands to its eliminated neighbours.

The values are those of an `Attachment`: *free* if none of them is level with it, *lowest* if moreover none is
below it, and *tied* if one is level with it.

A neighbour in the bag that is not above the vertex can rule out a value: lowest in the output, or tied in a
factor. One outside that table's scope always does. The flag's masks hold any others, which
`tables/pruning.py` finds.
"""

from mecount.methods.euler.encoding import AMONG, LEFT, OUT, RIGHT, SCOPE, TIE, Words, slots
from mecount.methods.euler.flags.base import BagVertex, Flag, FlagState, Slot, add_move
from mecount.runtime.jit import leaf_subroutine

FREE, LOWEST, TIED = range(3)
# The slot of a table, indexed by whether lowest is needed and by whether tied is possible.
_SLOTS = ((Slot(1, 0), Slot(2, 0, -1, 1)), (Slot(2, 0, 1), Slot(3, 0, 1, 2)))
# Where no later step tells free from tied, they are added up.
_MERGED = Slot(1, 0, -1, 0)
# The states in a table that lacks the vertex, where it is both free and lowest, and in an attachment's table.
OUTSIDE, ATTACHED = FlagState(Slot(1, 0, 0)), FlagState(_SLOTS[True][False])


def flag(vertex: BagVertex, ties: int, total: int, a: FlagState, b: FlagState) -> tuple[Flag, FlagState]:
    """The flag of a vertex in a step, and its state in the output, given its states `a` and `b` before.

    The vertex may be tied to `total` neighbours, and `ties` masks those in the bag. While any neighbour is
    yet to come, the output keeps tied if one of those is eliminated, and lowest if one of those is yet to
    come.
    """
    eliminated = a.eliminated + b.eliminated + (ties & ~vertex.kept).bit_count()
    written, slot = _MERGED, _SLOTS[False][False]
    if vertex.stays and sum(vertex.eliminated) + vertex.adjacent.bit_count() < vertex.degree:
        written = slot = _SLOTS[eliminated + (ties & vertex.kept).bit_count() < total][eliminated > 0]
    return Flag(TIE, vertex.position, (0, 0, 0), written, a.slot, b.slot), FlagState(slot, eliminated)


def mean_moves(flag: Flag, adjacent: int, scopes: tuple[int, int, int]) -> int:
    """The expected number of the flag's moves for a pattern, in twelfths, to keep it an integer.

    A move that needs the vertex to be below k given others applies to about one pattern in k + 1.
    """
    out, a, b = flag.out[1:], flag.left[1:], flag.right[1:]
    values = (
        (out[LOWEST], a[LOWEST], b[LOWEST]),
        (out[TIED], a[TIED], b[LOWEST]),
        (out[TIED], a[LOWEST], b[TIED]),
    )
    above = [
        (adjacent & (~scope | among)).bit_count() for scope, among in zip(scopes, flag.among, strict=True)
    ]
    return 12 + sum([12 // (k + 1) for k, move in zip(above, values, strict=True) if min(move) >= 0])


@leaf_subroutine
def moves(row: Words, tables: Words, lower: int, level: int, found: Words) -> int:
    """Write the moves to `found`, and return their number.

    `lower` and `level` are the vertex's neighbours below it and level with it. Tied vertices have the same
    parents, so a tie in one factor needs the vertex to be lowest in the other.
    """
    out, a, b = slots(row)
    eliminated, new_to_a, new_to_b = ~tables[OUT, SCOPE], ~tables[LEFT, SCOPE], ~tables[RIGHT, SCOPE]
    free_a, free_b = a[LOWEST] if level & new_to_a else a[FREE], b[LOWEST] if level & new_to_b else b[FREE]
    count = add_move(found, 0, out[TIED] if level & eliminated else out[FREE], free_a, free_b)
    if not (lower | level) & (eliminated | row[AMONG + OUT]):
        count = add_move(found, count, out[LOWEST], a[LOWEST], b[LOWEST])
    if not (lower | level) & (new_to_a | row[AMONG + LEFT]):
        count = add_move(found, count, out[TIED], a[TIED], b[LOWEST])
    if not (lower | level) & (new_to_b | row[AMONG + RIGHT]):
        count = add_move(found, count, out[TIED], a[LOWEST], b[TIED])
    return count
