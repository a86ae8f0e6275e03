import math

import networkx as nx
import numpy as np
import pytest
from matplotlib.quiver import Quiver

import mecount
from mecount import EdgeCounts, InputError, plots
from mecount.approximation.results import EdgeShares
from tests.plots.reading import drawn, legend_of

A_LEFT_OF_B = {"a": (0, 0), "b": (1, 0)}
HUGE = 10**400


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


@pytest.mark.parametrize(
    ("marginal", "title"),
    [
        (EdgeCounts(359_097_600_735, 1, 0), "over 359,097,600,736 classes"),
        (EdgeCounts(HUGE, HUGE, 0), r"over about $2.00 \times 10^{400}$ classes"),
        (EdgeShares(0.5, 0.5, 0, 0.0291), "within ±3.0 percentage points"),
        (EdgeShares(0.5, 0.5, 0, 0), "Edge directions over all classes"),
    ],
)
def test_the_picture_says_what_it_is_and_that_it_shows_no_cause(ax, marginal, title):
    plots.edge_marginals({("a", "b"): marginal}, ax=ax, pos=A_LEFT_OF_B)
    assert title in ax.get_title()
    assert ("Estimated" in ax.get_title()) == ("±" in title)
    assert "no evidence of a cause" in legend_of(ax)


def test_close_shares_get_distinct_colours(ax):
    marginals = {(0, 1): EdgeCounts(55, 40, 5), (1, 2): EdgeCounts(60, 35, 5)}
    plots.edge_marginals(marginals, ax=ax, pos={v: (v, 0) for v in range(3)})
    first, second = drawn(ax, Quiver)[0].get_facecolor()
    assert np.abs(first - second).max() > 0.4


def test_any_name_is_drawn_as_it_is(ax):
    G = nx.Graph([((0, 1), "$x^$"), ("$x^$", 7)])
    plots.edge_marginals(mecount.edge_marginals(G), ax=ax).figure.draw_without_rendering()
    assert {text.get_text() for text in ax.texts} == {"(0, 1)", "$x^$", "7"}


@pytest.mark.parametrize(
    ("marginals", "pos", "cause"),
    [
        (nx.path_graph(3), None, "what edge_marginals returns"),
        ({0: 1}, None, "what edge_marginals returns"),
        ({("a", "c"): (1, 1, 1)}, A_LEFT_OF_B, "no point for the vertex 'c'"),
        ({("a", "b"): (1, 1, 1)}, {"a": (0, 0), "b": 3}, "3 for the vertex 'b'"),
        ({("a", "b"): (1, 1, 1)}, [(0, 0), (1, 1)], "pos is a dict"),
    ],
)
def test_bad_arguments(ax, marginals, pos, cause):
    with pytest.raises(InputError, match=cause):
        plots.edge_marginals(marginals, ax=ax, pos=pos)
