"""Bootstrap refits and likelihood profiles of an observation-error fit."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...messages import message
from ..estimates import Draws, Resampling
from ..residuals import inflation, resample
from .fitting import AT_BOUND, Solution, on_edge, unscaled
from .objective_kernel import HIGH, LOW, QUANTITIES, STIFFNESS
from .problem import ScaledProblem, scaled_unit
from .setup import R_BOUNDS, Setup
from .trajectory_kernel import LOG_K, LOG_R, VALUE


def _resampled_values(scaled: ScaledProblem, solution: Solution, resampling: Resampling) -> Array:
    count, random = resampling.count, resampling.random
    problem, total = scaled.problem, len(scaled.values)
    residuals = scaled.evaluate(solution.theta)[1].design[:total, VALUE]
    noise = np.empty((count, total))
    shared = inflation(total, solution.parameters, count, random)
    for first, stop in zip(problem.edges[:-1], problem.edges[1:], strict=True):
        size = int(stop - first)
        noise[:, first:stop] = resample(residuals[first:stop], count, resampling.block, random)
        if resampling.inflate and problem.sigma_each:
            noise[:, first:stop] *= inflation(size, solution.parameters * size / total, count, random)
        elif resampling.inflate:
            noise[:, first:stop] *= shared
    return np.asarray(scaled.values + (noise - residuals) / problem.weight)


def bootstrap_draws(setup: Setup, solution: Solution, resampling: Resampling) -> Draws:
    scaled, count = setup.scaled, resampling.count
    values = _resampled_values(scaled, solution, resampling)
    # A prior is one more observation. Unless its centre is redrawn too, it would pass for certainty.
    penalties = np.tile(scaled.penalties, (count, 1, 1))
    priors = penalties[:, scaled.walls :]
    shifts = resampling.random.standard_normal(priors.shape[:2]) / priors[..., STIFFNESS]
    priors[..., LOW] += shifts
    priors[..., HIGH] += shifts
    starts = np.tile(solution.theta, (count, 1))
    found = scaled.descend(starts, iterations=300, tolerance=1e-7, values=values, penalties=penalties)
    found = found.pick(found.converged & (found.q > 0).all(axis=1))
    if not len(found.thetas):
        raise FitError(message("fit_checks.no_replicate"))
    near_floor = found.thetas - scaled.problem.lower < AT_BOUND
    near_ceiling = scaled.problem.upper - found.thetas < AT_BOUND
    drawn, path = unscaled(setup, found)
    held_back = on_edge(scaled, found)
    for name, (low, high) in setup.ranges.items():
        if name in ("msy", "B0", "f_msy") and low < high:
            held_back |= (drawn[name] < low * (1 + AT_BOUND)) | (drawn[name] > high * (1 - AT_BOUND))
    at_bound = held_back | (near_floor | near_ceiling)[:, scaled.free].any(axis=1)
    # A stock as fast as the usual ceiling on r is near equilibrium every year, and a faster one yields no more.
    if setup.ranges["r"][1] >= R_BOUNDS[1]:
        near_ceiling[:, LOG_R] = False
    at_open_bound = held_back | (near_floor | near_ceiling)[:, scaled.free].any(axis=1)
    return Draws(drawn, path, failed=count - len(found.thetas), at_bound=at_bound, at_open_bound=at_open_bound)


class ObservationProfiler:
    """Holds the quantity with a stiff penalty and searches the other parameters afresh, from many starts.

    Whatever value such a fit reaches, it is the best fit with that value, so each point is exact.
    """

    _STIFFNESS = 1e3

    def __init__(self, scaled: ScaledProblem, solution: Solution, quantity: str) -> None:
        self._scaled, self._quantity, self._theta = scaled, quantity, solution.theta
        self._unit = scaled_unit(quantity, scaled.catch_scale)
        self.estimate, self._least = self._measure(solution.theta)
        self.observations = len(scaled.values)
        self.spare_observations = self.observations - solution.parameters
        self._last = solution.theta

    def _measure(self, theta: Array) -> tuple[float, float]:
        objective, work = self._scaled.evaluate(theta)
        return math.exp(self._scaled.logs(theta, work)[self._quantity][VALUE]) * self._unit, objective

    def at(self, value: float) -> tuple[float, float]:
        centre = math.log(value / self._unit)
        hold = [QUANTITIES.index(self._quantity), centre, centre, self._STIFFNESS]
        held = replace(self._scaled, penalties=np.vstack([self._scaled.penalties, hold]))
        self._last = held.search(also_from=np.array([self._theta, self._last]), share=0.25).thetas[0]
        reached, objective = self._measure(self._last)
        lower, upper, free = self._scaled.problem.lower, self._scaled.problem.upper, self._scaled.free
        r_at_floor = LOG_R in free and self._last[LOG_R] < lower[LOG_R] + AT_BOUND
        k_at_ceiling = LOG_K in free and self._last[LOG_K] > upper[LOG_K] - AT_BOUND
        if self._quantity == "msy" and (r_at_floor if value < self.estimate else k_at_ceiling):
            reached = math.nan
        return reached, max(0.0, 2 * (objective - self._least))
