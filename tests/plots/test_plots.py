"""What the pictures show, read back from their axes."""

import math

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from scipy.spatial.distance import pdist

import mecount
from mecount import EdgeCounts, InputError, plots
from mecount.approximation.results import EdgeShares, Share
from mecount.io.conversion import skeleton_of
from mecount.plots import placement

A_LEFT_OF_B = {"a": (0, 0), "b": (1, 0)}
HUGE = 10**400


@pytest.fixture
def ax():
    return Figure().add_subplot()


def drawn(ax, kind):
    return [each for each in ax.collections if isinstance(each, kind)]


@pytest.mark.parametrize(
    ("marginal", "arrows"),
    [
        (EdgeCounts(41, 40, 19), []),
        (EdgeCounts(49, 40, 11), []),
        (EdgeCounts(50, 40, 10), [1]),
        (EdgeCounts(HUGE, 3 * HUGE, 0), [-1]),
        (EdgeCounts(0, 0, 0), []),
        (EdgeShares(0.55, 0.4, 0.05, 0.01), [1]),
        (EdgeShares(0.55, 0.4, 0.05, 0.03), []),
        (EdgeShares(0.55, 0.4, 0.05, math.inf), []),
    ],
)
def test_an_arrow_needs_a_clear_lead(ax, marginal, arrows):
    assert plots.edge_marginals({("a", "b"): marginal}, ax=ax, pos=A_LEFT_OF_B) is ax
    assert [x for heads in drawn(ax, Quiver) for x in heads.U] == arrows


def test_estimated_edges_show_their_errors(ax):
    shares = {("a", "b"): EdgeShares(0.5, 0.5, 0, 0.01), ("b", "c"): EdgeShares(0.5, 0.5, 0, 0.03)}
    bands, lines = drawn(plots.edge_marginals(shares, ax=ax), LineCollection)
    small, large = np.subtract(bands.get_linewidths(), lines.get_linewidths())
    assert small > 0 and large == pytest.approx(3 * small)
    assert "±3.00%" in ax.get_title()
    assert any("error of" in text.get_text() for text in ax.get_legend().get_texts())


def test_exact_edges_have_no_errors_and_keep_their_names(ax):
    G = nx.Graph([((0, 1), "$x^$"), ("$x^$", 7)])
    plots.edge_marginals(mecount.edge_marginals(G), ax=ax).figure.draw_without_rendering()
    assert {text.get_text() for text in ax.texts} == {"(0, 1)", "$x^$", "7"}
    assert len(drawn(ax, LineCollection)) == 1
    assert not any("error" in text.get_text() for text in ax.get_legend().get_texts())


@pytest.mark.parametrize("by_springs", [True, False])
def test_no_two_vertices_are_drawn_on_one_spot(by_springs, monkeypatch):
    monkeypatch.setattr(placement, "_MOST_BY_SPRINGS", 1000 * by_springs)
    parts = [nx.complete_bipartite_graph(2, 40), nx.star_graph(30), *map(nx.path_graph, (1, 1, 2, 3, 9))]
    G = nx.disjoint_union_all(parts)
    places = placement.place_vertices(skeleton_of(G))
    assert set(places) == set(G) and pdist(list(places.values())).min() > 0.5


def test_counts_past_the_range_of_a_float(ax):
    plots.spectrum({1: HUGE, 2**2000: 10}, ax=ax, by="size")
    assert ax.collections[-1].get_offsets().tolist() == [[0, 400], [2000, 1]]


def test_counts_as_shares(ax):
    plots.spectrum({0: HUGE, 2: 3 * HUGE}, ax=ax, shares=True)
    assert [(bar.get_center()[0], bar.get_height()) for bar in ax.patches] == [(0, 0.25), (2, 0.75)]


def test_many_estimated_sizes_share_a_bar(ax):
    """Sixteen sizes for each of 200 powers of two: 50 bars of 64 sizes."""
    sizes = [(16 + i) << power for power in range(2396, 2596) for i in range(16)]
    plots.spectrum(dict.fromkeys(sizes, Share(1 / len(sizes), 0.001)), ax=ax)
    assert [bar.get_height() for bar in ax.patches] == pytest.approx([1 / 50] * 50)
    (errors,) = drawn(ax, LineCollection)
    assert [(top[1] - low[1]) / 2 for low, top in errors.get_segments()] == pytest.approx([0.008] * 50)


@pytest.mark.parametrize("plot", [plots.edge_marginals, plots.spectrum])
def test_nothing_is_drawn_on_a_new_figure_that_a_notebook_would_show(plot):
    figure = plot({}).figure
    figure.draw_without_rendering()
    assert pyplot.fignum_exists(figure.number)
    pyplot.close(figure)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plots.edge_marginals(nx.path_graph(3)), "what edge_marginals returns"),
        (lambda: plots.edge_marginals({0: 1}), "what edge_marginals returns"),
        (
            lambda: plots.edge_marginals({("a", "c"): (1, 1, 1)}, pos=A_LEFT_OF_B),
            "no point for the vertex 'c'",
        ),
        (lambda: plots.spectrum({(0, 1): EdgeCounts(1, 1, 1)}), "expected a spectrum"),
        (lambda: plots.spectrum({0: 1}, by="size"), "no class has the size 0"),
        (lambda: plots.spectrum({0: 1}, by="edges"), "by is"),
        (lambda: plots.spectrum({0: 1}, ax=Figure()), "one matplotlib Axes"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
