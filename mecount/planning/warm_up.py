"""Loading the kernels ahead of time."""

from mecount.methods import euler, subset


def warm_up() -> None:
    """Compile or load every kernel now, so that no later call pays for it."""
    euler.warm_up()
    subset.warm_up()
