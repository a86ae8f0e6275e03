"""Apply a function to a stream of items, in local processes or on a Dask cluster.

The function, the items and the results must pickle, and the function must live in an importable module.
Every command imports this module, so whatever is slow to import is imported where it is used.
"""

from __future__ import annotations

import os
import sys
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing, suppress
from typing import TYPE_CHECKING, Any, TypeVar

from mecount.errors import InputError, TooLargeError
from mecount.version import __version__

if TYPE_CHECKING:
    from concurrent.futures import Future
    from queue import SimpleQueue
    from subprocess import Popen

Item = TypeVar("Item")
Result = TypeVar("Result")

_TASKS_PER_WORKER = 4
_CONNECT_SECONDS = 10
_POLL_SECONDS = 2.0
_PR_SET_PDEATHSIG = 1
_WORKER_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from mecount.runtime.parallel import _serve; _serve()"
)


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], *, jobs: int | None, scheduler: str | None
) -> Generator[Result, None, None]:
    """Like `map`, on `jobs` processes (None: all usable cores; 1: this one) or on a Dask cluster.

    `items` may be endless: only a few for each worker are read ahead. An exception from a task or from
    `items` is raised after all earlier results. Closing the iterator stops the work.

    >>> list(ordered_map(abs, [-3, 2, -1], jobs=2, scheduler=None))
    [3, 2, 1]
    """
    check_workers(jobs, scheduler)
    return _map(function, items, jobs, scheduler, ordered=True)


def unordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], *, jobs: int | None, scheduler: str | None
) -> Generator[Result, None, None]:
    """Like `ordered_map`, but each result comes as soon as it is ready."""
    check_workers(jobs, scheduler)
    return _map(function, items, jobs, scheduler, ordered=False)


def check_workers(jobs: int | None, scheduler: str | None) -> None:
    """Raise `InputError` unless the two arguments name one place to work."""
    if jobs is not None and (isinstance(jobs, bool) or not hasattr(jobs, "__index__") or jobs < 1):
        raise InputError(f"jobs must be a positive integer, got {jobs!r}")
    if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
        raise InputError(f"the scheduler must be an address such as tcp://HOST:8786, got {scheduler!r}")
    if jobs is not None and scheduler is not None:
        raise InputError("give jobs or a scheduler, not both: a cluster has its own workers")


def cluster_size(scheduler: str) -> int:
    """The threads of all workers that a Dask scheduler has now, or 1 if it has none."""
    with closing(_Cluster(scheduler)) as cluster:
        return cluster.size()


def usable_cores() -> int:
    """The cores on which this process may run."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    jobs: int | None,
    scheduler: str | None,
    ordered: bool,
) -> Generator[Result, None, None]:
    jobs = jobs or usable_cores()
    if scheduler is None and jobs == 1:
        for item in items:
            yield function(item)
        return

    import pickle
    from concurrent.futures import FIRST_COMPLETED, wait

    stream = iter(items)
    pending: deque[Future[bytes]] = deque()
    ended: Exception | None = None
    with closing(_Processes(jobs) if scheduler is None else _Cluster(scheduler)) as pool:
        while pending or ended is None:
            awaited = [pending[0]] if ordered and pending else pending
            # A ready result goes first, because reading the next item may block.
            if ready := next((future for future in awaited if future.done()), None):
                pending.remove(ready)
                result, error = pickle.loads(pool.reply(ready))
                if error is not None:
                    raise error
                yield result
            elif len(pending) < _TASKS_PER_WORKER * pool.size() and ended is None:
                try:
                    request = pickle.dumps((function, next(stream)))
                except Exception as reason:
                    ended = reason
                else:
                    pending.append(pool.submit(request))
            else:
                wait(awaited, _POLL_SECONDS, FIRST_COMPLETED)
    if not isinstance(ended, StopIteration):
        raise ended


def _answer(request: bytes) -> bytes:
    """Run one task on a worker. The reply is a pickled pair (result, exception)."""
    import pickle
    import traceback

    try:
        function, item = pickle.loads(request)
        return pickle.dumps((function(item), None))
    except Exception as error:
        if not isinstance(error, InputError | TooLargeError):
            error.add_note("In the worker:\n" + traceback.format_exc())
        return pickle.dumps((None, error))


class _Processes:
    """Up to `jobs` interpreters, started as they are needed, each fed by a thread of this process.

    ProcessPoolExecutor does not fit: before Python 3.14 it cannot stop a running task, and it either
    forks a process that has threads or runs the caller's script again.
    """

    def __init__(self, jobs: int) -> None:
        import atexit
        import queue
        import threading

        self._jobs = jobs
        self._tasks: SimpleQueue[tuple[bytes, Future[bytes]] | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._workers: list[Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False
        # An iterator that is still open at exit would be closed too late to join the threads.
        atexit.register(self.close)

    def size(self) -> int:
        return self._jobs

    def submit(self, request: bytes) -> Future[bytes]:
        import threading
        from concurrent.futures import Future

        future: Future[bytes] = Future()
        self._tasks.put((request, future))
        if len(self._threads) < self._jobs:
            thread = threading.Thread(target=self._feed_worker, daemon=True)
            thread.start()
            self._threads.append(thread)
        return future

    def reply(self, future: Future[bytes]) -> bytes:
        return future.result()

    def close(self) -> None:
        import atexit

        atexit.unregister(self.close)
        with self._lock:
            self._closed = True
            for worker in self._workers:
                worker.kill()
        for _ in self._threads:
            self._tasks.put(None)
        while self._threads:
            self._threads.pop().join()

    def _feed_worker(self) -> None:
        import pickle
        import signal
        from subprocess import PIPE, Popen

        # The worker inherits this mask, so Ctrl-C reaches the parent alone, even during start-up.
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            with self._lock:
                if self._closed:
                    return
                worker = Popen([sys.executable, "-c", _WORKER_PROGRAM, *sys.path], stdin=PIPE, stdout=PIPE)
                self._workers.append(worker)
        except OSError as error:
            self._fail_tasks(None, f"cannot start a worker process: {error.strerror}")
            return
        task = None
        with suppress(OSError, EOFError, pickle.UnpicklingError), worker:
            assert worker.stdin and worker.stdout
            while task := self._tasks.get():
                request, future = task
                pickle.dump(request, worker.stdin)
                worker.stdin.flush()
                future.set_result(pickle.load(worker.stdout))
        if task:
            self._fail_tasks(task, f"a worker process {describe_exit(worker.wait())}")

    def _fail_tasks(self, first: tuple[bytes, Future[bytes]] | None, message: str) -> None:
        """Answer for a worker that is gone, so that no task waits for ever."""
        task = first or self._tasks.get()
        while task:
            task[1].set_exception(InputError(message))
            task = self._tasks.get()


def describe_exit(status: int) -> str:
    """How a subprocess ended, as the rest of a sentence.

    >>> describe_exit(1)
    'exited with status 1'
    """
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status}" + (" (out of memory?)" if status == -9 else "")


def _serve() -> None:
    """The program of a local worker: answer requests until the parent goes away."""
    import pickle
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        import ctypes

        # Elsewhere a worker learns of its parent's death only at the end of the task in hand.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # Whatever a task prints must stay out of the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), replies:
        # A parent that died before prctl took effect has closed its end of the pipe.
        while not _reader_is_gone(replies.fileno()):
            pickle.dump(_answer(pickle.load(sys.stdin.buffer)), replies)
            replies.flush()


def _reader_is_gone(pipe: int) -> bool:
    import select

    return sys.platform == "linux" and bool(select.select([pipe], [], [], 0)[0])


class _Cluster:
    """The workers of a Dask scheduler. Dask itself runs a task again if its worker is lost."""

    def __init__(self, address: str) -> None:
        import logging

        try:
            from distributed import Client
        except ImportError:
            raise InputError("a scheduler needs Dask, which the extra [cluster] installs") from None

        self._address = address
        self._threads = 0
        self._counted_at: float | None = None
        # Dask logs a traceback for each failure that is raised here as one message.
        self._muted = ExitStack()
        for log in map(logging.getLogger, ("distributed.client", "distributed.batched")):
            self._muted.callback(log.setLevel, log.level)
            log.setLevel(logging.CRITICAL)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._muted.close()
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._executor = self._client.get_executor(pure=False)

    def size(self) -> int:
        """The threads of all workers, counted afresh every few seconds because workers come and go."""
        import logging

        first = self._counted_at is None
        if self._counted_at is None or time.monotonic() - self._counted_at > _POLL_SECONDS:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception:
                raise self._lost() from None
            if not threads and (first or self._threads):
                logging.getLogger("mecount").warning("waiting for a worker to join %s", self._address)
            self._threads, self._counted_at = threads, time.monotonic()
        # An adaptive cluster starts workers only once it has tasks.
        return max(self._threads, 1)

    def submit(self, request: bytes) -> Future[bytes]:
        version = __version__

        # A nested function travels by value: the scheduler needs no mecount, and a worker that lacks
        # it can say so.
        def mecount_task(request: bytes) -> bytes | str:
            try:
                from mecount.runtime.parallel import __version__ as installed
                from mecount.runtime.parallel import _answer as answer
            except ImportError:
                return "cannot import mecount: install it on every worker"
            if installed != version:
                return f"has mecount {installed}, not {version}: install one version everywhere"
            return answer(request)

        try:
            return self._executor.submit(mecount_task, request)
        except Exception:
            raise self._lost() from None

    def reply(self, future: Future[Any]) -> bytes:
        from distributed import KilledWorker

        try:
            reply = future.result()
        except KilledWorker:
            raise InputError("several Dask workers died on the same task (out of memory?)") from None
        except Exception:
            raise self._lost() from None
        if isinstance(reply, str):
            raise InputError(f"a Dask worker {reply}")
        return reply

    def close(self) -> None:
        # The scheduler drops the tasks of a client that has left.
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
        self._muted.close()

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}, or it cancelled the work")
