"""The values and path at a state-space optimum, their standard errors, and draws from their covariance."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...reference_points import reference_values
from ..estimates import Draws, Path, Quantities, Resampling
from .band_kernel import back_substitute, block_product, solve
from .laplace import Curvature, Objective
from .setup import Setup

LOG_B, LOG_F = 0, 1  # the two states of a node
_BATCH = 250  # draws of all the states held at once
_NUDGE = 1e-5  # for derivatives by differences


def _parameters(setup: Setup, free: Array) -> Quantities:
    natural = np.exp(setup.objective.theta(free) + setup.log_units)
    values = dict(zip(setup.names, natural.T, strict=True))
    values |= {name: np.full_like(values["r"], value) for name, value in setup.held.items() if name in values}
    return values | reference_values(values["r"], values["K"], values["m"])


def by_year(states: Array, steps: int) -> Array:
    """ln B and ln F, in the last axis, by year and by node within the year."""
    return states[..., :-2].reshape(*states.shape[:-1], -1, steps, 2)


def path_of(setup: Setup, states: Array) -> Path:
    means = np.exp(by_year(states, setup.steps)).mean(axis=-2)
    opening = np.exp(states[..., LOG_B :: 2 * setup.steps])
    f = np.where(setup.outline.history.catch > 0, means[..., LOG_F], 0.0)
    return Path(opening * setup.catch_scale, means[..., LOG_B] * setup.catch_scale, f)


def values_at(setup: Setup, free: Array, path: Path) -> Quantities:
    values = _parameters(setup, free)
    first = {"r": values["r"], "K": values["K"], "B0": path.biomass[..., 0]}
    per_effort = setup.outline.effort_catchability(values, path.f)
    return first | values | reference_values(values["r"], values["K"], values["m"], per_effort)


def _curvature(objective: Objective, free: Array, states: Array) -> tuple[Curvature, Array]:
    """The Hessian's parts at the optimum, and how the states move with each free parameter."""
    work = objective.workspace()
    objective.at(free, states, work)
    moves = -objective.to_free(work.cross, objective.theta(free))
    for move in moves:
        solve(work.factored, objective.data.lengths, move)
    return work, moves


def log_errors(setup: Setup, free: Array, states: Array, covariance: Array) -> Quantities:
    """Each log quantity's variance is that of the states given the parameters, plus the parameters' own."""
    work, moves = _curvature(setup.objective, free, states)
    per_year = 2 * setup.steps

    def error(gradient: Array, given_parameters: Any = 0.0) -> Any:
        return np.sqrt(given_parameters + np.sum((gradient @ covariance) * gradient, axis=-1))

    nudges = _NUDGE * np.eye(len(free))
    above, below = _parameters(setup, free + nudges), _parameters(setup, free - nudges)
    slopes = {name: np.log(above[name] / below[name]) / (2 * _NUDGE) for name in above}
    errors = {
        name: float(error(slope)) for name, slope in slopes.items() if 1e-7 < np.abs(slope).max(initial=0) < np.inf
    }

    opening, variances = moves.T[LOG_B::per_year], work.inverse[LOG_B::per_year, 0]
    # The log of a year's mean F moves with each node's ln F by that node's share of the mean.
    shares = np.exp(by_year(states, setup.steps))
    shares[..., LOG_B] = 0
    shares = (shares / shares.sum(axis=(1, 2), keepdims=True)).reshape(-1, per_year)
    room = np.empty(per_year)
    f_variances = np.array(
        [block_product(work.inverse, t * per_year, per_year, row, room) for t, row in enumerate(shares)]
    )
    mean_f = np.einsum("ts,pts->tp", shares, moves[:, :-2].reshape(len(moves), *shares.shape))
    series = {
        "biomass": error(opening, variances),
        "depletion": error(opening - slopes["K"], variances),
        "b_over_b_msy": error(opening - slopes["b_msy"], variances),
        "f": error(mean_f, f_variances),
        "f_over_f_msy": error(mean_f - slopes["f_msy"], f_variances),
        "f_january_first": error(moves.T[LOG_F::per_year], work.inverse[LOG_F::per_year, 0]),
    }
    return {**errors, "B0": float(series["biomass"][0]), **series}


def covariance_draws(
    setup: Setup, free: Array, states: Array, covariance: Array | None, resampling: Resampling
) -> Draws:
    """Parameters from their covariance, and with each the states from theirs."""
    if covariance is None:
        raise FitError("This state-space fit has no positive-definite Hessian, and so no intervals.")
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
            parts.append(path_of(setup, np.clip(states + batch @ moves + noise, -100, 100)))
        path = Path(
            np.concatenate([part.biomass for part in parts]),
            np.concatenate([part.fished_biomass for part in parts]),
            np.concatenate([part.f for part in parts]),
        )
        values = values_at(setup, free + np.clip(shifts, -30, 30), path)
    return Draws(values, path, method="the fit's own covariance")
