"""Bootstrap refits and likelihood profiles of an observation-error fit."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._values import Array
from ..errors import FitError
from ._objective_kernel import QUANTITIES
from ._observation_fit import AT_BOUND, Solution, on_edge, unscaled
from ._observation_problem import ScaledProblem
from .model import Draws, Profiler, Resampling
from .residuals import inflation, resample

if TYPE_CHECKING:
    from .observation_error import ObservationErrorModel


def _resampled_values(solution: Solution, resampling: Resampling) -> Array:
    scaled, count, random = solution.scaled, resampling.count, resampling.random
    problem, total = scaled.problem, len(scaled.values)
    residuals = scaled.evaluate(solution.theta)[1].design[:total, 0]
    noise = np.empty((count, total))
    shared = inflation(total, solution.parameters, count, random)
    for first, stop in zip(problem.edges[:-1], problem.edges[1:], strict=True):
        size = int(stop - first)
        noise[:, first:stop] = resample(residuals[first:stop], count, resampling.block, random)
        if resampling.inflate:
            own = problem.sigma_each
            noise[:, first:stop] *= (
                inflation(size, solution.parameters * size / total, count, random) if own else shared
            )
    return np.asarray(scaled.values + (noise - residuals) / problem.weight)


def bootstrap_draws(model: ObservationErrorModel, solution: Solution, resampling: Resampling) -> Draws:
    scaled, count = solution.scaled, resampling.count
    values = _resampled_values(solution, resampling)
    # A prior is one more observation. Unless its centre is redrawn too, it would pass for certainty.
    penalties = np.tile(scaled.penalties, (count, 1, 1))
    priors = penalties[:, scaled.walls :]
    priors[..., 1:3] += (resampling.random.standard_normal(priors.shape[:2]) / priors[..., 3])[..., None]
    found = scaled.descend(np.tile(solution.theta, (count, 1)), 300, 1e-7, values, penalties)
    found = found.pick(found.converged & (found.series[:, 0] > 0).all(axis=1))
    if not len(found.thetas):
        raise FitError("No bootstrap replicate converged. The fit is too poorly determined to have intervals.")
    free, problem = scaled.free, scaled.problem
    room = np.minimum(found.thetas - problem.lower, problem.upper - found.thetas)[:, free]
    at_bound = (room < AT_BOUND).any(axis=1) | on_edge(scaled, found.paths)
    drawn, path = unscaled(model, scaled, found)
    for name, (low, high) in model._ranges().items():
        if name in ("msy", "B0") and low < high:
            at_bound |= (drawn[name] < low * (1 + AT_BOUND)) | (drawn[name] > high * (1 - AT_BOUND))
    return Draws(drawn, path, failed=count - len(found.thetas), at_bound=at_bound)


class ObservationProfiler(Profiler):
    """Holds the quantity with a stiff penalty and searches the other parameters afresh, from many starts.

    Whatever value such a fit reaches, it is the best fit with that value, so each point is exact.
    """

    _STIFFNESS = 1e3

    def __init__(self, solution: Solution, quantity: str) -> None:
        self._scaled, self._quantity, self._theta = solution.scaled, quantity, solution.theta
        self._unit = ScaledProblem.unit(quantity, solution.scaled.catch_scale)
        self.estimate, self._least = self._measure(solution.theta)
        self.observations = len(solution.scaled.values)
        self.spare_observations = self.observations - solution.parameters
        self._last = solution.theta

    def _measure(self, theta: Array) -> tuple[float, float]:
        objective, work = self._scaled.evaluate(theta)
        return math.exp(self._scaled.logs(theta, work)[self._quantity][0]) * self._unit, objective

    def at(self, value: float) -> tuple[float, float]:
        centre = math.log(value / self._unit)
        hold = [QUANTITIES.index(self._quantity), centre, centre, self._STIFFNESS]
        held = replace(self._scaled, penalties=np.vstack([self._scaled.penalties, hold]))
        self._last = held.search(also_from=np.array([self._theta, self._last]), share=0.25).thetas[0]
        reached, objective = self._measure(self._last)
        problem = self._scaled.problem
        r_at_floor = problem.lower[0] < problem.upper[0] and self._last[0] < problem.lower[0] + AT_BOUND
        k_at_ceiling = problem.lower[1] < problem.upper[1] and self._last[1] > problem.upper[1] - AT_BOUND
        if self._quantity == "msy" and (r_at_floor if value < self.estimate else k_at_ceiling):
            reached = math.nan
        return reached, max(0.0, 2 * (objective - self._least))
