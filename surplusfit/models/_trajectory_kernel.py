"""Compiled biomass trajectories, with their sensitivities to ``theta = ln(r, K, B0/K, m)``.

Biomass is carried as x = B/K. A row of ``path`` holds three blocks of five numbers, each a value and
its four derivatives: x at the start of the year, the year's mean x, and the year's F.
"""

from __future__ import annotations

import math

import numpy as np

from .._values import Array
from ._compile import inner_kernel, kernel

START, MEAN, F, WIDTH = 0, 5, 10, 15

_nodes, _weights = np.polynomial.legendre.leggauss(6)
GAUSS = np.array([(_nodes + 1) / 2, _weights / 2])


@inner_kernel
def box_cox(log_x: float, p: float) -> tuple[float, float]:
    """``(x^p - 1)/p`` and its derivative in p."""
    u = p * log_x
    if abs(u) < 1e-4:
        return log_x * (1 + u * (0.5 + u / 6)), log_x * log_x * (0.5 + u * (1 / 3 + u / 8))
    grown = math.expm1(u)
    return grown / p, (log_x * (grown + 1) - grown / p) / p


@inner_kernel
def _walk_annual(theta: Array, catch: Array, free_shape: bool, path: Array) -> int:
    r, per_k, m = math.exp(theta[0]), math.exp(-theta[1]), math.exp(theta[3])
    p = m - 1
    schaefer = not free_shape and abs(p - 1) < 1e-14
    x = math.exp(theta[2])
    by_r, by_k, by_start, by_m = 0.0, 0.0, x, 0.0
    for t in range(len(catch)):
        crowding, crowding_by_p = (x - 1, 0.0) if schaefer else box_cox(math.log(x), p)
        growth, taken = -r * crowding, catch[t] * per_k
        carry = 1 + growth - r * (1 + p * crowding)
        path[t, F] = taken / x
        by_r = carry * by_r + x * growth
        by_k = carry * by_k + taken
        by_start = carry * by_start
        by_m = carry * by_m - r * x * m * crowding_by_p
        x += x * growth - taken
        path[t + 1, 0], path[t + 1, 1], path[t + 1, 2] = x, by_r, by_k
        path[t + 1, 3], path[t + 1, 4] = by_start, by_m
        if not x > 0:
            return t
    return len(catch)


@inner_kernel
def flow(v: float, f: float, r: float, p: float, t: float) -> tuple[float, float, float, float, float]:
    """x after a time t of ``dB/dt = P(B) - F B``, and the derivatives of ln x in v, F, r and p.

    The equation is linear in ``v = (x^-p - 1)/p``: ``dv/dt = F - (r - p F) v``.
    """
    rate = r - p * f
    span, span_by_rate = box_cox(t, -rate)
    decay = 1 - rate * span
    later = v * decay + f * span
    by_rate = -t * v * decay - f * span_by_rate
    u = p * later
    if not u > -1:
        return math.nan, 0.0, 0.0, 0.0, 0.0
    if abs(u) < 1e-4:
        log_x, direct = -later * (1 - u * (0.5 - u / 3)), later * later * (0.5 - u * (2 / 3 - 0.75 * u))
    else:
        log_x = -math.log1p(u) / p
        direct = (-log_x - later / (1 + u)) / p
    slope = -1 / (1 + u)
    return (math.exp(log_x), slope * decay, slope * (span - p * by_rate), slope * by_rate, direct - slope * f * by_rate)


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
    for node in range(gauss.shape[1]):
        x, dv, df, dr, dp = flow(v, f, r, p, gauss[0, node])
        x *= gauss[1, node]
        mean += x
        by_v += x * dv
        by_f += x * df
        by_r += x * dr
        by_p += x * dp
    return mean, by_v / mean, by_f / mean, by_r / mean, by_p / mean


@inner_kernel
def _fishing_rate(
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


@inner_kernel
def within_year(r: float, m: float, path: Array, year: int, t: float, out: Array, row: int) -> None:
    """Write x and its sensitivities at a time t into a continuous year to ``out[row]``."""
    x, p = path[year, 0], m - 1
    minus_v, v_by_p = box_cox(math.log(x), -p)
    v_by_x = -(1 - p * minus_v) / x
    later, by_v, by_f, by_r, by_p = flow(-minus_v, path[year, F], r, p, t)
    out[row, 0] = later
    for j in range(1, 5):
        out[row, j] = later * (by_v * v_by_x * path[year, j] + by_f * path[year, F + j])
    out[row, 1] += later * by_r * r
    out[row, 4] += later * (by_p + by_v * v_by_p) * m


@inner_kernel
def _walk_continuous(theta: Array, catch: Array, free_shape: bool, gauss: Array, max_f: float, path: Array) -> int:
    r, per_k, m = math.exp(theta[0]), math.exp(-theta[1]), math.exp(theta[3])
    p = m - 1
    schaefer = not free_shape and abs(p - 1) < 1e-14
    for t in range(len(catch)):
        x = path[t, 0]
        minus_v, v_by_p = box_cox(math.log(x), -p)
        v_by_x = -(1 - p * minus_v) / x
        f, mean, by_v, by_f, by_r, by_p = _fishing_rate(-minus_v, catch[t] * per_k, x, r, p, schaefer, gauss, max_f)
        if not f >= 0:
            path[t + 1, 0] = math.nan
            return t
        path[t, F], path[t, MEAN] = f, mean
        for j in range(1, 5):
            at_fixed_f = by_v * v_by_x * path[t, j]
            if j == 1:
                at_fixed_f += by_r * r
            elif j == 4:
                at_fixed_f += (by_p + by_v * v_by_p) * m
            # F moves so that ln F + ln(mean x) stays equal to ln(C/K).
            moved = -f * (at_fixed_f + (j == 2)) / (1 + f * by_f)
            path[t, F + j] = moved
            path[t, MEAN + j] = mean * (at_fixed_f + by_f * moved)
        within_year(r, m, path, t, 1.0, path, t + 1)
        if not path[t + 1, 0] > 0:
            return t
    return len(catch)


@inner_kernel
def walk(theta: Array, catch: Array, free_shape: bool, gauss: Array | None, max_f: float, path: Array) -> int:
    """Fill ``path``, and return the number of catches that the stock survives.

    ``gauss`` is None for annual dynamics, which keeps the continuous code from being compiled.
    """
    path[0, 0] = path[0, 3] = math.exp(theta[2])
    path[0, 1] = path[0, 2] = path[0, 4] = 0.0
    if gauss is None:
        return _walk_annual(theta, catch, free_shape, path)
    return _walk_continuous(theta, catch, free_shape, gauss, max_f, path)


@kernel
def continuous_year(
    x: Array, amount: Array, is_catch: bool, r: Array, m: Array, t: float, gauss: Array, max_f: float
) -> Array:
    """For many stocks under a catch (over K) or an F: rows of x at time t, mean x and F. NaN if collapsed."""
    out = np.full((3, len(x)), np.nan)
    for i in range(len(x)):
        if x[i] > 0:
            p = m[i] - 1
            v = -box_cox(math.log(x[i]), -p)[0]
            f = _fishing_rate(v, amount[i], x[i], r[i], p, p == 1, gauss, max_f)[0] if is_catch else amount[i]
            out[0, i] = flow(v, f, r[i], p, t)[0]
            out[1, i] = _mean(v, f, r[i], p, p == 1, gauss)[0]
            out[2, i] = f
    return out
