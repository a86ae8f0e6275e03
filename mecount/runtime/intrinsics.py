"""Processor instructions that Numba does not expose. Importing this module imports Numba."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

from mecount.runtime.jit import popcount

_WORD, _DOUBLE_WORD = ir.IntType(64), ir.IntType(128)


@intrinsic
def _count_bits(_context: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), generate


@overload(popcount, jit_options={"forceinline": True})
def _popcount(mask: int) -> Any:
    def implementation(mask: int) -> int:
        return _count_bits(mask)

    return implementation


@intrinsic
def multiply_add(_context: Any, low: Any, high: Any, a: Any, b: Any) -> Any:
    """(low, high) + a * b as a signed 128-bit integer in two words; a and b are signed words."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        low, high, a, b = arguments
        shift = _DOUBLE_WORD(64)
        total = builder.or_(
            builder.zext(low, _DOUBLE_WORD), builder.shl(builder.zext(high, _DOUBLE_WORD), shift)
        )
        total = builder.add(total, builder.mul(builder.sext(a, _DOUBLE_WORD), builder.sext(b, _DOUBLE_WORD)))
        words = [builder.trunc(total, _WORD), builder.trunc(builder.lshr(total, shift), _WORD)]
        return context.make_tuple(builder, signature.return_type, words)

    return types.UniTuple(types.int64, 2)(*[types.int64] * 4), generate


@intrinsic
def wrapping_multiply(_context: Any, a: Any, b: Any) -> Any:
    """The low word of a * b. Numba's own product leaves overflow undefined."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.mul(*arguments)

    return types.int64(types.int64, types.int64), generate
