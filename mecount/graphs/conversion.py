"""From the graphs that users hold to skeletons."""

from __future__ import annotations

from typing import Any

from mecount.graphs.skeleton import Skeleton


def skeleton_of(G: Any) -> Skeleton:
    """What every public function applies to its `G`."""
    return Skeleton.from_networkx(G)
