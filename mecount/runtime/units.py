"""Counts, sizes and times as text for people. The integers may be of any size."""

from __future__ import annotations

from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

_EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)
# Longer integers are converted by halves, since `Decimal(number)` is quadratic.
_DIRECT_BITS = 4096
_SECOND = 10**9
_BYTES = [("B", 1), ("KiB", 2**10), ("MiB", 2**20), ("GiB", 2**30), ("TiB", 2**40)]
_TIMES = [
    ("ms", 10**6),
    ("s", _SECOND),
    ("min", 60 * _SECOND),
    ("hours", 3600 * _SECOND),
    ("days", 86400 * _SECOND),
    ("years", 365 * 86400 * _SECOND),
]


def digits(number: int) -> str:
    """Every decimal digit. Unlike `str`, this has no limit of 4,300 and is not quadratic."""
    return str(_to_decimal(number))


def _to_decimal(number: int) -> Decimal:
    half = number.bit_length() // 2
    if half < _DIRECT_BITS:
        return Decimal(number)
    high = number >> half
    return _EXACT.fma(_to_decimal(high), _EXACT.power(2, half), _to_decimal(number - (high << half)))


def rounded(number: int) -> str:
    """In full below ten million, and with two significant digits from there on.

    >>> rounded(12345), rounded(10**5000)
    ('12,345', '1.0e+5000')
    """
    return f"{number:,}" if number < 10**7 else f"{_to_decimal(number):.1e}"


def _in_units(amount: int, units: list[tuple[str, int]]) -> str:
    name, size = next((unit for unit in reversed(units) if amount >= unit[1]), units[0])
    if size > 1 and amount < 100 * size:
        return f"{amount / size:.1f} {name}"
    return f"{rounded(amount // size)} {name}"


def format_bytes(amount: int) -> str:
    """A number of bytes in binary units.

    >>> format_bytes(3 * 2**29)
    '1.5 GiB'
    """
    return _in_units(amount, _BYTES)


def format_work(work: int) -> str:
    """Predicted work, which is in nanoseconds, as a time.

    >>> format_work(90 * 10**9)
    '1.5 min'
    """
    return _in_units(work, _TIMES)


def describe_exit(status: int) -> str:
    """How a subprocess ended, as the rest of a sentence.

    >>> describe_exit(1)
    'exited with status 1'
    """
    if status >= 0:
        return f"exited with status {status}"
    return f"was killed by signal {-status}" + (" (out of memory?)" if status == -9 else "")
