"""From the state-space optimum to a Fit: its estimates and the acceptance checks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from ..._formatting import significant
from ..._values import USUAL_LEVEL, Z95, Array, FrozenMap, tails
from ...curves import b_msy_over_k
from .. import checks
from ..common_sense import data_checks, growth_checks, how_to_use_errors
from ..estimates import Estimates, Quantities, aicc, through_time
from ..fit import Fit
from ..model import Model
from ..priors import Prior
from .laplace import Point
from .laplace_kernel import FISHED, LOG_F, K, M, R
from .periods import details_of, period_words
from .residuals import process_residuals
from .search import Search
from .setup import VAGUE, Setup
from .variances import by_year, fitted_catches, log_errors, path_of, values_at

_SAME_VALUE = 0.01  # of the objective, for two optima to be one


@dataclass(frozen=True, eq=False)
class Solution:
    free: Array
    states: Array
    covariance: Array | None
    log_errors: Quantities  # of parameters, reference points and yearly series
    priors: Mapping[str, Prior]  # with any that the fit fell back on


def state_space_fit(model: Model, setup: Setup, found: Search, first_checks: Sequence[checks.Check] = ()) -> Fit:
    objective, series, point = setup.objective, setup.outline.series, found.best
    path, theta = path_of(setup, point.free, point.states), objective.theta(point.free)
    values = {name: float(value) for name, value in values_at(setup, point.free, path).items()}
    errors = {} if found.covariance is None else log_errors(setup, point.free, point.states, found.covariance)
    observations = len(objective.data.terms)
    index_values = observations - int(np.sum(setup.catches.values > 0))
    period = period_words(setup, values, path)
    best, *others = (_optimum(setup, other, point) for other in [point, *found.settled])
    own_checks = [
        *first_checks,
        checks.enough_observations(index_values, 2 + len(setup.names_of("q"))),
        *(checks.index_signal(signals) if (signals := series or setup.outline.history.abundance) else ()),
        *([checks.caution("constant_productivity", False, period)] if period else []),
        checks.converged(found.converged),
        *_acceptance(setup, values, errors),
        *checks.trajectory_cautions(path.biomass / values["b_msy"], values["B0"] / values["K"]),
        checks.single_optimum([best, *others]),
        *growth_checks(values, 1 / setup.steps, "Try more steps (--steps-per-year), or a prior on r (--resilience)."),
        *data_checks(setup.outline, errors_used=setup.by_standard_errors, errors_mend=how_to_use_errors(setup.outline)),
    ]
    rivals = {round(other.excess, 2): other for other in others if abs(other.excess) >= _SAME_VALUE}
    columns = yearly_limits(setup, values, point.free, point.states, errors, USUAL_LEVEL)
    columns |= process_residuals(setup, theta, point.states)
    estimates = Estimates(
        values=values,
        log_errors={name: errors[name] for name in (*setup.names, "B0", "msy", "b_msy", "f_msy") if name in errors},
        checks=own_checks,
        residuals=None,
        path=path,
        columns=FrozenMap(columns),
        level=USUAL_LEVEL,
        optima=[best, *rivals.values()],
        solution=Solution(point.free, point.states, found.covariance, errors, setup.priors),
    )
    details = {
        "observations": observations,
        "positive_definite": found.covariance is not None,
        "starts": found.starts,
        "starts_agreeing": sum(abs(other.value - point.value) < _SAME_VALUE for other in found.settled),
        **details_of(setup, theta, values, errors, path),
    }
    return Fit(
        model=model,
        objective=point.value,
        aicc=aicc(point.value - objective.priors(theta)[0], observations, len(point.free)),
        priors=setup.priors,
        details=details,
        _estimates=estimates,
    )


def yearly_limits(
    setup: Setup, values: Mapping[str, float], free: Array, states: Array, errors: Quantities, level: float
) -> dict[str, Array]:
    """F on 1 January, the fitted catch, any changing MSY, and the limits of each yearly series."""
    path, z = path_of(setup, free, states), NormalDist().inv_cdf(tails(level)[1])
    january = setup.objective.data.by_step[FISHED, :: setup.steps] * np.exp(by_year(setup, states)[:, 0, LOG_F])
    columns = {"f_january_first": january, "fitted_catch": fitted_catches(setup, states)}
    if path.productivity is not None:
        columns["msy_of_year"] = values["msy"] * path.productivity
    series = {name: own[: len(january)] for name, own in through_time(values, path).items()} | columns
    for name, estimate in series.items():
        factor = np.exp(np.minimum(z * errors[name][: len(january)], 300)) if name in errors else np.nan
        columns |= {f"{name}_lower": estimate / factor, f"{name}_upper": estimate * factor}
    return columns


def _optimum(setup: Setup, point: Point, best: Point) -> checks.Optimum:
    r, k, m = map(float, np.exp(setup.objective.theta(point.free) + setup.log_units)[[R, K, M]])
    b_msy = k * float(b_msy_over_k(m))
    final = float(path_of(setup, point.free, point.states).biomass[-1])
    return checks.Optimum(excess=point.value - best.value, r=r, K=k, msy=r / m * b_msy, b_over_b_msy=final / b_msy)


def _acceptance(setup: Setup, values: dict[str, float], errors: Quantities) -> list[checks.Check]:
    share, start = values["b_msy"] / values["K"], values["B0"] / values["K"]
    flat = (
        "The Hessian is not positive definite, so there are no standard errors. "
        "Fix the shape, or add a prior on r (--resilience)."
    )
    skewed = (
        f"The shape is extreme: Bmsy is {significant(share, 2)} of K, "
        "outside 0.1 to 0.9. Use the Schaefer or Fox curve."
    )
    implausible = (
        f"The optimum is implausible: the stock starts at {significant(start, 2)} times K. "
        "Give --initial-depletion, or a prior on it."
    )
    told = setup.priors.get("initial_depletion") != VAGUE
    found = [
        checks.severe("finite_variances", bool(errors), flat),
        checks.severe("production_curve", 0.1 <= share <= 0.9, skewed, share, 0.1 if share < 0.5 else 0.9),
        checks.severe("initial_depletion", told or 0.1 <= start <= 5, implausible, start, 0.1 if start < 1 else 5.0),
    ]
    if not errors:
        return found
    closed = setup.outline.history.catch[-1] == 0
    least_known = max(errors["b_over_b_msy"][-1], 0.0 if closed else errors["f_over_f_msy"][-1])
    widest = math.exp(min(2 * Z95 * least_known, 300))
    wide = (
        f"The interval of B/Bmsy or F/Fmsy spans a factor of {significant(widest, 2)}, more than ten: too wide "
        "to give a status. Fix the shape, or add a prior on r (--resilience) or on initial depletion."
    )
    noises = [name for name in ("sigma_biomass", *setup.outline.names_of("sigma")) if name in errors]
    vaguest = max((errors[name] for name in noises), default=0.0)
    confounded = (
        "Process and observation error cannot be told apart: the data say little about one of them, and the "
        "prior on their ratio sets the split. Give a prior on a sigma if you have one."
    )
    return [
        *found,
        checks.precision({name: error for name, error in errors.items() if name in values}),
        checks.severe("interval_width", widest <= 10, wide, widest, 10.0),
        checks.caution("errors_separable", vaguest <= 0.75, confounded, vaguest, 0.75),
    ]
