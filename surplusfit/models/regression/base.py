"""The machinery that the equilibrium, process-error and total-mortality regressions share."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...messages import message
from .. import checks
from ..common_sense import data_checks, growth_checks
from ..estimates import Draws, Estimates, Path, Quantities, Resampling
from ..fit import Fit
from ..lazy_text import LazyText
from ..model import SHAPE_BOUNDS, Model
from ..residuals import Residuals, inflation, resample

# The share of the effort or F at MSY that the data must reach, for MSY to be no extrapolation. It is our choice.
NEAR_MSY = 0.8
_AT_SHAPE_BOUND = 0.01  # in ln m


def try_observation_error() -> str:
    return message("fit_checks.try_observation_error")


def least_squares(design: Array, responses: Array) -> Array:
    """Give a row of least-squares coefficients for each row of ``responses``, or NaN if they are not unique."""
    if np.linalg.matrix_rank(design, 1e-9 * np.abs(design).max()) < design.shape[1]:
        return np.full((len(responses), design.shape[1]), np.nan)
    return np.asarray(responses @ np.linalg.pinv(design).T)


class Solver(NamedTuple):
    solve: Callable[[Array], Array]  # from a row of responses a replicate to a row of coefficients
    predict: Callable[[Array], Array]
    coefficients: int


class Written(NamedTuple):
    years: Array
    name: str  # of the response
    response: Array
    regressors: Mapping[str, Array | float]  # by the name of each coefficient


def power_or_log(rate: Array, m: float) -> Array:
    """Give ``U^(m-1)``, or ``ln U`` for the Fox curve."""
    return np.log(rate) if m == 1 else np.asarray(rate ** (m - 1))


def linear(design: Array) -> Solver:
    return Solver(partial(least_squares, design), partial(np.matmul, design), design.shape[1])


@dataclass(frozen=True, kw_only=True)
class Regression:
    """A regression on scaled data, and the way from its coefficients to the stock.

    ``derive`` works on a row of coefficients a replicate, and gives NaN where a sign is wrong.
    An estimated shape is the last coefficient, as ln m.
    """

    years: Array
    response: Array
    solver: Solver
    derive: Callable[[Array], Quantities]
    wrong_signs: LazyText  # the advice where ``derive`` gives NaN
    series: str
    # From the response's scale to the one shown as observed and predicted, and to that of the residuals.
    shown: Callable[[Array], Array] = np.asarray
    residual_unit: float = 1.0
    unit: str = ""
    details: Callable[[Array], Mapping[str, object]] = field(default=lambda coefficients: {})


@dataclass(frozen=True, eq=False)
class RegressionModel(Model):
    """A model that is one regression. A subclass supplies :meth:`regression`."""

    def regression(self) -> Regression:
        """Set up the regression on the model's data."""
        raise NotImplementedError

    def as_written(self) -> Written:
        """Give the regression as its paper writes it, in the units of the data. The shape of the curve is known."""
        raise NotImplementedError

    def statsmodels_result(self) -> Any:
        import pandas as pd
        from statsmodels.regression.linear_model import OLS

        if self.fixed_shape is None:
            return None
        years, name, response, regressors = self.as_written()
        rows = pd.Index(years, name="year")
        return OLS(pd.Series(response, rows, name=name), pd.DataFrame(regressors, rows)).fit()

    def biomass_path(self, values: Quantities) -> Path | None:
        """Give biomass and F through the years, where the method knows them."""
        return None

    def own_checks(self, values: Quantities, path: Path | None) -> list[checks.Check]:
        """Give the checks that only this regression has, for a fit whose signs are right."""
        return []

    def fit(self) -> Fit:
        """Run the regression.

        Returns
        -------
        Fit
            The estimates and the diagnostics.
        """
        regression = self.regression()
        response, size = regression.response, regression.solver.coefficients
        with np.errstate(all="ignore"):
            estimate = regression.solver.solve(response[None])[0]
            predicted = regression.solver.predict(estimate)
            values = {name: float(value[0]) for name, value in regression.derive(estimate[None]).items()}
            log_errors = _log_errors(regression, estimate, values)
            solved = np.isfinite(estimate).all()
            sound = 0 < values["msy"] < math.inf
            path = self.biomass_path(values) if sound else None
            details = regression.details(estimate)
        residuals = (response - predicted) * regression.residual_unit
        squares = float(residuals @ residuals)
        spread = float(np.var(response) * len(response))
        explained = 1 - squares / regression.residual_unit**2 / spread if spread > 0 else math.nan
        own_checks = [
            checks.enough_observations(len(response), size),
            *(checks.index_signal(self.series) if self.series else ()),
            checks.severe("regressors_vary", solved, lambda: message("least_squares.collinear")),
            checks.severe("signs", sound or not solved, regression.wrong_signs),
        ]
        if self.fixed_shape is None:
            sides = zip(("lower", "upper"), _beyond_shape_bounds(estimate[-1]), strict=True)
            own_checks.append(checks.within_bounds([("m", side) for side, reached in sides if reached], self.outline))
        if sound:
            own_checks += [checks.precision(log_errors, try_observation_error), *self.own_checks(values, path)]
            own_checks += growth_checks(values, 1.0 if path else 0.0, try_observation_error)
        own_checks += data_checks(
            self.outline,
            errors_used=False,
            errors_remedy=lambda: message("fit_data.errors_need_observation_error"),
            timing_used=False,
        )
        observed, predicted = regression.shown(response), regression.shown(predicted)
        fitted = Residuals(regression.series, regression.years, observed, predicted, residuals, regression.unit)
        estimates = Estimates(
            values=values, log_errors=log_errors, checks=own_checks, residuals=(fitted,), path=path, solution=estimate
        )
        details = {"r_squared": explained, "observations": len(response), **details}
        return Fit(model=self, objective=squares, details=details, _estimates=estimates)

    def rough_msy(self) -> tuple[float, float]:
        """Give the MSY, or NaN, and the share of the variance explained, without loading statsmodels."""
        regression = self.regression()
        with np.errstate(all="ignore"):
            estimate = regression.solver.solve(regression.response[None])
            residuals = regression.response - regression.solver.predict(estimate[0])
            msy = regression.derive(estimate)["msy"][0]
            explained = 1 - np.mean(residuals**2) / np.var(regression.response)
        return float(msy), float(explained)

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        regression, count, random = self.regression(), resampling.count, resampling.random
        predicted = regression.solver.predict(estimates.solution)
        noise = resample(regression.response - predicted, count, resampling.block, random)
        if resampling.inflate:
            noise *= inflation(len(predicted), regression.solver.coefficients, count, random)
        with np.errstate(all="ignore"):
            refitted = regression.solver.solve(predicted + noise)
            values = regression.derive(refitted)
            sound = (values["msy"] > 0) & (values["msy"] < math.inf)
            if not sound.any():
                raise FitError(message("fit_checks.wrong_replicates"))
            values = {name: value[sound] for name, value in values.items()}
            path = self.biomass_path(values)
        at_bound = np.logical_or(*_beyond_shape_bounds(refitted[sound, -1])) if self.fixed_shape is None else None
        return Draws(values, path, failed=count - int(sound.sum()), at_bound=at_bound)


def _beyond_shape_bounds(log_m: Array) -> tuple[Array, Array]:
    lowest, highest = map(math.log, SHAPE_BOUNDS)
    return log_m < lowest + _AT_SHAPE_BOUND, log_m > highest - _AT_SHAPE_BOUND


def _log_errors(regression: Regression, estimate: Array, values: dict[str, float]) -> dict[str, float]:
    """Give the standard errors of logs by the delta method, from the regression linearised at the estimate."""
    from statsmodels.regression.linear_model import OLS

    step = 1e-6
    up, down = estimate + step * np.eye(len(estimate)), estimate - step * np.eye(len(estimate))
    predict = regression.solver.predict
    jacobian = np.array([predict(above) - predict(below) for above, below in zip(up, down, strict=True)]).T
    jacobian /= 2 * step
    covariance = np.full((len(estimate), len(estimate)), np.inf)
    if np.isfinite(jacobian).all() and np.linalg.cond(jacobian) < 1e8:
        covariance = OLS(regression.response - predict(estimate), jacobian).fit().cov_params()
    moved = regression.derive(np.vstack([up, down]))
    errors = {}
    for name in ("a", "b", "r", "K", "B0", "m", "q", "M", "msy"):
        if math.isfinite(values.get(name, math.nan)):
            above, below = moved[name].reshape(2, -1)
            if np.any(above != below):
                gradient = (above - below) / (2 * step * values[name])
                errors[name] = float(np.sqrt(gradient @ covariance @ gradient))
    return errors
