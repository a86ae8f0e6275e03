"""A random graph, written in any format and dialect, comes back the same or is refused."""

import csv
import io
import json
import pprint
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import assume, given
from hypothesis import strategies as st

from mecount.errors import InputError
from mecount.graphs.skeleton import Skeleton
from mecount.io import writers
from tests.io.support import QUICK, Reader, saved, shape, workbook

NAMINGS = {
    "from 0": list("01234567"),
    "from 1": list("12345678"),
    "series": [f"X{i}" for i in range(1, 9)],
    "R": [f"V{i}" for i in range(1, 9)],
    "letters": list("ASTLBEXF"),
    "words": ["age", "smoking", "Tar", "cancer", "weight", "xray", "é", "p53"],
}
AWKWARD = ["lung cancer", "a,b", "IL-6", "x -> y", "007", "it's", "#3", "NA"]


@st.composite
def dags(draw, namings):
    names = draw(st.sampled_from(namings))[: draw(st.integers(2, 8))]
    order = draw(st.permutations(names))
    D = nx.DiGraph()
    D.add_nodes_from(names)
    D.add_edges_from(draw(st.lists(st.sampled_from(list(combinations(order, 2))), min_size=1, unique=True)))
    return D


def lines(template, items):
    return "".join(template.format(*item) + "\n" for item in items)


def lone(D):
    return [[v] for v in nx.isolates(D)]


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def numbers(D, first):
    return [(list(D).index(a) + first, list(D).index(b) + first) for a, b in D.edges]


def families(D, template, joint, bar=""):
    return lines(template, ((v, bar * bool(D.pred[v]) + joint.join(D.pred[v])) for v in D))


def each(template, D):
    return lines(template, zip(D))


def frame(D):
    return nx.to_pandas_adjacency(D, dtype=int)


def uai(D):
    scopes = [[list(D).index(u) for u in [*D.pred[v], v]] for v in D]
    preamble = f"BAYES\n{len(D)}\n{'1 ' * len(D)}\n{len(D)}\n"
    return preamble + table(([len(scope), *scope] for scope in scopes), delimiter=" ") + "1\n1.0\n" * len(D)


# These hold any name.
QUOTING = {
    "csv": lambda D: table([["from", "to"], *D.edges, *lone(D)], quoting=csv.QUOTE_ALL),
    "matrix": lambda D: frame(D).to_csv(quoting=csv.QUOTE_NONNUMERIC),
    "node-link": lambda D: json.dumps(nx.node_link_data(D, edges="links")),
    "JSON of lists": lambda D: json.dumps(nx.to_dict_of_lists(D), indent=1),
    "JSON of dicts": lambda D: json.dumps(nx.to_dict_of_dicts(D)),
    "JSON of pandas": lambda D: frame(D).to_json(),
    "JSON of pandas, split": lambda D: frame(D).to_json(orient="split"),
    "printed dict": lambda D: pprint.pformat(nx.to_dict_of_lists(D), width=30),
    "jsonl": lambda D: writers.WRITERS["jsonl"](list(D), D.edges, []),
    "dot": lambda D: writers.WRITERS["dot"](list(D), D.edges, []),
    "graphml": lambda D: "\n".join(nx.generate_graphml(D)),
    "gml": lambda D: "\n".join(nx.generate_gml(D)),
    "tgf": lambda D: lines("{} {}", enumerate(D, 1)) + "#\n" + lines("{} {}", numbers(D, 1)),
    "pajek": lambda D: (
        f"*Vertices {len(D)}\n"
        + lines('{} "{}"', enumerate(D, 1))
        + "*Arcs\n"
        + lines("{} {}", numbers(D, 1))
    ),
    "xlsx of a matrix": lambda D: saved(frame(D).to_excel),
    "show --edges": lambda D: "".join(writers.write_edge_list(Skeleton.from_networkx(D))),
}
PLAIN = {
    **{
        f"edges {template!r}": lambda D, template=template: lines(template, D.edges) + lines("{}", lone(D))
        for template in [
            "{} {}",
            "{},{}",
            "{}\t{}",
            "{};{};0,5",
            "{} {} 1",
            "{} {} {{}}",
            "{} -> {}",
            "{} --> {} dd nl",
        ]
    },
    **{
        f"header {header}": lambda D, header=header: table([header.split(), *D.edges, *lone(D)])
        for header in ["source target", "u v", "node1 node2", "x y"]
    },
    "parents": lambda D: table([["node", "parents"], *([v, ", ".join(D.pred[v])] for v in D)]),
    "matrix with a header": lambda D: frame(D).to_csv(index=False),
    "printed frame": lambda D: frame(D).to_string() + "\n",
    "tetrad": lambda D: writers.WRITERS["tetrad"](list(D), D.edges, []),
    "tetrad xml": lambda D: (
        f"<graph><variables>{each('<variable>{}</variable>', D)}</variables>"
        f"<edges>{lines('<edge>{} --> {}</edge>', D.edges)}</edges></graph>"
    ),
    "dagitty": lambda D: f"dag {{\n{each('{}', D)}{lines('{} -> {}', D.edges)}}}",
    "modelstring": lambda D: families(D, "[{}{}]", ":", "|").replace("\n", ""),
    "bif": lambda D: each("variable {} {{}}", D) + families(D, "probability ({}{}) {{}}", ", ", " | "),
    "dsc": lambda D: (
        'belief network "n"\n' + each("node {} {{}}", D) + families(D, "probability ({}{}) {{}}", ", ", " | ")
    ),
    "hugin": lambda D: (
        "net {}\n" + each("node {} {{}}", D) + families(D, "potential ({}{}) {{}}", " ", " | ")
    ),
    "dsl": lambda D: "net n {\n" + families(D, "node {} {{ PARENTS = ({}); }};", ", ") + "};",
    "xdsl": lambda D: (
        "<smile><nodes>" + families(D, '<cpt id="{}"><parents>{}</parents></cpt>', " ") + "</nodes></smile>"
    ),
    "xmlbif": lambda D: (
        "<BIF><NETWORK>"
        + each("<VARIABLE><NAME>{}</NAME></VARIABLE>", D)
        + lines("<DEFINITION><FOR>{1}</FOR><GIVEN>{0}</GIVEN></DEFINITION>", D.edges)
        + "</NETWORK></BIF>"
    ),
}
# These lose isolated vertices.
EDGES_ONLY = {
    "pandas": lambda D: nx.to_pandas_edgelist(D).to_csv(),
    "pandas, unnamed": lambda D: pd.DataFrame(list(D.edges)).to_csv(),
    "pandas, printed": lambda D: nx.to_pandas_edgelist(D).to_string() + "\n",
    "pandas, records": lambda D: nx.to_pandas_edgelist(D).to_json(orient="records"),
    "pandas, columns": lambda D: nx.to_pandas_edgelist(D).to_json(),
    "whole edges": lambda D: pd.Series([f"{a} --> {b}" for a, b in D.edges]).to_csv(),
    "JSON pairs": lambda D: json.dumps(list(D.edges)),
    "JSON numbers": lambda D: json.dumps([[int(v) if v.isdigit() else v for v in edge] for edge in D.edges]),
    "printed pairs": lambda D: str(D.edges),
    "printed view": lambda D: repr(D.edges(data=True)),
    "xlsx": lambda D: workbook(Arcs=[["from", "to"], *D.edges]),
}
# These number the vertices, from the number given.
NUMBERING = {
    "savetxt": (1, lambda D: saved(np.savetxt, 0.7 * nx.to_numpy_array(D))),
    "printed array": (1, lambda D: str(nx.to_numpy_array(D))),
    "printed repr": (1, lambda D: repr(nx.to_numpy_array(D, dtype=bool))),
    "JSON matrix": (1, lambda D: json.dumps(frame(D).to_numpy().tolist())),
    "causal-learn": (1, lambda D: (frame(D).T - frame(D)).to_csv(sep=" ", header=False, index=False)),
    "npy": (1, lambda D: saved(np.save, nx.to_numpy_array(D))),
    "npz": (1, lambda D: saved(scipy.sparse.save_npz, nx.to_scipy_sparse_array(D))),
    "dimacs": (1, lambda D: f"p edge {len(D)} {D.size()}\n" + lines("e {} {}", numbers(D, 1))),
    "pace": (1, lambda D: f"p tw {len(D)} {D.size()}\n" + lines("{} {}", numbers(D, 1))),
    "sizes": (1, lambda D: f"{len(D)} {D.size()}\n" + lines("{} {}", numbers(D, 1))),
    "uai": (0, uai),
    "graph6": (0, lambda D: nx.to_graph6_bytes(nx.Graph(D))),
    "sparse6": (0, lambda D: nx.to_sparse6_bytes(nx.convert_node_labels_to_integers(nx.Graph(D)))),
}
# Here a small file can have a second reading.
MAY_BE_REFUSED = (
    "edges",
    "tgf",
    "header",
    "sizes",
    "JSON numbers",
    "matrix with",
    "pandas, unnamed",
    "printed frame",
)


@pytest.mark.slow
@pytest.mark.parametrize("dialect", [*QUOTING, *PLAIN, *EDGES_ONLY, *NUMBERING])
@QUICK
@given(data=st.data())
def test_the_same_graph_or_a_refusal(tmp_path_factory, dialect, data):
    D = data.draw(dags([*NAMINGS.values(), *[AWKWARD] * (dialect in QUOTING)]))
    assume(dialect != "sizes" or D.size() > 1)  # two lines such as `3 1` and `1 2` are a path
    first, write = NUMBERING.get(dialect) or (None, (QUOTING | PLAIN | EDGES_ONLY)[dialect])
    content = write(D)
    if dialect in EDGES_ONLY:
        D = nx.Graph(D.edges)
    if first is not None:
        D = nx.relabel_nodes(D, {v: str(i) for i, v in enumerate(D, first)})
    try:
        found = Reader(tmp_path_factory.getbasetemp())(content)
    except InputError:
        assert dialect.startswith(MAY_BE_REFUSED), content
    else:
        assert found == shape(D), content
