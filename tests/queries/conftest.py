import pytest

from mecount.runtime import jit


@pytest.fixture(params=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    """Run the test once with the kernels as plain Python, and once with their machine code."""
    monkeypatch.setattr(jit, "should_interpret", lambda *work: request.param == "interpreted")
