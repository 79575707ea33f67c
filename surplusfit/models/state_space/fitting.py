"""From the state-space optimum to a Fit: its estimates and the acceptance checks."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist

import numpy as np

from ..._values import Z95, Array, FrozenMap, tails
from ...curves import b_msy_over_k
from ...limits import USUAL_LEVEL
from ...messages import message
from .. import checks
from ..common_sense import data_checks, growth_checks
from ..estimates import STATES, Estimates, Quantities, aicc, through_time
from ..fit import Fit
from ..model import Model
from ..priors import Prior
from ..remedies import Remedy
from .laplace import Point
from .laplace_kernel import FISHED, LOG_F, K, M, R
from .periods import details_of, period_words
from .residuals import process_residuals
from .search import Search
from .setup import VAGUE, Setup
from .stochastic import with_factors
from .variances import by_year, factors_at, fitted_catches, log_errors, path_of, values_at

_SAME_VALUE = 0.01  # of the objective, for two optima to be one
_LARGEST_EXPONENT = 300  # which keeps a limit finite
# These two limits are from the list by which ICES working groups accept a SPiCT fit.
_B_MSY_OVER_K = (0.1, 0.9)
# These two are our own choices.
_PLAUSIBLE_START = (0.1, 5.0)  # B0/K, where the user has said nothing of it
_VAGUEST_SIGMA = 0.75  # the standard error of a sigma's log, at which its 95% interval spans a factor of 19


@dataclass(frozen=True, eq=False)
class Solution:
    free: Array
    states: Array
    covariance: Array | None
    log_errors: Quantities  # of parameters, reference points and yearly series
    priors: Mapping[str, Prior]  # with any that the fit fell back on


def state_space_fit(
    model: Model, setup: Setup, found: Search, first_checks: Sequence[checks.Check], *, allow_wide_intervals: bool
) -> Fit:
    objective, outline, point = setup.objective, setup.outline, found.best
    abundance = setup.outline.series or setup.outline.history.abundance
    path = path_of(setup, point.free, point.states)
    theta = objective.theta(point.free)
    of_curve, factors = values_at(setup, point.free, path), factors_at(setup, point.free)
    values = {name: float(value) for name, value in with_factors(of_curve, factors).items()}
    errors = {} if found.covariance is None else log_errors(setup, point.free, point.states, found.covariance)
    observations = len(objective.data.terms)
    index_values = observations - int(np.sum(setup.catches.values > 0))
    period = period_words(setup, values, path)
    best, *others = (_optimum(setup, other, point) for other in [point, *found.settled])
    own_checks = [
        *first_checks,
        checks.enough_observations(index_values, 2 + len(setup.names_of("q"))),
        *(checks.index_signal(abundance) if abundance else ()),
        *([checks.caution("constant_productivity", False, period)] if period else []),
        checks.converged(found.converged, outline),
        *_acceptance(setup, values, errors, allow_wide_intervals),
        *([_stochastic_check(bool(factors))] if setup.as_spict_reports else []),
        *checks.trajectory_cautions(
            path.biomass / values["b_msy"], values["B0"] / values["K"], partial(checks.compare_unfished_start, outline)
        ),
        checks.single_optimum([best, *others], outline),
        *growth_checks(values, 1 / setup.steps, partial(outline.suggest, Remedy.MORE_STEPS, Remedy.GROWTH)),
        *data_checks(setup.outline, errors_used=setup.by_standard_errors),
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
        **details_of(setup, point.free, values, errors, path),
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
    """Give F on 1 January, the fitted catch, any changing MSY, and the limits of each yearly series."""
    path = path_of(setup, free, states)
    z = NormalDist().inv_cdf(tails(level)[1])
    is_fished = setup.objective.data.by_step[FISHED, :: setup.steps]
    january = is_fished * np.exp(by_year(setup, states)[:, 0, LOG_F])
    columns = {"f_january_first": january, "fitted_catch": fitted_catches(setup, states)}
    if path.productivity is not None:
        columns["msy_of_year"] = values["msy"] * path.productivity
    series = {name: own[: len(january)] for name, own in through_time(values, path).items()} | columns
    for name, estimate in series.items():
        factor = np.exp(np.minimum(z * errors[name][: len(january)], _LARGEST_EXPONENT)) if name in errors else np.nan
        columns |= {f"{name}_lower": estimate / factor, f"{name}_upper": estimate * factor}
    return columns


def _optimum(setup: Setup, point: Point, best: Point) -> checks.Optimum:
    r, k, m = map(float, np.exp(setup.objective.theta(point.free) + setup.log_units)[[R, K, M]])
    b_msy = k * float(b_msy_over_k(m))
    final = float(path_of(setup, point.free, point.states).biomass[-1])
    return checks.Optimum(excess=point.value - best.value, r=r, K=k, msy=r / m * b_msy, b_over_b_msy=final / b_msy)


def _acceptance(setup: Setup, values: dict[str, float], errors: Quantities, allow_wide: bool) -> list[checks.Check]:
    outline = setup.outline

    def no_errors() -> str:
        return message("state_space.no_standard_errors", remedy=checks.give_what_is_known(outline))

    found = [
        checks.severe("finite_variances", bool(errors), no_errors),
        _shape_check(float(b_msy_over_k(values["m"]))),
        _start_check(setup, values["B0"] / values["K"]),
    ]
    if not errors:
        return found
    of_parameters = {name: error for name, error in errors.items() if name in values}
    return [
        *found,
        checks.precision(of_parameters, partial(checks.give_what_is_known, outline)),
        _interval_check(setup, errors, allow_wide),
        _separability_check(setup, errors),
    ]


def _stochastic_check(corrections_hold: bool) -> checks.Check:
    return checks.caution("stochastic_points", corrections_hold, lambda: message("state_space.no_stochastic_points"))


def _shape_check(share: float) -> checks.Check:
    low, high = _B_MSY_OVER_K
    nearer_limit = low if share < 0.5 else high

    def advice() -> str:
        return message("state_space.extreme_shape", share=share, low=low, high=high)

    return checks.severe("production_curve", low <= share <= high, advice, share, nearer_limit)


def _start_check(setup: Setup, initial_depletion: float) -> checks.Check:
    low, high = _PLAUSIBLE_START
    nearer_limit = low if initial_depletion < 1 else high
    has_prior = setup.priors.get("initial_depletion", VAGUE) != VAGUE
    passed = has_prior or "initial_depletion" in setup.held or low <= initial_depletion <= high

    def advice() -> str:
        return message("state_space.implausible_start", ratio=initial_depletion)

    return checks.severe("initial_depletion", passed, advice, initial_depletion, nearer_limit)


def _interval_check(setup: Setup, errors: Quantities, allow_wide: bool) -> checks.Check:
    is_closed = setup.outline.history.catch[-1] == 0
    names = ["b_over_b_msy"] if is_closed else STATES
    factors = {name: math.exp(min(2 * Z95 * errors[name][-1], _LARGEST_EXPONENT)) for name in names}
    return checks.interval_width(factors, partial(checks.give_what_is_known, setup.outline), withholds=not allow_wide)


def _separability_check(setup: Setup, errors: Quantities) -> checks.Check:
    sigmas = ("sigma_biomass", *setup.outline.names_of("sigma"))
    vaguest = max((errors[name] for name in sigmas if name in errors), default=0.0)

    def advice() -> str:
        return message("state_space.errors_confounded", remedy=setup.outline.suggest(Remedy.SIGMA))

    return checks.caution("errors_separable", vaguest <= _VAGUEST_SIGMA, advice, vaguest, _VAGUEST_SIGMA)
