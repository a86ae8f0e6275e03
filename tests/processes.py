"""Published values, tasks for workers, and ways to run and watch processes."""

import os
import signal
import sys
import time
from pathlib import Path

import psutil

from mecount.errors import TooLargeError
from mecount.runtime.parallel.threads import thread_count

ROOT = Path(__file__).resolve().parents[1]
MECOUNT = [sys.executable, "-m", "mecount"]

# Indexed by n, from 0: graphs, classes and DAGs.
A000088 = [1, 1, 2, 4, 11, 34, 156, 1044, 12346, 274668, 12005168, 1018997864, 165091172592]
A007984 = [1, 1, 2, 11, 185, 8782, 1067825, 312510571, 212133402500, 326266056291213, 1118902054495975181]
A003024 = [1, 1, 3, 25, 543, 29281, 3781503, 1138779265, 783702329343, 1213442454842881, 4175098976430598143]
# Classes by number of edges.
A368569 = {
    5: (1, 10, 75, 350, 1120, 2130, 2595, 1730, 690, 80, 1),
    6: (1, 15, 165, 1235, 6930, 27882, 79825, 162315, 236490, 245150, 180936, 91560, 29890, 5190, 240, 1),
}


def assert_published(census, n):
    assert (census.vertices, census.skeletons) == (n, A000088[n])
    assert (census.mecs, census.dags) == (A007984[n], A003024[n])


def wait_until(condition):
    """The deadline only turns a hang into a failure."""
    deadline = time.monotonic() + 300
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return value


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def stored_shards(checkpoint):
    """The number of whole lines after the header."""
    return max(checkpoint.read_bytes().count(b"\n") - 1, 0) if checkpoint.exists() else 0


def refuse_three(item):
    if item == 3:
        raise TooLargeError("three is too large", width=3)
    return item


def pid_of_worker(item):
    print("a task may print")
    return os.getpid()


def threads_of_worker(item):
    return thread_count()


def kill_own_process(item):
    os.kill(os.getpid(), signal.SIGKILL)


def meet(item):
    """Create the file `mine`, then wait for the file `theirs`."""
    mine, theirs = item
    mine.touch()
    wait_until(theirs.exists)
    return mine.name


def hang_after_first(item):
    """Item 0 returns. Any other leaves a file named after its process and computes for hours."""
    folder, number = item
    if number:
        (folder / str(os.getpid())).touch()
        # One call, which never lets go of the GIL, like a compiled kernel.
        sum(range(10**12))
    return number
