"""The intervals, on weights whose mean is known."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from mecount.approximation.intervals import RUNS_BEFORE_STOPPING, LogInterval, student


def test_the_quantiles_are_those_of_student():
    for runs in range(2, 100):
        assert student(runs) == pytest.approx(stats.t.ppf(0.975, runs - 1), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("variance", "error"), [(0.03, 0.06), (0.3, 0.2), (1.0, 0.5)])
def test_skewed_weights_are_covered_when_stopping_at_the_first_narrow_interval(variance, error):
    rng, held = np.random.default_rng(3), 0
    for _ in range(400):
        logs = rng.normal(-variance / 2, math.sqrt(variance), 2000)
        intervals = (LogInterval.of_runs(logs[:n], 10**6) for n in range(RUNS_BEFORE_STOPPING, 2000, 2))
        last = next(each for each in intervals if each.high - each.low <= 2 * error and not each.doubt)
        held += last.low <= 0 <= last.high
    assert 0.93 <= held / 400 < 0.995


def test_few_or_uneven_runs_are_doubted():
    rng = np.random.default_rng(4)
    assert LogInterval.of_runs(rng.normal(0, 0.1, 40), 100).doubt is None
    assert "too few" in LogInterval.of_runs(rng.normal(0, 0.1, 8), 100).doubt
    assert "too uneven" in LogInterval.of_runs([*rng.normal(0, 0.1, 40), 5], 100).doubt
    wild = LogInterval.of_runs(rng.normal(-18, 6, 40), 100)
    assert "too uneven" in wild.doubt and wild.value < 0 < wild.high


def test_equal_runs_leave_room_for_what_none_has_met():
    interval = LogInterval.of_runs([1.0] * 50, 60)
    assert interval.low < 1 - 1e-4 and interval.high > 1 + 1e-4


def test_the_digits_stop_where_the_interval_starts():
    interval = LogInterval(*(math.log(x) + 89 * math.log(10) for x in (7.5123, 7.1345, 7.9012)))
    assert str(interval.times(1, 0)) == "about 7.5e89 (95% interval 7.1e89 to 8.0e89)"
    doubted = interval._replace(doubt="why").times(10**5000, 0)
    assert str(doubted) == "about 7.5e5089 (95% interval 7.1e5089 to 8.0e5089; not converged)"


@pytest.mark.slow
@settings(derandomize=True, max_examples=300, database=None)
@given(st.floats(0, 1e7), st.floats(1e-7, 1e4), st.floats(1e-7, 1e4))
def test_rounding_is_outward_at_any_size(value, below, above):
    found = LogInterval(value, value - below, value + above).times(1, 0)
    assert 0 < found.low <= found.value <= found.high and not found.is_exact
    slack = Decimal("1e-8")
    assert (
        found.low.ln() <= Decimal(value - below) + slack and Decimal(value + above) - slack <= found.high.ln()
    )
    assert len(found.value.as_tuple().digits) <= max(3, 3 - math.log10(below + above))
