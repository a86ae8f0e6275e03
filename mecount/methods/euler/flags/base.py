"""What the kinds share. A flag is an axis of a table, for what a vertex's eliminated neighbours did.

A move takes a value of the flag from each factor of a step into a value of the output.
"""

from typing import NamedTuple

from mecount.methods.euler.encoding import LEFT, OUT, RIGHT, Words
from mecount.runtime.jit import leaf_subroutine


class Slot(NamedTuple):
    """How one table stores one flag: the size of its axis, and the index of each value or -1."""

    size: int
    first: int = -1
    second: int = -1
    third: int = -1


class Flag(NamedTuple):
    """One flag in one step, with a mask of the neighbours that it watches and a slot for each table."""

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
    """A vertex in one step: whether the output keeps it, and its neighbours.

    `kept` is the output's scope and `adjacent` a mask within the bag. `eliminated` counts the neighbours that
    each factor has eliminated, and `degree` all of them. An attachment counts as a neighbour.
    """

    position: int
    stays: bool
    kept: int
    adjacent: int
    eliminated: tuple[int, int]
    degree: int


@leaf_subroutine
def add_move(found: Words, count: int, out: int, left: int, right: int) -> int:
    """Append a move unless a table lacks its value. Returns the new number of moves."""
    if out | left | right < 0:
        return count
    found[count, OUT], found[count, LEFT], found[count, RIGHT] = out, left, right
    return count + 1
