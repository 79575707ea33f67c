"""A state-space fit's own forecast of a managed year: the joint mode of its states, with the parameters held."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from statistics import NormalDist

import numpy as np

from ..._values import Array
from ...curves import box_cox
from ...messages import message
from ..estimates import Quantities
from .laplace_kernel import DRIFT, LOG_B, LOG_F, SIGMA_B, WALK_SHIFT, K, M, R
from .residuals import log_season
from .setup import Setup
from .stochastic import stochastic_reference_points, stochastic_values
from .variances import Spread, fitted_catches, log_productivity, parameters_at, shares_in, to_yearly_mean

_LOWEST = -20.0  # of a scaled log biomass
_LEAST_TAIL = 1e-4  # which keeps a quantile finite


def _continued(setup: Setup, theta: Array, known: Array) -> Array:
    """Give the states of the whole grid, where those after the ``known`` ones have no shocks."""
    data = setup.objective.data
    h, p = 1 / setup.steps, math.expm1(theta[M])
    last = len(known) // data.width - 1
    states = np.zeros((len(setup.times), data.width))
    states[: last + 1] = known.reshape(-1, data.width)
    season = log_season(setup, theta)
    states[last:, LOG_F] = states[last, LOG_F] + season[last:] - season[last]
    if setup.features.drifting:
        kept = 1 - h * math.exp(theta[data.drift_at + 1])
        states[last:, DRIFT] = states[last, DRIFT] * kept ** np.arange(len(states) - last)
    rates = np.exp(theta[R] + log_productivity(setup, theta, states.ravel()))
    losses = np.exp(states[:, LOG_F]) + math.exp(2 * theta[SIGMA_B]) / 2
    for node in range(last, len(states) - 1):
        x = states[node, LOG_B]
        states[node + 1, LOG_B] = max(x - h * (rates[node] * box_cox(x - theta[K], p) + losses[node]), _LOWEST)
    return states.ravel()


class ModeForecast:
    """See :class:`Forecast`. The multiplier acts on the step of ln F into the managed year."""

    def __init__(self, setup: Setup, free: Array, states: Array, covariance: Array, last_catch: float) -> None:
        self._setup, self._free, self._covariance, self.last_catch = setup, free, covariance, last_catch
        self._theta, self._width = setup.objective.theta(free), setup.objective.data.width
        self._node = len(setup.times) - 1 - setup.steps
        self._before = states[: (self._node + 1) * self._width]
        self._outcomes: dict[float, dict[str, float]] = {}
        self._productivity = math.exp(log_productivity(setup, self._theta, states)[self._node])
        has_stochastic = stochastic_reference_points(self._values(free)) is not None
        self._is_stochastic = has_stochastic and setup.reference_points != "deterministic"
        points = self._points(free)
        # F is set against Fmsy with the season averaged out.
        self._to_mean = to_yearly_mean(setup, free, 0)
        biomass, f = np.exp(self._before[-self._width :][:2])
        self.b_over_b_msy = float(biomass * setup.catch_scale / points["b_msy"])
        self.f = float(f * self._to_mean)
        self.to_f_msy = float(points["f_msy"] / self.f)
        self.words: str = message(
            "state_space.stochastic_forecast" if self._is_stochastic else "state_space.deterministic_forecast"
        )

    def _values(self, free: Array) -> Quantities:
        values = parameters_at(self._setup, free)
        return values | {name: values[name] * self._productivity for name in ("msy", "f_msy")}

    def _points(self, free: Array) -> Quantities:
        values = self._values(free)
        return stochastic_values(values) if self._is_stochastic else {name: values[name] for name in ("b_msy", "f_msy")}

    def _states(self, log_multiplier: float) -> Array:
        before = self._before.copy()
        before[LOG_F - self._width] += log_multiplier
        return _continued(self._setup, self._theta, before)

    def _likeliest_catch(self, log_multiplier: float) -> float:
        return float(fitted_catches(self._setup, self._states(log_multiplier))[-1])

    def catch(self, multiplier: float, share: float = 0.5) -> float:
        if not multiplier:
            return multiplier
        if share == 0.5:
            return self._likeliest_catch(math.log(multiplier))
        outcome = self.outcome(multiplier)
        z = NormalDist().inv_cdf(min(max(share, _LEAST_TAIL), 1 - _LEAST_TAIL))
        return outcome["catch"] * math.exp(z * outcome["catch_log_error"])

    def multiplier_for(self, catch: float) -> float:
        """A catch rises less than in proportion to F, so the secant method climbs to it from below."""
        log_multiplier, slope = 0.0, 1.0
        shortfall = math.log(catch / self._likeliest_catch(log_multiplier))
        for _ in range(40):
            if abs(shortfall) < 1e-9:
                return math.exp(log_multiplier)
            step = min(shortfall / slope, 2.0)
            log_multiplier += step
            earlier_shortfall = shortfall
            shortfall = math.log(catch / self._likeliest_catch(log_multiplier))
            slope = (earlier_shortfall - shortfall) / step
            log_f = self._before[LOG_F - self._width] + log_multiplier
            # The catch has stopped rising, or one step would take more than the whole stock.
            if slope < 1e-3 or log_f > math.log(self._setup.steps):
                break
        return math.nan

    def outcome(self, multiplier: float) -> dict[str, float]:
        if multiplier not in self._outcomes:
            names = ("catch", "b_over_b_msy", "f_over_f_msy")
            found = self._logs(math.log(multiplier)) if multiplier > 0 else [(math.nan, math.nan)] * 3
            self._outcomes[multiplier] = {
                key: float(value)
                for name, (estimate, error) in zip(names, found, strict=True)
                for key, value in ((name, estimate), (f"{name}_log_error", error))
            }
        return self._outcomes[multiplier]

    def errors_at_start(self) -> tuple[float, float]:
        return self._errors_at_start

    @cached_property
    def _errors_at_start(self) -> tuple[float, float]:
        return self._errors_of_status(self._spread(0.0, self._states(0.0)), self._node)

    def _spread(self, log_multiplier: float, states: Array) -> Spread:
        self._setup.objective.data.by_step[WALK_SHIFT, self._node - 1] = log_multiplier
        return Spread(self._setup, self._free, states, self._covariance)

    def _errors_of_status(self, spread: Spread, node: int) -> tuple[float, float]:
        slopes = spread.slopes(self._points)
        of_b, b_variance = spread.of_states(LOG_B + node * self._width)
        of_f, f_variance = spread.of_states(LOG_F + node * self._width)
        return spread.error(of_b - slopes["b_msy"], b_variance), spread.error(of_f - slopes["f_msy"], f_variance)

    def _logs(self, log_multiplier: float) -> list[tuple[float, float]]:
        setup, states, points = self._setup, self._states(log_multiplier), self._points(self._free)
        spread = self._spread(log_multiplier, states)
        biomass, f = np.exp(states[-self._width :][:2])
        b_error, f_error = self._errors_of_status(spread, -1)
        catch_errors = spread.error(*spread.of_sums(shares_in(setup, states, LOG_B, LOG_F)))
        return [
            (fitted_catches(setup, states)[-1], catch_errors[-1]),
            (biomass * setup.catch_scale / points["b_msy"], b_error),
            (f * self._to_mean / points["f_msy"], f_error),
        ]


def forecast_of(
    fitted: Setup, free: Array, states: Array, covariance: Array, waiting: int, interim_catch: float | None
) -> ModeForecast | None:
    """Make the forecast, with an interim catch as one more observation.

    It is None where the states or the variances cannot then be found.
    """
    interim_catches = [interim_catch or math.nan] * waiting
    setup = replace(fitted, ahead=(*interim_catches, math.nan))
    objective = setup.objective
    work = objective.workspace()
    point = objective.at(free, _continued(setup, objective.theta(free), states), work, 1e-8)
    revised = objective.covariance(point, work) if interim_catch and point.value < math.inf else covariance
    if point.value == math.inf or revised is None:
        return None
    return ModeForecast(setup, free, point.states, revised, float(fitted_catches(fitted, states)[-1]))
