"""The classes by v-structures or by size.

Logarithms are taken of the integers themselves, which may be past the range of a float.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from mecount.errors import InputError
from mecount.plots.canvas import axes_or_new
from mecount.runtime.units import rounded

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from mecount.approximation.results import Share

FIGURE_SIZE = 6.0, 4.0

_MEASURES = {"immoralities": "v-structures", "size": "DAGs", None: "v-structures or DAGs"}
_MOST_BARS = 60
# Values of an unnamed measure get a logarithmic axis if the largest is this many times the smallest.
_WIDE_RANGE = 50
# A tail of less than this share, which no bar would show, does not stretch the axis.
_INVISIBLE = 1e-6


def _draw_counts(ax: Axes, xs: Sequence[float], counts: Sequence[int]) -> None:
    from matplotlib.ticker import MaxNLocator

    heights = [math.log10(classes) for classes in counts]
    top = max([1, *heights])
    ax.vlines(xs, -0.04 * top, heights, linewidth=1 if len(xs) <= _MOST_BARS else 0.3)
    ax.scatter(xs, heights, s=14 if len(xs) <= _MOST_BARS else 4)
    ax.set(ylabel="classes", ylim=(-0.04 * top, 1.05 * top))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")


def _draw_shares(ax: Axes, xs: Sequence[float], shares: Sequence[tuple[float, float]], is_log: bool) -> str:
    """Bars, each for a range of values if there are many. Returns what the axis must say about that."""
    from matplotlib.ticker import PercentFormatter

    least = _INVISIBLE / max(1, len(xs))
    visible = [x for x, share in zip(xs, shares, strict=True) if sum(share) > least]
    width = math.ceil((max(visible, default=0) - min(visible, default=0) + 1) / _MOST_BARS)
    bins: defaultdict[int, list[tuple[float, float]]] = defaultdict(list)
    for x, share in zip(xs, shares, strict=True):
        if sum(share) > least:
            bins[int(x // width)].append(share)
    heights = [math.fsum(value for value, _ in members) for members in bins.values()]
    errors = [math.hypot(*(error for _, error in members)) for members in bins.values()]
    # A bar of sizes runs from one power of two up to the next; one of whole numbers is centred on them.
    middles = [(i + 0.5) * width - (0 if is_log else 0.5) for i in bins]
    ax.bar(middles, heights, 0.9 * width)
    if any(errors):
        merged = "; those of a bar's values add in quadrature" if len(bins) < len(visible) else ""
        ax.errorbar(
            middles, heights, errors, fmt="none", color="black", linewidth=1, label=f"95% error{merged}"
        )
        ax.legend(fontsize="small", frameon=False, loc="upper right")
    ax.margins(y=0.15)
    ax.set(ylabel="share of classes", ylim=(0, None))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    if is_log:
        return f" (a bar spans a factor of {2 if width == 1 else f'$2^{{{width}}}$'})"
    return f" (a bar spans {width:,} values)" if width > 1 else ""


def _check(spectrum: Mapping[int, Any], by: str | None) -> None:
    if by not in (*_MEASURES,):
        raise InputError(f"by is 'immoralities' or 'size', not {by!r}")
    if not isinstance(spectrum, Mapping) or not (
        all(isinstance(value, Integral) and value >= 0 for value in spectrum)
        and (
            all(isinstance(each, int) and each > 0 for each in spectrum.values())
            or all(isinstance(each, tuple) and len(each) == 2 for each in spectrum.values())
        )
    ):
        raise InputError("expected a spectrum: a dict from whole numbers to counts of classes, or to shares")
    if by == "size" and 0 in spectrum:
        raise InputError("no class has the size 0; is this the spectrum by immoralities?")


def spectrum(
    spectrum: Mapping[int, int] | Mapping[int, Share],
    *,
    ax: Axes | None = None,
    by: str | None = None,
    shares: bool = False,
) -> Axes:
    """Draw what `immorality_spectrum`, `size_spectrum` or their approximations return, and return the axes.

    Counts stand on a logarithmic axis. Estimates are bars with their errors, and many values share a bar.

    Args:
        ax: where to draw. The default is a new figure.
        by: "immoralities" or "size", for the label and the scale of the horizontal axis.
        shares: draw counts as shares of all the classes, as estimates are drawn.

    >>> import mecount, networkx as nx
    >>> spectrum(mecount.immorality_spectrum(nx.petersen_graph()), by="immoralities").get_title()
    '5,275 classes by immoralities'
    """
    _check(spectrum, by)
    ax = axes_or_new(ax, FIGURE_SIZE)
    from matplotlib.ticker import MaxNLocator

    low, high = min(spectrum, default=0), max(spectrum, default=0)
    is_log = by != "immoralities" and low > 0 and high > (_MOST_BARS if by else min(_WIDE_RANGE * low, 2**53))
    xs = [math.log2(value) if is_log else value for value in spectrum]
    found: list[Any] = list(spectrum.values())
    if any(isinstance(each, tuple) for each in found):
        subject, remark = "Estimated shares of the classes", _draw_shares(ax, xs, found, is_log)
    else:
        total = sum(found)
        subject, remark = f"{rounded(total)} class{'' if total == 1 else 'es'}", ""
        if shares:
            remark = _draw_shares(ax, xs, [(classes / total, 0.0) for classes in found], is_log)
        else:
            _draw_counts(ax, xs, found)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if is_log:
        ax.xaxis.set_major_formatter("$2^{{{x:.0f}}}$")
    ax.set(xlabel=f"{_MEASURES[by]} in a class{remark}", title=f"{subject} by {by}" if by else subject)
    return ax
