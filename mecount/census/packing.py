"""A polynomial as one integer, its value at 256^width. Multiplying by a power of the variable is a shift."""

from __future__ import annotations


def width_for(largest: int) -> int:
    """The bytes that hold any coefficient up to `largest`."""
    return largest.bit_length() // 8 + 1


def unpack(packed: int, width: int, degree: int) -> list[int]:
    """The coefficients, none of them negative, from the constant term up.

    >>> unpack((1 + 256) ** 3, 1, 3)
    [1, 3, 3, 1]
    """
    data = packed.to_bytes(width * (degree + 1), "little")
    return [int.from_bytes(data[start : start + width], "little") for start in range(0, len(data), width)]
