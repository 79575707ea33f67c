"""From the observation-error optimum to a Fit: values in the user's units, errors and checks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..._values import Array
from ...curves import b_msy_over_k
from ...data.index import rows_seen
from ...messages import message
from ...reference_points import reference_values
from .. import checks
from ..common_sense import data_checks, growth_checks
from ..estimates import Estimates, Path, Quantities, aicc
from ..fit import Fit
from ..model import Model
from ..remedies import Remedy
from ..residuals import Residuals
from .objective_kernel import INFORMATION, QUANTITIES, VARIANCE, Q, Work
from .problem import Descent, ScaledProblem, scaled_unit
from .setup import Setup
from .trajectory_kernel import BLOCK, BY_R, PARAMETERS, VALUE

AT_BOUND = 0.01  # in logs
# The thresholds of the checks, which are our own choices.
_EDGE = 1e-3  # B/K, below which the stock has all but vanished
_NEAR_MAX_F = 0.98  # the share of the limit on F from which F has run to it
# The stock should survive catches that are larger by these shares. Failing the first is severe.
_LEAST_MARGIN, _SAFE_MARGIN = 1e-4, 1e-3
_CLOSE_FIT = 0.1  # the root mean square of the log residuals, below which a path tracks the index
_LEAST_SIGMA_RATIO = 0.01  # an index with a smaller sigma than this share of the largest is fitted exactly


@dataclass(frozen=True, eq=False)
class Solution:
    theta: Array
    # How many parameters the data determine, each q included: a prior takes over part of one.
    parameters: float


def fit_observations(model: Model, setup: Setup) -> Fit:
    scaled, outline, series = setup.scaled, setup.outline, setup.outline.series
    count = len(scaled.values)
    free_q = int(np.isnan(scaled.problem.fixed_q).sum())
    parameters = PARAMETERS - sum(name in setup.held for name in QUANTITIES) + free_q
    sigmas = len(series) if setup.sigma_each else 1
    setup.outline.need_observations(count, parameters, "fit_checks.index_values")

    found = scaled.search()
    theta, covariance = scaled.finish(found.thetas[0])
    best = scaled.descend(theta[None], iterations=0).pick(0)
    objective, work = scaled.evaluate(theta)
    values, path = unscaled(setup, best)
    logs = scaled.logs(theta, work)
    log_errors = _log_errors(setup, work, logs, covariance)
    residuals = _residuals(setup, work)
    optima = _optima(scaled, found)
    annual = scaled.gauss is None
    own_checks = [
        checks.enough_observations(count, parameters),
        *checks.index_signal(series),
        *_edge_checks(setup, theta, best, residuals),
        checks.within_bounds(_bounds_reached(setup, logs), outline),
        *([_sigma_check(setup, work)] if sigmas > 1 else []),
        checks.precision(log_errors, partial(checks.give_what_is_known, outline)),
        checks.converged(bool(found.converged[0]), outline),
        *checks.trajectory_cautions(
            path.biomass / values["b_msy"], values["B0"] / values["K"], partial(checks.compare_unfished_start, outline)
        ),
        *(checks.annual_step_cautions(values["r"], path.f, checks.try_continuous_dynamics) if annual else ()),
        checks.single_optimum(optima, outline),
        *growth_checks(values, 1.0 if annual else 0.0, checks.try_continuous_dynamics),
        *data_checks(setup.outline, errors_used=setup.by_standard_errors),
    ]
    estimates = Estimates(
        values=values,
        log_errors=log_errors,
        checks=own_checks,
        residuals=residuals,
        path=path,
        optima=optima,
        solution=Solution(theta, scaled.leverage(work, covariance) + free_q),
    )

    density = _negative_log_density(scaled, objective)
    penalty = 0.5 * float(np.sum(work.design[count:, VALUE] ** 2))
    squares = float(sum(np.sum(part.residual**2) for part in residuals))
    return Fit(
        model=model,
        objective=density if setup.priors or sigmas > 1 else squares,
        aicc=aicc(density - penalty, count, parameters + sigmas),
        priors=setup.priors,
        details={"sum_of_squares": squares, "observations": count},
        _estimates=estimates,
    )


def _negative_log_density(scaled: ScaledProblem, objective: float) -> float:
    """Give the kernel's objective, with the constants that it leaves out."""
    problem = scaled.problem
    density = objective + 0.5 * len(scaled.values) * math.log(2 * math.pi * math.e) - np.log(problem.weight).sum()
    if not problem.log_residuals:
        density += np.log(scaled.index_scales) @ np.diff(problem.edges)
    return float(density)


def residual_units(scaled: ScaledProblem) -> Array:
    """Plain residuals of a lone index keep its units; those of several are shares of each one's mean."""
    lone_and_plain = len(scaled.index_scales) == 1 and not scaled.problem.log_residuals
    return scaled.index_scales if lone_and_plain else np.ones(len(scaled.index_scales))


def unscaled(setup: Setup, found: Descent) -> tuple[Quantities, Path]:
    """Give the parameters, reference points and path of one descent or of many, in the user's units."""
    scaled, outline = setup.scaled, setup.outline
    r, k, start, m = np.exp(found.thetas.T)
    k = k * scaled.catch_scale
    values = {"r": r, "K": k, "B0": start * k, "m": m}
    values |= {name: np.full_like(r, setup.held[name]) for name in ("r", "K", "m") if name in setup.held}
    for j, index in enumerate(outline.series):
        q = found.q[..., j] * scaled.index_scales[j] / scaled.catch_scale
        values[outline.name_of("q", index)] = np.ones_like(q) if index.absolute else q
    sigmas = np.sqrt(found.variance) * residual_units(scaled)
    for j, index in enumerate(outline.series):
        values[outline.name_of("sigma", index) if setup.sigma_each else "sigma"] = sigmas[..., j]
    size = np.asarray(k)[..., None]
    path = Path(found.x * size, found.fished_x * size, found.f)
    per_effort = outline.effort_catchability(values, path.f)
    return values | reference_values(values["r"], values["K"], values["m"], per_effort), path


def _log_errors(setup: Setup, work: Work, logs: dict[str, Array], covariance: Array) -> dict[str, float]:
    def variance(block: Array) -> float:
        gradient = block[BY_R:BLOCK]
        return abs(float(gradient @ covariance @ gradient))

    scaled, outline = setup.scaled, setup.outline
    errors = {}
    for name in ("r", "K", "B0", "m", "msy"):
        if name not in setup.held and logs[name][BY_R + scaled.free].any():
            errors[name] = math.sqrt(variance(logs[name]))
    counts = np.diff(scaled.problem.edges)
    for j, index in enumerate(outline.series):
        series = work.series[j]
        if math.isnan(scaled.problem.fixed_q[j]):
            given_theta = series[VARIANCE] / series[INFORMATION]
            errors[outline.name_of("q", index)] = math.sqrt(variance(series) + given_theta)
        if setup.sigma_each:
            errors[outline.name_of("sigma", index)] = (2 * counts[j]) ** -0.5
    if not setup.sigma_each:
        errors["sigma"] = (2 * counts.sum()) ** -0.5
    return errors


def _residuals(setup: Setup, work: Work) -> list[Residuals]:
    scaled, years = setup.scaled, setup.outline.history.years
    edges, units = scaled.problem.edges, residual_units(scaled)
    fitted = []
    for j, index in enumerate(setup.outline.series):
        rows, seen = slice(edges[j], edges[j + 1]), rows_seen(index)
        predicted = work.seen[rows, VALUE] * work.series[j, Q] * scaled.index_scales[j]
        residual = work.design[rows, VALUE] * units[j]
        fitted.append(Residuals(index.name, years[seen], index.values[seen], predicted, residual, index.unit))
    return fitted


def _optima(scaled: ScaledProblem, found: Descent) -> list[checks.Optimum]:
    optima = []
    for row in range(len(found.thetas)):
        if found.converged[row] or row == 0:
            r, k, _, m = map(float, np.exp(found.thetas[row]))
            k, share = k * scaled.catch_scale, float(b_msy_over_k(m))
            optimum = checks.Optimum(
                excess=float(found.objectives[row] - found.objectives[0]),
                r=r,
                K=k,
                msy=r / m * share * k,
                b_over_b_msy=float(found.x[row, -1] / share),
            )
            optima.append(optimum)
    return optima


def _bounds_reached(setup: Setup, logs: dict[str, Array]) -> list[tuple[str, str]]:
    reached = []
    for name, (low, high) in setup.ranges.items():
        value = logs[name][VALUE] + math.log(scaled_unit(name, setup.scaled.catch_scale))
        near = min(AT_BOUND, 0.01 * math.log(high / low))
        if low < high and value < math.log(low) + near:
            reached.append((name, "lower"))
        elif low < high and value > math.log(high) - near:
            reached.append((name, "upper"))
    return reached


def on_edge(scaled: ScaledProblem, found: Descent) -> Array:
    """Say whether the stock only just yields the catches: it all but vanishes, or F runs to its limit."""
    vanishes = found.x.min(axis=-1) < _EDGE
    limit = math.inf if scaled.gauss is None else _NEAR_MAX_F * scaled.problem.max_f
    return np.asarray(vanishes | (found.f.max(axis=-1) > limit))


def _edge_checks(setup: Setup, theta: Array, best: Descent, residuals: list[Residuals]) -> list[checks.Check]:
    scaled = setup.scaled
    # A path that tracks the index closely is set by the index, however near the edge it runs.
    misfit = np.concatenate([np.log(part.observed / part.predicted) for part in residuals])
    tracks_index = np.mean(misfit**2) < _CLOSE_FIT**2
    is_feasible = not on_edge(scaled, best) and (scaled.survives(theta, margin=_LEAST_MARGIN) or tracks_index)
    # A fit that fails the severe check is spared the warning, which would say the same.
    needs_warning = is_feasible and not scaled.survives(theta, margin=_SAFE_MARGIN)

    def barely_feasible() -> str:
        remedy = setup.outline.suggest(Remedy.GROWTH, Remedy.START, Remedy.STATE_SPACE)
        return message("least_squares.barely_feasible", margin=_LEAST_MARGIN, remedy=remedy)

    def nearly_infeasible() -> str:
        return message("least_squares.nearly_infeasible", margin=_SAFE_MARGIN)

    return [
        checks.severe("feasibility_edge", is_feasible, barely_feasible, best.x.min(), _EDGE),
        checks.caution("knife_edge", not needs_warning, nearly_infeasible),
    ]


def _sigma_check(setup: Setup, work: Work) -> checks.Check:
    sigmas = np.sqrt(work.series[:, VARIANCE])
    least = _LEAST_SIGMA_RATIO * sigmas.max()
    exact = [index.name for j, index in enumerate(setup.outline.series) if sigmas[j] < least]

    def advice() -> str:
        return message("least_squares.index_fitted_exactly", indices=exact)

    return checks.severe("index_weights", not exact, advice, sigmas.min() / sigmas.max(), _LEAST_SIGMA_RATIO)
