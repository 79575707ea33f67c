"""The compiled many-start search and refits of the observation-error model.

On a depleted stock the best fit often lies in a thin, curved valley beside the parameters that cannot
yield the catches. There the descent swaps ln K for the final biomass as a coordinate, and solves for K:
the valley becomes wide and straight, and the feasibility edge a plain bound.
"""

from __future__ import annotations

import math

import numpy as np

from ..._values import Array
from ..kernels import inner_kernel, kernel
from .objective_kernel import VARIANCE, Problem, Q, Work, evaluate, evaluate_path, workspace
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
    F,
    X,
    walk,
)

_LONGEST_STEP = 1.5
_EDGE = 1e-8  # the least final biomass sought, as a share of the last year's
_STEEP = 2.0  # the swap is made where the final biomass is this sensitive to K
# What is added to the smallest feasible ln K, in the search for a start.
_RUNGS = np.array([0, 1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.05, 0.12, 0.25, 0.5, 1.0, 2.0, 4.0, 12.0])
_RIGHT = PARAMETERS  # the column of a linear system that holds its right-hand side
# A step that gains less than the first share of its prediction is damped more, and past the second, less.
_POOR, _GOOD = 0.25, 0.6


@inner_kernel
def _copy(source: Array, target: Array) -> None:
    # Slice assignment would cost seconds of compilation for its error messages.
    for j in range(len(target)):
        target[j] = source[j]


@inner_kernel
def _box_step(normal: Array, damping: float, low: Array, high: Array, step: Array, room: Array) -> float:
    """Minimise the damped quadratic model within a box, and return the gain that it predicts.

    ``normal`` is a block by a block: the gradient in its first row, and below it the Gauss-Newton matrix.
    Bit j of ``held`` is set where parameter j stays on a side of the box.
    """
    held = 0
    for j in range(PARAMETERS):
        step[j] = 0.0
        if (low[j] >= 0 and normal[VALUE, BY_R + j] >= 0) or (high[j] <= 0 and normal[VALUE, BY_R + j] <= 0):
            held |= 1 << j
    for _ in range(PARAMETERS):
        for i in range(PARAMETERS):
            pull = normal[VALUE, BY_R + i] + damping * step[i]
            for j in range(PARAMETERS):
                pull += normal[BY_R + i, BY_R + j] * step[j]
                room[i, j] = 0.0 if (held >> i | held >> j) & 1 else normal[BY_R + i, BY_R + j]
            room[i, i] += damping + 1e-14 * room[i, i]
            room[i, _RIGHT] = 0.0 if held >> i & 1 else -pull
        for i in range(PARAMETERS):
            for other in range(PARAMETERS):
                if other != i:
                    factor = room[other, i] / room[i, i]
                    for j in range(i, _RIGHT + 1):
                        room[other, j] -= factor * room[i, j]
        reach, first_hit = 1.0, -1
        for j in range(PARAMETERS):
            room[j, _RIGHT] /= room[j, j]
            space = (high[j] if room[j, _RIGHT] > 0 else low[j]) - step[j]
            if abs(room[j, _RIGHT]) * reach > abs(space):
                reach, first_hit = abs(space / room[j, _RIGHT]), j
        for j in range(PARAMETERS):
            step[j] += reach * room[j, _RIGHT]
        if first_hit < 0:
            break
        step[first_hit] = high[first_hit] if room[first_hit, _RIGHT] > 0 else low[first_hit]
        held |= 1 << first_hit
    gain = 0.0
    for i in range(PARAMETERS):
        gain -= normal[VALUE, BY_R + i] * step[i]
        for j in range(PARAMETERS):
            gain -= 0.5 * step[i] * normal[BY_R + i, BY_R + j] * step[j]
    return gain


@inner_kernel
def _solve_k(theta: Array, target: float, within: float, problem: Problem, gauss: Array | None, path: Array) -> bool:
    """Move ``theta[LOG_K]`` until the final biomass is ``target``: Newton's method, kept inside a bracket.

    Returns whether it got there, in which case ``path`` is that of the new ``theta``.
    """
    years, free_shape = len(problem.catch), problem.lower[LOG_M] < problem.upper[LOG_M]
    low, high, jump = -math.inf, math.inf, 1e-6
    for _ in range(50):
        survived = walk(theta, problem.catch, free_shape, gauss, problem.max_f, path)
        miss = path[years, X] - target if survived >= years - 1 else math.nan
        if abs(miss) <= within and survived == years:
            return True
        if miss > 0:
            high = theta[LOG_K]
        else:
            low = theta[LOG_K]
        if high - low < 1e-14 or high <= problem.lower[LOG_K] or low >= problem.upper[LOG_K]:
            break
        guess = theta[LOG_K] - miss / path[years, BY_K]
        if not low < guess < high:
            if high == math.inf:
                guess = low + jump
            elif low == -math.inf:
                guess = high - jump
            else:
                guess = (low + high) / 2
            jump *= 8
        theta[LOG_K] = min(max(guess, problem.lower[LOG_K]), problem.upper[LOG_K])
    if high < math.inf:
        theta[LOG_K] = high
    return False


@inner_kernel
def _normal_equations(problem: Problem, work: Work, swap: Array, normal: Array) -> None:
    """Sum the outer products of the design's rows, after adding ``swap`` times their ln K column."""
    design, edges = work.design, problem.edges
    for a in range(BLOCK):
        for b in range(BLOCK):
            normal[a, b] = 0.0
    series, last_series = 0, len(edges) - 2
    for i in range(len(design)):
        if series <= last_series and i == edges[series + 1]:
            series += 1
        is_penalty = series > last_series
        precision = 1.0 if is_penalty else 1 / work.series[series, VARIANCE]
        by_k = design[i, BY_K]
        row = (
            design[i, VALUE],
            design[i, BY_R] + swap[LOG_R] * by_k,
            swap[LOG_K] * by_k,
            design[i, BY_START] + swap[LOG_START] * by_k,
            design[i, BY_M] + swap[LOG_M] * by_k,
        )
        for a in range(BLOCK):
            scaled = precision * row[a]
            for b in range(BLOCK):
                normal[a, b] += scaled * row[b]


@inner_kernel
def _descend(
    theta: Array,
    problem: Problem,
    gauss: Array | None,
    values: Array,
    penalties: Array,
    iterations: int,
    tolerance: float,
    work: Work,
) -> tuple[float, bool]:
    """Levenberg's method within the bounds, in place. Returns the objective and whether it is a minimum."""
    objective = evaluate(theta, problem, gauss, values, penalties, work)
    if objective == math.inf:
        return objective, False
    scratch, normal, room = np.zeros((5, PARAMETERS)), np.zeros((BLOCK, BLOCK)), np.zeros((BLOCK, BLOCK))
    trial, step, low, high, swap = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    lower, upper, path, damping = problem.lower, problem.upper, work.path, 1.0
    for _ in range(iterations):
        final, size = path[-1, X], path[-1, X] + path[-2, X]
        steep = path[-1, BY_K] > _STEEP * size and lower[LOG_K] < theta[LOG_K] < upper[LOG_K]
        for j in range(PARAMETERS):
            low[j] = max(lower[j] - theta[j], -_LONGEST_STEP)
            high[j] = min(upper[j] - theta[j], _LONGEST_STEP)
            swap[j] = -path[-1, BY_R + j] / path[-1, BY_K] if steep else 0.0
        swap[LOG_K] = size / path[-1, BY_K] if steep else 1.0
        if steep:
            low[LOG_K] = _EDGE - final / size if final > 3 * _EDGE * size else 0.0
            high[LOG_K] = _LONGEST_STEP
        _normal_equations(problem, work, swap, normal)
        while True:
            gain = _box_step(normal, damping, low, high, step, room)
            if not gain > tolerance:
                # Heavy damping also makes steps small, so ask what an undamped one would gain.
                return objective, _box_step(normal, 1e-2, low, high, step, room) < 1e-3
            shift, length, curvature = 0.0, 0.0, 0.0
            for j in range(PARAMETERS):
                trial[j] = min(max(theta[j] + step[j], lower[j]), upper[j])
                shift += swap[j] * step[j]
                length += step[j] ** 2
                curvature -= normal[VALUE, BY_R + j] * step[j]
            has_path = False
            if steep:
                trial[LOG_K] = min(max(theta[LOG_K] + shift, lower[LOG_K]), upper[LOG_K])
                target = final + size * step[LOG_K]
                has_path = _solve_k(trial, target, min(0.5 * target, 1e-3 * size * length), problem, gauss, path)
            if has_path:
                reached = evaluate_path(trial, problem, gauss, values, penalties, work)
            else:
                reached = evaluate(trial, problem, gauss, values, penalties, work)
            quality = (objective - reached) / gain
            if quality < _POOR:
                damping = max(3 * damping, 0.7 * curvature / length)
            elif quality > _GOOD:
                damping = max(damping / 5, 1e-9)
            if quality > 0:
                break
        objective = reached
        _copy(trial, theta)
    return objective, False


@kernel
def place_starts(thetas: Array, problem: Problem, gauss: Array | None, values: Array, penalties: Array) -> None:
    """Give each row of ``thetas`` its best K from a ladder that stands on the smallest feasible one."""
    work = workspace(problem, len(penalties))
    free_shape = problem.lower[LOG_M] < problem.upper[LOG_M]
    for i in range(len(thetas)):
        theta, low, high = thetas[i], problem.lower[LOG_K], problem.upper[LOG_K]
        while high - low > 3e-7:
            theta[LOG_K] = (low + high) / 2
            if walk(theta, problem.catch, free_shape, gauss, problem.max_f, work.path) == len(problem.catch):
                high = theta[LOG_K]
            else:
                low = theta[LOG_K]
        best, best_k = math.inf, high
        for rung in _RUNGS:
            theta[LOG_K] = min(high + rung, problem.upper[LOG_K])
            objective = evaluate(theta, problem, gauss, values, penalties, work)
            if objective < best:
                best, best_k = objective, theta[LOG_K]
        theta[LOG_K] = best_k


@kernel
def descend_many(
    thetas: Array,
    problem: Problem,
    gauss: Array | None,
    values: Array,
    penalties: Array,
    iterations: int,
    tolerance: float,
) -> tuple[Array, Array, Array, Array, Array, Array, Array, Array]:
    """Descend from each row of ``thetas``, in place, on its own or one shared ``values`` and ``penalties``.

    Returns the fields of a ``Descent`` after its ``thetas``, each with a row a descent.
    """
    count, years, indices = len(thetas), len(problem.catch), len(problem.fixed_q)
    work = workspace(problem, penalties.shape[1])
    objectives, converged, sensitivity = np.zeros(count), np.zeros(count), np.zeros(count)
    q, variance = np.zeros((count, indices)), np.zeros((count, indices))
    x, fished_x, f = np.zeros((count, years + 1)), np.zeros((count, years)), np.zeros((count, years))
    for i in range(count):
        data, pulls = values[i % len(values)], penalties[i % len(penalties)]
        objectives[i], converged[i] = _descend(thetas[i], problem, gauss, data, pulls, iterations, tolerance, work)
        evaluate(thetas[i], problem, gauss, data, pulls, work)
        for s in range(indices):
            q[i, s], variance[i, s] = work.series[s, Q], work.series[s, VARIANCE]
        for t in range(years + 1):
            x[i, t] = work.path[t, X]
            sensitivity[i] = max(sensitivity[i], abs(work.path[t, BY_K]))
        for t in range(years):
            fished_x[i, t], f[i, t] = work.path[t, X if gauss is None else MEAN], work.path[t, F]
    return objectives, converged, sensitivity, q, variance, x, fished_x, f
