"""Compiled biomass trajectories, with their sensitivities to ``theta = ln(r, K, B0/K, m)``.

Biomass is carried as x = B/K. A row of ``path`` holds three blocks of five numbers, each a value and
its four derivatives: x at the start of the year, the year's mean x, and the year's F.
"""

from __future__ import annotations

import math

from ..._values import Array
from ..flow_kernel import box_cox, fishing_rate, flow
from ..kernels import inner_kernel

LOG_R, LOG_K, LOG_START, LOG_M, PARAMETERS = range(5)  # the entries of theta, and their number
VALUE, BY_R, BY_K, BY_START, BY_M, BLOCK = range(6)  # the entries of a block, and their number
X, MEAN, F, WIDTH = 0, BLOCK, 2 * BLOCK, 3 * BLOCK  # where each block of a row starts, and a row's length


@inner_kernel
def _walk_annual(theta: Array, catch: Array, free_shape: bool, path: Array) -> int:
    r, per_k, m = math.exp(theta[LOG_R]), math.exp(-theta[LOG_K]), math.exp(theta[LOG_M])
    p = m - 1
    schaefer = not free_shape and abs(p - 1) < 1e-14
    x = math.exp(theta[LOG_START])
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
        path[t + 1, X] = x
        path[t + 1, BY_R], path[t + 1, BY_K] = by_r, by_k
        path[t + 1, BY_START], path[t + 1, BY_M] = by_start, by_m
        if not x > 0:
            return t
    return len(catch)


@inner_kernel
def within_year(r: float, m: float, path: Array, year: int, t: float, out: Array, row: int) -> None:
    """Write x and its sensitivities at a time t into a continuous year to ``out[row]``."""
    x, p = path[year, X], m - 1
    minus_v, v_by_p = box_cox(math.log(x), -p)
    v_by_x = -(1 - p * minus_v) / x
    later, by_v, by_f, by_r, by_p = flow(-minus_v, path[year, F], r, p, t)
    out[row, VALUE] = later
    for j in range(BY_R, BLOCK):
        out[row, j] = later * (by_v * v_by_x * path[year, j] + by_f * path[year, F + j])
    out[row, BY_R] += later * by_r * r
    out[row, BY_M] += later * (by_p + by_v * v_by_p) * m


@inner_kernel
def _walk_continuous(theta: Array, catch: Array, free_shape: bool, gauss: Array, max_f: float, path: Array) -> int:
    r, per_k, m = math.exp(theta[LOG_R]), math.exp(-theta[LOG_K]), math.exp(theta[LOG_M])
    p = m - 1
    schaefer = not free_shape and abs(p - 1) < 1e-14
    for t in range(len(catch)):
        x = path[t, X]
        minus_v, v_by_p = box_cox(math.log(x), -p)
        v_by_x = -(1 - p * minus_v) / x
        f, mean, by_v, by_f, by_r, by_p = fishing_rate(-minus_v, catch[t] * per_k, x, r, p, schaefer, gauss, max_f)
        if not f >= 0:
            path[t + 1, X] = math.nan
            return t
        path[t, F], path[t, MEAN] = f, mean
        for j in range(BY_R, BLOCK):
            at_fixed_f = by_v * v_by_x * path[t, j]
            if j == BY_R:
                at_fixed_f += by_r * r
            elif j == BY_M:
                at_fixed_f += (by_p + by_v * v_by_p) * m
            # F moves so that ln F + ln(mean x) stays equal to ln(C/K).
            moved = -f * (at_fixed_f + (j == BY_K)) / (1 + f * by_f)
            path[t, F + j] = moved
            path[t, MEAN + j] = mean * (at_fixed_f + by_f * moved)
        within_year(r, m, path, t, 1.0, path, t + 1)
        if not path[t + 1, X] > 0:
            return t
    return len(catch)


@inner_kernel
def walk(theta: Array, catch: Array, free_shape: bool, gauss: Array | None, max_f: float, path: Array) -> int:
    """Fill ``path``, and return the number of catches that the stock survives.

    ``gauss`` is None for annual dynamics, which keeps the continuous code from being compiled.
    """
    path[0, X] = path[0, BY_START] = math.exp(theta[LOG_START])
    path[0, BY_R] = path[0, BY_K] = path[0, BY_M] = 0.0
    if gauss is None:
        return _walk_annual(theta, catch, free_shape, path)
    return _walk_continuous(theta, catch, free_shape, gauss, max_f, path)
