"""From the state-space optimum to a Fit: estimates, variances, draws and the acceptance checks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._results import significant
from .._values import Z95, Array, FrozenMap
from ..curves import b_msy_over_k
from ..errors import FitError
from ..reference_points import reference_values
from . import checks
from ._band_kernel import back_substitute, block_product, solve
from ._laplace import Curvature, Objective, Point
from ._laplace_kernel import K, M, R
from ._state_space_residuals import one_step_ahead, process_residuals
from .fit import Fit, aicc
from .model import Draws, Path, Resampling

if TYPE_CHECKING:
    from .state_space import StateSpaceModel

_BATCH = 250  # draws of all the states held at once


@dataclass(frozen=True, eq=False)
class Solution:
    objective: Objective
    point: Point
    covariance: Array | None
    log_errors: dict[str, Any]  # of parameters, reference points and yearly series


def _values(model: StateSpaceModel, objective: Objective, free: Array) -> dict[str, Any]:
    natural = np.exp(objective.theta(free) + model._log_units[:-1])
    values = dict(zip(model._names, natural.T, strict=True))
    values |= {name: np.full_like(values["r"], value) for name, value in model._held.items() if name in values}
    return values | reference_values(values["r"], values["K"], values["m"])


def _yearly(states: Array, steps: int) -> Array:
    """ln B and ln F, in the last axis, by year and by node within the year."""
    return states[..., :-2].reshape(*states.shape[:-1], -1, steps, 2)


def _path(model: StateSpaceModel, states: Array) -> Path:
    scale, steps = model.history.catch.max(), model.steps_per_year
    means = np.exp(_yearly(states, steps)).mean(axis=-2)
    return Path(np.exp(states[..., :: 2 * steps]) * scale, means[..., 0] * scale, means[..., 1])


def _completed(model: StateSpaceModel, values: dict[str, Any], path: Path) -> dict[str, Any]:
    first = {name: values[name] for name in ("r", "K")} | {"B0": path.biomass[..., 0]}
    per_effort = model._effort_catchability(values, path.f)
    return first | values | reference_values(values["r"], values["K"], values["m"], per_effort)


def _curvature(objective: Objective, point: Point) -> tuple[Curvature, Array]:
    """The Hessian's parts at the optimum, and how the states move with each free parameter."""
    work = objective.workspace()
    objective.at(point.free, point.states, work)
    moves = -objective.to_free(work.cross, objective.theta(point.free))
    for move in moves:
        solve(work.factored, objective.data.lengths, move)
    return work, moves


def _log_errors(model: StateSpaceModel, objective: Objective, point: Point, covariance: Array) -> dict[str, Any]:
    """Each log quantity's variance is that of the states given the parameters, plus the parameters' own."""
    (work, moves), steps, width = _curvature(objective, point), model.steps_per_year, 1e-5

    def error(gradient: Array, given_parameters: Any = 0.0) -> Any:
        return np.sqrt(given_parameters + np.sum((gradient @ covariance) * gradient, axis=-1))

    nudges = width * np.eye(len(point.free))
    above, below = (_values(model, objective, point.free + side) for side in (nudges, -nudges))
    slopes = {name: np.log(above[name] / below[name]) / (2 * width) for name in above}
    errors = {
        name: float(error(slope)) for name, slope in slopes.items() if 1e-7 < np.abs(slope).max(initial=0) < np.inf
    }

    opening, variances = moves.T[:: 2 * steps], work.inverse[:: 2 * steps, 0]
    shares = np.exp(_yearly(point.states, steps)) * [0, 1]
    shares = (shares / shares.sum(axis=(1, 2), keepdims=True)).reshape(-1, 2 * steps)
    room = np.empty(2 * steps)
    f_variances = np.array(
        [block_product(work.inverse, t * 2 * steps, 2 * steps, row, room) for t, row in enumerate(shares)]
    )
    mean_f = np.einsum("ts,pts->tp", shares, moves[:, :-2].reshape(len(moves), *shares.shape))
    series = {
        "biomass": error(opening, variances),
        "depletion": error(opening - slopes["K"], variances),
        "b_over_b_msy": error(opening - slopes["b_msy"], variances),
        "f": error(mean_f, f_variances),
        "f_over_f_msy": error(mean_f - slopes["f_msy"], f_variances),
        "f_january_first": error(moves.T[1 :: 2 * steps], work.inverse[1 :: 2 * steps, 0]),
    }
    return {**errors, "B0": float(series["biomass"][0]), **series}


def state_space_fit(
    model: StateSpaceModel,
    objective: Objective,
    point: Point,
    covariance: Array | None,
    converged: bool,
    found: Sequence[Point],
    starts: int,
) -> Fit:
    path, theta = _path(model, point.states), objective.theta(point.free)
    values = {name: float(v) for name, v in _completed(model, _values(model, objective, point.free), path).items()}
    errors = {} if covariance is None else _log_errors(model, objective, point, covariance)
    relative = {name: errors[name] for name in (*model._names, "B0", "msy", "b_msy", "f_msy") if name in errors}
    index_values = len(objective.data.node)
    observations = index_values + int(np.sum(model.history.catch > 0))
    optima = [_optimum(model, objective, other, point) for other in [point, *found]]
    own_checks = [
        checks.enough_observations(index_values, 2 + len(model._series)),
        *checks.index_signal(model._series),
        checks.converged(converged),
        *_acceptance(model, values, errors),
        *checks.trajectory_cautions(path.biomass / values["b_msy"], values["B0"] / values["K"]),
        checks.single_optimum(optima),
    ]
    stochastic = stochastic_reference_points(values)
    details = {
        "observations": observations,
        "positive_definite": covariance is not None,
        "starts": starts,
        "starts_agreeing": sum(abs(other.value - point.value) < 0.01 for other in found),
        "stochastic": stochastic,
        "notes": (_stochastic_note(stochastic),),
    }
    return Fit(
        model=model,
        objective=point.value,
        aicc=aicc(point.value - objective.priors(theta)[0], observations, len(point.free)),
        priors=model._priors,
        details=details,
        _values=values,
        _log_errors=relative,
        _own_checks=own_checks,
        _find_residuals=partial(one_step_ahead, model, objective.data, theta, point.states),
        _path=path,
        _more_columns=FrozenMap(
            _columns(model, values, path, point, errors) | process_residuals(objective.data, theta, point.states)
        ),
        _optima=[optima[0], *{round(o.excess, 2): o for o in optima if abs(o.excess) >= 0.01}.values()],
        _state=Solution(objective, point, covariance, errors),
    )


def _columns(
    model: StateSpaceModel, values: dict[str, float], path: Path, point: Point, errors: dict[str, Any]
) -> dict[str, Array]:
    """F on 1 January, and the 95% limits of each yearly series."""
    opening, january = path.biomass[:-1], np.exp(_yearly(point.states, model.steps_per_year)[:, 0, 1])
    series = {"biomass": opening, "f": path.f, "b_over_b_msy": opening / values["b_msy"]}
    series |= {"f_over_f_msy": path.f / values["f_msy"], "f_january_first": january}
    columns = {"f_january_first": january}
    for name, estimate in series.items():
        factor = np.exp(np.minimum(Z95 * errors[name][: len(opening)], 300)) if errors else np.nan
        columns |= {f"{name}_lower": estimate / factor, f"{name}_upper": estimate * factor}
    return columns


def _optimum(model: StateSpaceModel, objective: Objective, point: Point, best: Point) -> checks.Optimum:
    r, k, m = map(float, np.exp(objective.theta(point.free) + model._log_units[:-1])[[R, K, M]])
    b_msy = k * float(b_msy_over_k(m))
    final = float(_path(model, point.states).biomass[-1])
    return checks.Optimum(excess=point.value - best.value, r=r, K=k, msy=r / m * b_msy, b_over_b_msy=final / b_msy)


def stochastic_reference_points(values: dict[str, float]) -> FrozenMap[float] | None:
    """Bordet and Rivest's (2014) corrections for process noise. None where they do not hold."""
    f, p, variance = values["f_msy"], values["m"] - 1, values["sigma_biomass"] ** 2
    if not (p > 0 and f < 1):
        return None
    points = {
        "msy": values["msy"] * (1 - variance * (p + 1) / 2 / (f * (2 - f))),
        "b_msy": values["b_msy"] * (1 - variance * (1 + f * (p - 1) / 2) / (f * (2 - f) ** 2)),
        "f_msy": f - variance * p * (1 - f) / (2 - f) ** 2,
    }
    return FrozenMap(points) if min(points.values()) > 0 else None


def _stochastic_note(points: FrozenMap[float] | None) -> str:
    if points is None:
        return (
            "These are deterministic. Stochastic reference points need m above 1, "
            "Fmsy below 1 and modest process noise."
        )
    msy, b_msy, f_msy = map(significant, points.values())
    return (
        "These are deterministic. The stochastic ones, with process noise, "
        f"are MSY {msy}, Bmsy {b_msy} and Fmsy {f_msy}."
    )


def _acceptance(model: StateSpaceModel, values: dict[str, float], errors: dict[str, Any]) -> list[checks.Check]:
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
    told = "initial_depletion" in model._held or "initial_depletion" in (model.priors or {})
    found = [
        checks.severe("finite_variances", bool(errors), flat),
        checks.severe("production_curve", 0.1 <= share <= 0.9, skewed, share, 0.1 if share < 0.5 else 0.9),
        checks.severe("initial_depletion", told or 0.1 <= start <= 5, implausible, start, 0.1 if start < 1 else 5.0),
    ]
    if not errors:
        return found
    widest = math.exp(min(2 * Z95 * max(errors[name][-1] for name in ("b_over_b_msy", "f_over_f_msy")), 300))
    wide = (
        f"The interval of B/Bmsy or F/Fmsy spans a factor of {significant(widest, 2)}, more than ten: too wide "
        "to give a status. Fix the shape, or add a prior on r (--resilience) or on initial depletion."
    )
    noises = [name for name in ("sigma_biomass", *model._names[-len(model._series) :]) if name in errors]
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


def covariance_draws(model: StateSpaceModel, solution: Solution, resampling: Resampling) -> Draws:
    """Parameters from their covariance, and with each the states from theirs."""
    objective, point, random = solution.objective, solution.point, resampling.random
    if solution.covariance is None:
        raise FitError("This state-space fit has no positive-definite Hessian, and so no intervals.")
    work, moves = _curvature(objective, point)
    shifts = random.standard_normal((resampling.count, len(point.free))) @ np.linalg.cholesky(solution.covariance).T
    paths = []
    with np.errstate(all="ignore"):
        for first in range(0, len(shifts), _BATCH):
            batch = shifts[first : first + _BATCH]
            noise = random.standard_normal((len(batch), len(point.states))) / np.sqrt(work.factored[:, 0])
            for row in noise:
                back_substitute(work.factored, objective.data.lengths, row)
            paths.append(_path(model, np.clip(point.states + batch @ moves + noise, -100, 100)))
        path = Path(
            *(np.concatenate([getattr(part, name) for part in paths]) for name in ("biomass", "fished_biomass", "f"))
        )
        values = _completed(model, _values(model, objective, point.free + np.clip(shifts, -30, 30)), path)
    return Draws(values, path, method="the fit's own covariance", log_errors=solution.log_errors)
