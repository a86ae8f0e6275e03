"""Pictures of the edge marginals and of the spectra. Needs the extra [plot]."""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from mecount.errors import InputError
from mecount.graphs.skeleton import Arc, Skeleton
from mecount.runtime.units import rounded

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mecount.queries.marginals import EdgeCounts

_SUFFIXES = (".png", ".svg", ".pdf")
_MOST_LABELLED = 150
_SPECTRUM_AXES = {"immoralities": "v-structures in a class", "size": "DAGs in a class"}


def check_target(path: str) -> None:
    """Fail before the work, not after it, if the picture could not be made."""
    if not path.lower().endswith(_SUFFIXES):
        raise InputError(f"the name of a picture ends in {', '.join(_SUFFIXES)}; {path!r} does not")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"cannot write {path}: its folder does not exist")
    if not (find_spec("matplotlib") and find_spec("scipy")):
        raise InputError("pictures need matplotlib and scipy, which the extra [plot] installs")


def _save(figure: Figure, path: str) -> None:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(path, dpi=150)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _layout(skeleton: Skeleton) -> dict[int, Any]:
    """Components side by side in rows, each in a square that grows with its size."""
    import networkx as nx

    whole = nx.Graph(skeleton.edges)
    whole.add_nodes_from(range(len(skeleton)))
    places: dict[int, Any] = {}
    x = y = row_height = 0.0
    for members in sorted(skeleton.components(), key=len, reverse=True):
        side = math.sqrt(len(members))
        if x and x + side > 1.3 * math.sqrt(len(skeleton)):
            x, y, row_height = 0.0, y - row_height, 0.0
        centre = (x + side / 2, y - side / 2)
        places |= nx.kamada_kawai_layout(whole.subgraph(members), scale=(side - 0.6) / 2, center=centre)
        x, row_height = x + side, max(row_height, side)
    return places


def plot_marginals(skeleton: Skeleton, counts: Mapping[Arc, EdgeCounts], path: str) -> None:
    """An arrow points the commoner way, shaded by that way's share, and thick if often undirected."""
    from matplotlib import cm, colors
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch

    def thickness(undirected: float) -> float:
        return 1 + 5 * undirected

    side = min(24.0, max(6.0, 1.6 * math.sqrt(len(skeleton))))
    figure = Figure(figsize=(side + 1.2, side), layout="constrained")
    axes = figure.subplots()
    shade = cm.ScalarMappable(colors.Normalize(0, 1), "viridis_r")
    places = _layout(skeleton)
    total = max(map(sum, counts.values()), default=1)
    for (u, v), each in counts.items():
        tail, head = (places[u], places[v]) if each.forward >= each.backward else (places[v], places[u])
        colour = shade.cmap(max(each.forward, each.backward) / max(total, 1))
        axes.plot(
            *zip(tail, head, strict=True), color=colour, linewidth=thickness(each.undirected / max(total, 1))
        )
        if each.forward != each.backward:
            # Halfway along, where no label hides it.
            ends = (tail + share * (head - tail) for share in (0.5, 0.58))
            axes.add_patch(
                FancyArrowPatch(
                    *ends, arrowstyle="-|>", color=colour, mutation_scale=20, shrinkA=0, shrinkB=0
                )
            )
    axes.scatter(
        [p[0] for p in places.values()], [p[1] for p in places.values()], s=22, color="0.25", zorder=3
    )
    if len(skeleton) <= _MOST_LABELLED:
        box = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.6}
        for v, place in places.items():
            text = "".join(c if c.isprintable() else "?" for c in str(skeleton.labels[v]))
            axes.annotate(
                text,
                place,
                (0, 6),
                textcoords="offset points",
                ha="center",
                size=7,
                bbox=box,
                parse_math=False,
            )
    axes.margins(0.06)
    axes.set_axis_off()
    axes.set_title(f"Edge directions in {rounded(total)} classes")
    figure.colorbar(
        shade, ax=axes, shrink=0.5, label="share of classes with the commoner direction (the arrow)"
    )
    keys = [
        Line2D([], [], color="0.5", linewidth=thickness(share), label=f"{share:.0%}")
        for share in (0, 0.25, 0.5, 1)
    ]
    figure.legend(
        handles=keys, title="share of classes with the edge undirected", loc="outside lower center", ncols=4
    )
    _save(figure, path)


def plot_spectra(spectra: Mapping[str, Mapping[int, int]], path: str) -> None:
    """Logarithms are taken of the integers themselves, which may be past the range of a float."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(6 * len(spectra), 4), layout="constrained")
    for axes, (by, spectrum) in zip(
        figure.subplots(1, len(spectra), squeeze=False)[0], spectra.items(), strict=True
    ):
        values = [math.log2(value) if by == "size" else value for value in spectrum]
        heights = [math.log10(classes) for classes in spectrum.values()]
        axes.vlines(values, -0.2, heights, linewidth=1)
        axes.scatter(values, heights, s=14)
        axes.set(xlabel=_SPECTRUM_AXES[by], ylabel="classes", ylim=(-0.2, 1.05 * max([1, *heights])))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
        if by == "size":
            axes.xaxis.set_major_formatter("$2^{{{x:.0f}}}$")
        axes.set_title(f"{rounded(sum(spectrum.values()))} classes by {by}")
    _save(figure, path)
