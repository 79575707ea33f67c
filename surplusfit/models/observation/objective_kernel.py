"""The compiled objective of the observation-error fit, with its residuals and their Jacobian.

Each q and each sigma is solved in closed form, so the objective is a function of the four entries of
``theta`` alone: ``sum over sigmas of (n/2) ln(SS/n)``, plus half the squared penalties.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..kernels import inner_kernel, kernel
from .trajectory_kernel import (
    BLOCK,
    BY_K,
    BY_M,
    BY_R,
    BY_START,
    LOG_K,
    LOG_M,
    LOG_R,
    LOG_START,
    MEAN,
    PARAMETERS,
    VALUE,
    WIDTH,
    X,
    walk,
    within_year,
)

# What a penalty can act on, as logs. The first four are the entries of theta.
QUANTITIES = ("r", "K", "initial_depletion", "m", "B0", "msy", "depletion", "f_msy")
_B0, _MSY, _F_MSY = map(QUANTITIES.index, ("B0", "msy", "f_msy"))

# The columns of the penalties: a quantity's place in QUANTITIES, the ends of the range in which its log goes
# free, and one over the standard deviation beyond them. A prior has both ends at its median.
QUANTITY, LOW, HIGH, STIFFNESS = range(4)
# The columns of Work.series. Between Q and INFORMATION lies -d ln q/d theta, as in any block.
Q, INFORMATION, VARIANCE, _SERIES_WIDTH = VALUE, BLOCK, BLOCK + 1, BLOCK + 2

# Keeps the objective finite on noise-free data.
_LEAST_VARIANCE = 1e-22


class Problem(NamedTuple):
    """Scaled data and options. Observations are sorted by series."""

    catch: Array
    year: Array  # of each observation, from 0
    timing: Array  # fraction of the year, or negative for its mean
    weight: Array  # square root of the least-squares weight
    edges: Array  # series j owns the observations edges[j]:edges[j+1]
    fixed_q: Array  # NaN where estimated
    log_residuals: bool
    sigma_each: bool
    lower: Array  # of theta; equal to upper where fixed
    upper: Array
    max_f: float


class Work(NamedTuple):
    """What one evaluation leaves behind."""

    path: Array  # see trajectory_kernel
    seen: Array  # by observation: predicted biomass, then the sensitivities of its log
    design: Array  # by observation, then by penalty: weighted residual, then its Jacobian
    series: Array  # by series: q, -d ln q/d theta, the information on ln q, the variance


@kernel
def workspace(problem: Problem, penalties: int) -> Work:
    count = len(problem.year)
    return Work(
        np.zeros((len(problem.catch) + 1, WIDTH)),
        np.zeros((count, BLOCK)),
        np.zeros((count + penalties, BLOCK)),
        np.zeros((len(problem.fixed_q), _SERIES_WIDTH)),
    )


@inner_kernel
def _observe(theta: Array, year: Array, timing: Array, gauss: Array | None, path: Array, seen: Array) -> None:
    k = math.exp(theta[LOG_K])
    for i in range(len(year)):
        y, t = year[i], timing[i]
        if gauss is None:
            t = 0.5 if t < 0 else t
            for j in range(BLOCK):
                seen[i, j] = (1 - t) * path[y, j] + t * path[y + 1, j]
        elif t < 0:
            for j in range(BLOCK):
                seen[i, j] = path[y, MEAN + j]
        else:
            within_year(math.exp(theta[LOG_R]), math.exp(theta[LOG_M]), path, y, t, seen, i)
        per_x = 1 / seen[i, VALUE]
        for j in range(BY_R, BLOCK):
            seen[i, j] *= per_x
        seen[i, VALUE] *= k
        seen[i, BY_K] += 1


@inner_kernel
def _residuals(problem: Problem, values: Array, seen: Array, design: Array, series: Array) -> float:
    weight, edges, logs = problem.weight, problem.edges, problem.log_residuals
    total, objective = 0.0, 0.0
    for s in range(len(series)):
        first, stop = edges[s], edges[s + 1]
        information, agreement = 0.0, 0.0
        for j in range(BY_R, BLOCK):
            series[s, j] = 0.0
        for i in range(first, stop):
            design[i, VALUE] = values[i] - math.log(seen[i, VALUE]) if logs else values[i] / seen[i, VALUE]
            share = weight[i] ** 2 if logs else (weight[i] * seen[i, VALUE]) ** 2
            information += share
            agreement += share * design[i, VALUE]
            for j in range(BY_R, BLOCK):
                series[s, j] += share * seen[i, j]
        q, free = problem.fixed_q[s], math.isnan(problem.fixed_q[s])
        if free:
            q = math.exp(agreement / information) if logs else agreement / information
        for j in range(BY_R, BLOCK):
            series[s, j] *= free / information
        level, squares = math.log(q) if logs else q, 0.0
        for i in range(first, stop):
            scale = weight[i] if logs else weight[i] * seen[i, VALUE]
            design[i, VALUE] = scale * (design[i, VALUE] - level)
            squares += design[i, VALUE] ** 2
            for j in range(BY_R, BLOCK):
                design[i, j] = (series[s, j] - seen[i, j]) * (scale if logs else scale * q)
        series[s, Q], series[s, INFORMATION] = q, information if logs else information * q * q
        series[s, VARIANCE] = squares / (stop - first) + _LEAST_VARIANCE
        total += squares
    if problem.sigma_each:
        for s in range(len(series)):
            objective += 0.5 * (edges[s + 1] - edges[s]) * math.log(series[s, VARIANCE])
        return objective
    for s in range(len(series)):
        series[s, VARIANCE] = total / len(seen) + _LEAST_VARIANCE
    return 0.5 * len(seen) * math.log(series[0, VARIANCE])


@kernel
def log_quantity(code: int, theta: Array, path: Array, out: Array, row: int) -> None:
    """Write the log of ``QUANTITIES[code]`` and its gradient to ``out[row]``."""
    for j in range(BLOCK):
        out[row, j] = 0.0
    if code < PARAMETERS:
        out[row, VALUE], out[row, BY_R + code] = theta[code], 1.0
    elif code == _B0:
        out[row, VALUE], out[row, BY_K], out[row, BY_START] = theta[LOG_K] + theta[LOG_START], 1.0, 1.0
    elif code == _F_MSY:
        out[row, VALUE], out[row, BY_R], out[row, BY_M] = theta[LOG_R] - theta[LOG_M], 1.0, -1.0
    elif code == _MSY:
        log_m = theta[LOG_M]
        p = math.expm1(log_m)
        near_fox = abs(p) < 1e-6
        out[row, VALUE] = theta[LOG_R] + theta[LOG_K] - (1 + log_m / 2 if near_fox else (1 + p) * log_m / p)
        out[row, BY_R], out[row, BY_K] = 1.0, 1.0
        out[row, BY_M] = -0.5 if near_fox else (1 + p) * (log_m - p) / (p * p)
    else:
        out[row, VALUE] = math.log(path[-1, X])
        for j in range(BY_R, BLOCK):
            out[row, j] = path[-1, j] / path[-1, X]


@inner_kernel
def evaluate_path(
    theta: Array, problem: Problem, gauss: Array | None, values: Array, penalties: Array, work: Work
) -> float:
    """The objective, where ``work`` already holds the whole path of this ``theta``."""
    path, design = work.path, work.design
    _observe(theta, problem.year, problem.timing, gauss, path, work.seen)
    objective = _residuals(problem, values, work.seen, design, work.series)
    for i in range(len(penalties)):
        row, low, high = len(values) + i, penalties[i, LOW], penalties[i, HIGH]
        log_quantity(int(penalties[i, QUANTITY]), theta, path, design, row)
        stiffness = 0.0 if low < design[row, VALUE] < high else penalties[i, STIFFNESS]
        design[row, VALUE] -= min(max(design[row, VALUE], low), high)
        for j in range(BLOCK):
            design[row, j] *= stiffness
        objective += 0.5 * design[row, VALUE] ** 2
    return objective if math.isfinite(objective) else math.inf


@kernel
def evaluate(theta: Array, problem: Problem, gauss: Array | None, values: Array, penalties: Array, work: Work) -> float:
    """The objective, infinite where the stock cannot yield the catches."""
    free_shape = problem.lower[LOG_M] < problem.upper[LOG_M]
    if walk(theta, problem.catch, free_shape, gauss, problem.max_f, work.path) < len(problem.catch):
        return math.inf
    return evaluate_path(theta, problem, gauss, values, penalties, work)
