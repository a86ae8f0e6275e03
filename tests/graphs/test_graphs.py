"""Blocks, orders and decompositions, against NetworkX and against each other."""

import random

import networkx as nx
import pytest

from mecount.graphs.blocks import block_tree
from mecount.graphs.decomposition import TreeDecomposition
from mecount.graphs.ordering import min_fill_order, order_width, sweep_order
from mecount.graphs.skeleton import Skeleton
from tests.skeletons import sparse_with_triangles


@pytest.mark.parametrize("seed", range(20))
def test_blocks_are_the_biconnected_components_with_children_first(seed):
    G = sparse_with_triangles(seed, 10, 30, most_edges=32)
    skeleton = Skeleton.from_networkx(G)
    blocks = block_tree(skeleton)
    named = {frozenset(skeleton.labels[v] for v in block.vertices) for block in blocks}
    assert named == set(map(frozenset, nx.biconnected_components(G))) and len(named) == len(blocks)
    for i, block in enumerate(blocks[:-1]):
        assert {v for later in blocks[i + 1 :] for v in later.vertices} & set(block.vertices) == {block.exit}


@pytest.mark.parametrize("seed", range(20))
def test_any_order_gives_a_decomposition_of_its_width(seed):
    rng = random.Random(seed)
    skeleton = Skeleton.from_networkx(nx.gnm_random_graph(25, 40, seed=seed))
    order = rng.sample(range(25), 25)
    tree = TreeDecomposition.from_order(skeleton, order)
    tree.check(skeleton)
    assert order_width(skeleton, order) == tree.width
    rerooted = tree.order_ending_at(order[0])
    assert rerooted[-1] == order[0] and order_width(skeleton, rerooted) <= tree.width


def test_greedy_orders_reach_the_treewidth_of_chordal_graphs_and_strips():
    chordal = nx.complete_to_chordal_graph(nx.gnm_random_graph(30, 60, seed=1))[0]
    skeleton = Skeleton.from_networkx(chordal)
    assert order_width(skeleton, min_fill_order(skeleton)) == nx.chordal_graph_treewidth(chordal)
    strip = Skeleton.from_networkx(nx.grid_2d_graph(9, 60))
    assert order_width(strip, sweep_order(strip, widest=9)) == 9
    assert sweep_order(strip, widest=8) is None
