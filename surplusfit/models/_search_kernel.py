"""The compiled many-start search and refits of the observation-error model.

On a depleted stock the best fit often lies in a thin, curved valley beside the parameters that cannot
yield the catches. There the descent swaps ln K for the final biomass as a coordinate, and solves for K:
the valley becomes wide and straight, and the feasibility edge a plain bound.
"""

from __future__ import annotations

import math

import numpy as np

from .._values import Array
from ._compile import inner_kernel, kernel
from ._objective_kernel import Problem, Work, evaluate, workspace
from ._trajectory_kernel import MEAN, F, walk

_LONGEST_STEP = 1.5
_EDGE = 1e-8  # the least final biomass sought, as a share of the last year's
_STEEP = 2.0  # the swap is made where the final biomass is this sensitive to K
_RUNGS = np.array([0, 1e-5, 1e-4, 1e-3, 4e-3, 0.015, 0.05, 0.12, 0.25, 0.5, 1.0, 2.0, 4.0, 12.0])


@inner_kernel
def _copy(source: Array, target: Array) -> None:
    # Slice assignment would cost seconds of compilation for its error messages.
    for j in range(len(target)):
        target[j] = source[j]


@inner_kernel
def _box_step(normal: Array, damping: float, low: Array, high: Array, step: Array, room: Array) -> float:
    """Minimise the damped quadratic model within a box, and return the gain that it predicts.

    ``normal`` holds the gradient in row 0 and the Gauss-Newton matrix in rows 1 to 4, columns 1 to 4.
    """
    held = 0
    for j in range(4):
        step[j] = 0.0
        if (low[j] >= 0 and normal[0, j + 1] >= 0) or (high[j] <= 0 and normal[0, j + 1] <= 0):
            held |= 1 << j
    for _ in range(4):
        for i in range(4):
            pull = normal[0, i + 1] + damping * step[i]
            for j in range(4):
                pull += normal[i + 1, j + 1] * step[j]
                room[i, j] = 0.0 if (held >> i | held >> j) & 1 else normal[i + 1, j + 1]
            room[i, i] += damping + 1e-14 * room[i, i]
            room[i, 4] = 0.0 if held >> i & 1 else -pull
        for i in range(4):
            for other in range(4):
                if other != i:
                    factor = room[other, i] / room[i, i]
                    for j in range(i, 5):
                        room[other, j] -= factor * room[i, j]
        reach, first_hit = 1.0, -1
        for j in range(4):
            room[j, 4] /= room[j, j]
            space = (high[j] if room[j, 4] > 0 else low[j]) - step[j]
            if abs(room[j, 4]) * reach > abs(space):
                reach, first_hit = abs(space / room[j, 4]), j
        for j in range(4):
            step[j] += reach * room[j, 4]
        if first_hit < 0:
            break
        step[first_hit] = high[first_hit] if room[first_hit, 4] > 0 else low[first_hit]
        held |= 1 << first_hit
    gain = 0.0
    for i in range(4):
        gain -= normal[0, i + 1] * step[i]
        for j in range(4):
            gain -= 0.5 * step[i] * normal[i + 1, j + 1] * step[j]
    return gain


@inner_kernel
def _solve_k(theta: Array, target: float, within: float, problem: Problem, gauss: Array | None, path: Array) -> None:
    """Move ``theta[1]`` until the final biomass is ``target``: Newton's method, kept inside a bracket."""
    years, free_shape = len(problem.catch), problem.lower[3] < problem.upper[3]
    low, high, jump = -math.inf, math.inf, 1e-6
    for _ in range(50):
        survived = walk(theta, problem.catch, free_shape, gauss, problem.max_f, path)
        miss = path[years, 0] - target if survived >= years - 1 else math.nan
        if abs(miss) <= within and survived == years:
            return
        if miss > 0:
            high = theta[1]
        else:
            low = theta[1]
        if high - low < 1e-14 or high <= problem.lower[1] or low >= problem.upper[1]:
            break
        guess = theta[1] - miss / path[years, 2]
        if not low < guess < high:
            guess = low + jump if high == math.inf else high - jump if low == -math.inf else (low + high) / 2
            jump *= 8
        theta[1] = min(max(guess, problem.lower[1]), problem.upper[1])
    if high < math.inf:
        theta[1] = high


@inner_kernel
def _normal_equations(problem: Problem, work: Work, swap: Array, normal: Array) -> None:
    """Sum the outer products of the design's rows, after adding ``swap`` times their ln K column."""
    design, edges = work.design, problem.edges
    for a in range(5):
        for b in range(5):
            normal[a, b] = 0.0
    series = 0
    for i in range(len(design)):
        if series < len(edges) - 1 and i == edges[series + 1]:
            series += 1
        precision = 1 / work.series[series, 6] if series < len(edges) - 1 else 1.0
        by_k = design[i, 2]
        row = (
            design[i, 0],
            design[i, 1] + swap[0] * by_k,
            swap[1] * by_k,
            design[i, 3] + swap[2] * by_k,
            design[i, 4] + swap[3] * by_k,
        )
        for a in range(5):
            scaled = precision * row[a]
            for b in range(5):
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
    scratch, normal, room = np.zeros((5, 4)), np.zeros((5, 5)), np.zeros((5, 5))
    trial, step, low, high, swap = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    lower, upper, path, damping = problem.lower, problem.upper, work.path, 1.0
    for _ in range(iterations):
        final, size = path[-1, 0], path[-1, 0] + path[-2, 0]
        steep = path[-1, 2] > _STEEP * size and lower[1] < theta[1] < upper[1]
        for j in range(4):
            low[j] = max(lower[j] - theta[j], -_LONGEST_STEP)
            high[j] = min(upper[j] - theta[j], _LONGEST_STEP)
            swap[j] = -path[-1, j + 1] / path[-1, 2] if steep else 0.0
        swap[1] = size / path[-1, 2] if steep else 1.0
        if steep:
            low[1], high[1] = (_EDGE - final / size if final > 3 * _EDGE * size else 0.0), _LONGEST_STEP
        _normal_equations(problem, work, swap, normal)
        while True:
            gain = _box_step(normal, damping, low, high, step, room)
            if not gain > tolerance:
                # Heavy damping also makes steps small, so ask what an undamped one would gain.
                return objective, _box_step(normal, 1e-2, low, high, step, room) < 1e-3
            shift, length, curvature = 0.0, 0.0, 0.0
            for j in range(4):
                trial[j] = min(max(theta[j] + step[j], lower[j]), upper[j])
                shift += swap[j] * step[j]
                length += step[j] ** 2
                curvature -= normal[0, j + 1] * step[j]
            if steep:
                trial[1] = min(max(theta[1] + shift, lower[1]), upper[1])
                target = final + size * step[1]
                _solve_k(trial, target, min(0.5 * target, 1e-3 * size * length), problem, gauss, path)
            reached = evaluate(trial, problem, gauss, values, penalties, work)
            quality = (objective - reached) / gain
            if quality < 0.25:
                damping = max(3 * damping, 0.7 * curvature / length)
            elif quality > 0.6:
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
    free_shape = problem.lower[3] < problem.upper[3]
    for i in range(len(thetas)):
        theta, low, high = thetas[i], problem.lower[1], problem.upper[1]
        while high - low > 3e-7:
            theta[1] = (low + high) / 2
            if walk(theta, problem.catch, free_shape, gauss, problem.max_f, work.path) == len(problem.catch):
                high = theta[1]
            else:
                low = theta[1]
        best, best_k = math.inf, high
        for rung in _RUNGS:
            theta[1] = min(high + rung, problem.upper[1])
            objective = evaluate(theta, problem, gauss, values, penalties, work)
            if objective < best:
                best, best_k = objective, theta[1]
        theta[1] = best_k


@kernel
def descend_many(
    thetas: Array,
    problem: Problem,
    gauss: Array | None,
    values: Array,
    penalties: Array,
    iterations: int,
    tolerance: float,
) -> tuple[Array, Array, Array]:
    """Descend from each row of ``thetas``, in place, on its own or one shared ``values`` and ``penalties``.

    Returns for each its objective, whether it converged, and the largest sensitivity of x to ln K; q and the
    variance by series; and by year the opening x, the x on which F is defined, and F.
    """
    count, years = len(thetas), len(problem.catch)
    work = workspace(problem, penalties.shape[1])
    outcome = np.zeros((count, 3))
    series = np.zeros((count, 2, len(problem.fixed_q)))
    paths = np.zeros((count, 3, years + 1))
    for i in range(count):
        data, pulls = values[i % len(values)], penalties[i % len(penalties)]
        objective, converged = _descend(thetas[i], problem, gauss, data, pulls, iterations, tolerance, work)
        outcome[i, 0], outcome[i, 1] = objective, converged
        evaluate(thetas[i], problem, gauss, data, pulls, work)
        for s in range(len(problem.fixed_q)):
            series[i, 0, s], series[i, 1, s] = work.series[s, 0], work.series[s, 6]
        for t in range(years + 1):
            paths[i, 0, t], paths[i, 2, t] = work.path[t, 0], work.path[t, F]
            outcome[i, 2] = max(outcome[i, 2], abs(work.path[t, 2]))
            paths[i, 1, t] = work.path[t, 0 if gauss is None else MEAN]
    return outcome, series, paths
