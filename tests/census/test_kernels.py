import threading
import time
from concurrent.futures import ThreadPoolExecutor
from math import comb, factorial

import networkx as nx
import numpy as np
import pynauty
import pytest

from mecount.census.geng import decode_graph6
from mecount.census.kernel import count_batch
from mecount.census.shard import tally_batch
from mecount.census.symmetry import group_orders
from tests.enumeration import classes


def adjacency(graphs):
    """The kernels' input, from NetworkX graphs on the vertices 0..n-1."""
    return np.array([[sum(1 << u for u in G[v]) for v in range(len(G))] for G in graphs], np.uint32)


def atlas(n):
    return [G for G in nx.graph_atlas_g() if len(G) == n]


def automorphisms(G):
    return sum(1 for _ in nx.isomorphism.GraphMatcher(G, G).isomorphisms_iter())


@pytest.mark.slow
@pytest.mark.parametrize("n", range(1, 7))
def test_every_small_graph_matches_enumeration(n):
    graphs = atlas(n)
    mecs, dags = count_batch(adjacency(graphs))
    expected = [classes(G) for G in graphs]
    assert mecs.tolist() == [len(found) for found in expected]
    assert dags.tolist() == [sum(map(len, found.values())) for found in expected]
    assert group_orders(adjacency(graphs)).tolist() == list(map(automorphisms, graphs))


@pytest.mark.parametrize("n", [9, 10, 11, 12])
def test_random_graphs_match_enumeration(n):
    graphs = [nx.gnm_random_graph(n, 11, seed=seed) for seed in range(3)]
    mecs, _ = count_batch(adjacency(graphs))
    assert mecs.tolist() == [len(classes(G)) for G in graphs]


def test_closed_forms_on_the_most_vertices():
    fibonacci_12, lucas_12 = 144, 322
    cases = [
        (nx.complete_graph(12), 1, factorial(12), factorial(12)),
        (nx.empty_graph(12), 1, 1, factorial(12)),
        (nx.path_graph(12), fibonacci_12, 2**11, 2),
        (nx.cycle_graph(12), lucas_12 - 1, 2**12 - 2, 24),
        (nx.star_graph(11), 2**11 - 11, 2**11, factorial(11)),
        (nx.disjoint_union_all([nx.complete_graph(6)] * 2), 1, factorial(6) ** 2, 2 * factorial(6) ** 2),
    ]
    masks = adjacency([case[0] for case in cases])
    found = zip(*count_batch(masks), group_orders(masks), strict=True)
    assert list(found) == [case[1:] for case in cases]


@pytest.mark.parametrize(("G", "order"), [(nx.petersen_graph(), 120), (nx.frucht_graph(), 1)])
def test_groups_of_regular_graphs_which_refinement_cannot_split(G, order):
    assert group_orders(adjacency([G])).tolist() == [order]


def test_more_vertices_than_the_words_allow_are_refused():
    with pytest.raises(ValueError, match="more than 12 vertices"):
        count_batch(adjacency([nx.complete_graph(13)]))


def test_weighted_sums_may_pass_64_bits():
    # The complement of a path has two automorphisms.
    G = nx.complement(nx.path_graph(12))
    # Its colour classes are single vertices and edges of the path, which gives its chromatic polynomial P,
    # and |P(-1)| counts the acyclic orientations (Stanley).
    dags = sum((-1) ** pairs * comb(12 - pairs, pairs) * factorial(12 - pairs) for pairs in range(7))
    tally = tally_batch(np.repeat(adjacency([G]), 500, axis=0))
    assert tally.dags[G.size()] == 500 * factorial(12) // 2 * dags > 2**64


@pytest.mark.parametrize("n", range(1, 13))
def test_graph6_is_decoded_as_networkx_writes_it(n):
    graphs = [nx.gnp_random_graph(n, 0.5, seed=seed) for seed in range(10)]
    lines = b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs)
    assert decode_graph6(lines, n).tolist() == adjacency(graphs).tolist()


def test_threads_take_turns_in_pynauty(monkeypatch):
    """Dask workers have threads, and calls of pynauty that overlap corrupt each other's memory."""
    autgrp, busy = pynauty.autgrp, threading.Lock()

    def slow_autgrp(graph):
        assert busy.acquire(blocking=False), "two calls overlap"
        time.sleep(0.02)
        group = autgrp(graph)
        busy.release()
        return group

    monkeypatch.setattr(pynauty, "autgrp", slow_autgrp)
    cycles = [adjacency([nx.cycle_graph(n)] * 3) for n in (5, 7, 9, 12)]
    with ThreadPoolExecutor(4) as threads:
        assert [set(orders) for orders in threads.map(group_orders, cycles)] == [{10}, {14}, {18}, {24}]
