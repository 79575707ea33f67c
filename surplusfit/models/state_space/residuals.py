"""One-step-ahead and process residuals of a state-space fit."""

from __future__ import annotations

import math

import numpy as np

from ..._values import Array
from ...curves import box_cox
from ...history import rows_seen
from ..outline import Outline
from ..residuals import Residuals
from .laplace_kernel import FIRST_Q, SIGMA_B, SIGMA_C, SIGMA_F, VAGUE_MEAN, VAGUE_SD, K, M, Observations, R

# A forecast with a larger standard deviation, in logs, comes from the vague prior and not from data.
_UNINFORMED = 3.0
_LOG_B, _LOG_CATCH = 0, 2  # among the three things that the filter follows


def _step_errors(data: Observations, theta: Array, states: Array) -> tuple[Array, Array, Array]:
    """For each step, the shocks to ln B and to ln F, and how much of a change in ln B carries over."""
    x, f = states[::2], states[1::2]
    h, r, p = 1 / data.steps, math.exp(theta[R]), math.expm1(theta[M])
    crowding = box_cox(x[:-1] - theta[K], p)
    shocks = np.diff(x) + h * (r * crowding + data.fished * np.exp(f[:-1]) + math.exp(2 * theta[SIGMA_B]) / 2)
    return shocks, np.diff(f), 1 - h * r * (1 + p * crowding)


def process_residuals(data: Observations, theta: Array, states: Array) -> dict[str, Array]:
    """Each year's estimated shocks, in standard deviations."""
    to_biomass, to_f, _ = (part.reshape(-1, data.steps).sum(axis=1) for part in _step_errors(data, theta, states))
    return {
        "process_residual_biomass": to_biomass / math.exp(theta[SIGMA_B]),
        "process_residual_f": to_f / math.exp(theta[SIGMA_F]),
    }


def one_step_ahead(outline: Outline, data: Observations, theta: Array, states: Array) -> list[Residuals]:
    """Each observation against its forecast from those before it, in standard deviations.

    A Kalman filter runs on the model linearised about the fitted states. It follows the departures of
    ln B, ln F and the year's log catch from their fitted values.
    """
    x, f, steps, count = states[::2], states[1::2], data.steps, len(outline.series)
    shocks, walks, carries = _step_errors(data, theta, states)
    taken = np.exp(x[:-1] + f[:-1]).reshape(-1, steps)
    shares = (taken / taken.sum(axis=1, keepdims=True)).ravel()
    catch_errors = data.log_catch - np.log(taken.mean(axis=1))
    index_errors = data.log_index - theta[FIRST_Q + data.series] - x[data.node]
    index_variances = np.exp(2 * (theta[FIRST_Q + count + data.series] + data.log_scale))
    noise = np.diag([*np.exp(2 * theta[[SIGMA_B, SIGMA_F]]) / steps, 0.0])
    mean = np.array([theta[K] + data.start_mean - x[0], VAGUE_MEAN - f[0], 0.0])
    covariance = np.diag([data.start_sd**2, VAGUE_SD**2, 0.0])

    def observe(part: int, error: float, variance: float) -> float:
        spread, surprise = covariance[part, part] + variance, error - mean[part]
        gain = covariance[part] / spread
        mean[:] += gain * surprise
        covariance[:] -= np.outer(gain, gain) * spread
        return float(surprise / math.sqrt(spread)) if 0 < spread < _UNINFORMED**2 else math.nan

    by_index, by_catch = np.empty(len(data.node)), np.full(len(taken), np.nan)
    waiting = list(np.argsort(data.node, kind="stable")[::-1])
    for node in range(len(x)):
        while waiting and data.node[waiting[-1]] == node:
            i = waiting.pop()
            by_index[i] = observe(_LOG_B, index_errors[i], index_variances[i])
        if node < len(shocks):
            year, within = divmod(node, steps)
            move = np.array(
                [
                    [carries[node], -data.fished[node] * math.exp(f[node]) / steps, 0],
                    [0, 1, 0],
                    [shares[node], shares[node], within > 0],
                ]
            )
            mean[:] = move @ mean - (shocks[node], walks[node], 0)
            covariance[:] = move @ covariance @ move.T + noise
            if within == steps - 1 and not math.isnan(catch_errors[year]):
                by_catch[year] = observe(_LOG_CATCH, catch_errors[year], math.exp(2 * theta[SIGMA_C]))

    history, fitted = outline.history, []
    for j, index in enumerate(outline.series):
        own, observed = data.series == j, index.values[rows_seen(index)]
        predicted = observed / np.exp(index_errors[own])
        fitted.append(
            Residuals(index.name, history.years[rows_seen(index)], observed, predicted, by_index[own], index.unit)
        )
    seen = history.catch > 0
    predicted = history.catch[seen] / np.exp(catch_errors[seen])
    return [
        *fitted,
        Residuals("catch", history.years[seen], history.catch[seen], predicted, by_catch[seen], history.catch_unit),
    ]
