"""The worker's side of a task.

A *request* is a pickled (function, item), and its *reply* a pickled (result, exception).
"""

import pickle
import sys
import traceback
from collections.abc import Callable
from dataclasses import astuple, dataclass

from mecount.errors import InputError, SelfCheckError, TooLargeError
from mecount.version import __version__


def run_task(request: bytes) -> bytes:
    """Call the request's function on its item, and return the reply."""
    try:
        function, item = pickle.loads(request)
        return pickle.dumps((function(item), None))
    except Exception as error:
        if not isinstance(error, InputError | SelfCheckError | TooLargeError):
            error.add_note("In the worker:\n" + traceback.format_exc())
        return pickle.dumps((None, error))


def python_version() -> str:
    """Such as "3.12". Releases that differ only in the third number can share a cluster."""
    return f"{sys.version_info.major}.{sys.version_info.minor}"


@dataclass(frozen=True)
class ClusterTask:
    """A request with the versions of its sender. Unpickling it runs it, and gives the reply.

    Dask is thus asked only to call `pickle.loads` on bytes. The scheduler needs no mecount, and no bytecode
    travels, which would crash a worker that has another Python.
    """

    mecount: str
    python: str
    request: bytes

    def __reduce__(self) -> tuple[Callable[..., bytes], tuple[object, ...]]:
        return run_if_compatible, astuple(self)


def run_if_compatible(mecount: str, python: str, request: bytes) -> bytes:
    """`run_task`, unless the sender's versions differ from this worker's. Other releases call it by name."""
    for name, ours, theirs in ("Python", python_version(), python), ("mecount", __version__, mecount):
        if ours != theirs:
            raise InputError(f"a Dask worker has {name} {ours}, not {theirs}: install one version everywhere")
    return run_task(request)
