"""Whole tables, shadow by shadow, and the checks on what users pass to mecount.shadows."""

import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mecount.errors import InputError, TooLargeError
from mecount.shadows import (
    Shadow,
    construct_mec,
    extensions,
    is_extension,
    project_mec,
    shadow_of,
    shadow_table,
)
from tests.methods.shadow.reference import FAMILIES, random_decomposition, sparse_graph, true_table
from tests.queries.strategies import QUICK, skeletons
from tests.skeletons import atlas


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_tables_of_sparse_graphs(family):
    for seed in range(4):
        G, rng = sparse_graph(family, seed, largest=9)
        whole = true_table(G, G)
        vertices = [v for edge in rng.sample(list(G.edges), 2) for v in edge] + rng.sample(list(G), 1)
        expected = {}
        for shadow in whole:
            expected[shadow.project(vertices)] = expected.get(shadow.project(vertices), 0) + 1
        assert shadow_table(G, vertices) == expected
        assert shadow_table(G, vertices, decomposition=random_decomposition(G, rng)) == expected
        if seed == 0:
            assert shadow_table(G, G) == whole


def test_tables_of_small_graphs_connected_or_not():
    rng = random.Random(0)
    for G in atlas(5):
        vertices = rng.sample(list(G), rng.randint(0, len(G)))
        assert shadow_table(G, vertices) == true_table(G, vertices)


@settings(QUICK, max_examples=40)
@given(skeletons(most_edges=11), st.sets(st.integers(0, 6)))
def test_tables_of_any_graph_on_any_vertices(G, chosen):
    vertices = [v for v in G if v in chosen]
    assert shadow_table(G, vertices) == true_table(G, vertices)


def test_vertices_keep_their_names():
    G = nx.cycle_graph(["rain", (1, 2), 3.5, frozenset("x"), 0])
    assert shadow_table(G, iter(["rain", (1, 2), 0])) == true_table(G, ["rain", (1, 2), 0])


def test_a_directed_graph_stands_for_its_skeleton():
    assert shadow_table(nx.path_graph(4, nx.DiGraph), [0, 1]) == true_table(nx.path_graph(4), [0, 1])


def test_the_shadow_on_no_vertices_counts_every_class():
    nothing = Shadow(frozenset(), frozenset(), frozenset(), frozenset())
    assert shadow_table(nx.star_graph(5), []) == {nothing: 2**5 - 5}


def test_a_hopeless_table_is_refused_at_once():
    with pytest.raises(TooLargeError, match=r"table of shadows .* 1\.0 GiB") as refusal:
        shadow_table(nx.path_graph(100), range(100), max_memory="1G")
    assert refusal.value.memory > 2**30


def test_the_returned_sets_count_against_the_limit():
    with pytest.raises(TooLargeError, match="outgrew"):
        shadow_table(nx.star_graph(8), range(9), max_memory=500_000)


EDGE = nx.DiGraph(["ab", "ba"])
NEXT_EDGE = nx.DiGraph(["bc", "cb"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: shadow_table(3, [0]), "expected a graph"),
        (lambda: shadow_table(EDGE, ["z"]), "the graph has no vertex 'z'"),
        (lambda: shadow_table(EDGE, [["a"]]), r"no vertex \['a'\]"),
        (lambda: shadow_table(EDGE, "ab"), "collection of vertices"),
        (lambda: shadow_table(EDGE, 1), "collection of vertices"),
        (lambda: shadow_table(EDGE, [], max_memory="lots"), "memory limit"),
        (lambda: shadow_table(EDGE, [], decomposition=nx.empty_graph([frozenset("a")])), "no bag"),
        (lambda: shadow_of(nx.DiGraph(["ab"]), []), "not an MEC"),
        (lambda: shadow_of(nx.DiGraph(["aa"]), []), "self-loop"),
        (lambda: shadow_of(EDGE, ["a"]).project(["b"]), "the shadow has no vertex 'b'"),
        (lambda: project_mec(EDGE, ["z"]), "the MEC has no vertex 'z'"),
        (lambda: extensions(EDGE, nx.DiGraph(["bc"])), "the second graph is not an MEC"),
        (lambda: extensions(EDGE, nx.empty_graph("ab")), "disagree on whether 'a' and 'b'"),
        (lambda: is_extension(EDGE, NEXT_EDGE, EDGE), "lacks 'c'"),
        (lambda: is_extension(EDGE, NEXT_EDGE, nx.path_graph("abcd")), "no vertex 'd'"),
        (lambda: is_extension(EDGE, NEXT_EDGE, nx.cycle_graph("abc")), "disagree on whether 'a' and 'c'"),
        (lambda: construct_mec(EDGE, NEXT_EDGE, shadow_of(EDGE, [])), r"pass its graph\(\)"),
        (lambda: construct_mec(EDGE, NEXT_EDGE, nx.DiGraph(["ab", "bc"])), "not an extension"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
