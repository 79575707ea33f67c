"""The compiled objective of the observation-error fit, with its residuals and their Jacobian.

Each q and each sigma is solved in closed form, so the objective is a function of the four entries of
``theta`` alone: ``sum over sigmas of (n/2) ln(SS/n)``, plus half the squared penalties.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._values import Array
from ._compile import inner_kernel, kernel
from ._trajectory_kernel import MEAN, WIDTH, walk, within_year

# What a penalty can act on, as logs. The first four are the entries of theta.
QUANTITIES = ("r", "K", "initial_depletion", "m", "B0", "msy", "depletion")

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

    path: Array  # see _trajectory_kernel
    seen: Array  # by observation: predicted biomass, then the sensitivities of its log
    design: Array  # by observation, then by penalty: weighted residual, then its Jacobian
    series: Array  # by series: q, -d ln q/d theta, the information on ln q, the variance


@kernel
def workspace(problem: Problem, penalties: int) -> Work:
    count = len(problem.year)
    return Work(
        np.zeros((len(problem.catch) + 1, WIDTH)),
        np.zeros((count, 5)),
        np.zeros((count + penalties, 5)),
        np.zeros((len(problem.fixed_q), 7)),
    )


@inner_kernel
def _observe(theta: Array, year: Array, timing: Array, gauss: Array | None, path: Array, seen: Array) -> None:
    k = math.exp(theta[1])
    for i in range(len(year)):
        y, t = year[i], timing[i]
        if gauss is None:
            t = 0.5 if t < 0 else t
            for j in range(5):
                seen[i, j] = (1 - t) * path[y, j] + t * path[y + 1, j]
        elif t < 0:
            for j in range(5):
                seen[i, j] = path[y, MEAN + j]
        else:
            within_year(math.exp(theta[0]), math.exp(theta[3]), path, y, t, seen, i)
        per_x = 1 / seen[i, 0]
        for j in range(1, 5):
            seen[i, j] *= per_x
        seen[i, 0] *= k
        seen[i, 2] += 1


@inner_kernel
def _residuals(problem: Problem, values: Array, seen: Array, design: Array, series: Array) -> float:
    weight, edges, logs = problem.weight, problem.edges, problem.log_residuals
    total, objective = 0.0, 0.0
    for s in range(len(series)):
        first, stop = edges[s], edges[s + 1]
        information, agreement = 0.0, 0.0
        for j in range(1, 5):
            series[s, j] = 0.0
        for i in range(first, stop):
            design[i, 0] = values[i] - math.log(seen[i, 0]) if logs else values[i] / seen[i, 0]
            share = weight[i] ** 2 if logs else (weight[i] * seen[i, 0]) ** 2
            information += share
            agreement += share * design[i, 0]
            for j in range(1, 5):
                series[s, j] += share * seen[i, j]
        q, free = problem.fixed_q[s], math.isnan(problem.fixed_q[s])
        if free:
            q = math.exp(agreement / information) if logs else agreement / information
        for j in range(1, 5):
            series[s, j] *= free / information
        level, squares = math.log(q) if logs else q, 0.0
        for i in range(first, stop):
            scale = weight[i] if logs else weight[i] * seen[i, 0]
            design[i, 0] = scale * (design[i, 0] - level)
            squares += design[i, 0] ** 2
            for j in range(1, 5):
                design[i, j] = (series[s, j] - seen[i, j]) * (scale if logs else scale * q)
        series[s, 0], series[s, 5] = q, information if logs else information * q * q
        series[s, 6] = squares / (stop - first) + _LEAST_VARIANCE
        total += squares
    if problem.sigma_each:
        for s in range(len(series)):
            objective += 0.5 * (edges[s + 1] - edges[s]) * math.log(series[s, 6])
        return objective
    for s in range(len(series)):
        series[s, 6] = total / len(seen) + _LEAST_VARIANCE
    return 0.5 * len(seen) * math.log(series[0, 6])


@kernel
def log_quantity(code: int, theta: Array, path: Array, out: Array, row: int) -> None:
    """Write the log of ``QUANTITIES[code]`` and its gradient to ``out[row]``."""
    for j in range(5):
        out[row, j] = 0.0
    if code < 4:
        out[row, 0], out[row, code + 1] = theta[code], 1.0
    elif code == 4:
        out[row, 0], out[row, 2], out[row, 3] = theta[1] + theta[2], 1.0, 1.0
    elif code == 5:
        log_m = theta[3]
        p = math.expm1(log_m)
        near_fox = abs(p) < 1e-6
        out[row, 0] = theta[0] + theta[1] - (1 + log_m / 2 if near_fox else (1 + p) * log_m / p)
        out[row, 1], out[row, 2] = 1.0, 1.0
        out[row, 4] = -0.5 if near_fox else (1 + p) * (log_m - p) / (p * p)
    else:
        out[row, 0] = math.log(path[-1, 0])
        for j in range(1, 5):
            out[row, j] = path[-1, j] / path[-1, 0]


@kernel
def evaluate(theta: Array, problem: Problem, gauss: Array | None, values: Array, penalties: Array, work: Work) -> float:
    """The objective, infinite where the stock cannot yield the catches.

    A row of ``penalties`` is a quantity's code, the ends of the range in which its log goes free, and one
    over the standard deviation beyond them. A prior has both ends at its median.
    """
    path, design = work.path, work.design
    free_shape = problem.lower[3] < problem.upper[3]
    if walk(theta, problem.catch, free_shape, gauss, problem.max_f, path) < len(problem.catch):
        return math.inf
    _observe(theta, problem.year, problem.timing, gauss, path, work.seen)
    objective = _residuals(problem, values, work.seen, design, work.series)
    for i in range(len(penalties)):
        row, low, high = len(values) + i, penalties[i, 1], penalties[i, 2]
        log_quantity(int(penalties[i, 0]), theta, path, design, row)
        stiffness = 0.0 if low < design[row, 0] < high else penalties[i, 3]
        design[row, 0] -= min(max(design[row, 0], low), high)
        for j in range(5):
            design[row, j] *= stiffness
        objective += 0.5 * design[row, 0] ** 2
    return objective if math.isfinite(objective) else math.inf
