"""The memory limit: its default, and how it is written."""

from __future__ import annotations

import math
import numbers
import os
import re
from fractions import Fraction
from functools import cache

from mecount.errors import InputError

DEFAULT_SHARE = Fraction(2, 3)
_ASSUMED_MEMORY = 8 << 30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SIZE = re.compile(r"(\d{1,30}(?:\.\d{1,30})?)\s*(?:([kmgt])(?:i?b)?|b)?", re.IGNORECASE)


@cache
def machine_memory() -> int:
    """Physical memory in bytes, or the container's limit if that is lower."""
    try:
        found = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        found = [_ASSUMED_MEMORY]
    for path in _CONTAINER_LIMITS:
        try:
            with open(path) as file:
                found.append(int(file.read()))
        except (OSError, ValueError):
            continue
    return min(found)


def resolve_limit(max_memory: int | float | str | None) -> int:
    """The limit in bytes. Text takes a unit, always a power of 1024.

    >>> resolve_limit("1.5G") == resolve_limit("1536 MiB") == 3 * 2**29
    True
    """
    if max_memory is None:
        return int(machine_memory() * DEFAULT_SHARE)
    limit = 0
    if isinstance(max_memory, str):
        if match := _SIZE.fullmatch(max_memory.strip()):
            limit = int(Fraction(match[1]) * 1024 ** " kmgt".index((match[2] or " ").lower()))
    elif isinstance(max_memory, numbers.Real) and abs(max_memory) < math.inf:
        limit = int(max_memory)
    if limit <= 0:
        raise InputError(
            f"the memory limit is a positive number of bytes or a size such as 4G, not {max_memory!r}"
        )
    return limit
