"""A node of the tree: which tables it multiplies, and which vertices it eliminates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property


@dataclass(eq=False)
class Contraction:
    """A node of the tree. It multiplies its children over `bag`, and keeps the first `kept` vertices.

    There are at most two children. The bag is in the reverse of the order of elimination. An attachment is a
    leaf whose bag is its one vertex.
    """

    bag: tuple[int, ...]
    kept: int
    children: tuple[Contraction, ...] = ()
    is_attachment: bool = False

    @property
    def scope(self) -> tuple[int, ...]:
        """The vertices of the output table."""
        return self.bag[: self.kept]

    @cached_property
    def children_first(self) -> list[Contraction]:
        """The subtree in a postorder that starts at its widest part, so that few large tables wait."""
        downward = [self]
        for node in downward:
            downward.extend(node.children)
        widest: dict[Contraction, int] = {}
        for node in reversed(downward):
            widest[node] = max([node.kept, *[widest[child] for child in node.children]])
        reverse, stack = [], [self]
        while stack:
            reverse.append(node := stack.pop())
            stack += sorted(node.children, key=lambda child: (-widest[child], child.kept))
        return reverse[::-1]
