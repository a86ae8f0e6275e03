"""Small skeletons and knowledge for Hypothesis, which shrinks a failure to a few edges."""

from itertools import combinations

import networkx as nx
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

QUICK = settings(
    max_examples=30,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)


@st.composite
def skeletons(draw, most_vertices=7, most_edges=9):
    """Connected or not, with the vertices in any order."""
    vertices = draw(st.permutations(range(draw(st.integers(3, most_vertices)))))
    pairs = draw(st.permutations(list(combinations(vertices, 2))))
    G = nx.empty_graph(vertices)
    G.add_edges_from(pairs[: draw(st.sampled_from(range(most_edges, 0, -1)))])
    return G


@st.composite
def skeletons_with_knowledge(draw):
    """A skeleton, required arcs on its edges, and forbidden arcs anywhere."""
    G = draw(skeletons())
    vertices = st.sampled_from(list(G))
    required = draw(st.lists(st.sampled_from(list(G.to_directed().edges)), max_size=2))
    return G, required, draw(st.lists(st.tuples(vertices, vertices), max_size=3))
