"""NumPy and Excel files, as their own libraries write them."""

import gzip
import io
import pickle
import zipfile

import numpy as np
import openpyxl
import pytest
import scipy.sparse

from mecount.errors import InputError
from mecount.io import limits
from tests.io.support import graph, saved, workbook

A = np.array([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
PATH = graph("1-2 2-3 4")
EDGES = [["from", "to"], ["a", "b"], ["b", 7]]


@pytest.mark.parametrize("dtype", [bool, np.int8, ">i4", np.float16, np.float32, float])
def test_arrays(read, dtype):
    for array in A.astype(dtype), np.asfortranarray(A.astype(dtype)), A.astype(dtype)[None]:
        for save in np.save, np.savez, np.savez_compressed:
            assert read(saved(save, array)) == PATH
            assert not read.notes
    assert read(gzip.compress(saved(np.save, A.astype(dtype)))) == PATH


def test_arrays_of_edges(read):
    assert read(saved(np.save, np.array([[0, 1], [1, 2], [2, 5]]))) == graph("0-1 1-2 2-5")
    assert read(saved(np.save, np.array([["a", "b"], ["b", "c"]]))) == graph("a-b b-c")


@pytest.mark.parametrize("kind", ["csr_matrix", "csc_array", "coo_matrix", "coo_array"])
def test_sparse_matrices(read, kind):
    kind = getattr(scipy.sparse, kind)
    assert read(saved(scipy.sparse.save_npz, kind(A))) == PATH
    assert read(saved(scipy.sparse.save_npz, kind(0 * A))) == graph("1 2 3 4")


def test_a_threshold_meets_single_precision(read):
    weights = (0.7 * A + 0.01).astype(np.float32)
    assert read(saved(np.save, weights), threshold=0.7) == PATH


def test_the_graph_among_several_arrays(read):
    data = np.random.default_rng(1).normal(size=(30, 4))
    assert read(saved(np.savez, x=data, y=A)) == PATH
    assert "read the array 'y' and skipped 'x'" in read.notes
    both = saved(np.savez, true=A, learned=0 * A)
    with pytest.raises(InputError, match=r"'true', 'learned'.*--select"):
        read(both)
    assert read(both, select="true") == PATH


def test_nothing_is_unpickled(read, monkeypatch):
    objects = np.array([{"a": 1}], dtype=object)
    files = saved(np.save, objects), saved(np.savez, objects), pickle.dumps(A)
    for name in "load", "loads":
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    for data in files:
        with pytest.raises(InputError, match="pickle"):
            read(data)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.random.default_rng(1).normal(size=(30, 5)), "data table"),
        (np.random.default_rng(1).normal(size=(30, 2)), "data table"),
        (np.random.default_rng(1).normal(size=(5, 5)), "data table"),
        (np.zeros((3, 3, 2)), "shape"),
        (np.arange(4), "shape"),
        (np.where(A, np.nan, 0), "row 1: .*not a number"),
        (A * 1j, "complex"),
    ],
)
def test_arrays_that_are_no_graphs(read, array, message):
    with pytest.raises(InputError, match=message):
        read(saved(np.save, array))


def test_a_cut_at_any_point_is_recognised(read):
    for data in saved(np.save, A), saved(np.savez, A), workbook(Sheet=EDGES):
        for end in range(8, len(data), len(data) // 40):
            with pytest.raises(InputError):
                read(data[:end])


def test_sheets_are_read_as_tables(read):
    assert read(workbook(Sheet=EDGES, Empty=[])) == graph("a-b b-7")
    assert read(workbook(Sheet=[[], [None, "x, y", "lung cancer"]])) == graph([("x, y", "lung cancer")])
    assert read(workbook(Sheet=[[None, "a", "b"], ["b", True, False], ["a", False, False]])) == graph("a-b")
    assert read(workbook(Sheet=A.tolist())) == PATH
    assert not read.notes
    weighted = workbook(Sheet=[["Arcs of May"], ["from", "to", "weight"], ["a", "b", 0.9], ["b", "c", 0.1]])
    assert read(weighted, threshold=0.5) == graph("a-b c")


def test_the_graph_among_several_sheets(read):
    assert read(workbook(About=[["Learned in May"]], Arcs=EDGES)) == graph("a-b b-7")
    assert "read the sheet 'Arcs' and skipped 'About'" in read.notes
    both = workbook(PC=EDGES, GES=EDGES[:2])
    with pytest.raises(InputError, match=r"'PC', 'GES'.*--select"):
        read(both)
    assert read(both, select="GES") == graph("a-b")


def test_what_a_sheet_does_not_show(read):
    with pytest.raises(InputError, match="row 4: a formula has no stored value"):
        read(workbook(Sheet=[*EDGES, ["c", "=A2"]]))
    with pytest.raises(InputError, match="'#N/A' does not look like a name"):
        read(workbook(Sheet=[*EDGES, ["c", "#N/A"]]))
    book = openpyxl.load_workbook(io.BytesIO(workbook(Sheet=EDGES)))
    book.active.row_dimensions[3].hidden = True
    assert read(saved(book.save)) == graph("a-b b-7")
    assert "1 hidden rows" in read.notes


def test_the_limits_hold_for_archives(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2**16)
    for data in saved(np.savez_compressed, np.zeros((100, 100))), workbook(Sheet=[["a", "b"]] * 1000):
        assert len(data) < limits.MAX_BYTES
        with pytest.raises(InputError, match="unpacks to more than"):
            read(data)
    with pytest.raises(InputError, match="limit"):
        read(saved(np.save, A).replace(b"(4, 4), }" + b" " * 12, b"(4000000, 4000000), }"))
    with pytest.raises(InputError, match="limit"):
        read(saved(scipy.sparse.save_npz, scipy.sparse.coo_array(([1], ([0], [1])), shape=(10**9, 10**9))))


def test_other_archives_are_named_for_what_they_are(read):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("graph.csv", "a,b\n")
    with pytest.raises(InputError, match="unpack it"):
        read(file.getvalue())
