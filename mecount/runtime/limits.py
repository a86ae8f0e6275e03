"""The memory, address space and cores that this process may use.

Containers and batch systems set their limits through Linux's control groups (cgroups). Dask and loky look
only at some of those, and miss a limit that Slurm or systemd sets on an ancestor.
"""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

# The bytes of address space that Python, NumPy and Numba map, mostly untouched.
LIBRARY_ADDRESSES = 512 << 20
# Those of each thread: a stack of 8 MiB, and an arena of 64 MiB for glibc's malloc.
THREAD_ADDRESSES = 72 << 20
_PROC = "/proc/self"


@cache
def physical_memory() -> int:
    """The bytes of the machine's memory, or fewer if `ulimit -d` or a cgroup sets a limit."""
    try:
        found = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        import psutil  # only on Windows, because the import would add a tenth to each start of the command

        found = [psutil.virtual_memory().total]
    for folder in _cgroups("memory"):
        for name in "memory.max", "memory.high", "memory.limit_in_bytes":
            found += _positive_numbers(f"{folder}/{name}")
    return min(*found, _resource_limit("RLIMIT_DATA") or found[0])


def address_space() -> int | None:
    """The bytes of address space that `ulimit -v` allows, or None without a limit."""
    return _resource_limit("RLIMIT_AS")


def _resource_limit(name: str) -> int | None:
    try:
        import resource
    except ImportError:
        return None
    limit, _ = resource.getrlimit(getattr(resource, name))
    return None if limit == resource.RLIM_INFINITY else limit


def usable_cores() -> int:
    """The cores on which this process may run, or as many as its CPU quota can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *_cpu_quotas()])


@cache
def _cpu_quotas() -> list[int]:
    """The CPU quota of each cgroup that has one, in cores and rounded up."""
    quotas = []
    for folder in _cgroups("cpu"):
        for names in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            with suppress(ValueError):  # no quota
                quota, period = (n for name in names for n in _positive_numbers(f"{folder}/{name}"))
                quotas.append(math.ceil(quota / period))
    return quotas


def _cgroups(controller: str) -> Iterator[str]:
    """The folders of this process's cgroup and of its ancestors, each of which may set a limit."""
    for membership in _read(f"{_PROC}/cgroup").splitlines():
        _, controllers, path = membership.split(":", 2)
        if controllers and controller not in controllers.split(","):
            continue
        for root, mount_point in _mounts(controller if controllers else None):
            # A container mounts only its own part of the hierarchy.
            parts = path.removeprefix(root).strip("/").split("/") if f"{path}/".startswith(f"{root}/") else []
            for depth in range(len(parts) + 1):
                yield "/".join([mount_point, *parts[:depth]])


def _mounts(controller: str | None) -> Iterator[tuple[str, str]]:
    """Each mounted cgroup with its mount point (see proc(5)).

    These are the cgroups of version 1 for `controller`, or those of version 2 if it is None.
    """
    for line in _read(f"{_PROC}/mountinfo").splitlines():
        mount, found, system = line.partition(" - cgroup " if controller else " - cgroup2 ")
        if found and (not controller or controller in system.rpartition(" ")[2].split(",")):
            root, mount_point = map(_unescape, mount.split(" ")[3:5])
            yield root.rstrip("/"), mount_point


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _positive_numbers(path: str) -> list[int]:
    """The positive integers in a cgroup's file. That skips "max" and -1, which stand for no limit."""
    return [int(word) for word in _read(path).split() if word.isdecimal() and int(word)]


def _read(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read())
    except OSError:
        return ""
