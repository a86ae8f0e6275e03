"""Compile or load every kernel of the estimates now, so that no later call pays for it."""

from mecount.approximation import annealing, chains


def warm_up() -> None:
    annealing.warm_up(dags=False, starts=2)
    chains.warm_up()
