"""The tie flag: what a vertex of finite height is to its eliminated neighbours.

It is free if none is level with it, lowest if moreover none is below it, and tied if one is level.
The flag's masks hold the neighbours that rule out lowest in the output, and tied in each factor, unless they
are above the vertex. Those that the table has not in its scope always do; `tables/pruning.py` finds more.
"""

from mecount.methods.euler.encoding import AMONG, LEFT, OUT, RIGHT, SCOPE, TIE, Words, slots
from mecount.methods.euler.flags.base import BagVertex, Flag, FlagState, Slot, add_move
from mecount.runtime.jit import leaf_subroutine

FREE, LOWEST, TIED = range(3)
# By whether lowest is needed and whether tied is possible.
_SLOTS = ((Slot(1, 0), Slot(2, 0, -1, 1)), (Slot(2, 0, 1), Slot(3, 0, 1, 2)))
_MERGED = Slot(1, 0, -1, 0)
# Outside a table, a vertex has no neighbour below: it is both free and lowest.
OUTSIDE, ATTACHED = FlagState(Slot(1, 0, 0)), FlagState(_SLOTS[True][False])


def flag(vertex: BagVertex, ties: int, total: int, a: FlagState, b: FlagState) -> tuple[Flag, FlagState]:
    """Needed while a neighbour is yet to come: tied once a tie is eliminated, lowest while one is to come."""
    eliminated = a.eliminated + b.eliminated + (ties & ~vertex.kept).bit_count()
    written, slot = _MERGED, _SLOTS[False][False]
    if vertex.stays and sum(vertex.eliminated) + vertex.adjacent.bit_count() < vertex.degree:
        written = slot = _SLOTS[eliminated + (ties & vertex.kept).bit_count() < total][eliminated > 0]
    return Flag(TIE, vertex.position, (0, 0, 0), written, a.slot, b.slot), FlagState(slot, eliminated)


def mean_moves(flag: Flag, adjacent: int, scopes: tuple[int, int, int]) -> int:
    """In twelfths. A vertex is below k given others in about one pattern of k + 1."""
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
    """Block mates have equal parents. So a tie on one side needs the vertex to be lowest on the other."""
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
