"""`as_graph`, on the objects of the real libraries."""

import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import mecount
from mecount.errors import InputError, InputWarning
from mecount.io.conversion import as_graph
from tests import enumeration
from tests.io.support import shape

pytestmark = pytest.mark.filterwarnings("error::mecount.errors.InputWarning")

NAMES = ["season", "rain", "hose", "wet", "moon"]
ARCS = [(0, 1), (0, 2), (1, 3), (2, 3)]
NAMED_ARCS = [(NAMES[u], NAMES[v]) for u, v in ARCS]
NUMBERED = nx.DiGraph(dict.fromkeys(range(5), ()))
NUMBERED.add_edges_from(ARCS)
NAMED = nx.relabel_nodes(NUMBERED, dict(enumerate(NAMES)))
A = nx.to_numpy_array(NUMBERED, dtype=int)
FRAME = pd.DataFrame(A, NAMES, NAMES)
RNG = np.random.default_rng(1)


def causal_learn(marks):
    from causallearn.graph.GraphClass import CausalGraph

    found = CausalGraph(5, NAMES)
    found.G.graph = marks
    return found


def pgmpy(kind, *args, **options):
    import pgmpy.base
    import pgmpy.models

    model = (getattr(pgmpy.base, kind, None) or getattr(pgmpy.models, kind))(*args, **options)
    model.add_node("moon")
    return model


OBJECTS = {
    "array": (lambda: A, NUMBERED),
    "truth values": (lambda: A > 0, NUMBERED),
    "weights": (lambda: A * -0.7, NUMBERED),
    "nested lists": (lambda: A.tolist(), NUMBERED),
    "csr": (lambda: scipy.sparse.csr_array(A), NUMBERED),
    "dok": (lambda: scipy.sparse.dok_matrix(A), NUMBERED),
    "dense matrix": (lambda: scipy.sparse.csr_matrix(A).todense(), NUMBERED),
    "frame": (lambda: FRAME, NAMED),
    "frame, rows shuffled": (lambda: FRAME.iloc[[3, 0, 4, 1, 2]], NAMED),
    "frame, numbers shuffled": (lambda: pd.DataFrame(A).iloc[[3, 0, 4, 1, 2]], NUMBERED),
    "frame, numbered columns shuffled": (lambda: pd.DataFrame(A)[[3, 0, 4, 1, 2]], NUMBERED),
    "frame, columns named": (lambda: pd.DataFrame(A, columns=NAMES), NAMED),
    "frame, index as a column": (lambda: FRAME.reset_index(), NAMED),
    "frame, unnamed": (lambda: pd.DataFrame(A), NUMBERED),
    "frame, nullable": (lambda: FRAME.astype("Int64"), NAMED),
    "frame as a dict": (lambda: FRAME.T.to_dict(), NAMED),
    "edge table": (lambda: pd.DataFrame(NAMED_ARCS, columns=["from", "to"]), NAMED_ARCS),
    "edge table of NetworkX": (lambda: nx.to_pandas_edgelist(nx.from_numpy_array(A * 0.5)), ARCS),
    "edge table, unnamed": (lambda: pd.DataFrame(NAMED_ARCS), NAMED_ARCS),
    "edge table, unknown names": (lambda: pd.DataFrame(NAMED_ARCS, columns=["p", "q"]), NAMED_ARCS),
    "edge table, filtered": (
        lambda: FRAME.stack().rename_axis(["from", "to"]).loc[lambda s: s > 0].to_frame(),
        NAMED_ARCS,
    ),
    "table of parents": (
        lambda: pd.DataFrame({"node": NAMES, "parents": [[*NAMED.pred[v]] for v in NAMES]}),
        NAMED,
    ),
    "pairs": (lambda: NAMED_ARCS, NAMED_ARCS),
    "pairs, once": (lambda: iter(ARCS), ARCS),
    "pairs, as sets": (lambda: set(map(frozenset, ARCS)), ARCS),
    "pairs, as an array": (lambda: np.argwhere(A), ARCS),
    "pairs with weights, as an array": (lambda: np.c_[ARCS, [0.5] * 4], ARCS),
    "pairs of pairs": (lambda: list(nx.grid_2d_graph(2, 3).edges), nx.grid_2d_graph(2, 3)),
    "pairs of 1 and '1'": (lambda: [(1, "1"), ("1", 2)], [(1, "1"), ("1", 2)]),
    "two pairs": (lambda: [(0, 1), (1, 0)], [(0, 1)]),
    "no pairs": (list, []),
    "edge view": (lambda: NAMED.edges, NAMED_ARCS),
    "edge view with data": (lambda: NAMED.edges(data=True), NAMED_ARCS),
    "dict of lists": (lambda: nx.to_dict_of_lists(NAMED), NAMED),
    "dict of lists, all as long": (lambda: nx.to_dict_of_lists(nx.cycle_graph(3)), nx.cycle_graph(3)),
    "dict of sets": (lambda: {v: set(NUMBERED[v]) for v in NUMBERED}, NUMBERED),
    "dict of dicts": (lambda: nx.to_dict_of_dicts(NAMED), NAMED),
    "dict with the keys of a document": (
        lambda: {"nodes": ["edges"], "edges": ["data"], "data": []},
        [("nodes", "edges"), ("edges", "data")],
    ),
    "node-link data": (lambda: nx.node_link_data(NAMED, edges="edges"), NAMED),
    "adjacency data": (lambda: nx.adjacency_data(NAMED), NAMED),
    "Cytoscape data": (lambda: {"elements": nx.cytoscape_data(NAMED)["elements"]}, NAMED),
    "NetworkX": (lambda: nx.MultiDiGraph(NAMED), NAMED),
    "igraph": (lambda: igraph.Graph(5, ARCS), NUMBERED),
    "igraph, named": (lambda: igraph.Graph(5, ARCS, True, vertex_attrs={"name": NAMES}), NAMED),
    "causal-learn": (lambda: causal_learn(A.T - A), NAMED),
    "causal-learn's graph": (lambda: causal_learn(-A - A.T).G, NAMED),
    "pgmpy DAG": (lambda: pgmpy("DAG", NAMED_ARCS, latents={"season"}), NAMED),
    "pgmpy PDAG": (lambda: pgmpy("PDAG", NAMED_ARCS[2:], NAMED_ARCS[:2]), NAMED),
    "pgmpy network": (lambda: pgmpy("DiscreteBayesianNetwork", NAMED_ARCS), NAMED),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", OBJECTS)
def test_objects(case):
    make, expected = OBJECTS[case]
    G, expected = as_graph(make()), nx.Graph(expected)
    assert type(G) is nx.Graph
    assert shape(G) == shape(expected)
    assert set(map(repr, G)) == set(map(repr, expected))


def test_every_function_takes_an_object():
    classes = enumeration.count_classes(nx.Graph(NUMBERED), ())
    assert mecount.count_mecs(A) == mecount.plan(FRAME).run().count == classes
    assert len(list(mecount.iter_mecs(iter(ARCS)))) == sum(mecount.immorality_spectrum(A).values()) == classes
    assert mecount.count_dags(igraph.Graph(ARCS)) == 14
    assert set(mecount.sample_mecs(FRAME, 1, seed=1)[0]) == set(NAMES)
    assert list(mecount.edge_marginals(iter(NAMED_ARCS))) == NAMED_ARCS


def test_the_results_of_causal_learn():
    from causallearn.search.ConstraintBased.FCI import fci
    from causallearn.search.ConstraintBased.PC import pc

    data = np.random.default_rng(1).normal(size=(500, 3))
    data[:, 2] += data[:, 0] + data[:, 1]
    collider = [("X1", "X3"), ("X2", "X3")]
    found = pc(data, show_progress=False)
    assert list(as_graph(found, directed=True).edges) == collider
    assert shape(as_graph({"G": found.G, "score": 1.0})) == shape(nx.Graph(collider))
    with pytest.warns(InputWarning, match="circle-marked edge 'X1' o-> 'X3'"):
        assert shape(as_graph(fci(data, show_progress=False))) == shape(nx.Graph(collider))


@pytest.mark.parametrize(
    ("make", "note"),
    [
        (lambda: A + np.eye(5), "row 1: dropped the diagonal entry"),
        (lambda: A + 0.01 * (1 - np.eye(5)), r"as_graph\(..., threshold=...\)"),
        (lambda: [(1, 1), (1, 2)], "self-loop"),
        (lambda: igraph.Graph([(0, 0)]), "self-loop"),
        (lambda: pgmpy("ADMG", NAMED_ARCS, [("rain", "hose")]), "bidirected"),
        (lambda: pd.DataFrame({"from": ["a", "c"], "to": ["b", None]}), "row 2: read 'c' as a vertex"),
    ],
)
def test_notes_point_at_the_caller(make, note):
    obj = make()
    with pytest.warns(InputWarning, match=note) as caught:
        mecount.plan(obj)
    assert caught[0].filename == __file__


def test_keywords():
    weights = A + 0.01
    melted = (
        pd.DataFrame(weights, NAMES, NAMES).stack().rename_axis(["from", "to"]).reset_index(name="weight")
    )
    for obj in (
        weights,
        scipy.sparse.coo_array(weights),
        nx.from_numpy_array(weights, create_using=nx.DiGraph),
    ):
        assert shape(as_graph(obj, threshold=0.5)) == shape(NUMBERED)
    assert shape(as_graph(melted, threshold=0.5)) == shape(NAMED)
    table = pd.DataFrame(ARCS, columns=["p", "q"])
    with pytest.raises(InputError, match=r"as_graph\(..., columns=...\)"):
        as_graph(table)
    assert shape(as_graph(table, columns=("p", "q"))) == shape(nx.Graph(ARCS))
    assert list(as_graph(np.array([[0, 1], [2, 0]]), "edgelist").edges) == [(0, 1), (0, 2)]


def test_a_stored_zero_is_no_edge():
    assert list(
        as_graph(scipy.sparse.coo_array(([1, 0, 1, -1], ([0, 1, 0, 0], [1, 2, 2, 2])), (3, 3))).edges
    ) == [(0, 1)]


@pytest.mark.parametrize("width", [2, 3, 4, 30])
@pytest.mark.parametrize("kind", ["measurements", "truth values", "levels", "words"])
def test_a_table_of_data_is_refused(kind, width):
    rng = np.random.default_rng(width)
    data = {
        "measurements": rng.normal(size=(30, width)),
        "truth values": rng.random((31, width)) < 0.5,
        "levels": rng.integers(0, 3, (31, width)),
        "words": rng.choice(["low", "high"], (31, width)),
    }[kind]
    frame = pd.DataFrame(data).add_prefix("X")
    for obj in data, frame, pd.DataFrame(data), frame.to_dict("list"), frame.to_dict("records"):
        with pytest.raises(InputError, match="data table"):
            as_graph(obj)


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        (3, "expected a graph .* got int"),
        (None, "got NoneType"),
        ("model.bif", "read_graph"),
        ([1, 2, 3], "not all pairs"),
        (["ab", "bc"], "not all pairs"),
        ([(None, "a")], "end of the edge is missing"),
        (np.where(A, np.nan, 0), "not a number"),
        (np.ma.masked_equal(A, 1), "masked"),
        (np.corrcoef(RNG.normal(size=(5, 30))), "correlation matrix"),
        (scipy.sparse.csr_array(A[:3]), "square"),
        (FRAME.iloc[:4], "not square"),
        (FRAME.rename(index={"moon": "sun"}), "'sun' stands where the header has 'moon'"),
        (FRAME.rename(index={"moon": "wet"}, columns={"moon": "wet"}), "two vertices have the name 'wet'"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", "a"]}), "two vertices have the name 'a'"),
    ],
    ids=lambda value: value if isinstance(value, str) else type(value).__name__,
)
def test_refusals(obj, message):
    with pytest.raises(InputError, match=message):
        as_graph(obj)


def test_no_library_is_imported_for_pairs():
    script = (
        "import sys; from mecount.io.conversion import as_graph; as_graph([(1, 2)])\n"
        "print({'pandas', 'scipy', 'igraph', 'pgmpy', 'causallearn'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
