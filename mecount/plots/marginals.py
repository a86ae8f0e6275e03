"""The skeleton, with each edge drawn by its shares of the classes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from mecount.errors import InputError
from mecount.graphs.skeleton import Node, Skeleton
from mecount.plots.canvas import Inches, axes_or_new
from mecount.plots.placement import place_vertices
from mecount.runtime.units import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mecount.approximation.results import EdgeShares
    from mecount.plots.placement import Points
    from mecount.queries.marginals import EdgeCounts

    Marginals = Mapping[tuple[Any, Any], EdgeCounts] | Mapping[tuple[Any, Any], EdgeShares]
    Places = Mapping[Any, Sequence[float]]

# By how much of the classes a direction must lead its reverse, beyond the errors of both, to get an arrow.
_CLEAR_LEAD_PERCENT = 10
_LARGEST_ERROR_DRAWN = 0.1
_INCHES_PER_VERTEX = 1.1
# Below this share of their full size, names would not be legible.
_SMALLEST_NAMED = 0.55
_MOST_NAMED = 450
_NO_ARROW, _ERROR_BAND = "0.68", "#ffe0bd"


class _Stroke(NamedTuple):
    """An edge as it is drawn. `share` is that of tail -> head, the commoner direction."""

    tail: Node
    head: Node
    share: float
    undirected: float
    error: float
    has_arrow: bool

    @classmethod
    def of(cls, edge: tuple[Node, Node], marginal: Sequence[float]) -> _Stroke:
        forward, backward, undirected, *errors = marginal
        total, error = (1, errors[0]) if errors else (sum(marginal) or 1, 0)
        tail, head = edge if forward >= backward else edge[::-1]
        has_arrow = 100 * (abs(forward - backward) - 2 * error) >= _CLEAR_LEAD_PERCENT * total
        return cls(tail, head, max(forward, backward) / total, undirected / total, error, has_arrow)


def figure_size(vertices: int) -> Inches:
    side = min(24.0, max(6.0, _INCHES_PER_VERTEX * math.sqrt(vertices) + 2))
    return side + 1.2, side + 1


def _line_width(undirected: float) -> float:
    return 1 + 4 * undirected


def _band_width(undirected: float, error: float) -> float:
    return _line_width(undirected) + 150 * min(error, _LARGEST_ERROR_DRAWN)


def _draw_edges(ax: Axes, strokes: Sequence[_Stroke], places: Places, zoom: float) -> None:
    import numpy as np
    from matplotlib import cm, colormaps, colors
    from matplotlib.collections import LineCollection

    # The palest part of the map is left out, since it vanishes on white.
    shades = colors.ListedColormap(colormaps["viridis_r"](np.linspace(0.12, 1, 256)))
    scale = cm.ScalarMappable(colors.Normalize(_CLEAR_LEAD_PERCENT / 100, 1), shades)
    ends = np.array([(places[each.tail], places[each.head]) for each in strokes], float).reshape(-1, 2, 2)
    arrows = np.array([each.has_arrow for each in strokes], bool)
    colours = scale.to_rgba(np.array([each.share for each in strokes]))
    colours[~arrows] = colors.to_rgba(_NO_ARROW)
    if any(each.error for each in strokes):
        widths = [zoom * _band_width(each.undirected, each.error) for each in strokes]
        ax.add_collection(LineCollection(list(ends), colors=_ERROR_BAND, linewidths=widths, zorder=1))
    widths = [zoom * _line_width(each.undirected) for each in strokes]
    ax.add_collection(LineCollection(list(ends), colors=colours, linewidths=widths, zorder=2))
    if arrows.any():
        _draw_heads(ax, ends[arrows], colours[arrows], places, zoom)
    width = 0.2 * ax.figure.dpi / ax.bbox.width
    bar = ax.figure.colorbar(scale, ax.inset_axes((1, 0.25, width, 0.5)), format=lambda x, _: f"{x:.0%}")
    bar.set_label("classes with the arrow's direction")


def _draw_heads(ax: Axes, ends: Points, colours: Points, places: Places, zoom: float) -> None:
    """Each arrow's head, about halfway along, where it does not seem to point at a third vertex."""
    import numpy as np
    from scipy.spatial import KDTree

    tails, steps = ends[:, 0], ends[:, 1] - ends[:, 0]
    lengths = np.maximum(np.hypot(*steps.T), 1e-12)[:, None]
    spots = tails[:, None] + np.array([0.5, 0.6, 0.4, 0.7, 0.3])[:, None] * steps[:, None]
    clearances, _ = KDTree(list(places.values())).query(spots)
    chosen = spots[np.arange(len(spots)), np.minimum(clearances, 0.2 * lengths).argmax(axis=1)]
    shape: dict[str, Any] = {"width": 0.014 * zoom, "headwidth": 9, "headlength": 11, "headaxislength": 9.5}
    frame: dict[str, Any] = {"angles": "xy", "pivot": "middle", "units": "inches", "scale_units": "inches"}
    ax.quiver(*chosen.T, *(steps / lengths).T, color=colours, scale=6.5 / zoom, zorder=3, **shape | frame)


def _draw_vertices(ax: Axes, places: Places, zoom: float) -> None:
    xs, ys = ([place[axis] for place in places.values()] for axis in (0, 1))
    ax.scatter(xs, ys, s=20 * zoom**2, color="0.2", zorder=4)
    if zoom < _SMALLEST_NAMED or len(places) > _MOST_NAMED:
        return
    box = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
    style: dict[str, Any] = {"ha": "center", "size": 8 * zoom, "bbox": box, "zorder": 5}
    for name, (x, y) in places.items():
        text = "".join(c if c.isprintable() else "?" for c in str(name))
        ax.annotate(text, (x, y), (0, 5 * zoom), textcoords="offset points", parse_math=False, **style)


def _explain(ax: Axes, is_estimate: bool, zoom: float) -> None:
    from matplotlib.lines import Line2D

    def key(label: str, width: float, colour: str = "#31688e", **style: Any) -> Line2D:
        return Line2D(
            [], [], label=label, linewidth=zoom * width, color=colour, solid_capstyle="butt", **style
        )

    margin = ", beyond the errors" if is_estimate else ""
    lead = f"one direction leads by {_CLEAR_LEAD_PERCENT}% of the classes or more{margin}"
    keys = [
        key(lead, 1, marker=">", markersize=8 * zoom),
        key("neither direction does", 1, _NO_ARROW),
    ]
    if is_estimate:
        keys += [
            key(f"error of ±{error:.0%} of the classes{more}", _band_width(0, error), _ERROR_BAND)
            for error, more in ((0.02, ""), (_LARGEST_ERROR_DRAWN, " or more"))
        ]
    shares = (0, 0.25, 0.5, 1) if is_estimate else (0, 1)
    keys += [key(f"undirected in {share:.0%}", _line_width(share), "0.3") for share in shares]
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=2, fontsize=9, frameon=False)


def _title(marginals: Marginals, is_estimate: bool) -> str:
    if is_estimate:
        worst = min(1, max(each[-1] for each in marginals.values()))
        return f"Estimated edge directions; the largest error is ±{worst:.2%} of the classes"
    if not marginals:
        return "No edges"
    total = int(sum(next(iter(marginals.values()))))
    return f"Edge directions in {rounded(total)} class{'' if total == 1 else 'es'}"


def _check(marginals: Marginals) -> None:
    if not isinstance(marginals, Mapping) or not all(
        isinstance(edge, tuple) and len(edge) == 2 and isinstance(each, tuple) and len(each) in (3, 4)
        for edge, each in marginals.items()
    ):
        raise InputError(
            "expected what edge_marginals returns: a dict from each edge to its counts or shares"
        )


def edge_marginals(marginals: Marginals, *, ax: Axes | None = None, pos: Places | None = None) -> Axes:
    """Draw what `mecount.edge_marginals` or its approximation returns, and return the axes.

    An edge has an arrow if one direction leads the other by a tenth of the classes or more, beyond the
    errors of an estimate. Its colour is then that direction's share; other edges are grey. The width of an
    edge is the share in which it is undirected, and a pale band around it is the error.

    Args:
        ax: where to draw. The default is a new figure, of a size that suits the graph. Names are left out
            if they would not be legible.
        pos: the point (x, y) of each vertex, as NetworkX's layouts give it. It may add isolated vertices.

    >>> import mecount, networkx as nx
    >>> edge_marginals(mecount.edge_marginals(nx.petersen_graph())).get_title()
    'Edge directions in 5,275 classes'
    """
    _check(marginals)
    names = dict.fromkeys(chain.from_iterable(marginals))
    if pos is not None and (missing := [name for name in names if name not in pos]):
        raise InputError(f"pos has no point for the vertex {missing[0]!r}")
    ax = axes_or_new(ax, figure_size(len(pos or names)))
    places = place_vertices(Skeleton.from_edges(names, marginals)) if pos is None else pos
    inches = min(ax.bbox.size) / ax.figure.dpi
    zoom = min(1.0, math.sqrt(inches / math.sqrt(len(places) or 1)))
    is_estimate = any(len(each) == 4 for each in marginals.values())
    _draw_edges(ax, [_Stroke.of(*item) for item in marginals.items()], places, zoom)
    _draw_vertices(ax, places, zoom)
    _explain(ax, is_estimate, zoom)
    ax.margins(0.06)
    ax.set_axis_off()
    ax.set_title(_title(marginals, is_estimate))
    return ax
