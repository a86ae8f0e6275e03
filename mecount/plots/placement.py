"""A first layout of a skeleton, from its distances. A unit of length is the room that one vertex needs."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mecount.graphs.skeleton import Skeleton

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    Points = NDArray[np.float64]

# Kamada and Kawai's method takes quadratic time and memory.
_MOST_BY_SPRINGS = 1200
_PIVOTS = 50
_GAP = 0.7
_SPREADING_ROUNDS = 200
_FEWEST_EVENED = 50


def _by_pivots(component: Skeleton) -> Points:
    """Classical scaling of the distances to a few vertices that lie far apart (Brandes and Pich, 2006)."""
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    ends = np.array(component.edges, np.int32).T
    graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(component),) * 2).tocsr()
    rows = [shortest_path(graph, directed=False, indices=0)]
    while len(rows) < min(_PIVOTS, len(component)):
        rows.append(shortest_path(graph, directed=False, indices=np.min(rows, axis=0).argmax()))
    squares = np.array(rows).T ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    return np.linalg.svd(squares, full_matrices=False).U[:, :2]


def _spread(points: Points) -> Points:
    """Push apart the vertices that crowd one another, as the neighbours of a hub do."""
    import numpy as np
    from scipy.spatial import KDTree

    for _ in range(_SPREADING_ROUNDS):
        distances, nearest = KDTree(points).query(points, range(2, min(len(points), 7) + 1))
        if distances.min() > 0.95 * _GAP:
            break
        push = np.maximum(0, _GAP / distances - 1)[..., None] * (points[:, None] - points[nearest])
        points = points + push.sum(axis=1) / 2
    return points


def _component_places(component: Skeleton) -> Points:
    import networkx as nx
    import numpy as np

    if len(component) <= 2:
        return np.array([(v, 0) for v in range(len(component))], float)
    # Twins start on one spot, from which no direction would lead away.
    points = nx.rescale_layout(_by_pivots(component))
    points += np.random.default_rng(0).normal(0, 0.01 / math.sqrt(len(component)), points.shape)
    if len(component) <= _MOST_BY_SPRINGS:
        start = dict(enumerate(points * math.log2(len(component))))
        places = nx.kamada_kawai_layout(nx.Graph(component.edges), pos=start)
        points = np.array([places[v] for v in range(len(component))])
    points = _spread(points * math.sqrt(len(component)) / np.ptp(points, axis=0).max())
    return points - points.min(axis=0)


def _fill_square(points: Points) -> Points:
    """Scale to the unit square. A large layout is round and crowded in the middle, so even it out too."""
    import numpy as np

    span = np.ptp(points, axis=0)
    scaled = np.divide(points - points.min(axis=0), span, out=np.full_like(points, 0.5), where=span > 1e-9)
    if len(points) < _FEWEST_EVENED:
        return scaled
    ranks = points.argsort(axis=0).argsort(axis=0) / (len(points) - 1)
    return (scaled + 2 * ranks) / 3


def place_vertices(skeleton: Skeleton, aspect: float) -> Points:
    """A point of the unit square for each vertex, for a frame with this ratio of width to height.

    The components stand side by side in rows, the largest first.
    """
    import numpy as np

    places = np.zeros((len(skeleton), 2))
    left = top = row_height = 0.0
    row_width = math.sqrt(aspect * len(skeleton))
    for members in sorted(skeleton.components(), key=len, reverse=True):
        points = _component_places(skeleton.induced(members))
        if (points[:, 0].max() > points[:, 1].max()) != (aspect > 1):
            points = points[:, ::-1]
        width, height = points.max(axis=0)
        if left and left + width > row_width:
            left, top, row_height = 0.0, top - row_height - _GAP, 0.0
        places[members] = (left, top) + points * (1, -1)
        left, row_height = left + width + _GAP, max(row_height, height)
    return _fill_square(places)
