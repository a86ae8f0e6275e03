"""Checks of what a caller passes to the census."""

from __future__ import annotations

from numbers import Integral

from mecount.errors import InputError


def checked_integer(name: str, value: object, least: int = 1) -> int:
    """`value` as a Python integer of at least 0 or 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a {'positive' if least else 'non-negative'} integer, got {value!r}")
    return int(value)


def checked_bound(max_parents: object) -> int | None:
    return None if max_parents is None else checked_integer("max_parents", max_parents, least=0)
