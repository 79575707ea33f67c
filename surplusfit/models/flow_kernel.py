"""The compiled solution of ``dB/dt = P(B) - F B`` within a year, which every family may call.

Biomass is carried as x = B/K, and p is m - 1.
"""

from __future__ import annotations

import math

import numpy as np

from .._values import Array
from .kernels import inner_kernel, kernel

_SERIES_BELOW = 1e-4  # where a formula that cancels gives way to its Taylor series
NODE, WEIGHT = 0, 1  # the rows of GAUSS, a quadrature over one year. _mean counts on its six nodes
_nodes, _weights = np.polynomial.legendre.leggauss(6)
GAUSS = np.array([(_nodes + 1) / 2, _weights / 2])


@inner_kernel
def box_cox(log_x: float, p: float) -> tuple[float, float]:
    """``(x^p - 1)/p`` and its derivative in p."""
    u = p * log_x
    if abs(u) < _SERIES_BELOW:
        return log_x * (1 + u * (0.5 + u / 6)), log_x * log_x * (0.5 + u * (1 / 3 + u / 8))
    grown = math.expm1(u)
    return grown / p, (log_x * (grown + 1) - grown / p) / p


@inner_kernel
def _linear_flow(v: float, f: float, r: float, p: float, t: float) -> tuple[float, float, float, float]:
    """v after a time t, and its derivatives in the first v, in F at a given ``r - p F``, and in that rate."""
    rate = r - p * f
    span, span_by_rate = box_cox(t, -rate)
    decay = 1 - rate * span
    return v * decay + f * span, decay, span, -t * v * decay - f * span_by_rate


@inner_kernel
def _log_x(v: float, p: float) -> tuple[float, float]:
    """ln x at this v, and its derivative in p. The first is NaN where no x has that v."""
    u = p * v
    if not u > -1:
        return math.nan, 0.0
    if abs(u) < _SERIES_BELOW:
        return -v * (1 - u * (0.5 - u / 3)), v * v * (0.5 - u * (2 / 3 - 0.75 * u))
    log_x = -math.log1p(u) / p
    return log_x, (-log_x - v / (1 + u)) / p


@inner_kernel
def _x_and_slopes(
    linear: tuple[float, float, float, float], logged: tuple[float, float], f: float, p: float
) -> tuple[float, float, float, float, float]:
    """Finish :func:`flow` from the results of its first two stages."""
    (later, decay, span, by_rate), (log_x, direct) = linear, logged
    if not p * later > -1:
        return math.nan, 0.0, 0.0, 0.0, 0.0
    slope = -1 / (1 + p * later)
    return (math.exp(log_x), slope * decay, slope * (span - p * by_rate), slope * by_rate, direct - slope * f * by_rate)


@inner_kernel
def flow(v: float, f: float, r: float, p: float, t: float) -> tuple[float, float, float, float, float]:
    """x after a time t of ``dB/dt = P(B) - F B``, and the derivatives of ln x in v, F, r and p.

    The equation is linear in ``v = (x^-p - 1)/p``: ``dv/dt = F - (r - p F) v``.
    """
    linear = _linear_flow(v, f, r, p, t)
    return _x_and_slopes(linear, _log_x(linear[0], p), f, p)


@inner_kernel
def _mean(
    v: float, f: float, r: float, p: float, schaefer: bool, gauss: Array
) -> tuple[float, float, float, float, float]:
    """The year's mean x, and the derivatives of its log in v, F, r and p."""
    if schaefer:
        span, span_by_rate = box_cox(1.0, r - f)
        x = 1 / (1 + v)
        total = math.log1p(r * x * span)
        share = r * x / (1 + r * x * span) / total
        by_f = -share * span_by_rate
        return total / r, -share * span * x, by_f, (share * span - 1) / r - by_f, 0.0
    mean, by_v, by_f, by_r, by_p = 0.0, 0.0, 0.0, 0.0, 0.0
    # Each stage of the flow waits on the one before. Taking all six nodes through a stage together is twice as fast.
    linear = (
        _linear_flow(v, f, r, p, gauss[NODE, 0]),
        _linear_flow(v, f, r, p, gauss[NODE, 1]),
        _linear_flow(v, f, r, p, gauss[NODE, 2]),
        _linear_flow(v, f, r, p, gauss[NODE, 3]),
        _linear_flow(v, f, r, p, gauss[NODE, 4]),
        _linear_flow(v, f, r, p, gauss[NODE, 5]),
    )
    logged = (
        _log_x(linear[0][0], p),
        _log_x(linear[1][0], p),
        _log_x(linear[2][0], p),
        _log_x(linear[3][0], p),
        _log_x(linear[4][0], p),
        _log_x(linear[5][0], p),
    )
    for node in range(len(linear)):
        x, dv, df, dr, dp = _x_and_slopes(linear[node], logged[node], f, p)
        x *= gauss[WEIGHT, node]
        mean += x
        by_v += x * dv
        by_f += x * df
        by_r += x * dr
        by_p += x * dp
    return mean, by_v / mean, by_f / mean, by_r / mean, by_p / mean


@inner_kernel
def fishing_rate(
    v: float, taken: float, x: float, r: float, p: float, schaefer: bool, gauss: Array, max_f: float
) -> tuple[float, float, float, float, float, float]:
    """The smallest F that takes the catch, NaN if none up to ``max_f`` does, and then :func:`_mean`."""
    # Catch is concave in F, so Newton's method rises to the root; a start beyond it steps back once.
    f = min(taken / x, 0.5)
    for _ in range(40):
        mean, by_v, by_f, by_r, by_p = _mean(v, f, r, p, schaefer, gauss)
        slope = mean * (1 + f * by_f)
        step = (taken - f * mean) / slope
        if not slope > 0 or f + step > max_f:
            break
        if abs(step) <= 1e-7 * f:
            return f + step, mean * (1 + by_f * step), by_v, by_f, by_r, by_p
        f = max(f + step, 0.1 * f)
    return math.nan, 0.0, 0.0, 0.0, 0.0, 0.0


@kernel
def continuous_year(
    x: Array, amount: Array, is_catch: bool, r: Array, m: Array, t: float, gauss: Array, max_f: float
) -> Array:
    """For many stocks under a catch (over K) or an F: rows of x at time t, mean x and F. NaN if collapsed."""
    out = np.full((3, len(x)), np.nan)
    later, mean, rate = out[0], out[1], out[2]
    for i in range(len(x)):
        if x[i] > 0:
            p = m[i] - 1
            v = -box_cox(math.log(x[i]), -p)[0]
            f = fishing_rate(v, amount[i], x[i], r[i], p, p == 1, gauss, max_f)[0] if is_catch else amount[i]
            later[i] = flow(v, f, r[i], p, t)[0]
            mean[i] = _mean(v, f, r[i], p, p == 1, gauss)[0]
            rate[i] = f
    return out
