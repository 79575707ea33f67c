"""Arithmetic for many proposals at once.

A year of a path waits on the year before, so one path cannot keep a processor busy. The sampler therefore works
on ``LANES`` paths side by side, with the loop over them innermost, where the compiler turns it into vector
instructions. The C library's exp and log would stop that, so here are two that it can see through. Both are
right to about twelve figures.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic, is_jitted

from ..kernels import inlined_kernel

LANES = 32

_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
_LOG_2 = math.log(2)
# Adding this to a small number rounds it to a whole one, and leaves that in the lowest bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_ROUNDER_BITS = 0x4338000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD


def _reinterpreted(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda context, value: (target(source), generate))


_bits_of = _reinterpreted(types.float64, types.int64)
_float_of = _reinterpreted(types.int64, types.float64)


@inlined_kernel
def exp(x: float) -> float:
    """As ``2^k e^rest``, with Taylor's series for the rest. It stays finite and above zero."""
    x = min(max(x, -700.0), 700.0)
    shifted = x * (1 / _LOG_2) + _ROUNDER
    rest = x - (shifted - _ROUNDER) * _LOG_2
    tail = 1 / 120 + rest * (
        1 / 720 + rest * (1 / 5040 + rest * (1 / 40320 + rest * (1 / 362880 + rest * (1 / 3628800))))
    )
    series = 1 + rest * (1 + rest * (1 / 2 + rest * (1 / 6 + rest * (1 / 24 + rest * tail))))
    return float(series * _float_of((_bits_of(shifted) + _EXPONENT_BIAS) << _MANTISSA_BITS))


@inlined_kernel
def log(x: float) -> float:
    """As ``k ln 2 + 2 atanh(s)``, for a finite x above zero."""
    power = (_bits_of(x) - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    near_one = _float_of(_bits_of(x) - (power << _MANTISSA_BITS))
    s = (near_one - 1) / (near_one + 1)
    u = s * s
    series = 1 + u * (1 / 3 + u * (1 / 5 + u * (1 / 7 + u * (1 / 9 + u * (1 / 11 + u * (1 / 13))))))
    return float((_float_of(power + _ROUNDER_BITS) - _ROUNDER) * _LOG_2 + 2 * s * series)


def _python_exp(x: float) -> float:
    return np.float64(math.exp(min(max(x, -700.0), 700.0)))


def _python_log(x: float) -> float:
    return np.float64(math.log(max(x, sys.float_info.min)))


# Under NUMBA_DISABLE_JIT there are no bits to reinterpret. Like the compiled pair, these two never raise, and
# NumPy's floats do not either where Python's would overflow or divide by zero.
if not is_jitted(exp):
    exp, log = _python_exp, _python_log
