"""The descriptions of a flag that all kinds share."""

from typing import NamedTuple

from mecount.methods.euler.encoding import LEFT, OUT, RIGHT, Words
from mecount.runtime.jit import leaf_subroutine


class Slot(NamedTuple):
    """How one table stores one flag: the size of its axis, and the index on it of each of the flag's values.

    An index of -1 means that the table drops that value. Two values with the same index are added up.
    """

    size: int
    first: int = -1
    second: int = -1
    third: int = -1


class Flag(NamedTuple):
    """One flag in one step: its kind, the position of its vertex in the bag, and its slot in each table.

    `among` has up to three masks of neighbours, whose meaning depends on the kind.
    """

    kind: int
    position: int
    among: tuple[int, int, int]
    out: Slot
    left: Slot
    right: Slot


class FlagState(NamedTuple):
    """One flag in one table: its slot, and how many of the neighbours that can set it are eliminated."""

    slot: Slot
    eliminated: int = 0


class BagVertex(NamedTuple):
    """What planning a flag needs to know of its vertex in one step.

    `stays` says whether the output keeps the vertex. `kept` is the mask of the output's scope, and `adjacent`
    that of the vertex's neighbours in the bag. `eliminated` counts the neighbours that each factor has
    eliminated, and `degree` all of them. An attachment counts as a neighbour.
    """

    position: int
    stays: bool
    kept: int
    adjacent: int
    eliminated: tuple[int, int]
    degree: int


@leaf_subroutine
def add_move(found: Words, count: int, out: int, left: int, right: int) -> int:
    """Append a move to `found`, unless a table drops its value. Returns the new number of moves."""
    if out | left | right < 0:
        return count
    found[count, OUT], found[count, LEFT], found[count, RIGHT] = out, left, right
    return count + 1
