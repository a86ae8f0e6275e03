"""The graphs on which the oracles are tested, and their classes by plain enumeration."""

from functools import cache

import networkx as nx
import pytest

from oracles import ortools_oracle, pysat_oracle
from oracles.reference.families import sparse_graph
from tests import enumeration

ATLAS = nx.graph_atlas_g()
UP_TO_FIVE = [G for G in ATLAS if len(G) <= 5]
UP_TO_SIX = [G for G in ATLAS if len(G) <= 6]
SPARSE = [sparse_graph(seed, 8, 9) for seed in range(5)]

both = pytest.mark.parametrize("oracle", [pysat_oracle, ortools_oracle], ids=["pysat", "ortools"])


@cache
def true_classes(G):
    return enumeration.essential_graphs(G)


@cache
def listed_by(oracle, G):
    return oracle.essential_graphs(G)
