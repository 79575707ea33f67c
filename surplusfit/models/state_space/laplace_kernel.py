"""The compiled joint density of the state-space model, and the states that minimise it.

The states are interleaved by node: ln B, ln F with its season, and where productivity drifts the log of that.
``theta`` holds the logs of r, K, m, the sigmas of biomass, F and catch, each q, and each series' sigma, and then any
further parameters. A step's term is ``(tau/2) e^2`` for some error e, so its Hessian is ``tau (e' e' + e e'')``.
In a band, ``[j, k]`` is the entry k rows below the diagonal in column j.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..flow_kernel import box_cox
from ..kernels import inner_kernel, kernel
from .band_kernel import factor, solve
from .errors_kernel import HALF_LOG_TAU, cost_of

R, K, M, SIGMA_B, SIGMA_F, SIGMA_C, FIRST_Q = range(7)
LOG_B, LOG_F, DRIFT = range(3)  # the states of a node
# The columns of ``terms``. An observation is of ln B at a node where COUNT is 0, and otherwise of the log of a sum over
# so many nodes: of B F where Q_AT is -1, and else of F. The last three are places in theta.
NODE, COUNT, Q_AT, SIGMA_AT, ROBUST_AT = range(5)
# The rows of ``by_step``. F has no effect in a closed season, nor has growth before the first data.
GROWS, FISHED, WALK_SHIFT = range(3)
# The entries of ``work_done``: the states over which the density has been evaluated, and the searches for them.
STATES, CALLS = range(2)
_NEWTON_STEPS = 50
_LONGEST_STEP = 3.0  # in the log of any state
_ENOUGH_GAIN = 1e-4  # the share of its predicted gain that a step must make


class Observations(NamedTuple):
    steps: int  # a year
    width: int  # states a node
    terms: Array
    logs: Array  # of each observation
    log_scales: Array  # what its sigma is multiplied by
    by_step: Array
    # By parameter and node, what is added to ln r and to ln F. Those parameters end theta, in this order.
    growth: Array
    season: Array
    drift_at: int  # where theta has the logs of the drift's sigma and of its rate of reversion
    first: int  # the node of the first data
    start_mean: float  # of ln(B/K) there
    start_sd: float
    start_f_mean: float  # of ln F there
    start_f_sd: float
    lengths: Array  # of the Hessian's columns
    work_done: Array


@inner_kernel
def offset(theta: Array, end: int, design: Array, node: int) -> float:
    """``end`` is where the design's parameters end in theta."""
    total = 0.0
    for k in range(len(design)):
        total += theta[end - len(design) + k] * design[k, node]
    return total


@inner_kernel
def sum_error(theta: Array, u: Array, data: Observations, i: int, shares: Array) -> float:
    """The error in a log catch or effort. ``shares`` gets each node's share, once for each state that is in the sum."""
    width, count, q_at = data.width, data.terms[i, COUNT], data.terms[i, Q_AT]
    first, total, of_biomass = width * data.terms[i, NODE], 0.0, 1.0 if q_at < 0 else 0.0
    for a in range(0, width * count, width):
        shares[a + width - 1] = 0.0
        shares[a + LOG_F] = math.exp(of_biomass * u[first + a] + u[first + a + LOG_F])
        total += shares[a + LOG_F]
    for a in range(0, width * count, width):
        shares[a + LOG_F] /= total
        shares[a] = of_biomass * shares[a + LOG_F]
    return float(data.logs[i] - math.log(total / data.steps) + (0.0 if q_at < 0 else theta[q_at]))


@inner_kernel
def _add_steps(theta: Array, u: Array, data: Observations, bend: float, slope: Array, band: Array) -> float:
    h, r, p, width = 1 / data.steps, math.exp(theta[R]), math.expm1(theta[M]), data.width
    moves, by_step, growth, season = len(u) // width - 1, data.by_step, data.growth, data.season
    tau_b, tau_f = math.exp(-2 * theta[SIGMA_B]) / h, math.exp(-2 * theta[SIGMA_F]) / h
    total = moves * (theta[SIGMA_B] + theta[SIGMA_F] + math.log(h) + 2 * HALF_LOG_TAU)
    for node in range(moves):
        x, rate = node * width, h * r * by_step[GROWS, node]
        later = x + width
        if width > DRIFT or len(growth):
            drift = u[x + DRIFT] if width > DRIFT else 0.0
            rate *= math.exp(drift + offset(theta, len(theta) - len(season), growth, node))
        crowding = box_cox(u[x] - theta[K], p)[0]
        damping, loss = rate * (1 + p * crowding), rate * crowding
        # The step's shock to ln B is e, with slopes a in ln B, b in ln F and loss in the drift.
        a, b = damping - 1, h * by_step[FISHED, node] * math.exp(u[x + 1])
        e = u[later] - u[x] + loss + b + 0.5 / tau_b
        walk = u[later + 1] - u[x + 1] - by_step[WALK_SHIFT, node]
        if len(season):
            walk -= offset(theta, len(theta), season, node + 1) - offset(theta, len(theta), season, node)
        total += 0.5 * (tau_b * e * e + tau_f * walk * walk)
        slope[x] += tau_b * e * a
        slope[x + 1] += tau_b * e * b - tau_f * walk
        slope[later] += tau_b * e
        slope[later + 1] += tau_f * walk
        band[x, 0] += tau_b * (a * a + bend * e * p * damping)
        band[x, 1] += tau_b * a * b
        band[x, width] += tau_b * a
        band[x + 1, 0] += tau_b * (b * b + bend * e * b) + tau_f
        band[x + 1, width - 1] += tau_b * b
        band[x + 1, width] -= tau_f
        band[later, 0] += tau_b
        band[later + 1, 0] += tau_f
        if width > DRIFT:
            slope[x + DRIFT] += tau_b * e * loss
            band[x, 2] += tau_b * (a * loss + bend * e * damping)
            band[x + 1, 1] += tau_b * b * loss
            band[x + DRIFT, 0] += tau_b * loss * (loss + bend * e)
            band[x + DRIFT, 1] += tau_b * loss
    return float(total)


@inner_kernel
def _add_drift(theta: Array, u: Array, data: Observations, slope: Array, band: Array) -> float:
    h, log_sigma, reversion = 1 / data.steps, theta[data.drift_at], math.exp(theta[data.drift_at + 1])
    tau, kept = math.exp(-2 * log_sigma) / h, 1 - reversion * h
    at_rest = 2 * reversion * h * tau  # the precision of the first value
    total = 0.5 * (at_rest * u[DRIFT] ** 2 - math.log(at_rest)) + HALF_LOG_TAU
    slope[DRIFT] += at_rest * u[DRIFT]
    band[DRIFT, 0] += at_rest
    constant = HALF_LOG_TAU - 0.5 * math.log(tau)
    for w in range(DRIFT, len(u) - 3, 3):
        e = u[w + 3] - kept * u[w]
        total += 0.5 * tau * e * e + constant
        slope[w] -= tau * e * kept
        slope[w + 3] += tau * e
        band[w, 0] += tau * kept * kept
        band[w, 3] -= tau * kept
        band[w + 3, 0] += tau
    return float(total)


@inner_kernel
def _add_observations(
    theta: Array, u: Array, data: Observations, bend: float, slope: Array, band: Array, room: Array
) -> float:
    total, terms, width = 0.0, data.terms, data.width
    for i in range(len(terms)):
        first, size = width * terms[i, NODE], width * terms[i, COUNT]
        e = sum_error(theta, u, data, i, room) if size else data.logs[i] - theta[terms[i, Q_AT]] - u[first]
        cost, precision, second, _ = cost_of(
            e, theta[terms[i, SIGMA_AT]] + data.log_scales[i], theta, terms[i, ROBUST_AT]
        )
        second, pull = second if bend else precision, precision * e
        total += cost
        if not size:
            slope[first] -= pull
            band[first, 0] += second
        for node in range(0, size, width):
            for j in range(node, node + 2):
                column, outer = np.uintp(first + j), (second + bend * pull) * room[j]
                slope[first + j] -= pull * room[j]
                for k in range(size - j):
                    band[column, np.uintp(k)] += outer * room[np.uintp(j + k)]
                band[column, 0] -= bend * pull * room[j]
            band[first + node, 1] -= bend * pull * room[node]
    return total


@inner_kernel
def joint(theta: Array, u: Array, data: Observations, bend: float, slope: Array, band: Array, room: Array) -> float:
    """The joint negative log density, with its gradient in ``slope`` and its Hessian in ``band``.

    ``bend`` is 1 for the exact Hessian and 0 for Gauss-Newton's, which is always positive definite.
    """
    data.work_done[STATES] += len(u)
    for j in range(len(u)):
        slope[j] = 0.0
        for k in range(band.shape[1]):
            band[j, k] = 0.0
    total = _add_steps(theta, u, data, bend, slope, band) + _add_observations(theta, u, data, bend, slope, band, room)
    if data.width > DRIFT:
        total += _add_drift(theta, u, data, slope, band)
    x, season = data.width * data.first, offset(theta, len(theta), data.season, data.first)
    first_biomass, first_f = u[x] - theta[K] - data.start_mean, u[x + 1] - season - data.start_f_mean
    first_states = ((first_biomass, data.start_sd), (first_f, data.start_f_sd))
    for j in range(len(first_states)):
        e, sd = first_states[j]
        total += 0.5 * (e / sd) ** 2 + math.log(sd) + HALF_LOG_TAU
        slope[x + j] += e / sd**2
        band[x + j, 0] += 1 / sd**2
    return float(total)


@kernel
def find_states(theta: Array, u: Array, data: Observations, tolerance: float, band: Array) -> float:
    """Newton's method on the states, in place. Returns the Laplace objective, with ``band`` factored.

    Infinite where it finds no minimum with a positive-definite Hessian.
    """
    slope, step, start, room = np.empty(len(u)), np.empty(len(u)), np.empty(len(u)), np.empty(band.shape[1])
    value = joint(theta, u, data, 1.0, slope, band, room)
    for _ in range(_NEWTON_STEPS):
        exact = factor(band, data.lengths)
        if not exact:
            joint(theta, u, data, 0.0, slope, band, room)
            if not factor(band, data.lengths):
                break
        for j in range(len(u)):
            step[j], start[j] = -slope[j], u[j]
        solve(band, data.lengths, step)
        gain, longest = 0.0, 0.0
        for j in range(len(u)):
            gain -= slope[j] * step[j]
            longest = max(longest, abs(step[j]))
        if longest < tolerance:
            if not exact or not math.isfinite(value):
                break
            for j in range(len(u)):
                u[j] += step[j]
                value += 0.5 * math.log(band[j, 0]) - HALF_LOG_TAU
            return value - 0.5 * gain
        reach = min(1.0, _LONGEST_STEP / longest)
        while reach > 1e-8:
            for j in range(len(u)):
                u[j] = start[j] + reach * step[j]
            reached = joint(theta, u, data, 1.0, slope, band, room)
            rounding = 1e-11 * abs(value) + 1e-9
            if reached <= value - _ENOUGH_GAIN * reach * gain + rounding:
                break
            reach /= 3
        else:
            break
        value = reached
    return math.inf
