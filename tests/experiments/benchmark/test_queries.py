"""The benchmark's rows on listing, the size spectrum and samples."""

import pytest

from experiments.benchmark import first_release, queries
from experiments.benchmark.targets import MET, MISSED
from oracles.reference import families


def test_every_task_has_a_stored_time():
    assert first_release.spectrum_tasks().keys() == first_release.SPECTRUM_LOOPS.keys()
    assert first_release.sample_tasks().keys() == first_release.SAMPLE_LOOPS.keys()


@pytest.mark.parametrize(("slow_loops", "verdict"), [(20, MET), (19, MISSED)])
def test_the_least_gain_decides(slow_loops, verdict, monkeypatch):
    monkeypatch.setattr(queries, "_measure", lambda task: first_release.Timing(0.1, 2))
    tasks, loops = {"quick": print, "slow": print}, {"quick": 100, "slow": slow_loops}
    rows, (target,) = queries._beside_first_release("task", tasks, loops, 10)
    assert len(rows) == 2 and target.verdict == verdict and "(slow)" in target.measured


@pytest.mark.slow
def test_a_list_that_falls_short_is_not_timed():
    with pytest.raises(AssertionError, match="wrote 71 of 1000 lines"):
        queries.list_as_a_process(families.network("asia"), 1000)
