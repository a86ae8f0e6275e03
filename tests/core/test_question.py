"""Knowledge means the same however it is given."""

import networkx as nx
import pytest

import mecount
from mecount import InputError
from mecount.cli.main import main
from tests import enumeration

HOUSE = nx.relabel_nodes(nx.house_graph(), dict(enumerate("abcde")))
# The last is not on an edge.
FORBIDDEN = [("a", "b"), ("e", "c"), ("a", "e")]
QUERIES = {
    "list": lambda G, **knowledge: [set(mec.edges) for mec in mecount.iter_mecs(G, **knowledge)],
    "sample": lambda G, **knowledge: [
        set(mec.edges) for mec in mecount.sample_mecs(G, 5, seed=0, **knowledge)
    ],
    "edges": mecount.edge_marginals,
    "immoralities": mecount.immorality_spectrum,
    "size": mecount.size_spectrum,
}


def without(arcs):
    classes = enumeration.classes(HOUSE).values()
    return {frozenset().union(*dags) for dags in classes if any(dag.isdisjoint(arcs) for dag in dags)}


@pytest.mark.filterwarnings("ignore:the knowledge is contradictory")
@pytest.mark.parametrize("arcs", [FORBIDDEN, [("a", "a")], [("a", "b"), ("b", "a")]])
def test_a_class_is_kept_if_some_dag_has_no_forbidden_arc(arcs):
    assert {frozenset(mec.edges) for mec in mecount.iter_mecs(HOUSE, forbidden=arcs)} == without(arcs)


@pytest.mark.parametrize("query", QUERIES.values(), ids=QUERIES)
def test_every_query_takes_forbidden_arcs_and_a_knowledge_file(query, tmp_path):
    path = tmp_path / "knowledge.txt"
    path.write_text("/knowledge\nforbiddirect\na b\ne c\na e\nrequiredirect\nd b\n")
    expected = query(HOUSE, required=[("b", "a"), ("c", "e"), ("d", "b")])
    assert query(HOUSE, required=[("d", "b")], forbidden=iter(FORBIDDEN)) == expected
    assert query(HOUSE, required=mecount.read_knowledge(path)) == expected
    with pytest.raises(InputError, match="goes to required="):
        query(HOUSE, forbidden=mecount.read_knowledge(path))


@pytest.mark.parametrize(
    ("arcs", "cause"),
    [([("a", "z")], "forbidden arc 'a' -> 'z' names an unknown"), (["ab"], "a forbidden arc is a pair")],
)
def test_bad_forbidden_arcs(arcs, cause):
    with pytest.raises(InputError, match=cause):
        mecount.iter_mecs(HOUSE, forbidden=arcs)


def test_the_flag_forbid(tmp_path, capsys):
    path = tmp_path / "house.edges"
    nx.write_edgelist(HOUSE, path, data=False)
    assert main(["count", str(path), *(f"--forbid={u}->{v}" for u, v in FORBIDDEN)]) == 0
    assert capsys.readouterr().out == f"{len(without(FORBIDDEN))}\n"
    assert main(["count", str(path), "--forbid", "a-"]) == 2
    assert "--forbid takes an arc" in capsys.readouterr().err
