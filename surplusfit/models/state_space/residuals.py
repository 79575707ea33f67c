"""One-step-ahead and process residuals of a state-space fit."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...curves import box_cox
from ...data.timed import TimedSeries, ends_of, is_yearly, picked
from ..residuals import Residuals, index_residuals
from .laplace_kernel import (
    COUNT,
    DRIFT,
    FISHED,
    GROWS,
    LOG_B,
    LOG_F,
    NODE,
    Q_AT,
    ROBUST_AT,
    SIGMA_AT,
    SIGMA_B,
    SIGMA_C,
    SIGMA_F,
    K,
    M,
    R,
)
from .setup import Setup
from .variances import log_productivity

# A forecast with a larger standard deviation, in logs, comes from the vague prior and not from data.
_UNINFORMED = 3.0
_LOG_CATCH, _LOG_EFFORT = 3, 4  # what the filter follows beside a node's states


class _Steps(NamedTuple):
    """By step, and for ln B, ln F and the drift."""

    shocks: Array
    carries: Array  # how much of a change in each carries over to each


def log_season(setup: Setup, theta: Array) -> Array:
    """By node."""
    season = setup.objective.data.season
    return np.asarray(theta[len(theta) - len(season) :] @ season)


def _steps(setup: Setup, theta: Array, states: Array) -> _Steps:
    data = setup.objective.data
    x, f, h, p = states[LOG_B :: data.width], states[LOG_F :: data.width], 1 / data.steps, math.expm1(theta[M])
    rate = h * data.by_step[GROWS] * np.exp(theta[R] + log_productivity(setup, theta, states)[:-1])
    crowding, taken = box_cox(x[:-1] - theta[K], p), h * data.by_step[FISHED] * np.exp(f[:-1])
    shocks, carries = np.zeros((len(rate), 3)), np.zeros((len(rate), 3, 3))
    shocks[:, LOG_B] = np.diff(x) + rate * crowding + taken + h * math.exp(2 * theta[SIGMA_B]) / 2
    shocks[:, LOG_F] = np.diff(f - log_season(setup, theta))
    carries[:, LOG_B] = np.column_stack([1 - rate * (1 + p * crowding), -taken, -rate * crowding])
    carries[:, LOG_F, LOG_F] = 1.0
    if setup.features.drifting:
        drift, kept = states[DRIFT :: data.width], 1 - h * math.exp(theta[data.drift_at + 1])
        shocks[:, DRIFT], carries[:, DRIFT, DRIFT] = drift[1:] - kept * drift[:-1], kept
    return _Steps(shocks, carries)


def process_residuals(setup: Setup, theta: Array, states: Array) -> dict[str, Array]:
    """Each year's estimated shocks, in standard deviations."""
    by_year = _steps(setup, theta, states).shocks.reshape(-1, setup.steps, 3).sum(axis=1)
    return {
        "process_residual_biomass": by_year[:, LOG_B] / math.exp(theta[SIGMA_B]),
        "process_residual_f": by_year[:, LOG_F] / math.exp(theta[SIGMA_F]),
    }


def _observed(setup: Setup, theta: Array, states: Array) -> tuple[Array, Array, Array]:
    """Each observation's error and variance; and by step, how the two running sums move with the five."""
    data = setup.objective.data
    x, f, terms = states[LOG_B :: data.width], states[LOG_F :: data.width], data.terms
    errors, summing = data.logs - theta[terms[:, Q_AT]] - x[terms[:, NODE]], np.zeros((len(x) - 1, 2, 5))
    for i in np.flatnonzero(terms[:, COUNT]):
        nodes, is_effort = terms[i, NODE] + np.arange(terms[i, COUNT]), int(terms[i, Q_AT] >= 0)
        parts = np.exp(f[nodes] + (0 if is_effort else x[nodes]))
        errors[i] = data.logs[i] - math.log(parts.sum() / data.steps) + is_effort * theta[terms[i, Q_AT]]
        summing[nodes, is_effort, is_effort : LOG_F + 1] = (parts / parts.sum())[:, None]
        summing[nodes[1:], is_effort, _LOG_CATCH + is_effort] = 1.0
    variances = np.exp(2 * (theta[terms[:, SIGMA_AT]] + data.log_scales))
    if (robust := terms[:, ROBUST_AT] >= 0).any():
        # A robust error counts with the precision that the fit gave it.
        logit, log_widening = theta[terms[robust, ROBUST_AT][0] :][:2]
        kappa = 1 + math.exp(log_widening)
        odds = logit + math.log(kappa) - 0.5 * errors**2 / variances * (1 - kappa**-2)
        narrow = np.where(robust, 1 / (1 + np.exp(np.minimum(-odds, 700))), 1.0)
        variances = variances / (narrow + (1 - narrow) / kappa**2)
    return errors, variances, summing


def _filtered(setup: Setup, theta: Array, states: Array) -> tuple[Array, Array]:
    """Each observation's error, and its surprise in standard deviations."""
    data, (shocks, carries) = setup.objective.data, _steps(setup, theta, states)
    (errors, variances, summing), terms = _observed(setup, theta, states), data.terms
    first, noise, start = data.width * data.first, np.zeros(5), np.array([data.start_sd, data.start_f_sd, 0, 0, 0]) ** 2
    noise[:2] = np.exp(2 * theta[[SIGMA_B, SIGMA_F]]) / data.steps
    mean = np.zeros(5)
    mean[:2] = theta[K] + data.start_mean, data.start_f_mean + log_season(setup, theta)[data.first]
    mean[: data.width] -= states[first : first + data.width]
    if setup.features.drifting:
        sigma, reversion = np.exp(theta[data.drift_at :][:2])
        noise[DRIFT], start[DRIFT] = sigma**2 / data.steps, sigma**2 / (2 * reversion)
    covariance, added = np.diag(start), np.diag(noise)
    moves = np.concatenate([np.pad(carries, ((0, 0), (0, 0), (0, 2))), summing], axis=1)
    shocks, surprises = np.pad(shocks, ((0, 0), (0, 2))), np.empty(len(terms))
    due = terms[:, NODE] + terms[:, COUNT]
    parts = np.where(terms[:, COUNT] == 0, LOG_B, np.where(terms[:, Q_AT] < 0, _LOG_CATCH, _LOG_EFFORT))
    node = data.first
    for i in np.lexsort((parts == LOG_B, due)):
        for step in range(node, due[i]):
            mean, covariance = moves[step] @ mean - shocks[step], moves[step] @ covariance @ moves[step].T + added
        node, part = due[i], parts[i]
        spread, surprise = covariance[part, part] + variances[i], errors[i] - mean[part]
        gain = covariance[part] / spread
        mean, covariance = mean + gain * surprise, covariance - np.outer(gain, gain) * spread
        surprises[i] = surprise / math.sqrt(spread) if 0 < spread < _UNINFORMED**2 else math.nan
    return errors, surprises


def one_step_ahead(setup: Setup, theta: Array, states: Array) -> list[Residuals]:
    """Each observation against its forecast from those before it, in standard deviations.

    A Kalman filter runs on the model linearised about the fitted states. It follows the departures of a node's
    states, and of the logs of the running catch and effort, from their fitted values.
    """
    outline, history, (errors, surprises) = setup.outline, setup.outline.history, _filtered(setup, theta, states)
    sigma_at, fitted = setup.objective.data.terms[:, SIGMA_AT], []
    for index, points in zip(outline.series, outline.points, strict=True):
        own = sigma_at == setup.names.index(outline.name_of("sigma", index))
        predicted = points.values / np.exp(errors[own])
        fitted.append(index_residuals(index, points, history.years[0], predicted, surprises[own]))

    def of_totals(totals: TimedSeries, at: int, unit: str) -> Residuals:
        times, own = None if is_yearly(totals) else (totals.times + ends_of(totals)) / 2, sigma_at == at
        years, predicted = np.floor(totals.times).astype(int), totals.values / np.exp(errors[own])
        return Residuals(totals.name, years, totals.values, predicted, surprises[own], unit, times)

    if setup.features.with_effort:
        fitted.append(of_totals(setup.efforts, setup.names.index("sigma_effort"), history.effort_unit))
    return [*fitted, of_totals(picked(setup.catches, setup.catches.values > 0), SIGMA_C, history.catch_unit)]
