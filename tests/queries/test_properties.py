"""Every query tells of the same classes as enumeration, under any knowledge."""

from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mecount
from tests import enumeration
from tests.queries.strategies import QUICK, skeletons_with_knowledge


@pytest.mark.slow
@settings(QUICK, max_examples=80)
@given(skeletons_with_knowledge(), st.integers(0))
def test_all_queries_agree_with_enumeration(case, seed):
    G, required, forbidden = case
    knowledge = {"required": required, "forbidden": forbidden}
    essentials, immoralities, sizes, allowed = Counter(), Counter(), Counter(), []
    for v_structures, dags in enumeration.classes(G).items():
        if fitting := [dag for dag in dags if dag.issuperset(required) and dag.isdisjoint(forbidden)]:
            essentials[frozenset().union(*dags)] += 1
            immoralities[len(v_structures)] += 1
            sizes[len(dags)] += 1
            allowed.append(frozenset().union(*fitting))

    assert Counter(frozenset(mec.edges) for mec in mecount.iter_mecs(G, **knowledge)) == essentials
    assert mecount.immorality_spectrum(G, **knowledge) == immoralities
    assert mecount.size_spectrum(G, **knowledge) == sizes
    for (u, v), counts in mecount.edge_marginals(G, **knowledge).items():
        marks = Counter(((u, v) in arcs, (v, u) in arcs) for arcs in allowed)
        assert counts == (marks[True, False], marks[False, True], marks[True, True])
    for mec in mecount.sample_mecs(G, 2 if essentials else 0, seed=seed, **knowledge):
        assert frozenset(mec.edges) in essentials
