"""A pool of workers on a Dask cluster."""

from __future__ import annotations

import asyncio
import logging
import math
import pickle
import time
import uuid
import warnings
from concurrent.futures import Future
from contextlib import ExitStack, suppress

from mecount.errors import InputError
from mecount.runtime.extras import install_advice
from mecount.runtime.parallel.tasks import ClusterTask, python_version
from mecount.runtime.waits import COUNTING, waiting
from mecount.version import __version__

_CONNECT_SECONDS = 10
# How often the workers are counted. Each time costs the scheduler one small request.
POLL_SECONDS = 1.0
# Workers report their Python within milliseconds. One that takes longer is checked by its first task.
_VERSIONS_SECONDS = 2

# A count connects many times, and each of Dask's warnings is worth showing once.
_shown_warnings: set[str] = set()


class ClusterPool:
    """The workers of a Dask scheduler. Dask itself runs a task again if its worker is lost.

    While there is no worker, tasks wait, and a warning is logged. After `worker_timeout` seconds of that,
    `size` raises `InputError`.
    """

    def __init__(self, address: str, worker_timeout: float = math.inf) -> None:
        try:
            from distributed import Client
        except ImportError:
            advice = install_advice("cluster")
            raise InputError(
                f"a scheduler needs Dask, which the extra [cluster] installs; {advice}"
            ) from None

        self._address, self._worker_timeout = address, worker_timeout
        self._threads = 0
        self._counted_at = -math.inf
        self._empty_since: float | None = None
        self._unfinished: set[Future[bytes]] = set()
        with ExitStack() as cleanup:
            # Dask logs a traceback for each failure that is raised here as one message.
            for log in map(logging.getLogger, ("distributed.client", "distributed.batched")):
                cleanup.callback(log.setLevel, log.level)
                log.setLevel(logging.CRITICAL)
            # Dask warns of differing versions in a long table, which a refusal makes pointless.
            with warnings.catch_warnings(record=True) as caught, waiting("connecting to the scheduler"):
                try:
                    self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
                except Exception as error:
                    raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
                cleanup.callback(self._disconnect)
                self._require_same_python()
            for each in caught:
                if str(each.message) not in _shown_warnings:
                    _shown_warnings.add(str(each.message))
                    warnings.warn(each.message, stacklevel=1)
            self._cleanup = cleanup.pop_all()

    @property
    def activity(self) -> str:
        """What a caller that waits for a result is waiting for."""
        return COUNTING if self._threads else "waiting for a worker"

    def size(self) -> int:
        """The threads of all workers, counted afresh every `POLL_SECONDS` because workers come and go."""
        if time.monotonic() - self._counted_at >= POLL_SECONDS:
            self._count_workers()
        # An adaptive cluster starts workers only once it has tasks.
        return max(self._threads, 1)

    def submit(self, request: bytes) -> Future[bytes]:
        task = pickle.dumps(ClusterTask(__version__, python_version(), request))
        try:
            remote = self._client.submit(pickle.loads, task, key=f"mecount-{uuid.uuid4().hex}")
        except Exception:
            raise self._lost() from None

        async def fetch() -> bytes:
            return await remote

        # Dask's own executor cannot stop a fetch, and logs a traceback if the client closes during one.
        future = asyncio.run_coroutine_threadsafe(fetch(), self._client.loop.asyncio_loop)
        self._unfinished.add(future)
        return future

    def result(self, future: Future[bytes]) -> bytes:
        """The reply to a finished task."""
        from distributed import KilledWorker

        self._unfinished.discard(future)
        try:
            return future.result()
        except InputError:  # the worker's refusal
            raise
        except ImportError:
            message = f"a Dask worker cannot import mecount {__version__}: install it on every worker"
            raise InputError(message) from None
        except KilledWorker:
            raise InputError("several Dask workers died on the same task (out of memory?)") from None
        except Exception:
            raise self._lost() from None

    def close(self) -> None:
        self._cleanup.close()

    def _disconnect(self) -> None:
        """The scheduler drops the tasks of a client that has left."""
        while self._unfinished:
            self._unfinished.pop().cancel()
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)

    def _require_same_python(self) -> None:
        """Refuse a cluster with another Python, whose pickles can crash a worker, before any task is sent."""
        try:
            versions = self._client.sync(self._client.get_versions, callback_timeout=_VERSIONS_SECONDS)
        except TimeoutError:
            return
        except Exception:
            raise self._lost() from None
        places = [("the Dask scheduler", versions["scheduler"])]
        places += [("a Dask worker", each) for each in versions["workers"].values()]
        for place, installed in places:
            theirs = ".".join(installed["host"]["python"].split(".")[:2])
            if theirs != python_version():
                raise InputError(
                    f"{place} has Python {theirs}, not {python_version()}: install one version everywhere"
                )

    def _count_workers(self) -> None:
        try:
            self._threads = sum(self._client.nthreads().values())
        except Exception:
            raise self._lost() from None
        self._counted_at = now = time.monotonic()
        if self._threads:
            self._empty_since = None
        elif self._empty_since is None:
            self._empty_since = now
            logging.getLogger("mecount").warning("waiting for a worker to join %s", self._address)
        elif (waited := now - self._empty_since) >= self._worker_timeout:
            raise InputError(f"the Dask cluster at {self._address} has had no workers for {waited:.0f} s")

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}, or it cancelled the work")
