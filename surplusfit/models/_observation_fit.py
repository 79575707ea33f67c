"""From the observation-error optimum to a Fit: values in the user's units, errors and checks."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._results import listed
from .._values import Array
from ..curves import b_msy_over_k
from ..reference_points import reference_values
from . import checks
from ._objective_kernel import QUANTITIES, Work
from ._observation_problem import Descent, ScaledProblem
from .fit import Fit, aicc
from .model import Path
from .residuals import Residuals

if TYPE_CHECKING:
    from .observation_error import ObservationErrorModel

AT_BOUND = 0.01  # in logs
_EDGE = 1e-3  # of K


@dataclass(frozen=True, eq=False)
class Solution:
    scaled: ScaledProblem
    theta: Array
    # How many parameters the data determine, each q included: a prior takes over part of one.
    parameters: float


def fit_observations(model: ObservationErrorModel, scaled: ScaledProblem) -> Fit:
    problem, count = scaled.problem, len(scaled.values)
    free_q = int(np.isnan(problem.fixed_q).sum())
    parameters = 4 - sum(name in model._held for name in QUANTITIES) + free_q
    model._need_observations(count, parameters, "index values")
    found = scaled.search()
    theta, covariance = scaled.finish(found.thetas[0])
    best = scaled.descend(theta[None], iterations=0).pick(0)
    objective, work = scaled.evaluate(theta)
    values, path = unscaled(model, scaled, best)
    logs = scaled.logs(theta, work)
    log_errors = _log_errors(model, scaled, work, logs, covariance)
    residuals = _residuals(model, scaled, work)
    optima = _optima(scaled, found)

    density = objective + 0.5 * count * math.log(2 * math.pi * math.e) - np.log(problem.weight).sum()
    if not problem.log_residuals:
        density += np.log(scaled.index_scales) @ np.diff(problem.edges)
    likelihood = density - 0.5 * np.sum(work.design[count:, 0] ** 2)
    squares = float(sum(np.sum(part.residual**2) for part in residuals))
    sigmas = len(model._series) if problem.sigma_each else 1
    own_checks = [
        checks.enough_observations(count, parameters),
        *checks.index_signal(model._series),
        *_edge_checks(scaled, theta, best.paths, residuals),
        checks.within_bounds(_bounds_reached(model, scaled, logs)),
        *([_sigma_check(model, work)] if sigmas > 1 else []),
        checks.precision(log_errors),
        checks.converged(bool(found.converged[0])),
        *checks.trajectory_cautions(path.biomass / values["b_msy"], values["B0"] / values["K"]),
        *(checks.annual_step_cautions(values["r"], path.f) if scaled.gauss is None else ()),
        checks.single_optimum(optima),
    ]
    return Fit(
        model=model,
        objective=float(density) if model._priors or sigmas > 1 else squares,
        aicc=aicc(float(likelihood), count, parameters + sigmas),
        priors=model._priors,
        details={"sum_of_squares": squares, "observations": count},
        _values=values,
        _log_errors=log_errors,
        _own_checks=own_checks,
        _find_residuals=partial(tuple, residuals),
        _path=path,
        _optima=optima,
        _state=Solution(scaled, theta, scaled.leverage(work, covariance) + free_q),
    )


def _residual_units(scaled: ScaledProblem) -> Array:
    """Plain residuals of a lone index keep its units; those of several are shares of each one's mean."""
    lone_and_plain = len(scaled.index_scales) == 1 and not scaled.problem.log_residuals
    return scaled.index_scales if lone_and_plain else np.ones(len(scaled.index_scales))


def unscaled(model: ObservationErrorModel, scaled: ScaledProblem, found: Descent) -> tuple[dict[str, Any], Path]:
    """Parameters, reference points and the path, of one descent or of many."""
    r, k, start, m = np.exp(found.thetas.T)
    k = k * scaled.catch_scale
    values = {"r": r, "K": k, "B0": start * k, "m": m}
    held = model._held
    values |= {name: np.full_like(r, held[name]) for name in ("r", "K", "m") if name in held}
    sigmas = np.sqrt(found.series[..., 1, :]) * _residual_units(scaled)
    for j, index in enumerate(model._series):
        q = found.series[..., 0, j] * scaled.index_scales[j] / scaled.catch_scale
        values[model._name_of("q", index)] = np.ones_like(q) if index.absolute else q
    for j, index in enumerate(model._series):
        values[model._name_of("sigma", index) if scaled.problem.sigma_each else "sigma"] = sigmas[..., j]
    paths, size = found.paths, np.asarray(k)[..., None]
    path = Path(paths[..., 0, :] * size, paths[..., 1, :-1] * size, paths[..., 2, :-1])
    per_effort = model._effort_catchability(values, path.f)
    return values | reference_values(values["r"], values["K"], values["m"], per_effort), path


def _log_errors(
    model: ObservationErrorModel, scaled: ScaledProblem, work: Work, logs: dict[str, Array], covariance: Array
) -> dict[str, float]:
    def variance(gradient: Array) -> float:
        return abs(float(gradient @ covariance @ gradient))

    estimated = [name for name in ("r", "K", "B0", "m", "msy") if name not in model._held]
    errors = {name: math.sqrt(variance(logs[name][1:])) for name in estimated if logs[name][1:][scaled.free].any()}
    counts = np.diff(scaled.problem.edges)
    for index, series, fixed_q, count in zip(model._series, work.series, scaled.problem.fixed_q, counts, strict=True):
        if math.isnan(fixed_q):
            errors[model._name_of("q", index)] = math.sqrt(variance(series[1:5]) + series[6] / series[5])
        if scaled.problem.sigma_each:
            errors[model._name_of("sigma", index)] = (2 * count) ** -0.5
    return errors if scaled.problem.sigma_each else errors | {"sigma": (2 * counts.sum()) ** -0.5}


def _residuals(model: ObservationErrorModel, scaled: ScaledProblem, work: Work) -> list[Residuals]:
    edges, units = scaled.problem.edges, _residual_units(scaled)
    fitted = []
    for j, index in enumerate(model._series):
        rows, seen = slice(edges[j], edges[j + 1]), index._seen
        predicted = work.seen[rows, 0] * work.series[j, 0] * scaled.index_scales[j]
        residual = work.design[rows, 0] * units[j]
        fitted.append(
            Residuals(index.name, model.history.years[seen], index.values[seen], predicted, residual, index.unit)
        )
    return fitted


def _optima(scaled: ScaledProblem, found: Descent) -> list[checks.Optimum]:
    optima = []
    for row, (theta, objective, converged, _, _, paths) in enumerate(zip(*found, strict=True)):
        if converged or row == 0:
            r, k, _, m = map(float, np.exp(theta) * [1, scaled.catch_scale, 1, 1])
            share, excess = float(b_msy_over_k(m)), float(objective - found.objectives[0])
            optima.append(
                checks.Optimum(excess=excess, r=r, K=k, msy=r / m * share * k, b_over_b_msy=float(paths[0, -1] / share))
            )
    return optima


def _bounds_reached(
    model: ObservationErrorModel, scaled: ScaledProblem, logs: dict[str, Array]
) -> list[tuple[str, str]]:
    reached = []
    for name, (low, high) in model._ranges().items():
        value = logs[name][0] + math.log(scaled.unit(name, scaled.catch_scale))
        near = min(AT_BOUND, 0.01 * math.log(high / low))
        if low < high and value < math.log(low) + near:
            reached.append((name, "lower"))
        elif low < high and value > math.log(high) - near:
            reached.append((name, "upper"))
    return reached


def on_edge(scaled: ScaledProblem, paths: Array) -> Array:
    """Whether the stock only just yields the catches: it all but vanishes, or F runs to its limit."""
    vanishes = paths[..., 0, :].min(axis=-1) < _EDGE
    limit = math.inf if scaled.gauss is None else 0.98 * scaled.problem.max_f
    return np.asarray(vanishes | (paths[..., 2, :].max(axis=-1) > limit))


def _edge_checks(scaled: ScaledProblem, theta: Array, paths: Array, residuals: list[Residuals]) -> list[checks.Check]:
    # A path that tracks the index closely is set by the index, however near the edge it runs.
    misfit = np.concatenate([np.log(part.observed / part.predicted) for part in residuals])
    clear = not on_edge(scaled, paths) and (scaled.survives(theta, 1e-4) or np.mean(misfit**2) < 0.1**2)
    edge = (
        "The best fit lies on the feasibility edge: the stock ends at zero, or would with catches 0.01% "
        "larger, so the catches set the answer and not the index. Try a prior on r (--resilience), "
        "--initial-depletion or the state-space model."
    )
    near = (
        "The fit is on a knife edge: with catches 0.1% larger, this stock would have died out. It leans on "
        "exact catches and exact growth, so compare it with the state-space model."
    )
    return [
        checks.severe("feasibility_edge", clear, edge, paths[0].min(), _EDGE),
        checks.caution("knife_edge", not clear or scaled.survives(theta, 1e-3), near),
    ]


def _sigma_check(model: ObservationErrorModel, work: Work) -> checks.Check:
    sigmas = np.sqrt(work.series[:, 6])
    exact = [index.name for index, sigma in zip(model._series, sigmas, strict=True) if sigma < 0.01 * sigmas.max()]
    advice = (
        f"The fit passes exactly through {listed(exact)} and ignores the other indices: the series is too "
        "short for a sigma of its own. Use equal or given weights."
    )
    return checks.severe("index_weights", not exact, advice, sigmas.min() / sigmas.max(), 0.01)
