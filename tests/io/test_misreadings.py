"""Files that are easily taken for another graph. Each kind is read rightly, reported or refused."""

import json
import re
import shlex
from itertools import combinations

import pytest

from mecount.errors import InputError
from tests.io.support import graph

V = graph("rain-wet hose-wet")
NODES = {"nodes": ["rain", "hose", "wet"]}
BIF = "network n {}\nvariable rain {}\nvariable hose {}\nvariable wet {}\n"

QUIET = {
    "columns: relation between": "node1,relation,node2\nrain,causes,wet\nhose,causes,wet\n",
    "columns: row names": ",var_a,edge,var_b\n0,rain,directed,wet\n1,hose,directed,wet\n",
    "columns: id first": "ID,Variable 1,Dependency,Variable 2\n1,rain,->,wet\n2,hose,->,wet\n",
    "columns: weight between": "gene1\tscore\tgene2\nrain\t0.5\twet\nhose\t0.7\twet\n",
    "columns: ids and names": "source_name,source_id,target_id,target_name\nrain,1,3,wet\nhose,2,3,wet\n",
    "columns: tail and head": "node1,node2,tail,head\nrain,wet,TAIL,ARROW\nhose,wet,TAIL,ARROW\n",
    "columns: unknown ends, known rest": ",kinase,type,substrate\n0,rain,up,wet\n1,hose,down,wet\n",
    "columns: tigramite": (
        "Variable i,Variable j,Time lag of i,Link type i --- j,Link value\n"
        "rain,wet,0,-->,0.4\nhose,wet,1,-->,0.2\n"
    ),
    "header: u v": "u v\nrain wet\nhose wet\n",
    "header: i j": "i;j\nrain;wet\nhose;wet\n",
    "header: u v w": "u,v,w\nrain,wet,1\nhose,wet,2\n",
    "header: NodeA": "NodeA\tNodeB\nrain\twet\nhose\twet\n",
    "header: with a lag": "x y lag\nrain wet 0\nhose wet 1\n",
    "header: one word": "Edges\nrain wet\nhose wet\n",
    "header: above arrows": "relation\nrain --> wet\nhose --> wet\n",
    "header: of pandas above arrows": "0\nrain -> wet\nhose -> wet\n",
    "properties": "rain --> wet dd nl\nhose --> wet pd pl\n",
    "properties: frequencies": "1. rain --> wet [rain --> wet]:0.9;[no edge]:0.1\n2. hose --> wet pl\n",
    "properties: in brackets": "rain -> wet (0.53)\nhose -> wet (weight: 0.7)\n",
    "null edge": "rain --> wet\nhose --> wet\nrain ... hose [no edge]:0.8;[rain --> hose]:0.2\n",
    "null edge: Tetrad": (
        "Graph Nodes:\nrain;[hose];wet\nGraph Edges:\n1. rain --> wet\n2. rain ... hose\n3. hose --> wet\n"
    ),
    "null edge: a column": "from,to,type\nrain,wet,directed\nhose,wet,directed\nrain,hose,no edge\n",
    "lists: commas": 'child,parents\nwet,"rain, hose"\nrain,\n',
    "lists: semicolons": "node,parents\nwet,rain;hose\nrain,NA\n",
    "lists: bars": "variable\tparents\nwet\train|hose\n",
    "lists: spaces": "node,parents\nrain,\nhose,\nwet,rain hose\n",
    "lists: printed": ",node,parents\n0,rain,[]\n1,wet,\"['rain', 'hose']\"\n",
    "lists: unquoted": "child,parents\nwet,rain,hose\n",
    "lists: columns": "child,parent1,parent2\nwet,rain,hose\nrain,,\n",
    "lists: first": 'parents,child\n"rain, hose",wet\n,rain\n',
    "lists: children": "node children\nrain wet\nhose wet\n",
    "whole edges: R": '"","x"\n"1","rain --> wet"\n"2","hose --> wet"\n',
    "whole edges: R without row names": '"x"\n"rain --> wet"\n"hose --> wet"\n',
    "whole edges: bare": '"rain --> wet"\n"hose --> wet"\n',
    "whole edges: pandas": ",0\n0,rain --> wet\n1,hose --> wet dd nl\n",
    "whole edges: weighted": "edge,weight\nrain -> wet,0.5\nhose -> wet,2\n",
    "whole edges: tuples": ",edge\n0,\"('rain', 'wet')\"\n1,\"('hose', 'wet')\"\n",
    "no weight: lag": "source,target,lag\nrain,wet,0\nhose,wet,1\nrain,wet,2\n",
    "no weight: flag": "source,target,is_latent\nrain,wet,False\nhose,wet,False\n",
    "no weight: p-value": "source,target,p_value\nrain,wet,0.0\nhose,wet,0.01\n",
    "runs: only one": "run,from,to\n1,rain,wet\n1,hose,wet\n",
    "runs: all alike": "seed,from,to\n1,rain,wet\n1,hose,wet\n2,wet,rain\n2,hose,wet\n",
    "TGF": "1 rain\n2 hose\n3 wet\n#\n1 3 soaks\n2 3\n",
    "TGF: no labels": "rain\nhose\nwet\n#\nrain wet soaks\nhose wet\n",
    "not TGF": "rain wet\n#\nhose wet\n",
    "printed: tuples": "[('rain', 'wet'), ('hose', 'wet')]\n",
    "printed: a view": "OutEdgeView([('rain', 'wet'), ('hose', 'wet')])\n",
    "printed: with data": "edges = [('rain', 'wet', {'weight': np.float64(0.5)}), ('hose', 'wet', {})]\n",
    "printed: a set": "{('rain', 'wet'),\n ('hose', 'wet')}\n",
    "printed: a line each": "('rain', 'wet')\n('hose', 'wet')\n",
    "printed: bare words": "(rain, wet)\n(hose, wet)\n",
    "printed: text array": "[['rain' 'wet']\n ['hose' 'wet']]\n",
    "printed: dict of sets": "{'rain': set(), 'wet': {'rain', 'hose'}}\n",
    "printed: NumPy strings": "[(np.str_('rain'), np.str_('wet')), (np.str_('hose'), np.str_('wet'))]",
    "printed: labelled lists": "rain: []\nwet: ['rain', 'hose']\n",
    "printed: labelled kinds": "Directed edges:\n[('rain', 'wet')]\nUndirected edges:\n[('hose', 'wet')]\n",
    "printed: assignments": 'nodes = ["rain", "hose", "wet"]\nedges = [["rain", "wet"], ["hose", "wet"]]\n',
    "JSON: arrows under a key": '{"result": ["rain -> wet", "hose -> wet"]}',
    "JSON: marks before ends": json.dumps(
        {
            "edgesSet": [
                {"endpoint1": "TAIL", "endpoint2": "ARROW", "node1": a, "node2": "wet"}
                for a in ("rain", "hose")
            ]
        }
    ),
    "printed: no outer brackets": "('rain', 'wet'), ('hose', 'wet')\n",
    "JSON: kinds within edges": json.dumps(
        NODES | {"edges": {"directed": [["rain", "wet"]], "undirected": [["hose", "wet"]]}}
    ),
    "JSON: labelled pairs": json.dumps(
        NODES | {"edges": [["rain", "wet", "soaks"], ["hose", "soaks", "wet"]]}
    ),
    "JSON: attributes": json.dumps(
        NODES
        | {
            "edges": [["rain", "wet"], ["hose", "wet"]],
            "levels": {"wet": ["no"]},
            "colliders": [["rain", "wet", "hose"]],
        }
    ),
    "JSON: lines of pairs": '["rain", "wet"]\n["hose", "wet"]\n',
    "JSON: lines of records": '{"from": "rain", "to": "wet"}\n{"from": "hose", "to": "wet"}\n',
    **{
        f"JSON: {name}": json.dumps(data)
        for name, data in {
            "pairs": [["rain", "wet"], ["hose", "wet"]],
            "records": [{"source": "rain", "target": "wet"}, {"source": "hose", "target": "wet"}],
            "arrows": ["rain -> wet", "hose -> wet"],
            "dict of lists": {"wet": ["rain", "hose"], "rain": []},
            "dict of dicts": {"rain": {"wet": {}}, "hose": {"wet": {"weight": 2}}, "wet": {}},
            "columns": {"from": ["rain", "hose"], "to": ["wet", "wet"]},
            "pandas": {"from": {"0": "rain", "1": "hose"}, "to": {"0": "wet", "1": "wet"}},
            "edges alone": {"edges": [["rain", "wet"], ["hose", "wet"]]},
            "two kinds": NODES | {"directed_edges": [["rain", "wet"]], "undirectedEdges": [["hose", "wet"]]},
            "knowledge": NODES
            | {"arcs": [["rain", "wet"], ["hose", "wet"]], "blacklist": [["rain", "hose"]]},
            "edges again": NODES | {"edges": [["rain", "wet"], ["hose", "wet"]], "sure": [["wet", "rain"]]},
            "a matrix": NODES | {"adjacency": [[0, 0, 1], [0, 0, 1], [0, 0, 0]]},
            "parents of nodes": {"nodes": [{"name": "wet", "parents": ["rain", "hose"]}], "edges": []},
            "wrapped": {"name": "x", "graph": NODES | {"links": [["rain", "wet"], ["hose", "wet"]]}},
            "old Tetrad": {
                "nodes": [{"name": name} for name in NODES["nodes"]],
                "edgesSet": [
                    {"node1": {"name": a}, "node2": {"name": b}}
                    | {"endpoint1": {"ordinal": tail}, "endpoint2": {"ordinal": head}}
                    for a, b, tail, head in [
                        ("rain", "wet", 0, 1),
                        ("hose", "wet", 0, 1),
                        ("rain", "hose", 4, 4),
                    ]
                ],
            },
        }.items()
    },
}


@pytest.mark.parametrize("case", QUIET)
def test_an_ordinary_file_is_read_without_a_note(read, case):
    assert read(QUIET[case]) == V
    assert not read.notes


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("node1 node2\nV1 V2\nV2 V3\n", "", "V1-V2 V2-V3"),
        ("node1,node2\ngene1,gene2\n", "", "gene1-gene2"),
        ("node1 node2\nnode3 node4\n", "", "node1-node2 node3-node4"),
        ("X1,X2\nX3,X4\nX5\n", "", "X1-X2 X3-X4 X5"),
        ("0\t1\n1\t2\n2\t3\n", ".edges", "0-1 1-2 2-3"),
        ("a b\nc d\n", "", "a-b c-d"),
        ("u,v\n1,2\n2,3\n", "", "1-2 2-3"),
        ("3\n1 2\n2 3\n", "", "1-2 2-3"),
        ("from,to,lag\na,b,0\nb,c,0\na,c,0\n", "", "a-b b-c a-c"),
        ("from,to,hidden\na,b,False\nb,c,False\na,c,False\n", "", "a-b b-c a-c"),
        ("4 2\n\n1 2\n2 3\n", ".gr", "1-2 2-3 4"),
        ("3\n0 1 0\n0 0 1\n0 0 0\n", "", "1-2 2-3"),
        ("0 0.8 0.3\n0 0 1.5\n0 0 0\n", "", "1-2 2-3 1-3"),
        ("nan,1,0\n0,nan,1\n0,0,nan\n", "", "1-2 2-3"),
        ("[[0 1 0]\n [0 0 1]\n [0 0 0]]\n", "", "1-2 2-3"),
        ("[[ 0. -1.]\n [ 1.  0.]]", "", "1-2"),
        ("array([[False,  True],\n       [False, False]], dtype=bool)", "", "1-2"),
        ("[0 1 0]\n[0 0 1]\n[0 0 0]\n", "", "1-2 2-3"),
        ("[[0, 1, 0], [0, 0, 1], [0, 0, 0]]", "", "1-2 2-3"),
        ("[[0, 1], [1, 2]]", "", "0-1 1-2"),
        ("[(0, 1), (2, 0)]", "", "0-1 0-2"),
        ('{"0": [1, 2], "1": [2]}', "", "0-1 0-2 1-2"),
        ("a b c\nb c\nd\n", ".adjlist", "a-b a-c b-c d"),
        ("MARKOV\n3\n2 2 2\n1\n2 0 2\n4\n1 2 3 4\n", "", "0-2 1"),
        ("BAYES\n2\n2 2\n2\n1 0\n2 1 0\n2 .5 .5\n4 .5 .5 .5 .5\n", "", "0-1"),
    ],
)
def test_other_ordinary_files(read, text, name, expected):
    assert read(text, f"input{name}") == graph(expected)
    assert not read.notes


@pytest.mark.parametrize(
    "text",
    [
        "dag {\nrain -> wet\nhose -> wet\n}\n",
        "digraph G { rain -> wet; hose -> wet }",
        "[rain][hose][wet|rain:hose]\n",
        "  model:\n   [rain][hose]\n   [wet|rain:hose]\n  nodes:   3\n  arcs:   2\n",
        "[('rain', 'wet'), ('hose', 'wet')]\n",
        '{"wet": ["rain", "hose"]}',
    ],
)
@pytest.mark.parametrize("title", ["Lawn", "My lawn", "The lawn, as of May\n\nby PC"])
def test_a_title_is_skipped_with_a_note(read, title, text):
    assert read(f"{title}\n{text}") == V
    assert "line 1: skipped the title" in read.notes


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("0 .9 .01 .02\n.01 0 .8 .03\n.02 .01 0 .7\n.01 .02 .03 0\n", "6 of the 6 pairs.*--threshold"),
        ("0 .9 0 0\n0 0 .8 0\n0 0 0 2e-9\n0 0 0 0\n", "down to 2e-09.*--threshold"),
        ("[[0, 90, 8], [10, 0, 75], [9, 25, 0]]", "--threshold"),
        (
            "from,to,lfc\n" + "".join(f"{a},{b},{i}\n" for i, (a, b) in enumerate(combinations("abcd", 2))),
            "--threshold",
        ),
        ("method,from,to\npc,a,b\nges,b,c\n", "several graphs.*--select 'method=pc'"),
        ("from,to,site\na,b,x\nb,c,x\na,b,y\nc,d,y\n", "several graphs.*--select 'site=x'"),
        ("a b 1\nb c 1\na b 2\nc d 2\n", "several graphs.*--select '3=1'"),
        ("from,to\nwet,rain hose\nrain,hose\n", "as one vertex.*adjlist"),
        ("edge_description\na -> b\n", "as a header"),
        ("a b 1\nb c 1\nTotal 2\n", "'Total' as a vertex"),
        ("Lawn\nrain wet\n", "'Lawn' as a vertex.*start it with #"),
        ('"from","to"\n"a","b"\n"c",NA\n', "'NA' as a vertex"),
        ('child,parent\nwet,"rain, hose"\nmud,wet\n', "as one vertex.*adjlist"),
        (BIF + "probability (rain) {}\nprobability (wet | rain) {}", "'hose' as having no parents"),
        ("MARKOV 3 2 2 2 1 3 0 1 2 1 1", "joined all variables"),
    ],
)
def test_a_doubt_is_noted(read, text, note):
    read(text)
    assert re.search(note, read.notes)


def keywords(flags):
    words = iter(shlex.split(flags))
    found = {}
    for flag in words:
        name = flag.removeprefix("--").removeprefix("no-")
        found[name] = flag == "--header" if name == "header" else next(words)
    convert = {"columns": lambda text: text.split(","), "threshold": float}
    return {name: convert.get(name, lambda same: same)(value) for name, value in found.items()}


RUNS = "algorithm,from,to\npc,a,b\npc,b,c\nges,a,b\nges,a,c\n"
EXTRA = json.dumps({"nodes": ["a", "b", "c"], "edges": [["a", "b"]], "confounded": [["b", "c"]]})


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("5 2\n1 2\n2 3\n", "--header", "1-2 2-3 4 5"),
        ("5 2\n1 2\n2 3\n", "--no-header", "5-2 1-2 2-3"),
        ("4,2\n0,1\n1,2\n", "--header", "0-1 1-2 3"),
        ("4\n0 1\n1 2\n", "--header", "0-1 1-2 3"),
        ("4\n2\n1 2\n2 3\n", "--header", "1-2 2-3 4"),
        ("4 4 2\n1 2 1\n2 3 1\n", "--header", "1-2 2-3 4"),
        ("4 2\n1 2 0.5\n2 3 0.5\n", "--header", "1-2 2-3 4"),
        ("3 2\na b\nb c\n", "--header", "a-b b-c"),
        ("x,y\nrain,wet\nhose,wet\n", "--header", "rain-wet hose-wet"),
        ("predictor response\nrain wet\n", "--header", "rain-wet"),
        ("Ursache Wirkung\nX1 X2\nX2 X3\n", "--header", "X1-X2 X2-X3"),
        ("My network\nrain wet\n", "--header", "rain-wet"),
        ("u v\na b\nb c\n", "--header", "a-b b-c"),
        ("kinase,fold,substrate\na,0.5,b\nb,0.7,c\n", "--columns kinase,substrate", "a-b b-c"),
        ("who,does,whom\na,hits,b\nb,hits,c\n", "--columns who,whom", "a-b b-c"),
        ("who,whom,lfc,se,n\na,b,1,2,3\nb,c,4,5,6\n", "--header", "a-b b-c"),
        (RUNS, "--select 'algorithm=pc'", "a-b b-c"),
        (RUNS, "--columns from,to", "a-b b-c a-c"),
        (EXTRA, "--select 'edges,confounded'", "a-b b-c"),
        (EXTRA, "--select 'edges'", "a-b c"),
        *(
            (EXTRA.replace('[["b", "c"]]', more), "--select 'edges,confounded'", "a-b b-c")
            for more in [
                '[{"left": "b", "right": "c"}]',
                '[["b", "c", "latent"]]',
                '["b <-> c"]',
                '{"b": ["c"]}',
                '{"sure": [["b", "c"]]}',
                "[[0, 0, 0], [0, 0, 1], [0, 0, 0]]",
            ]
        ),
        (
            '{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c", "parents": ["b"]}], "edges": [["a", "b"]]}',
            "--select 'edges,nodes'",
            "a-b b-c",
        ),
        ('{"pc": [["a", "b"]], "ges": [["a", "c"]]}', "--select ges", "a-c"),
        ('from,to\n"a, b",c\na,d\n', "--format adjlist", "a-c b-c a-d"),
        ("a b c\nb c\n", "--format adjlist", "a-b a-c b-c"),
        ("0 1 2\n1 2\n2\n", "--format adjlist", "0-1 0-2 1-2"),
        ("from,to,weight\na,b,1\nb,c,0\na,c,0\n", "--threshold 0", "a-b c"),
        (BIF + "probability (rain) {}\nprobability (hose | rain) {}", "--format bif", "rain-hose wet"),
        ("1 2\n2 1\n3 1\n#\n1 3\n", "--format edgelist", "1-2 1-3"),
        (",0,1\n0,0,2\n1,1,0\n", "--format edgelist", "0-2 0-1"),
        ("[[0, 1], [2, 0]]", "--format edgelist", "0-1 0-2"),
        ("[[0, 1], [2, 0]]", "--format matrix", "1-2"),
    ],
)
def test_the_advice_in_a_refusal_leads_to_the_right_graph(read, text, flags, expected):
    with pytest.raises(InputError, match=flags if "'" in flags else flags.split()[0]):
        read(text)
    assert read(text, **keywords(flags)) == graph(expected)


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("p,q,r\na,x,b\nb,y,c\n", "--header", "a-b b-c"),
        ("Lawn\na b\nb c\n", "--header", "a-b b-c"),
        ('"x"\n"a --> b"\n', "--format edgelist", "a-b"),
        ("a: b, c\nb: c\nd:\n", "--format adjlist", "a-b a-c b-c d"),
        ("0 .9 .01\n-.3 0 -.8\n.1 0 1e-9\n", "--threshold 0.3", "1-2 2-3"),
        ("a b 0.9\nb c -0.5\nc d 0.1\n", "--threshold 0.5", "a-b b-c d"),
        ("a b {'weight': 0.9}\nb c {'weight': 0.1}\n", "--threshold 0.5", "a-b c"),
        ("a -> b 0.9\nb -> c [weight=0.1]\n", "--threshold 0.5", "a-b c"),
        ("from,to,lag,strength,direction\na,b,0,.9,.1\nb,c,1,.2,.9\n", "--threshold 0.5", "a-b c"),
        ("from,to,one,two\na,b,0,.9\nb,c,1,.2\n", "--threshold 0.5 --columns from,to,two", "a-b c"),
        ("[('a', 'b', 0.9), ('b', 'c', 0.1)]", "--threshold 0.5", "a-b c"),
        ("graph { a -- b [weight=2]; b -- c [weight=1] }", "--threshold 2", "a-b c"),
    ],
)
def test_flags(read, text, flags, expected):
    assert read(text, **keywords(flags)) == graph(expected)
    assert "--threshold" not in read.notes


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("0.0,nan,0.0\nnan,0.0,0.0\n0.0,0.7,0.0\n", "", "'nan' in column '2'"),
        ("0 1 NA 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n", "", "'NA' in column '3'"),
        ("0,0.5,nan\n0,0,0.2\n0,0,0\n", "", "'nan' in column '3'"),
        ("0,inf\n1,0\n", "", "'inf' in column '2'"),
        ("0,,0\n,0,0\n0,0.7,0\n", "", "'' in column '2'"),
        ("[[0. nan]\n [1. 0.]]", "", "is not a number"),
        ("[[0 1 ... 0]\n ...\n [0 0 ... 0]]", "", "leaves out entries"),
        ("[[1], [0, 2], [1]]", "", "1 to 2 items"),
        ("[('a', 'b', 'c')]", "", "expected two names"),
        ("(0, 1) (0, 2)\n", "", "expected two names"),
        ("from,to\na,b\nfrom,to\nb,c\n", "--header", "the header comes again"),
        ("p,q,r\na,b,c\nb,c,a\n", "--header", "data table.*--columns"),
        ("{'pc': [('a', 'b')], 'ges': [('a', 'c')]}", "", "--select"),
        (",p,how,q\n1,a,up,b\n2,c,down,b\n", "", "data table.*--columns"),
        (
            "from,to,x\n" + "".join(f"{a},{b},{int(a < b)}\n" for a in "abc" for b in "abc"),
            "",
            "--threshold 0",
        ),
        ("node,parents\n,rain\n", "", "whose list"),
        ("a-b\nb-c\n", "--format edgelist", "no line holds an edge"),
        ('"a,b"\n"b,c"\n', "--format edgelist", "no line holds an edge"),
        ("4 9\n1 2\n2 3\n3 4\n", "--header", "9 edges are declared, but 3"),
        ('{"x": [1.5, 2.5, 0.1], "y": [0.5, 0.2, 0.3]}', "", "data table"),
        ('{"name": "x", "version": 2}', "", "expected nodes and edges"),
        ('{"nodes": ["a", "b"], "edges": [], "graph": {"more": {"a": ["b"]}}}', "", "may hold edges"),
        ("a b\n", "--threshold 1", "no column could be the weight"),
        ("from,to,one,two\na,b,1,2\n", "--threshold 1", "several columns"),
        ("dag { a -> b }", "--threshold 1", "has no weight"),
        ("a b 1\n", "--threshold -1", "from 0 up"),
        ("dag { a -> b }", "--select x", "no sheets, arrays"),
        (RUNS, "--select algorithm=fci", "no row has the value"),
        ("BAYES 2 2 2 2 1 0 2 0 1 2 .5 .5 4 .5", "", "cut short"),
    ],
)
def test_refusals(read, text, flags, message):
    with pytest.raises(InputError, match=message):
        read(text, **keywords(flags))


def test_what_lies_past_the_sample_of_a_long_table_is_checked_too(read, monkeypatch):
    monkeypatch.setattr("mecount.io.limits.SAMPLE", 30)
    path = [(f"v{i}", f"v{i + 1}") for i in range(50)]
    for line in "{} {}\n", "{},{}\n", "{}\t\t{}\n", "{} -> {} 2\n":
        text = "".join(line.format(*edge) for edge in path)
        assert read(text) == graph(path)
        with pytest.raises(InputError, match="line 51"):
            read(text + "the end of it\n")
    read("run,from,to\n" + "".join(f"{i // 40},{a},{b}\n" for i, (a, b) in enumerate(path)))
    assert "line 42: merged the rows of several runs" in read.notes
    with pytest.raises(InputError, match="numbers of vertices and edges"):
        read("60 50\n" + "".join(f"{i} {i + 1}\n" for i in range(50)))
