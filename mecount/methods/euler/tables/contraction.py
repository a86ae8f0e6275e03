"""A node of the tree: which tables it multiplies, and which vertices it eliminates."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property


@dataclass(eq=False)
class Contraction:
    """Multiplies up to two tables over `bag`, and keeps its first `kept` vertices.

    Vertices stand in the reverse of their elimination order. An attachment is a leaf of one vertex.
    """

    bag: tuple[int, ...]
    kept: int
    children: tuple[Contraction, ...] = ()
    is_attachment: bool = False

    @property
    def scope(self) -> tuple[int, ...]:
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
