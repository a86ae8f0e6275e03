"""The memory that a huge skeleton takes before any table is made."""

from __future__ import annotations

from mecount.errors import TooLargeError
from mecount.graphs.skeleton import Skeleton
from mecount.runtime.memory import machine_memory
from mecount.runtime.units import format_bytes

# Measured peaks of reading and planning: the skeleton, its blocks, and the orders and trees that are tried.
_BYTES_PER_EDGE = 450
_BYTES_PER_NEIGHBOUR = 350  # more, for the first few neighbours of each vertex
_FIRST_FEW = 10
_NEGLIGIBLE = 64 * 2**20


def require_room_to_plan(skeleton: Skeleton) -> None:
    """Raise `TooLargeError` if planning alone would exhaust the memory, which no limit on tables can help."""
    edges = skeleton.edge_count
    needed = _BYTES_PER_EDGE * edges + _BYTES_PER_NEIGHBOUR * min(2 * edges, _FIRST_FEW * len(skeleton))
    if needed > _NEGLIGIBLE and needed > (available := machine_memory()):
        raise TooLargeError(
            f"planning for {len(skeleton):,} vertices and {edges:,} edges takes about {format_bytes(needed)} "
            f"of memory, and this process may use {format_bytes(available)}; run it with more memory, or "
            "count the connected components apart and multiply",
            memory=needed,
        )
