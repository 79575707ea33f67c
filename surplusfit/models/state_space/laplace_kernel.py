"""The compiled joint density of the state-space model, and its Laplace approximation.

The states are interleaved, ``u = (ln B, ln F, ln B, ...)``. ``theta`` holds the logs of r, K, m, the sigmas
of biomass, F and catch, each q, and each index's sigma. Each term of the density is ``(tau/2) e^2`` for
some error e, so its Hessian is ``tau (e' e' + e e'')``. In a band, ``[j, k]`` is the entry k rows below
the diagonal in column j.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..flow_kernel import box_cox
from ..kernels import inner_kernel, kernel
from .band_kernel import block_product, factor, invert_within_band, solve

R, K, M, SIGMA_B, SIGMA_F, SIGMA_C, FIRST_Q = range(7)
VAGUE_MEAN, VAGUE_SD = -0.2234, 10.0  # on the first B/K and the first F, in logs
_HALF_LOG_TAU = 0.5 * math.log(2 * math.pi)
_NEWTON_STEPS = 50
_LONGEST_STEP = 3.0  # in the log of any state
_ENOUGH_GAIN = 1e-4  # the share of its predicted gain that a step must make


class Observations(NamedTuple):
    steps: int  # a year
    log_catch: Array  # by year; NaN where there is none
    fished: Array  # by step: 1, or 0 in a closed year, through which ln F walks on with no effect
    node: Array  # of each index value
    series: Array
    log_index: Array
    log_scale: Array  # what each value's sigma is multiplied by
    start_mean: float  # of the first ln(B/K)
    start_sd: float
    lengths: Array  # of the Hessian's columns


@inner_kernel
def _catch_error(u: Array, data: Observations, year: int, shares: Array) -> float:
    """The error in log catch. ``shares`` gets each node's share of the catch, once for each of its states."""
    first, total = 2 * year * data.steps, 0.0
    for a in range(data.steps):
        shares[2 * a] = math.exp(u[first + 2 * a] + u[first + 2 * a + 1])
        total += shares[2 * a]
    for a in range(data.steps):
        shares[2 * a] = shares[2 * a + 1] = shares[2 * a] / total
    return float(data.log_catch[year] - math.log(total / data.steps))


@inner_kernel
def joint(theta: Array, u: Array, data: Observations, bend: float, slope: Array, band: Array, room: Array) -> float:
    """The joint negative log density, with its gradient in ``slope`` and its Hessian in ``band``.

    ``bend`` is 1 for the exact Hessian and 0 for Gauss-Newton's, which is always positive definite.
    """
    h, r, p = 1 / data.steps, math.exp(theta[R]), math.expm1(theta[M])
    moves, indices = len(u) // 2 - 1, (len(theta) - FIRST_Q) // 2
    tau_b, tau_f = math.exp(-2 * theta[SIGMA_B]) / h, math.exp(-2 * theta[SIGMA_F]) / h
    tau_c = math.exp(-2 * theta[SIGMA_C])
    for j in range(len(u)):
        slope[j] = 0.0
        for k in range(band.shape[1]):
            band[j, k] = 0.0

    total = moves * (theta[SIGMA_B] + theta[SIGMA_F] + math.log(h) + 2 * _HALF_LOG_TAU)
    for x in range(0, 2 * moves, 2):
        crowding = box_cox(u[x] - theta[K], p)[0]
        damping = h * r * (1 + p * crowding)
        # The step's shock to ln B is e, with slopes a in ln B and b in ln F.
        a, b = damping - 1, h * data.fished[x // 2] * math.exp(u[x + 1])
        e = u[x + 2] - u[x] + h * r * crowding + b + 0.5 / tau_b
        walk = u[x + 3] - u[x + 1]
        total += 0.5 * (tau_b * e * e + tau_f * walk * walk)
        slope[x] += tau_b * e * a
        slope[x + 1] += tau_b * e * b - tau_f * walk
        slope[x + 2] += tau_b * e
        slope[x + 3] += tau_f * walk
        band[x, 0] += tau_b * (a * a + bend * e * p * damping)
        band[x, 1] += tau_b * a * b
        band[x, 2] += tau_b * a
        band[x + 1, 0] += tau_b * (b * b + bend * e * b) + tau_f
        band[x + 1, 1] += tau_b * b
        band[x + 1, 2] -= tau_f
        band[x + 2, 0] += tau_b
        band[x + 3, 0] += tau_f

    size = 2 * data.steps
    for year in range(len(data.log_catch)):
        if not math.isnan(data.log_catch[year]):
            e = _catch_error(u, data, year, room)
            total += 0.5 * tau_c * e * e + theta[SIGMA_C] + _HALF_LOG_TAU
            for j in range(size):
                column, later, pull = band[year * size + j], room[j:], tau_c * room[j]
                slope[year * size + j] -= e * pull
                for k in range(size - j):
                    column[k] += (1 + bend * e) * pull * later[k]
                column[0] -= bend * e * pull
                column[1] -= bend * e * pull * (1 - j % 2)

    for i in range(len(data.node)):
        x, log_sigma = 2 * data.node[i], theta[FIRST_Q + indices + data.series[i]] + data.log_scale[i]
        e, tau = data.log_index[i] - theta[FIRST_Q + data.series[i]] - u[x], math.exp(-2 * log_sigma)
        total += 0.5 * tau * e * e + log_sigma + _HALF_LOG_TAU
        slope[x] -= tau * e
        band[x, 0] += tau

    first_states = ((u[0] - theta[K] - data.start_mean, data.start_sd), (u[1] - VAGUE_MEAN, VAGUE_SD))
    for j in range(len(first_states)):
        e, sd = first_states[j]
        total += 0.5 * (e / sd) ** 2 + math.log(sd) + _HALF_LOG_TAU
        slope[j] += e / sd**2
        band[j, 0] += 1 / sd**2
    return float(total)


@kernel
def find_states(theta: Array, u: Array, data: Observations, tolerance: float, band: Array) -> float:
    """Newton's method on the states, in place. Returns the Laplace objective, with ``band`` factored.

    Infinite where it finds no minimum with a positive-definite Hessian.
    """
    slope, step, start, room = np.empty(len(u)), np.empty(len(u)), np.empty(len(u)), np.empty(band.shape[1])
    value = joint(theta, u, data, 1.0, slope, band, room)
    for _ in range(_NEWTON_STEPS):
        exact = factor(band, data.lengths, room)
        if not exact:
            joint(theta, u, data, 0.0, slope, band, room)
            if not factor(band, data.lengths, room):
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
                value += 0.5 * math.log(band[j, 0]) - _HALF_LOG_TAU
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


@kernel
def differentiate(theta: Array, u: Array, data: Observations, factored: Array, inverse: Array, cross: Array) -> Array:
    """The gradient of the Laplace objective at the minimising states.

    It is that of the joint density plus that of ``T = tr(inverse H)/2``, both directly in theta and through
    the states' move. Fills ``inverse`` within the band, and ``cross`` with the mixed derivatives.
    """
    h, r, m = 1 / data.steps, math.exp(theta[R]), math.exp(theta[M])
    p, moves, indices = math.expm1(theta[M]), len(u) // 2 - 1, (len(theta) - FIRST_Q) // 2
    tau_b, tau_f = math.exp(-2 * theta[SIGMA_B]) / h, math.exp(-2 * theta[SIGMA_F]) / h
    tau_c = math.exp(-2 * theta[SIGMA_C])
    gradient, by_state = np.zeros(len(theta)), np.zeros(len(u))
    shares, room = np.empty(factored.shape[1]), np.empty(factored.shape[1])
    invert_within_band(factored, data.lengths, inverse, room)
    for i in range(len(theta)):
        for j in range(len(u)):
            cross[i, j] = 0.0

    for x in range(0, 2 * moves, 2):
        z = u[x] - theta[K]
        crowding, crowding_by_p = box_cox(z, p)
        damping = h * r * (1 + p * crowding)
        a, b, curve = damping - 1, h * data.fished[x // 2] * math.exp(u[x + 1]), p * damping
        e = u[x + 2] - u[x] + h * r * crowding + b + 0.5 / tau_b
        xx, ff = inverse[x, 0], inverse[x + 1, 0]
        with_x = a * xx + b * inverse[x, 1] + inverse[x, 2]
        with_f = a * inverse[x, 1] + b * ff + inverse[x + 1, 1]
        with_next = a * inverse[x, 2] + b * inverse[x + 1, 1] + inverse[x + 2, 0]
        # The derivatives of T in e, in its slope a and in its curvature.
        by_e, by_a, by_curve = 0.5 * tau_b * (curve * xx + b * ff), tau_b * with_x, 0.5 * tau_b * e * xx
        by_state[x] += by_e * a + by_a * curve + by_curve * p * curve
        by_state[x + 1] += b * (by_e + tau_b * (with_f + 0.5 * e * ff))
        by_state[x + 2] += by_e
        # How e, a and the curvature move with ln r, ln K, ln m and ln sigma_B.
        moved = (
            (h * r * crowding, damping, curve),
            (-damping, -curve, -p * curve),
            (h * r * crowding_by_p * m, damping * z * m, damping * (1 + p * z) * m),
            (1 / tau_b, 0.0, 0.0),
        )
        for i in range(len(moved)):
            de, da, dcurve = moved[i]
            gradient[i] += (tau_b * e + by_e) * de + by_a * da + by_curve * dcurve
            pull = tau_b * (de - 2 * e * (i == SIGMA_B))
            cross[i, x] += pull * a + tau_b * e * da
            cross[i, x + 1] += pull * b
            cross[i, x + 2] += pull
        gradient[SIGMA_B] += 1 - tau_b * (e * e + a * with_x + b * with_f + with_next) - 2 * e * by_e
        walk = u[x + 3] - u[x + 1]
        gradient[SIGMA_F] += 1 - tau_f * (walk * walk + ff - 2 * inverse[x + 1, 2] + inverse[x + 3, 0])
        cross[SIGMA_F, x + 1] += 2 * tau_f * walk
        cross[SIGMA_F, x + 3] -= 2 * tau_f * walk

    size = 2 * data.steps
    for year in range(len(data.log_catch)):
        if not math.isnan(data.log_catch[year]):
            e, first = _catch_error(u, data, year, shares), year * size
            of_mean, mean_of = block_product(inverse, first, size, shares, room), 0.0
            for j in range(0, size, 2):
                mean_of += shares[j] * (inverse[first + j, 0] + 2 * inverse[first + j, 1] + inverse[first + j + 1, 0])
            gradient[SIGMA_C] += 1 - tau_c * (e * e + (1 + e) * of_mean - e * mean_of)
            for j in range(0, size, 2):
                own = inverse[first + j, 0] + 2 * inverse[first + j, 1] + inverse[first + j + 1, 0]
                change = mean_of - of_mean + 2 * (1 + e) * (room[j] + room[j + 1] - of_mean) - e * (own - mean_of)
                for state in range(first + j, first + j + 2):
                    by_state[state] += 0.5 * tau_c * shares[j] * change
                    cross[SIGMA_C, state] += 2 * tau_c * e * shares[j]

    for i in range(len(data.node)):
        x, q = 2 * data.node[i], FIRST_Q + data.series[i]
        e, tau = data.log_index[i] - theta[q] - u[x], math.exp(-2 * (theta[q + indices] + data.log_scale[i]))
        gradient[q] -= tau * e
        gradient[q + indices] += 1 - tau * (e * e + inverse[x, 0])
        cross[q, x] += tau
        cross[q + indices, x] += 2 * tau * e

    gradient[K] -= (u[0] - theta[K] - data.start_mean) / data.start_sd**2
    cross[K, 0] -= 1 / data.start_sd**2
    solve(factored, data.lengths, by_state)
    for i in range(len(theta)):
        for j in range(len(u)):
            gradient[i] -= cross[i, j] * by_state[j]
    return gradient
