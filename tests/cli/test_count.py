from mecount.cli import count
from tests.cli.support import ASIA


def test_jobs_on_one_graph_keep_the_whole_machine_and_say_so(run, monkeypatch):
    monkeypatch.delattr(count, "ordered_map")
    status, out, err = run("count", ASIA, "--jobs", 4)
    assert (status, out) == (0, "71\n") and "note: --jobs shares out several graphs" in err
