"""Tiers, sums of sources, conflicts and unknown vertices."""

import pickle
import random
import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mecount import InputError, InputWarning, Knowledge, count_dags, count_mecs, iter_mecs, read_knowledge
from tests import enumeration

HOUSE = nx.relabel_nodes(nx.house_graph(), dict(enumerate("abcde")))  # the square a b d c, and the roof e


def test_tiers_keep_the_dags_with_no_arc_back_in_time():
    for seed in range(20):
        rng = random.Random(seed)
        level = {v: rng.randrange(3) for v in rng.sample(list(HOUSE), 4)}
        knowledge = Knowledge.from_tiers({v for v in level if level[v] == tier} for tier in range(3))
        dags = [
            dag
            for dag in enumeration.acyclic_orientations(HOUSE)
            if all(level[u] <= level[v] for u, v in dag if u in level and v in level)
        ]
        assert count_dags(HOUSE, required=knowledge) == len(dags)
        assert count_mecs(HOUSE, required=knowledge) == len(
            {enumeration.v_structures(HOUSE, d) for d in dags}
        )


def test_a_tier_holds_vertices_and_not_patterns():
    G = nx.path_graph([(0, 1), "*", 7, "7"])
    knowledge = pickle.loads(pickle.dumps(Knowledge.from_tiers([["7"], [(0, 1), 7], ["*"]])))
    assert set(knowledge.required_arcs(G)) == {((0, 1), "*"), (7, "*"), ("7", 7)}


@pytest.mark.parametrize(
    ("tiers", "cause"),
    [
        (["ab", "c"], "tier 1 is 'ab'"),
        ([["a"], 3], "tier 2 is 3"),
        ({"a": 1, "b": 2}, "not a dict"),
        ({("a",), ("b",)}, "not a set"),
        (None, "not a NoneType"),
        ([["a"], ["b", "a"]], "'a' is in the tiers 1 and 2"),
        ([["a"], ["B"]], "tier 2: the graph has no vertex 'B'; did you mean 'b'"),
        ([[["a"]]], "no vertex \\['a'\\]"),
    ],
)
def test_bad_tiers(tiers, cause):
    with pytest.raises(InputError, match=cause):
        Knowledge.from_tiers(tiers).required_arcs(HOUSE)


def test_sources_in_a_list_add_up(read):
    sources = [
        Knowledge.from_tiers([["a"], ["b"]]),
        read_knowledge(read.write("/knowledge\nforbiddirect\nc a\n")),
        ("d", "b"),
    ]
    expected = enumeration.count_classes(HOUSE, map(tuple, ["ab", "ac", "db", "ec"]))
    assert count_mecs(HOUSE, required=iter(sources), forbidden=[("c", "e")]) == expected


@pytest.mark.parametrize(
    ("given", "pointer"),
    [
        (pd.DataFrame({"from": ["a"], "to": ["b"]}), "not a DataFrame"),
        (nx.DiGraph(["ab"]), "not a DiGraph"),
        (np.zeros((5, 5)), "not a ndarray"),
        ("white.csv", "read_knowledge"),
    ],
)
def test_what_is_no_list_of_pairs_points_to_its_reader(given, pointer):
    with pytest.raises(InputError, match=f"{pointer}.*from_lists\\(whitelist="):
        count_mecs(HOUSE, required=given)
    with pytest.raises(InputError, match=f"{pointer}.*from_lists\\(blacklist="):
        count_mecs(HOUSE, forbidden=given)


@pytest.mark.parametrize(
    ("G", "name", "ending"),
    [
        (nx.path_graph(["smoking", "cancer"]), "somking", "did you mean 'smoking'?"),
        (nx.path_graph(["Age", "Sex"]), "AGE", "did you mean 'Age'?"),
        (nx.path_graph(12), "11", "vertex, '11'; did you mean 11?"),
        (nx.path_graph(["1", "2"]), np.int64(1), "vertex, 1; did you mean '1'?"),
        (nx.path_graph(5), "X2", "its vertices are 0, 1, 2 and 2 more"),
    ],
)
def test_an_unknown_vertex_gets_its_nearest_match(G, name, ending):
    with pytest.raises(InputError, match=f"{re.escape(ending)}$"):
        count_mecs(G, forbidden=[(name, name)])


@pytest.mark.parametrize(
    ("required", "forbidden", "conflict"),
    [
        (["ab", "ba"], [], "'a' -> 'b' is required and 'b' -> 'a' is required"),
        (["ab"], ["ab"], "'a' -> 'b' is required and 'a' -> 'b' is forbidden"),
        ([], ["ab", "ba"], "'b' -> 'a' is forbidden and 'a' -> 'b' is forbidden"),
        (["ab", "cd", "de", "ec"], [], "it forces the cycle 'c' -> 'd' -> 'e' -> 'c'"),
        (
            ["cd", "de"],
            ["ce"],
            "it forces the cycle 'c' -> 'd' -> 'e' -> 'c', "
            "as 'c' -> 'd' is required, 'd' -> 'e' is required and 'c' -> 'e' is forbidden",
        ),
        (
            [Knowledge.from_tiers([["a"], ["b"]]), "ba"],
            [],
            "'b' -> 'a' is forbidden (the tiers, from tier 2 to tier 1) and 'b' -> 'a' is required",
        ),
        (HOUSE.edges, HOUSE.edges, "; 3 more edges are left no direction"),
    ],
)
def test_a_conflict_is_shown_at_the_line_of_the_caller(required, forbidden, conflict):
    required = [tuple(arc) if isinstance(arc, str) else arc for arc in required]
    with pytest.warns(
        InputWarning, match=f"^the knowledge is contradictory.*{re.escape(conflict)}$"
    ) as caught:
        assert list(iter_mecs(HOUSE, required=required, forbidden=map(tuple, forbidden))) == []
    assert [each.filename for each in caught] == [__file__]


def test_there_is_a_note_just_when_no_dag_agrees_and_its_arcs_alone_leave_none():
    G = nx.relabel_nodes(nx.wheel_graph(5), dict(enumerate("abcde")))
    dags = list(enumeration.acyclic_orientations(G))
    kinds = set()
    for seed in range(100):
        rng = random.Random(seed)
        arcs = {edge[:: rng.choice([1, -1])] for edge in [*rng.sample(list(G.edges), 7), ("a", "b")]}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            iter_mecs(G, required=arcs)
        notes = [str(each.message) for each in caught]
        assert len(notes) == (not any(arcs <= dag for dag in dags))
        for note in notes:
            shown = set(re.findall(r"(?='(\w)' -> '(\w)')", note))
            assert shown <= arcs and not any(shown <= dag for dag in dags)
            kinds.add("cycle" in note)
    assert kinds == {True, False}
