import os

import pytest

from mecount.errors import InputError
from mecount.execution.journal import JournalFormat, open_journal

FORMAT = JournalFormat("trial", 1, ("graph",), ("part", "value"))
HEADER = {"graph": "a-b"}
RECORDS = [{"part": [0, index], "value": str(7**index)} for index in range(3)]


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)
    return tmp_path / "journal"


def finish(path, header=HEADER):
    """Add the records that the file lacks, and return those that it had."""
    with open_journal(path, FORMAT) as journal:
        found = list(journal.records(dict))
        journal.begin(header)
        for record in RECORDS[len(found) :]:
            journal.add(record)
    return found


@pytest.mark.parametrize("padding", [b"", b"\0" * 20])
def test_a_file_cut_at_any_byte_keeps_its_whole_lines_and_is_finished(path, padding):
    finish(path)
    whole = path.read_bytes()
    for kept in range(len(whole)):
        path.write_bytes(whole[:kept] + padding)
        found = finish(path)
        assert found == RECORDS[: len(found)]
        assert len(found) >= whole[:kept].count(b"\n") - 1
        assert path.read_bytes() == whole


def test_a_header_may_be_long(path):
    header = {"graph": "a-b " * 5000}
    finish(path, header)
    whole = path.read_bytes()
    assert finish(path, header) == RECORDS
    path.write_bytes(whole[:10_000])
    assert finish(path, header) == []
    assert path.read_bytes() == whole


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{\n", "not a trial checkpoint"),
        (b'{"format":"other', "not a trial checkpoint"),
        (b'{"format":"mecount census checkpoint","version":1}\n', "not a trial checkpoint"),
        (b"\0" * 5000 + b"an image", "not a trial checkpoint"),
        (b"\0" * 100 + b"an image", "not a trial checkpoint"),
        (b'{"format":"mecount trial checkpoint","version":12}\n', "format version 12"),
        (b'{"format":"mecount trial checkpoint","version":1}\n', "line 1 .* damaged"),
        (b'{"format":"mecount trial checkpoint","version":1,"gra\n{"part":', "line 1 .* damaged"),
    ],
    ids=range(8),
)
def test_what_no_crash_leaves_is_refused_and_kept(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        finish(path)
    assert path.read_bytes() == content
