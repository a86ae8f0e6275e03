"""Run a task in a process of its own, under limits on time and memory.

The process is a fork, so it starts with the libraries and compiled kernels of its parent already loaded,
and leaves nothing cached for the next run. The parent enforces both limits from outside, because native
solvers do not return to Python to be interrupted.
"""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from multiprocessing.connection import Connection
from typing import Generic, TypeVar

import psutil

from mecount.errors import TooLargeError
from oracles.andersson_cnf import TooManyCyclesError

T = TypeVar("T")

MIB = 2**20
GIB = 2**30
_POLL_SECONDS = 0.05
_ORPHAN_SECONDS = 5
_ORPHAN_FACTOR = 2  # The timer on processor time goes by samples, and runs fast on a busy machine.


class Status(StrEnum):
    DONE = "done"
    TIMED_OUT = "timed out"
    OUT_OF_MEMORY = "out of memory"
    REFUSED = "refused"
    CRASHED = "crashed"


@dataclass(frozen=True)
class Limits:
    """Seconds for one task, and resident bytes on top of those the process starts with.

    The seconds, and those of the `Run`, are wall-clock, or with `cpu` the processor time of the task's own
    process. That suits a machine that has other work.
    """

    seconds: float
    memory: int
    cpu: bool = False


@dataclass(frozen=True)
class Run(Generic[T]):
    """How a task ended. Only a finished one has a `value` and a `peak_memory` (bytes, as in `Limits`)."""

    status: Status
    seconds: float
    value: T | None = None
    peak_memory: int | None = None
    note: str = ""


def memory_limit(gibibytes: float) -> int:
    """So many GiB in bytes, or 60% of the machine's memory if that is less."""
    return int(min(gibibytes * GIB, 0.6 * psutil.virtual_memory().total))


def run_limited(task: Callable[[], T], limits: Limits) -> Run[T]:
    return run_batch([task], limits)[0]


def run_batch(tasks: Sequence[Callable[[], T]], limits: Limits) -> list[Run[T]]:
    """Run the tasks in turn, each under `limits`. They share a process until one has to be killed."""
    runs: list[Run[T]] = []
    while len(runs) < len(tasks):
        runs += _run_until_killed(tasks[len(runs) :], limits)
    return runs


def _run_until_killed(tasks: Sequence[Callable[[], T]], limits: Limits) -> list[Run[T]]:
    _release_free_memory()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(tasks, limits, sender))
    process.start()
    assert process.pid is not None
    runs: list[Run[T]] = []
    clock = _ProcessorClock(process.pid) if limits.cpu else time.perf_counter
    start = clock()
    try:
        sender.close()
        ceiling = receiver.recv() + limits.memory
        for _ in tasks:
            start = clock()
            if broken := _watch(receiver, process.pid, clock, start + limits.seconds, ceiling):
                runs.append(Run(broken, min(clock() - start, limits.seconds)))
                break
            runs.append(receiver.recv())
    except EOFError:
        seconds = clock() - start
        process.join()
        runs.append(Run(Status.CRASHED, seconds, note=f"the process ended with status {process.exitcode}"))
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()
        receiver.close()
    return runs


def _release_free_memory() -> None:
    """Or a task could fill the free part of the heap that it inherits, and its peak would come out low."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # Only glibc has it.
        trim(0)


class _ProcessorClock:
    """The processor time of another process, which stands still once that has ended."""

    def __init__(self, pid: int) -> None:
        self._pid = pid
        self._seconds = 0.0

    def __call__(self) -> float:
        with suppress(psutil.NoSuchProcess):
            times = psutil.Process(self._pid).cpu_times()
            self._seconds = times.user + times.system
        return self._seconds


def _watch(
    receiver: Connection, pid: int, clock: Callable[[], float], deadline: float, ceiling: int
) -> Status | None:
    """Wait until there is something to receive (None) or a limit is broken."""
    while not receiver.poll(max(0.0, min(_POLL_SECONDS, deadline - clock()))):
        if clock() >= deadline:
            return Status.TIMED_OUT
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(pid).memory_info().rss > ceiling:
                return Status.OUT_OF_MEMORY
    return None


def _work(tasks: Sequence[Callable[[], T]], limits: Limits, sender: Connection) -> None:
    os.setpgid(0, 0)  # Ctrl-C reaches the parent alone, and one kill reaches all that a task has started.
    timer, alarm = (
        (signal.ITIMER_PROF, signal.SIGPROF) if limits.cpu else (signal.ITIMER_REAL, signal.SIGALRM)
    )
    signal.signal(alarm, signal.SIG_DFL)
    clock = _own_processor_time if limits.cpu else time.perf_counter
    gc.freeze()  # A collection would copy the parent's pages, on the task's clock.
    baseline = psutil.Process().memory_info().rss
    sender.send(baseline)
    for task in tasks:
        # The alarm ends this process if the parent has died without doing so.
        signal.setitimer(timer, _ORPHAN_FACTOR * limits.seconds + _ORPHAN_SECONDS)
        sender.send(_attempt(task, baseline, clock))


def _own_processor_time() -> float:
    """While the alarm is set, Linux moves `time.process_time` on only every few milliseconds."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def _attempt(task: Callable[[], T], baseline: int, clock: Callable[[], float]) -> Run[T]:
    start = clock()
    try:
        value = task()
    except (TooLargeError, TooManyCyclesError) as error:
        status, note = Status.REFUSED, str(error)
    except MemoryError:
        status, note = Status.OUT_OF_MEMORY, ""
    except Exception as error:
        status, note = Status.CRASHED, f"{type(error).__name__}: {error}"
    else:
        seconds = clock() - start
        unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
        return Run(Status.DONE, seconds, value, max(0, peak - baseline))
    return Run(status, clock() - start, note=note)
