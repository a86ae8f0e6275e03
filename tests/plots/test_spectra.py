import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mecount import InputError, InputWarning, plots
from mecount.approximation.results import Share
from tests.plots.reading import drawn

HUGE = 10**400


def bars(ax):
    return [(round(bar.get_center()[0], 9), bar.get_height()) for bar in ax.patches]


def test_small_counts_are_bars_on_a_linear_axis(ax):
    plots.spectrum({1: 5, 2: 26, 4: 1}, ax=ax, by="size")
    assert bars(ax) == [(1, 5), (2, 26), (4, 1)]
    assert (ax.get_title(), ax.get_xlabel()) == ("32 classes", "DAGs in a class")


def test_counts_past_the_range_of_a_float(ax):
    """The sizes span 2,001 powers of two, which makes bins of 41."""
    plots.spectrum({1: HUGE, 2**2000: 10}, ax=ax, by="size")
    assert ax.lines[0].get_xydata().tolist() == [[0.5 * 41, 400], [48.5 * 41, 1]]


def test_counts_as_shares(ax):
    plots.spectrum({0: HUGE, 2: 3 * HUGE}, ax=ax, shares=True)
    assert bars(ax) == [(0, 0.25), (2, 0.75)]


def test_many_estimated_sizes_share_a_bar(ax):
    """Sixteen sizes for each of 200 powers of two: 50 bars of 64 sizes."""
    sizes = [(16 + i) << power for power in range(2396, 2596) for i in range(16)]
    plots.spectrum(dict.fromkeys(sizes, Share(1 / len(sizes), 0.001)), ax=ax)
    assert [bar.get_height() for bar in ax.patches[1:-1]] == pytest.approx([1 / 50] * 48)
    (errors,) = drawn(ax, LineCollection)
    assert [(top[1] - low[1]) / 2 for low, top in errors.get_segments()[1:-1]] == pytest.approx([0.008] * 48)


def test_bins_of_sizes_keep_their_own_intervals(ax):
    plots.spectrum({(1, 1): Share(0.25, 0.01), (4, 7): Share(0.75, 0.02)}, ax=ax)
    assert bars(ax) == [(0.5, 0.25), (2.5, 0.75)]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["95% interval"]


@pytest.mark.parametrize(("error", "word"), [(0.0, "Exact"), (0.01, "Estimated")])
def test_only_an_estimate_is_called_one(ax, error, word):
    plots.spectrum({0: Share(0.5, error), 1: Share(0.5, error)}, ax=ax)
    assert ax.get_title().startswith(word) and ax.get_xlabel() == "v-structures in a class"


def test_the_kind_of_a_spectrum_is_not_guessed(ax):
    with pytest.warns(InputWarning, match="pass by="):
        plots.spectrum({1: 2, 2: 3}, ax=ax)
    assert ax.get_xlabel() == "value"


@pytest.mark.parametrize(
    ("spectrum", "options", "cause"),
    [
        ({(0, 1): (1, 1, 1)}, {}, "expected a spectrum"),
        ({0: 1}, {"by": "size"}, "no class has the size 0"),
        ({0: 1}, {"by": "edges"}, "by is"),
        ({0: 1}, {"ax": Figure()}, "one matplotlib Axes"),
    ],
)
def test_bad_arguments(spectrum, options, cause):
    with pytest.raises(InputError, match=cause):
        plots.spectrum(spectrum, **options)
