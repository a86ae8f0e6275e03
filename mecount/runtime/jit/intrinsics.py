"""Processor instructions that Numba does not expose. Each Python body says what its instruction computes."""

from __future__ import annotations

from typing import Any

from mecount.runtime.jit import intrinsic


def _low_word(number: int) -> int:
    return (number + 2**63) % 2**64 - 2**63


def _generate_multiply_add(builder: Any, low: Any, high: Any, a: Any, b: Any) -> list[Any]:
    from llvmlite.ir import IntType

    word, double = IntType(64), IntType(128)
    total = builder.or_(builder.zext(low, double), builder.shl(builder.zext(high, double), double(64)))
    total = builder.add(total, builder.mul(builder.sext(a, double), builder.sext(b, double)))
    return [builder.trunc(total, word), builder.trunc(builder.lshr(total, double(64)), word)]


@intrinsic(_generate_multiply_add, results=2)
def multiply_add(low: int, high: int, a: int, b: int) -> tuple[int, int]:
    """(low, high) + a * b as a signed 128-bit integer in two words; a and b are signed words."""
    total = int(low) % 2**64 + (int(high) << 64) + int(a) * int(b)
    return _low_word(total), _low_word(total >> 64)


@intrinsic(lambda builder, a, b: [builder.mul(a, b)])
def wrapping_multiply(a: int, b: int) -> int:
    """The low word of a * b. Numba's own product leaves overflow undefined."""
    return _low_word(int(a) * int(b))


def _generate_prefetch(builder: Any, address: Any) -> list[Any]:
    from llvmlite.ir import FunctionType, IntType, VoidType

    pointer, option = IntType(8).as_pointer(), IntType(32)
    signature = FunctionType(VoidType(), [pointer, option, option, option])
    function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], signature)
    # For reading, into every level of the cache, as data.
    builder.call(function, [builder.inttoptr(address, pointer), option(0), option(3), option(1)])
    return [address]


@intrinsic(_generate_prefetch)
def prefetch(address: int) -> int:
    """Have the processor load this address into its cache, and return it. An invalid one is ignored."""
    return address
