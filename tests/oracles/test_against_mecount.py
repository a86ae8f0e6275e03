"""Every method of mecount, and its listing, beside both oracles."""

import pytest

import mecount
from tests.oracles.cases import SPARSE, UP_TO_FIVE, UP_TO_SIX, both, listed_by

GRAPHS = UP_TO_FIVE + UP_TO_SIX[53::4] + SPARSE


@pytest.mark.slow
@both
@pytest.mark.parametrize("method", mecount.METHODS)
def test_every_method_counts_what_the_oracle_lists(method, oracle):
    for G in GRAPHS:
        assert mecount.count_mecs(G, method=method) == len(listed_by(oracle, G)), G.edges


@both
def test_iter_mecs_lists_what_the_oracle_lists(oracle):
    for G in GRAPHS:
        ours = [frozenset(essential.edges) for essential in mecount.iter_mecs(G)]
        assert len(ours) == len(set(ours)), G.edges
        assert set(ours) == listed_by(oracle, G), G.edges
