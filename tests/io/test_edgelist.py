import pytest

from mecount.errors import InputError
from tests.io.support import graph

PATH = graph("a-b b-c")


@pytest.mark.parametrize(
    "text",
    [
        "a b\nb c\n",
        "a\tb\nb   c\n",
        "a\t\tb\nb\tc\n",
        "a,b\nb,c\n",
        "a , b,\n,,\nb, c,\n",
        "a;b\nb;c\n",
        "a b;\nb c;\n",
        "sep=;\na;b;0,5\nb;c;-1,5\n",
        "a b 0,5\nb c 2\n",
        "a, b, 0.5\nb, c, 1e-3\n",
        "a b 0.5\nb c\n",
        "a b {}\nb c {'weight': 1, 'note': \"x; y\"}\n",
        "a b\nb a\na b\nc b\n",
        "# one\n% two\n// three\na b # four\nb c #five\n",
        "\"a\" 'b'\n“b” c\n",
        "a->b\nc<-b\n",
        "a → b ← c\n",
        "a - b\nb -- c\n",
        "a --> b; b --- c;\n",
        "1. a --> b\n2. b --> c\n",
        "a\t->\tb\nb\t->\tc\n",
        "a -> b 0.5\nb -> c [weight=2]\n",
        "a -> b 1\nb -> c 2\n",
        '"","from","to"\n"1","a","b"\n"2","b","c"\n',
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n',
        '     from to\n[1,] "a"  "b"\n[2,] "b"  "c"\n',
        '"","V1","V2"\n"1","a","b"\n"2","b","c"\n',
        ",0,1\n0,a,b\n1,b,c\n",
        "0,a,b\n1,b,c\n",
        "from,to\na,b,0.5\nb,c,0.1\n",
        "Id,Weight,Target,Source,Type\n7,1,b,a,Directed\n9,1,c,b,Directed\n",
        "from_node,to_node\na,b\nb,c\n",
        "node1,interaction,node2\na,-->,b\nb,---,c\n",
        "gene,regulator,weight\na,b,1\nb,c,2\n",
        ",from,to\n,a,b\n,b,c\n",
    ],
)
def test_ways_to_write_a_path(read, text):
    assert read(text) == PATH
    assert not read.notes


@pytest.mark.parametrize("header", ["from to", "Source Target", "CAUSE EFFECT", "parent child", "to from"])
@pytest.mark.parametrize("separator", [" ", "\t", ",", ";", " -> "])
def test_usual_headers(read, header, separator):
    text = f"{header}\na b\nb c\n".replace(" ", separator)
    assert read(text) == read(text, header=True) == PATH
    assert read(text, header=False) == graph([header.split(), "ab", "bc"])


@pytest.mark.parametrize("title", ["Arcs", "My network", "Arcs from PC to check, May", "Made,2024\nBy,us\n,"])
@pytest.mark.parametrize("separator", " \t,")
def test_a_title_above_the_header(read, title, separator):
    assert read(f"{title}\n" + "from to\na b\nb c\n".replace(" ", separator)) == PATH
    assert "line 1: skipped" in read.notes


def test_other_headers_take_the_flag(read):
    text = "kinase,substrate\na,b\n"
    assert read(text, header=True) == graph("a-b")
    assert read(text) == graph("kinase-substrate a-b")
    assert "--header" in read.notes


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("NA 007\n007 7\n", "NA-007 007-7"),
        ("from,to\nNA,007\n7,nan\n", "NA-007 7-nan"),
        ("A S\nS T\n", "A-S S-T"),
        ("A F 1\nS F 1\n", "A-F S-F"),
        ("S T\nA F\n", "S-T A-F"),
        ("0 1\n1 2\n", "0-1 1-2"),
        ("1 2\n2 3\n3 1\n", "1-2 2-3 3-1"),
        ("1 2 1\n2 3 1\n3 1 1\n", "1-2 2-3 3-1"),
        ("0, 1, 0.5\n1, 2, 0.5\n", "0-1 1-2"),
        ("V1 V2\nV2 V3\n", "V1-V2 V2-V3"),
        ("5'UTR p44/42\nC# %fat\n", "5'UTR-p44/42 C#-%fat"),
        ("a b\nc\n", "a-b c"),
    ],
)
def test_names_stay_text(read, text, expected):
    assert read(text) == graph(expected)


@pytest.mark.parametrize(
    ("text", "edge"),
    [
        ('"x, y" "# z"\n', ("x, y", "# z")),
        ('"say ""x""","a -> b"\n', ('say "x"', "a -> b")),
        ('"say \\"x\\"" b\n', ('say "x"', "b")),
        ("lung cancer\titem #1\n", ("lung cancer", "item #1")),
        ("lung cancer,IL-6\n", ("lung cancer", "IL-6")),
        ("lung cancer -> chest pain\n", ("lung cancer", "chest pain")),
        ("item 1 -> item 2\n", ("item 1", "item 2")),
    ],
)
def test_names_with_spaces_and_separators(read, text, edge):
    assert read(text) == graph([edge])


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("a a\na b\nb b\n", "a-b", "line 1: dropped the self-loop at 'a' (and 1 more"),
        ("a <-> b\n", "a-b", "bidirected"),
        ("a o-> b\n", "a-b", "circle"),
        ("from,to,mark\na,b,o-o\n", "a-b", "circle"),
        ("a b 0\nb c 1\n", "a-b b-c", "weight is 0"),
        ("a Smoke\nsmoke b\n", "a-Smoke smoke-b", "'Smoke' and 'smoke' as two vertices"),
        ("from,to\na,b\nc,\n", "a-b c", "line 3: read 'c' as a vertex"),
        ("0,1\n2,3\n1,2\n3,4\n", "0-1 1-2 2-3 3-4", "pandas"),
    ],
)
def test_notes(read, text, expected, note):
    assert read(text) == graph(expected)
    assert note in read.notes


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("parent child\nchild toy\n", "--no-header", {"header": False}, "parent-child child-toy"),
        ("a b\nb c\nsource target\nx y\n", "--no-header", {"header": False}, "a-b b-c source-target x-y"),
        ("p q\n1 2\n2 3\n", "--header", {"header": True}, "1-2 2-3"),
        ("0,1\na,b\n", "--header", {"header": True}, "a-b"),
        ("4 3\n1 2\n2 3\n3 4\n", "--header", {"header": True}, "1-2 2-3 3-4"),
        ("x,y,lfc\na,b,1\nb,c,2\n", "--header", {"header": True}, "a-b b-c"),
        ("1 5 6\n2 6 7\n3 7 8\n", "--columns", {"columns": (2, 3)}, "5-6 6-7 7-8"),
        ("0 1 2\n1 2\n2\n", "--columns", {"columns": (1, 2)}, "0-1 1-2"),
        ("a pp b\nb pp c\n", "--columns", {"columns": ("1", "3")}, "a-b b-c"),
        ("k,x,y,z\nq,a,b,r\n", "--columns", {"columns": ("x", "y")}, "a-b"),
        ("from to p\na b 1\nb c 0\na c 0\n", "--columns", {"columns": (1, 2)}, "a-b b-c a-c"),
        ("0 1\n2 0\n", "--format", {"format": "edgelist"}, "0-1 2-0"),
        ("1.1 1.2\n1.2 1.3\n1.3 2.1\n", "--format", {"format": "edgelist"}, "1.1-1.2 1.2-1.3 1.3-2.1"),
        ("x\ny\n", "--format", {"format": "edgelist"}, "x y"),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(read, text, flag, options, expected):
    with pytest.raises(InputError, match=rf"input, line \d: .*{flag}"):
        read(text)
    assert read(text, **options) == graph(expected)


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1.2,3.4\n2.2,5.1\n3.3,1.0\n",
        "1.2 3.4\n2.2 5.1\n3.3 1.5\n",
        "age,sex,bmi\n31,1,22.5\n45,0,27.1\n52,1,30\n61,1,25\n",
        "a,b,c\nyes,no,yes\nno,no,yes\n",
        "A,B\nyes,no\nno,no\nyes,yes\nno,yes\nyes,no\n",
        '"","A","B"\n' + "".join(f'"{i}","yes","no"\n' for i in range(1, 20)),
        "name,age\nx,3\ny,5\nz,7\n",
        "X1 X2 X3 X4\n" + "0.1 0.2 0.3 0.4\n" * 9,
        "X1,X2,X3,X4\n" + "0,1,1,0\n1,0,0,0\n" * 4,
        "0 1 1\n1 0 0\n" * 4,
        "X1 X2 X3\n1.5 0.2 3.1\n0.4 2.2 1.1\n0.3 0.1 0.9\n",
    ],
)
def test_a_data_table_is_recognised(read, text):
    with pytest.raises(InputError, match="data table"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a b\nb,c\nc d\n", "line 2: 'b,c' lacks the separator"),
        ("a,b\nb c\nc,d\n", "line 2: 'b c' lacks the separator"),
        ("from,to\na,b\n,c\n", "line 3: an end of the edge is missing"),
        ("from,to\na,b\nb,c\nc,d,e\n", "line 4: this row has 3 cells"),
        ('"from","to"\n"a","b', "line 2: the quotes"),
        ("from,to\n", "line 1: a header with no edges"),
        ("smoke lung\nsmo", "line 2: .*cut short"),
        ("a -> b\nb ->\n", "line 2: an arrow lacks one end"),
        ("a -> b, c\n", "line 1: 'c' has no arrow"),
        ("a -> b c -> d\nb -> d\n", "line 1: 'b c' may not be one name"),
        ("a -> x 1\na -> x 2\n", "line 1: 'x 1' may end in a weight"),
        ("a' (b\n", "line 1: .*does not look like a name"),
        ("a: b\n", "line 1: 'a:' does not look like a name"),
        ("a,b\n#N/A,c\n", "line 2: '#N/A' does not look like a name"),
        ("a-b\nb-c\n", "no line holds an edge"),
    ],
)
def test_errors_name_the_line_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
