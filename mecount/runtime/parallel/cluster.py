"""The client of a Dask cluster."""

from __future__ import annotations

import logging
import time
from concurrent.futures import Future
from contextlib import ExitStack, suppress
from typing import Any

from mecount.errors import InputError
from mecount.runtime.waits import waiting
from mecount.version import __version__

_CONNECT_SECONDS = 10
POLL_SECONDS = 2.0


class ClusterPool:
    """The workers of a Dask scheduler. Dask itself runs a task again if its worker is lost."""

    def __init__(self, address: str) -> None:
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
            with waiting("connecting to the scheduler"):
                self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            self._muted.close()
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._executor = self._client.get_executor(pure=False)

    def size(self) -> int:
        """The threads of all workers, counted afresh every few seconds because workers come and go."""
        first = self._counted_at is None
        if self._counted_at is None or time.monotonic() - self._counted_at > POLL_SECONDS:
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
                from mecount.runtime.parallel.tasks import run_task
                from mecount.version import __version__ as installed
            except ImportError:
                return "cannot import mecount: install it on every worker"
            if installed != version:
                return f"has mecount {installed}, not {version}: install one version everywhere"
            return run_task(request)

        try:
            return self._executor.submit(mecount_task, request)
        except Exception:
            raise self._lost() from None

    def result(self, future: Future[Any]) -> bytes:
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
