"""The values and path at a state-space optimum, their standard errors, and draws from their covariance."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...messages import message
from ...reference_points import reference_values
from ..estimates import Draws, Path, Quantities, Resampling
from .band_kernel import back_substitute, block_product, solve
from .features import LINEAR
from .laplace import Curvature, Objective
from .laplace_kernel import DRIFT, FISHED, GROWS, LOG_B, LOG_F
from .setup import Setup
from .stochastic import corrections_hold, stochastic_factors, with_factors

_BATCH = 250  # draws of all the states held at once
_NUDGE = 1e-5  # for derivatives by differences


def parameters_at(setup: Setup, free: Array) -> Quantities:
    logs = dict(zip(setup.names, (setup.objective.theta(free) + setup.log_units).T, strict=True))
    values = {name: log if name.startswith(LINEAR) else np.exp(log) for name, log in logs.items()}
    values |= {name: np.full_like(values["r"], value) for name, value in setup.held.items() if name in values}
    values |= reference_values(values["r"], values["K"], values["m"])
    if covariate := setup.features.covariate:
        values["covariate_slope"] = values["covariate_slope"] / covariate.values.std()
    return values | {name: values[name] * values["msy"] for name in logs if name.startswith("msy_regime")}


def by_year(setup: Setup, states: Array) -> Array:
    """A node's states, in the last axis, by year and by node within the year."""
    width = setup.objective.data.width
    return states[..., :-width].reshape(*states.shape[:-1], -1, setup.steps, width)


def log_productivity(setup: Setup, theta: Array, states: Array) -> Array:
    """By node, over that at which the reference points are given."""
    data = setup.objective.data
    end = theta.shape[-1] - len(data.season)
    drift = states[..., DRIFT :: data.width] if setup.features.drifting else 0.0
    return np.asarray(theta[..., end - len(data.growth) : end] @ data.growth + drift)


def _fished(setup: Setup) -> Array:
    """By year and node, its weight in the year's mean F. The time before the first data does not count."""
    grows, fished = setup.objective.data.by_step[[GROWS, FISHED]].reshape(2, -1, setup.steps)
    return np.asarray(fished / np.maximum(grows.sum(axis=1, keepdims=True), 1))


def path_of(setup: Setup, free: Array, states: Array) -> Path:
    natural, productivity = np.exp(by_year(setup, states)), None
    opening = np.exp(states[..., LOG_B :: setup.objective.data.width * setup.steps])
    if setup.features.changes_productivity:
        by_node = np.exp(log_productivity(setup, setup.objective.theta(free), states))[..., :-1]
        productivity = by_node.reshape(*by_node.shape[:-1], -1, setup.steps).mean(axis=-1)
    biomass, f = natural[..., LOG_B].mean(axis=-1), (natural[..., LOG_F] * _fished(setup)).sum(axis=-1)
    final_f = None
    if setup.as_spict_reports:
        is_fished = setup.objective.data.by_step[FISHED, -1]
        final_f = is_fished * np.exp(states[..., _last_f(setup)]) * to_yearly_mean(setup, free, setup.steps - 1)
    return Path(opening * setup.catch_scale, biomass * setup.catch_scale, f, productivity, final_f)


def _last_f(setup: Setup) -> int:
    """Give the place, among the states, of the F in the last step of the data."""
    return LOG_F - 2 * setup.objective.data.width


def to_yearly_mean(setup: Setup, free: Array, node: int) -> Any:
    """Give the factor that takes the season out of the F at this node of a year."""
    design = setup.objective.data.season[:, : setup.steps]
    pattern = np.exp(setup.objective.theta(free)[..., len(setup.names) - len(design) :] @ design)
    return pattern.mean(axis=-1) / pattern[..., node]


def reports_stochastic(setup: Setup, free: Array) -> bool:
    """Say whether the stochastic reference points were asked for, and exist at this optimum."""
    return setup.as_spict_reports and corrections_hold(parameters_at(setup, free))


def factors_at(setup: Setup, free: Array) -> Quantities:
    """Give the factors from the deterministic reference points to the reported ones, at an optimum."""
    return stochastic_factors(parameters_at(setup, free)) if reports_stochastic(setup, free) else {}


def _slopes_of_factors(setup: Setup, free: Array) -> Quantities:
    if not reports_stochastic(setup, free):
        return {}
    return slopes_at(free, lambda moved: stochastic_factors(parameters_at(setup, moved)))


def slopes_at(free: Array, of: Callable[[Array], Quantities]) -> Quantities:
    """Give the slopes of the logs of functions of the free parameters."""
    nudges = _NUDGE * np.eye(len(free))
    above, below = of(free + nudges), of(free - nudges)
    with np.errstate(invalid="ignore"):
        return {name: np.log(above[name] / below[name]) / (2 * _NUDGE) for name in above}


def fitted_catches(setup: Setup, states: Array) -> Array:
    logs = by_year(setup, states)
    return np.asarray(setup.catch_scale * (np.exp(logs[..., LOG_B] + logs[..., LOG_F]) * _fished(setup)).sum(axis=-1))


def values_at(setup: Setup, free: Array, path: Path) -> Quantities:
    values = parameters_at(setup, free)
    first = {"r": values["r"], "K": values["K"], "B0": path.biomass[..., 0]}
    per_effort = values["q_effort"] if setup.features.with_effort else setup.outline.effort_catchability(values, path.f)
    return first | values | reference_values(values["r"], values["K"], values["m"], per_effort)


def _curvature(objective: Objective, free: Array, states: Array) -> tuple[Curvature, Array]:
    """The Hessian's parts at the optimum, and how the states move with each free parameter."""
    work = objective.workspace()
    objective.at(free, states, work)
    moves = -objective.to_free(work.cross, objective.theta(free))
    for move in moves:
        solve(work.factored, objective.data.lengths, move)
    return work, moves


class Spread:
    """Each log quantity's variance is that of the states given the parameters, plus the parameters' own."""

    def __init__(self, setup: Setup, free: Array, states: Array, covariance: Array) -> None:
        self._setup, self._free, self._covariance = setup, free, covariance
        self._work, self._moves = _curvature(setup.objective, free, states)

    def slopes(self, of: Callable[[Array], Quantities]) -> Quantities:
        """Of the logs of functions of the free parameters."""
        return slopes_at(self._free, of)

    def error(self, gradient: Array, given_parameters: Any = 0.0) -> Any:
        return np.sqrt(given_parameters + np.sum((gradient @ self._covariance) * gradient, axis=-1))

    def of_states(self, at: slice | int) -> tuple[Array, Array]:
        """Their gradients, and their variances given the parameters."""
        return self._moves.T[at], self._work.inverse[at, 0]

    def of_sums(self, weights: Array) -> tuple[Array, Array]:
        """The same of a weighted sum of each year's states."""
        rows = weights.reshape(len(weights), -1)
        size, room = rows.shape[1], np.empty(rows.shape[1])
        variances = np.array(
            [block_product(self._work.inverse, t * size, size, row, room) for t, row in enumerate(rows)]
        )
        return np.einsum("ts,pts->tp", rows, self._moves[:, : rows.size].reshape(-1, *rows.shape)), variances


def shares_in(setup: Setup, states: Array, *summed: int) -> Array:
    """The log of a year's F or catch moves with each of these states of a node by that node's share of it."""
    logs, fished = by_year(setup, states), _fished(setup)
    sizes = np.exp(logs[..., summed].sum(axis=-1)) * np.where(fished.any(axis=1, keepdims=True), fished, 1.0)
    weights = np.zeros(logs.shape)
    weights[..., summed] = (sizes / sizes.sum(axis=1, keepdims=True))[..., None]
    return weights


def log_errors(setup: Setup, free: Array, states: Array, covariance: Array) -> Quantities:
    """For a parameter that is no log, its standard error over its size."""
    spread, per_year = Spread(setup, free, states, covariance), setup.objective.data.width * setup.steps
    error, slopes = spread.error, spread.slopes(partial(parameters_at, setup))
    slopes |= {name: slopes[name] + slope for name, slope in _slopes_of_factors(setup, free).items()}
    errors = {
        name: float(error(slope)) for name, slope in slopes.items() if 1e-7 < np.abs(slope).max(initial=0) < np.inf
    }
    opening, variances = spread.of_states(slice(LOG_B, None, per_year))
    of_f = shares_in(setup, states, LOG_F)
    mean_f, f_variances = spread.of_sums(of_f)
    series = {
        "biomass": error(opening, variances),
        "depletion": error(opening - slopes["K"], variances),
        "b_over_b_msy": error(opening - slopes["b_msy"], variances),
        "f": error(mean_f, f_variances),
        "f_over_f_msy": error(mean_f - slopes["f_msy"], f_variances),
        "f_january_first": error(*spread.of_states(slice(LOG_F, None, per_year))),
        "fitted_catch": error(*spread.of_sums(shares_in(setup, states, LOG_B, LOG_F))),
    }
    if setup.features.changes_productivity:
        # With the states held, which leaves the part that the parameters have directly.
        direct = spread.slopes(lambda moved: {"": path_of(setup, moved, states).productivity})[""].T
        of_drift = shares_in(setup, states, DRIFT) if setup.features.drifting else np.zeros(of_f.shape)
        (drift, drift_variances), (ratio, ratio_variances) = spread.of_sums(of_drift), spread.of_sums(of_f - of_drift)
        series["f_over_f_msy"] = error(ratio - direct - slopes["f_msy"], ratio_variances)
        series["msy_of_year"] = error(drift + direct + slopes["msy"], drift_variances)
    if setup.as_spict_reports:  # the error of the final F follows those of the years
        of_last, variance = spread.of_states(_last_f(setup))
        of_last = of_last + spread.slopes(lambda moved: {"": to_yearly_mean(setup, moved, setup.steps - 1)})[""]
        series["f"] = np.append(series["f"], error(of_last, variance))
        series["f_over_f_msy"] = np.append(series["f_over_f_msy"], error(of_last - slopes["f_msy"], variance))
    return {**errors, "B0": float(series["biomass"][0]), **series}


def covariance_draws(
    setup: Setup, free: Array, states: Array, covariance: Array | None, resampling: Resampling
) -> Draws:
    """Parameters from their covariance, and with each the states from theirs."""
    if covariance is None:
        raise FitError(message("fit_checks.no_hessian"))
    work, moves = _curvature(setup.objective, free, states)
    random = resampling.random
    shifts = random.standard_normal((resampling.count, len(free))) @ np.linalg.cholesky(covariance).T
    parts = []
    with np.errstate(all="ignore"):
        for first in range(0, len(shifts), _BATCH):
            batch = shifts[first : first + _BATCH]
            noise = random.standard_normal((len(batch), len(states))) / np.sqrt(work.factored[:, 0])
            for row in noise:
                back_substitute(work.factored, setup.objective.data.lengths, row)
            parts.append(
                path_of(setup, free + np.clip(batch, -30, 30), np.clip(states + batch @ moves + noise, -100, 100))
            )
        by_field = zip(*(vars(part).values() for part in parts), strict=True)
        joined: list[Any] = [None if batches[0] is None else np.concatenate(batches) for batches in by_field]
        path = Path(*joined)
        values = values_at(setup, free + np.clip(shifts, -30, 30), path)
        # The corrections do not hold for every draw, so each takes them as they vary near the optimum.
        slopes = _slopes_of_factors(setup, free)
        factors = {name: factor * np.exp(shifts @ slopes[name]) for name, factor in factors_at(setup, free).items()}
    return Draws(with_factors(values, factors), path, method="the fit's own covariance")
