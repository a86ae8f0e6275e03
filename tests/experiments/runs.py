"""Made-up runs, for the tests of how runs are judged."""

from experiments.harness.limits import Run, Status
from experiments.harness.solvers import Answer

TIMED_OUT = Run(Status.TIMED_OUT, 5)
REFUSED = Run(Status.REFUSED, 0.1)
CRASHED = Run(Status.CRASHED, 0.1, note="KeyError")


def done(count=1, seconds=1.0, peak=0, estimate=None):
    return Run(Status.DONE, seconds, Answer(count, estimated_memory=estimate), peak)
