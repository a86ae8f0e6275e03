"""The orders of the automorphism groups of many small graphs.

Colour refinement settles most graphs. Automorphisms keep the colours, so |Aut| is at most the product of
the factorials of the sizes of the colour classes, and it equals that product if each class consists of
twins, which can be swapped freely. The other graphs go to nauty.
"""

from __future__ import annotations

import threading

import numpy as np
from numpy.typing import NDArray

from mecount.runtime.jit import compiled, subroutine

_IN_DOUBT = 0
# pynauty keeps the current graph in a C global, and a Dask worker runs shards in several threads.
_NAUTY_LOCK = threading.Lock()


def group_orders(adjacency: NDArray[np.uint32]) -> NDArray[np.int64]:
    """|Aut| of each graph; `adjacency[i, v]` is the neighbour mask of v in graph i.

    >>> square, star = [0b1010, 0b0101, 0b1010, 0b0101], [0b1110, 1, 1, 1]
    >>> group_orders(np.array([square, star], np.uint32)).tolist()
    [8, 6]
    """
    orders = compiled(_orders_by_refinement)(adjacency)
    doubtful = orders == _IN_DOUBT
    if doubtful.any():
        with _NAUTY_LOCK:
            orders[doubtful] = _orders_by_nauty(adjacency[doubtful])
    return orders


def _orders_by_nauty(adjacency: NDArray[np.uint32]) -> list[int]:
    import pynauty

    n = adjacency.shape[1]
    members = [[v for v in range(n) if mask >> v & 1] for mask in range(1 << n)]
    # One object serves for all graphs: building one costs several times as much as finding its group.
    graph = pynauty.Graph(n)
    neighbours = graph.adjacency_dict
    orders = []
    for masks in adjacency.tolist():
        for v, mask in enumerate(masks):
            neighbours[v] = members[mask]
        _, mantissa, exponent, _, _ = pynauty.autgrp(graph)
        # nauty multiplies integers in a double and first scales it at 10^10, so up to 13! it is exact.
        if exponent or not mantissa.is_integer():
            raise OverflowError(f"nauty rounded the order of a group to {mantissa}e{exponent}")
        orders.append(int(mantissa))
    return orders


def _orders_by_refinement(adjacency: NDArray[np.uint32]) -> NDArray[np.int64]:
    graphs, n = adjacency.shape
    orders = np.empty(graphs, np.int64)
    colours = np.empty(n, np.uint64)
    previous = np.empty(n, np.uint64)
    for i in range(graphs):
        masks = adjacency[i]
        colours[:] = 1
        order = _order_if_twins(masks, colours)
        for _ in range(n):
            if order != _IN_DOUBT:
                break
            colours, previous = previous, colours
            _refine(masks, previous, colours)
            order = _order_if_twins(masks, colours)
        orders[i] = order
    return orders


@subroutine
def _refine(masks: NDArray[np.uint32], old: NDArray[np.uint64], new: NDArray[np.uint64]) -> None:
    """Hash each colour with those of its neighbours. A collision merges classes, which is still sound."""
    for v in range(len(masks)):
        mixed = old[v] * np.uint64(0x9E3779B97F4A7C15)
        for u in range(len(masks)):
            mixed += old[u] * np.uint64(masks[v] >> u & 1)
        mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xBF58476D1CE4E5B9)
        new[v] = mixed ^ mixed >> np.uint64(29)


@subroutine
def _order_if_twins(masks: NDArray[np.uint32], colours: NDArray[np.uint64]) -> int:
    order = 1
    for v in range(len(masks)):
        rank_in_class = 1
        for u in range(v):
            if colours[u] == colours[v]:
                if (masks[u] ^ masks[v]) & ~((1 << u) | (1 << v)):
                    return _IN_DOUBT
                rank_in_class += 1
        order *= rank_in_class
    return order
