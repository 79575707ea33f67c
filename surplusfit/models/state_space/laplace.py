"""The state-space model's objective in its free parameters, and the search for its minimum."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._values import Array
from .gradient_kernel import differentiate
from .laplace_kernel import CALLS, K, M, Observations, R, find_states

_FARTHEST = 30.0  # in the logs of scaled parameters; beyond it the arithmetic means nothing
_SAME_OPTIMUM = 0.1
# Where the states' Hessian turns singular, its log determinant plunges and the approximation means nothing.
# A search that finds the slope growing past this, and past where it began, is falling into such a pit.
_PIT = 150.0


class Point(NamedTuple):
    """The objective at ``free``, with the minimising states. Infinite where there are none."""

    free: Array
    value: float
    gradient: Array
    states: Array

    @property
    def slope(self) -> float:
        return float(np.abs(self.gradient).max(initial=0))

    @property
    def settled(self) -> bool:
        return self.slope < 1e-2


class Curvature(NamedTuple):
    """What the variances of the states need: the factored Hessian, its inverse, and the mixed derivatives."""

    factored: Array
    inverse: Array
    cross: Array


def log_r_over_msy(log_k: Array | float, log_m: Array | float) -> tuple[Array, Array]:
    """``ln(r/MSY)``, and its derivative in ln m."""
    p = np.expm1(log_m)
    near_fox = np.abs(p) < 1e-6
    safe = p + near_fox
    value, by_m = (1 + p) * log_m / safe, (1 + p) * (p - log_m) / (safe * safe)
    if near_fox.any():
        value, by_m = np.where(near_fox, 1 + log_m / 2, value), np.where(near_fox, 0.5, by_m)
    return value - log_k, by_m


@dataclass(frozen=True, eq=False)
class Objective:
    """The free parameters are those of theta that are not held, with MSY in place of r unless r is held.

    Each prior is normal on a linear combination of theta and ln MSY: a row of ``prior_rows``.
    """

    data: Observations
    held: Array  # NaN where free
    by_msy: bool
    prior_rows: Array
    prior_means: Array
    prior_sds: Array

    @cached_property
    def is_free(self) -> Array:
        return np.isnan(self.held)

    def theta(self, free: Array) -> Array:
        """For one vector of free parameters, or a row each for many."""
        theta = np.full((*free.shape[:-1], len(self.held)), self.held)
        theta[..., self.is_free] = free
        if self.by_msy:
            theta[..., R] += log_r_over_msy(theta[..., K], theta[..., M])[0]
        return theta

    def free_of(self, theta: Array) -> Array:
        own = theta.copy()
        if self.by_msy:
            own[R] -= log_r_over_msy(theta[K], theta[M])[0]
        return np.asarray(own[self.is_free])

    def to_free(self, by_theta: Array, theta: Array) -> Array:
        """Derivatives in theta, along the first axis, as derivatives in the free parameters."""
        moved = by_theta.copy()
        if self.by_msy:
            moved[K] -= by_theta[R]
            moved[M] += by_theta[R] * log_r_over_msy(theta[K], theta[M])[1]
        return np.asarray(moved[self.is_free])

    def workspace(self) -> Curvature:
        shape = (len(self.data.lengths), int(self.data.lengths.max()))
        return Curvature(np.empty(shape), np.zeros(shape), np.empty((len(self.held), shape[0])))

    def priors(self, theta: Array) -> tuple[float, Array]:
        shift, shift_by_m = log_r_over_msy(theta[K], theta[M])
        z = (self.prior_rows @ np.append(theta, theta[R] - shift) - self.prior_means) / self.prior_sds
        pull = (z / self.prior_sds) @ self.prior_rows
        pull[[R, K, M]] += pull[-1] * np.array([1, 1, -shift_by_m])
        return float(0.5 * z @ z + np.log(math.sqrt(2 * math.pi) * self.prior_sds).sum()), pull[:-1]

    def at(self, free: Array, states: Array, work: Curvature, tolerance: float = 1e-6) -> Point:
        states = states.copy()
        if not np.abs(free).max(initial=0) < _FARTHEST:
            return Point(free, math.inf, free, states)
        theta = self.theta(free)
        self.data.work_done[CALLS] += 1
        value = find_states(theta, states, self.data, tolerance, work.factored)
        if value == math.inf:
            return Point(free, value, free, states)
        prior, pull = self.priors(theta)
        gradient = self.to_free(differentiate(theta, states, self.data, *work) + pull, theta)
        return Point(free, value + prior if np.isfinite(gradient).all() else math.inf, gradient, states)

    def descent(self, start: Point, work: Curvature, known: Sequence[Point]) -> Iterator[Point]:
        """The points of BFGS with short, backtracked steps, each warm-started from the last accepted states.

        SciPy's minimisers can do neither that nor step back from a point with no minimum in the states.
        """
        point, identity = start, np.eye(len(start.free))
        inverse, fresh = 0.05 * identity, True
        for _ in range(150 + 5 * len(start.free)):
            if not 1e-3 < point.slope <= max(_PIT, 2 * start.slope):
                break
            for other in known:
                near = np.abs(other.free - point.free).max() < _SAME_OPTIMUM
                if near and other is not point and other.settled and other.value <= point.value:
                    yield other
                    return
            reached = self._line_search(point, -inverse @ point.gradient, work)
            if reached is None:
                if fresh:
                    break
                inverse, fresh = 0.05 * identity, True
                continue
            step, change = reached.free - point.free, reached.gradient - point.gradient
            if (bend := step @ change) > 1e-12:
                turn = identity - np.outer(step, change) / bend
                inverse, fresh = turn @ inverse @ turn.T + np.outer(step, step) / bend, False
            point = reached
            yield point

    def _line_search(self, point: Point, step: Array, work: Curvature) -> Point | None:
        step = step / max(1.0, np.abs(step).max())
        for _ in range(6):
            reached, slope = self.at(point.free + step, point.states, work), step @ point.gradient
            if reached.value <= point.value + 1e-4 * slope:
                return reached
            least_of_parabola = -slope / (2 * (reached.value - point.value - slope))
            step = step * min(0.5, max(0.1, least_of_parabola))
        return None

    def covariance(self, point: Point, work: Curvature) -> Array | None:
        """The inverse of the Hessian, from differences of the gradient. None unless positive definite."""
        rows, width = [], 1e-4
        for step in width * np.eye(len(point.free)):
            above, below = (self.at(point.free + side, point.states, work, 1e-8) for side in (step, -step))
            if math.inf in (above.value, below.value):
                return None
            rows.append((above.gradient - below.gradient) / (2 * width))
        hessian = np.reshape(rows, (len(rows), len(rows)))
        strengths, directions = np.linalg.eigh((hessian + hessian.T) / 2)
        return np.asarray(directions / strengths @ directions.T) if np.all(strengths > 1e-7) else None

    def finish(self, point: Point, work: Curvature) -> tuple[Point, Array | None, bool]:
        """Newton's last steps. Returns the point, its covariance, and whether it has converged."""
        for _ in range(3):
            covariance = self.covariance(point, work)
            if covariance is None:
                return point, None, point.settled
            step = -covariance @ point.gradient
            point = self._line_search(point, step, work) or point
            if np.abs(step).max(initial=0) < 5e-3:
                break
        return point, covariance, bool(point.gradient @ covariance @ point.gradient < 1e-4)


def prior_table(size: int, priors: Sequence[tuple[Mapping[int, float], float, float]]) -> dict[str, Array]:
    """The prior fields of an :class:`Objective`, from coefficients by position, a mean and a deviation."""
    rows = np.zeros((len(priors), size + 1))
    for row, (coefficients, _, _) in zip(rows, priors, strict=True):
        row[list(coefficients)] = list(coefficients.values())
    means, sds = np.array([prior[1:] for prior in priors], float).reshape(-1, 2).T
    return {"prior_rows": rows, "prior_means": means, "prior_sds": sds}
