"""Which model counts the study of the networks waits for."""

from experiments.harness.attempts import Attempt
from experiments.harness.counters import MODEL_COUNTS
from experiments.harness.limits import GIB, Limits
from experiments.studies import real_networks
from tests.experiments.runs import TIMED_OUT, done


def test_only_a_stored_attempt_that_had_as_long_spares_a_time_out():
    def entrants(run, seconds):
        stored = [Attempt.of("G", "ganak", Limits(5, GIB), run)]
        return set(real_networks._with_a_chance(stored, Limits(seconds, GIB)))

    assert entrants(TIMED_OUT, 5) == MODEL_COUNTS.keys() - {"ganak"}
    assert entrants(TIMED_OUT, 6) == entrants(done(seconds=3), 4) == MODEL_COUNTS.keys()
    assert entrants(done(seconds=3), 2) == set()
