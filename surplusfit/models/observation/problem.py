"""The observation-error fit as a scaled numerical problem: its global search, finish and refits."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...messages import message
from .objective_kernel import QUANTITIES, VARIANCE, Problem, Work, evaluate, log_quantity, workspace
from .search_kernel import descend_many, place_starts
from .trajectory_kernel import BLOCK, BY_R, LOG_K, LOG_M, LOG_R, LOG_START, PARAMETERS, VALUE

# By the number of free parameters besides K.
_STARTS = (1, 32, 64, 96)
# Of Sobol's sequence, in 128ths. SciPy has it too, but in a package that takes longer to load than a fit to run.
_DIRECTIONS = np.array([[1] * 7, [1, 3, 5, 15, 17, 51, 85], [1, 3, 3, 9, 29, 23, 71]]) << np.arange(6, -1, -1)
_POLISHED = 10
_RIVAL_WITHIN = 4.0  # of the best log likelihood
TOLERANCE = 1e-11
# A path this sensitive to K depends on the eleventh figure of the catches, which is rounding error.
# Such an optimum wins only where its log likelihood is clearly the higher.
_NEEDLE, _NEEDLE_HANDICAP = 1e10, 0.5
# A penalty this stiff holds a quantity to about eight figures, and so acts as a bound.
WALL = 1e4


class Descent(NamedTuple):
    """Where each of several descents ended, with a row a descent. Biomass is x = B/K."""

    thetas: Array
    objectives: Array
    converged: Array
    sensitivity: Array  # the largest, of x to ln K
    q: Array  # by series
    variance: Array  # by series
    x: Array  # at the start of each year, and after the last
    fished_x: Array  # that on which each year's F is defined
    f: Array

    def pick(self, rows: Any) -> Descent:
        return Descent(*(array[rows] for array in self))


@lru_cache
def _sobol(dimensions: int) -> Array:
    if not dimensions:
        return np.zeros((1, 0))
    count = _STARTS[dimensions]
    # In Gray code, each point differs from the last by the direction of its number's lowest bit.
    steps = _DIRECTIONS[:dimensions, [(n & -n).bit_length() - 1 for n in range(1, count)]].T
    points = np.vstack([np.zeros(dimensions), np.bitwise_xor.accumulate(steps) / 128])
    return np.asarray((points + 0.5 / count) % 1)


def scaled_unit(quantity: str, catch_scale: float) -> float:
    return catch_scale if quantity in ("K", "B0", "msy") else 1.0


@dataclass(frozen=True, eq=False)
class ScaledProblem:
    """Catches are in units of the largest, and each relative index in units of its mean."""

    problem: Problem
    gauss: Array | None
    values: Array
    penalties: Array
    walls: int  # the first rows of the penalties; the rest are priors
    catch_scale: float
    index_scales: Array

    @property
    def free(self) -> Array:
        return np.flatnonzero(self.problem.lower < self.problem.upper)

    def descend(
        self,
        thetas: Array,
        iterations: int = 400,
        tolerance: float = TOLERANCE,
        values: Array | None = None,
        penalties: Array | None = None,
    ) -> Descent:
        thetas = np.array(thetas, order="C")
        values = self.values[None] if values is None else values
        penalties = self.penalties[None] if penalties is None else penalties
        objectives, converged, *rest = descend_many(
            thetas, self.problem, self.gauss, values, penalties, iterations, tolerance
        )
        return Descent(thetas, objectives, converged > 0, *rest)

    def search(self, also_from: Array | None = None, share: float = 1.0) -> Descent:
        """The distinct local optima that are nearly as good as the best, the best first."""
        lower, upper = self.problem.lower, self.problem.upper
        spread = [j for j in self.free if j != LOG_K]
        # Half the starts cover the bounds evenly in logs; the rest crowd toward high r and high B0/K,
        # where the surface is rough.
        points = _sobol(len(spread))[: math.ceil(share * _STARTS[len(spread)])].copy()
        rough = [column for column, j in enumerate(spread) if j != LOG_M]
        points[len(points) // 2 :, rough] = 1 - 0.4 * points[len(points) // 2 :, rough]
        if LOG_R in spread:
            points[-2:, 0] = 1  # the last two start from the highest r
        thetas = np.tile(lower, (len(points), 1))
        thetas[:, spread] += points * (upper - lower)[spread]
        place_starts(thetas, self.problem, self.gauss, self.values, self.penalties)
        if also_from is not None:
            thetas = np.vstack([also_from, thetas])
        found = _distinct(self.descend(thetas, iterations=25, tolerance=1e-4), apart=0.02)
        if not len(found.thetas):
            raise FitError(message("fit_checks.no_feasible_stock"))
        found = _distinct(self.descend(found.thetas), apart=0.01)
        if not found.converged[0]:
            found = _distinct(self.descend(found.thetas[:3], iterations=3000), apart=0.01)
        return found

    def evaluate(self, theta: Array) -> tuple[float, Work]:
        work = workspace(self.problem, len(self.penalties))
        return evaluate(theta, self.problem, self.gauss, self.values, self.penalties, work), work

    def survives(self, theta: Array, margin: float) -> bool:
        """Whether the stock would yield catches larger by this share."""
        smaller = theta.copy()
        smaller[LOG_K] -= math.log1p(margin)
        return self.evaluate(smaller)[0] < math.inf

    def finish(self, theta: Array) -> tuple[Array, Array]:
        """MINPACK's last steps from the search's optimum, and the covariance of theta there."""
        from scipy.optimize import leastsq

        lower, upper, free = self.problem.lower, self.problem.upper, self.free
        covariance = np.zeros((PARAMETERS, PARAMETERS))
        if not len(free):
            return theta, covariance
        objective, work = self.evaluate(theta)
        sigmas = np.repeat(np.sqrt(work.series[:, VARIANCE]), np.diff(self.problem.edges))
        scale = 1 / np.concatenate([sigmas, np.ones(len(self.penalties))])[:, None]
        wall = 10 * work.design * scale

        def moved(steps: Array) -> Array:
            point = theta.copy()
            point[free] += steps
            return point

        def design(steps: Array) -> Array:
            point = moved(steps)
            inside = np.all((point >= lower) & (point <= upper))
            reached, there = self.evaluate(point) if inside else (math.inf, work)
            return np.asarray(there.design * scale if reached < math.inf else wall)

        with np.errstate(all="ignore"):
            steps, found, *_ = leastsq(
                lambda steps: design(steps)[:, VALUE],
                np.zeros(len(free)),
                Dfun=lambda steps: design(steps)[:, BY_R + free],
                full_output=True,
                maxfev=20,
                ftol=1e-12,
                xtol=1e-10,
            )
        finished = moved(steps)
        inside = np.all((finished >= lower) & (finished <= upper))
        if inside and self.evaluate(finished)[0] < objective:
            theta = finished
        jacobian = (work.design * scale)[:, BY_R + free]
        _, strength, directions = np.linalg.svd(jacobian, full_matrices=False)
        if found is not None and strength[-1] > 1e-6 * strength[0]:
            covariance[np.ix_(free, free)] = found
        else:
            # It gave up at a bound, or the valley is too thin for its pivoting. A direction that the
            # data do not see at all gets an unbounded variance, even where they are fitted exactly.
            strength = np.where(strength > 1e-13 * strength[0], strength, 1e-50)
            covariance[np.ix_(free, free)] = (directions.T / strength**2) @ directions
        return theta, covariance

    def logs(self, theta: Array, work: Work) -> dict[str, Array]:
        """For each of ``QUANTITIES``, its scaled log and then the gradient of that in theta."""
        out = np.zeros((len(QUANTITIES), BLOCK))
        for code in range(len(QUANTITIES)):
            log_quantity(code, theta, work.path, out, code)
        return dict(zip(QUANTITIES, out, strict=True))

    def leverage(self, work: Work, covariance: Array) -> float:
        """How many parameters the data determine: a prior or a wall takes over part of one."""
        rows = work.design[len(self.values) :, BY_R:]
        return len(self.free) - float(np.clip(np.sum((rows @ covariance) * rows), 0, len(self.free)))


def _distinct(found: Descent, apart: float) -> Descent:
    best = found.objectives.min()
    # Where optima tie, as two opening biomasses can that lead to the same second year, take the start
    # nearer to K. Rounding error would otherwise choose, and with it the units.
    tied = found.objectives <= best + 1e-8
    rank = np.where(tied, best, found.objectives) + _NEEDLE_HANDICAP * (found.sensitivity > _NEEDLE)
    order = np.lexsort((np.abs(found.thetas[:, LOG_START]), rank))
    order = order[found.objectives[order] < best + _RIVAL_WITHIN]
    kept: list[int] = []
    while len(order) and len(kept) < _POLISHED:
        kept.append(order[0])
        order = order[np.abs(found.thetas[order] - found.thetas[order[0]]).max(axis=1) > apart]
    return found.pick(np.array(kept, dtype=int))
