"""A task on its way to a worker and back: a pickled (function, item), then a pickled (result, exception)."""

import pickle
import traceback

from mecount.errors import InputError, SelfCheckError, TooLargeError


def run_task(request: bytes) -> bytes:
    """Run one task on a worker."""
    try:
        function, item = pickle.loads(request)
        return pickle.dumps((function(item), None))
    except Exception as error:
        if not isinstance(error, InputError | SelfCheckError | TooLargeError):
            error.add_note("In the worker:\n" + traceback.format_exc())
        return pickle.dumps((None, error))
