"""A block's sum in slices."""

from mecount.core.blockwise import BlockProblem
from mecount.methods.euler.tables.rules import Rules
from mecount.methods.euler.tables.schedule import Schedule, Slice
from mecount.methods.euler.tree.search import Effort, find_tree


def find_slices(block: BlockProblem, effort: Effort) -> list[Slice]:
    rules = Rules(block)
    return [Slice(Schedule.of(find_tree(block, rules, effort, fuse=True), rules), rules)]
