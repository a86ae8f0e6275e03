import json
from collections import Counter
from math import comb, factorial

import networkx as nx
import numpy as np
import pytest

from mecount.census import run_census, total_dags, total_mecs
from mecount.census.polya import UnlabelledGraphs
from mecount.census.totals import totals_up_to
from mecount.errors import InputError, TooLargeError
from oracles.reference.known_values import A007984, robinson
from tests.enumeration import classes
from tests.processes import A000088, A003024, A368569, ROOT


def test_the_totals_match_all_published_terms():
    assert len(A007984) == 13
    assert {n: total_mecs(n) for n in A007984} == A007984
    assert [total_dags(n) for n in range(11)] == A003024
    assert total_mecs(0) == 1
    assert [run_census(n).skeletons for n in range(1, 13)] == A000088[1:]


@pytest.mark.parametrize("n", A368569)
def test_classes_by_edges_match_the_published_values(n):
    assert run_census(n).mecs_by_edges == A368569[n]


def test_ten_vertices_match_the_recorded_enumeration():
    record = json.loads((ROOT / "results" / "census-10.json").read_text())
    census = run_census(10)
    for column in "skeletons_by_edges", "mecs_by_edges", "dags_by_edges":
        assert list(map(str, getattr(census, column))) == record[column]


def test_skeletons_by_edges_match_the_atlas():
    atlas = Counter(G.size() for G in nx.graph_atlas_g() if len(G) == 7)
    assert dict(enumerate(UnlabelledGraphs(7).run())) == atlas


@pytest.mark.slow
@pytest.mark.parametrize("n", range(1, 7))
def test_the_bound_on_parents_matches_enumeration(n):
    mecs, dags = [Counter() for _ in range(n + 1)], [Counter() for _ in range(n + 1)]
    for G in (G for G in nx.graph_atlas_g() if len(G) == n):
        labellings = factorial(n) // sum(1 for _ in nx.isomorphism.GraphMatcher(G, G).isomorphisms_iter())
        for members in classes(G).values():
            (parents,) = {max(Counter(head for _, head in dag).values(), default=0) for dag in members}
            for bound in range(parents, n + 1):
                mecs[bound][G.size()] += labellings
                dags[bound][G.size()] += labellings * len(members)
    for bound in range(n + 1):
        census = run_census(n, max_parents=bound)
        assert (census.max_parents, census.skeletons, census.skeletons_by_edges) == (bound, None, None)
        assert dict(enumerate(census.mecs_by_edges)) == mecs[bound]
        assert dict(enumerate(census.dags_by_edges)) == dags[bound]
        assert total_mecs(n, max_parents=bound) == mecs[bound].total()
        assert total_dags(n, max_parents=bound) == dags[bound].total()


def test_one_parent_gives_forests():
    """A class is a forest, and a DAG a rooted one. Cayley's formula counts both."""
    forests = [1]
    for n in range(1, 61):
        trees = ((size, size ** max(size - 2, 0)) for size in range(1, n + 1))
        forests.append(sum(comb(n - 1, size - 1) * ways * forests[n - size] for size, ways in trees))
    assert totals_up_to(60, 1) == [forests, [(n + 1) ** max(n - 1, 0) for n in range(61)]]


def test_the_long_totals_follow_the_formula_of_the_manual():
    """The sum over Stirling numbers as it is written, with none of the shortcuts."""
    stirling, expected = [[1]], [1]
    for n in range(1, 101):
        above = [0, *stirling[-1], 0]
        stirling.append([above[j] + j * above[j + 1] for j in range(n + 1)])
        layer = [sum(ways << j * (n - k) for j, ways in enumerate(stirling[k])) for k in range(n + 1)]
        expected.append(
            sum((-1) ** (k + 1) * comb(n, k) * expected[n - k] * layer[k] for k in range(1, n + 1))
        )
    assert totals_up_to(100) == [expected, [robinson(n) for n in range(101)]]
    stored = (ROOT / "results" / "b007984.txt").read_text()
    assert stored == "".join(f"{n} {expected[n]}\n" for n in range(1, 101))


def test_a_table_with_long_counts_has_the_known_ends():
    n = 20
    census = run_census(n)
    assert (census.mecs, census.dags) == (total_mecs(n), robinson(n))
    pairs = comb(n, 2)
    # Two edges that meet have two classes. Beside a missing edge, the colliders are any subset of the rest.
    assert census.mecs_by_edges[:3] == (1, pairs, comb(pairs, 2) + 3 * comb(n, 3))
    assert census.mecs_by_edges[-2:] == (pairs * 2 ** (n - 2), 1)
    assert census.dags_by_edges[-1] == factorial(n)
    assert census.skeletons_by_edges == census.skeletons_by_edges[::-1]


def test_a_bound_that_never_binds_changes_nothing():
    assert total_mecs(np.int64(13), max_parents=10**30) == A007984[13]


@pytest.mark.parametrize("bound", [None, 0, 2])
@pytest.mark.parametrize("n", [1, 24])
def test_progress_rises_from_zero_to_one(n, bound):
    fractions = []
    run_census(n, max_parents=bound, progress=fractions.append)
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)


@pytest.mark.parametrize("function", [total_mecs, total_dags, run_census])
@pytest.mark.parametrize("bound", [None, 0, 3])
@pytest.mark.parametrize("n", [20_000, 10**5000], ids=["large", "absurd"])
def test_what_cannot_end_is_refused(function, n, bound):
    with pytest.raises(
        TooLargeError, match=r"would take .* the limit is an hour, which allows [\d,]+ vertices"
    ):
        function(n, max_parents=bound)


@pytest.mark.parametrize("function", [total_mecs, total_dags, run_census])
@pytest.mark.parametrize("bad", [-1, 2.0, "3", True])
def test_bad_arguments(function, bad):
    with pytest.raises(InputError, match=r"the number of vertices must be a .* integer"):
        function(bad)
    with pytest.raises(InputError, match="max_parents must be a non-negative integer"):
        function(3, max_parents=bad)
