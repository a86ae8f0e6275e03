import gc
import signal
import sys
import time

import pytest

from mecount.runtime.interrupts import repeating_lost_interrupts


@pytest.fixture(autouse=True)
def dropped(monkeypatch):
    """The types of the exceptions that reach the usual hook."""
    seen = []
    monkeypatch.setattr(sys, "unraisablehook", lambda unraisable: seen.append(unraisable.exc_type))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell job ignores it
    yield seen
    signal.signal(signal.SIGINT, previous)


class InterruptedFinalizer:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)


def interrupt_a_collection():
    def callback(*_):
        gc.callbacks.remove(callback)
        signal.raise_signal(signal.SIGINT)

    gc.callbacks.append(callback)
    gc.collect(0)


@pytest.mark.parametrize("lose_interrupt", [InterruptedFinalizer, interrupt_a_collection])
@pytest.mark.parametrize("seconds_of_work", [0, 60])
def test_a_dropped_interrupt_is_raised_after_all(lose_interrupt, seconds_of_work, dropped):
    lose_interrupt()
    assert dropped == [KeyboardInterrupt]
    with pytest.raises(KeyboardInterrupt), repeating_lost_interrupts():
        lose_interrupt()
        time.sleep(seconds_of_work)
        assert not seconds_of_work, "the sleep was not interrupted"
    assert dropped == [KeyboardInterrupt]


def test_other_dropped_exceptions_are_reported_as_before(dropped):
    class Faulty:
        def __del__(self):
            raise ValueError

    with repeating_lost_interrupts():
        Faulty()
    assert dropped == [ValueError]
