"""The compiled, exact gradient of the Laplace objective.

It is that of the joint density plus that of ``T = tr(inverse H)/2``, both directly in theta and through the states'
move. Each part below adds its terms' share to the direct ``gradient``, to T's derivative ``by_state``, and to
``cross``, the joint density's mixed derivatives in theta and the states.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..flow_kernel import box_cox
from ..kernels import inner_kernel, kernel
from .band_kernel import block_product, invert_within_band, solve
from .errors_kernel import cost_of, moved_by
from .laplace_kernel import (
    COUNT,
    DRIFT,
    FISHED,
    GROWS,
    NODE,
    Q_AT,
    ROBUST_AT,
    SIGMA_AT,
    SIGMA_B,
    SIGMA_F,
    WALK_SHIFT,
    K,
    M,
    Observations,
    R,
    offset,
    sum_error,
)


class Sums(NamedTuple):
    gradient: Array
    by_state: Array
    cross: Array


@inner_kernel
def _of_biomass(theta: Array, u: Array, data: Observations, inverse: Array, sums: Sums) -> None:
    (gradient, by_state, cross), width, growth, by_step = sums, data.width, data.growth, data.by_step
    h, r, m, p = 1 / data.steps, math.exp(theta[R]), math.exp(theta[M]), math.expm1(theta[M])
    tau, drifts, growth_end = math.exp(-2 * theta[SIGMA_B]) / h, width > DRIFT, len(theta) - len(data.season)
    for node in range(len(u) // width - 1):
        x, rate = node * width, h * r * by_step[GROWS, node]
        later, z = x + width, u[x] - theta[K]
        if drifts or len(growth):
            rate *= math.exp((u[x + DRIFT] if drifts else 0.0) + offset(theta, growth_end, growth, node))
        crowding, crowding_by_p = box_cox(z, p)
        damping, loss = rate * (1 + p * crowding), rate * crowding
        a, b, curve = damping - 1, h * by_step[FISHED, node] * math.exp(u[x + 1]), p * damping
        e = u[later] - u[x] + loss + b + 0.5 / tau
        xx, xf, ff = inverse[x, 0], inverse[x, 1], inverse[x + 1, 0]
        xw, fw, ww, next_w = 0.0, 0.0, 0.0, 0.0
        if drifts:
            xw, fw, ww, next_w = inverse[x, 2], inverse[x + 1, 1], inverse[x + DRIFT, 0], inverse[x + DRIFT, 1]
        # The covariance of each state with e.
        with_x = a * xx + b * xf + loss * xw + inverse[x, width]
        with_f = a * xf + b * ff + loss * fw + inverse[x + 1, width - 1]
        with_w = a * xw + b * fw + loss * ww + next_w
        with_next = a * inverse[x, width] + b * inverse[x + 1, width - 1] + loss * next_w + inverse[later, 0]
        # The derivatives of T in e, in the loss as e's slope in the drift, in the damping and in the curvature.
        by_e = 0.5 * tau * (curve * xx + 2 * damping * xw + loss * ww + b * ff)
        by_loss, by_a, by_curve = tau * (with_w + 0.5 * e * ww), tau * (with_x + e * xw), 0.5 * tau * e * xx
        by_state[x] += by_e * a + by_loss * damping + by_a * curve + by_curve * p * curve
        by_state[x + 1] += b * (by_e + tau * (with_f + 0.5 * e * ff))
        by_state[later] += by_e
        if drifts:
            by_state[x + DRIFT] += (by_e + by_loss) * loss + by_a * damping + by_curve * curve
        # How the loss, the damping and the curvature move with ln r, ln K and ln m. The growth design acts as ln r.
        moved = (
            (loss, damping, curve),
            (-damping, -curve, -p * curve),
            (rate * crowding_by_p * m, damping * z * m, damping * (1 + p * z) * m),
        )
        for k in range(len(moved) + len(growth)):
            at, times, like = k, 1.0, k
            if k >= len(moved):
                at, times, like = growth_end - len(growth) + k - len(moved), growth[k - len(moved), node], R
            of_loss, of_a, of_curve = moved[like]
            gradient[at] += times * ((tau * e + by_e + by_loss) * of_loss + by_a * of_a + by_curve * of_curve)
            pull = times * tau * of_loss
            cross[at, x] += pull * a + times * tau * e * of_a
            cross[at, x + 1] += pull * b
            cross[at, later] += pull
            if drifts:
                cross[at, x + DRIFT] += pull * (loss + e)
        variance = a * with_x + b * with_f + loss * with_w + with_next
        gradient[SIGMA_B] += 1 + e + by_e / tau - tau * (e * e + variance) - 2 * e * by_e
        pull = 1 - 2 * tau * e
        cross[SIGMA_B, x] += pull * a
        cross[SIGMA_B, x + 1] += pull * b
        cross[SIGMA_B, later] += pull
        if drifts:
            cross[SIGMA_B, x + DRIFT] += pull * loss


@inner_kernel
def _of_fishing(theta: Array, u: Array, data: Observations, inverse: Array, sums: Sums) -> None:
    (gradient, _, cross), width, season = sums, data.width, data.season
    tau, season_at = math.exp(-2 * theta[SIGMA_F]) * data.steps, len(theta) - len(season)
    for node in range(len(u) // width - 1):
        f, later = node * width + 1, (node + 1) * width + 1
        walk = u[later] - u[f] - data.by_step[WALK_SHIFT, node]
        for k in range(len(season)):
            walk -= theta[season_at + k] * (season[k, node + 1] - season[k, node])
        gradient[SIGMA_F] += 1 - tau * (walk * walk + inverse[f, 0] - 2 * inverse[f, width] + inverse[later, 0])
        cross[SIGMA_F, f] += 2 * tau * walk
        cross[SIGMA_F, later] -= 2 * tau * walk
        for k in range(len(season)):
            pull = tau * (season[k, node + 1] - season[k, node])
            gradient[season_at + k] -= pull * walk
            cross[season_at + k, f] += pull
            cross[season_at + k, later] -= pull
    f = width * data.first + 1
    e = u[f] - offset(theta, len(theta), season, data.first) - data.start_f_mean
    for k in range(len(season)):
        gradient[season_at + k] -= e * season[k, data.first] / data.start_f_sd**2
        cross[season_at + k, f] -= season[k, data.first] / data.start_f_sd**2


@inner_kernel
def _of_drift(theta: Array, u: Array, data: Observations, inverse: Array, sums: Sums) -> None:
    (gradient, _, cross), sigma_at, reversion_at = sums, data.drift_at, data.drift_at + 1
    tau, lost = math.exp(-2 * theta[sigma_at]) * data.steps, math.exp(theta[reversion_at]) / data.steps
    at_rest, kept = 2 * lost * tau, 1 - lost
    first = 1 - at_rest * (u[DRIFT] ** 2 + inverse[DRIFT, 0])
    gradient[sigma_at] += first
    gradient[reversion_at] -= 0.5 * first
    cross[sigma_at, DRIFT] -= 2 * at_rest * u[DRIFT]
    cross[reversion_at, DRIFT] += at_rest * u[DRIFT]
    for w in range(DRIFT, len(u) - 3, 3):
        e, with_w = u[w + 3] - kept * u[w], inverse[w, 3] - kept * inverse[w, 0]
        gradient[sigma_at] += 1 - tau * (e * e + inverse[w + 3, 0] - kept * (inverse[w, 3] + with_w))
        gradient[reversion_at] += tau * lost * (e * u[w] + with_w)
        cross[sigma_at, w] += 2 * tau * e * kept
        cross[sigma_at, w + 3] -= 2 * tau * e
        cross[reversion_at, w] += tau * lost * (e - kept * u[w])
        cross[reversion_at, w + 3] += tau * lost * u[w]


@inner_kernel
def _of_observations(theta: Array, u: Array, data: Observations, inverse: Array, sums: Sums) -> None:
    """An index value is taken as a sum with one share, and with no curvature of its own."""
    (gradient, by_state, cross), width, terms = sums, data.width, data.terms
    shares, room, own = np.empty(inverse.shape[1]), np.empty(inverse.shape[1]), np.empty(inverse.shape[1])
    for i in range(len(terms)):
        first, size, q_at, robust_at = (
            width * terms[i, NODE],
            width * terms[i, COUNT],
            terms[i, Q_AT],
            terms[i, ROBUST_AT],
        )
        # The variance of the log of the sum, and the mean of those of its nodes' logs.
        if size:
            e, of_biomass = sum_error(theta, u, data, i, shares), 1.0 if q_at < 0 else 0.0
            of_mean, mean_of = block_product(inverse, first, size, shares, room), 0.0
            for j in range(0, size, width):
                own[j] = of_biomass * (inverse[first + j, 0] + 2 * inverse[first + j, 1]) + inverse[first + j + 1, 0]
                mean_of += shares[j + 1] * own[j]
        else:
            e, of_biomass, shares[0] = data.logs[i] - theta[q_at] - u[first], 0.0, 1.0
            of_mean = mean_of = inverse[first, 0]
        log_sigma = theta[terms[i, SIGMA_AT]] + data.log_scales[i]
        _, precision, second, third = cost_of(e, log_sigma, theta, robust_at)
        pull, by_e = precision * e, 0.5 * (third * of_mean + second * (of_mean - mean_of))
        if not size:
            by_state[first] -= by_e
        for j in range(0, size, width):
            change = (second + pull) * (of_biomass * room[j] + room[j + 1] - of_mean) - 0.5 * pull * (own[j] - mean_of)
            by_state[first + j] += shares[j] * (change - by_e)
            by_state[first + j + 1] += shares[j + 1] * (change - by_e)
        if q_at >= 0:
            sign = 1.0 if size else -1.0  # of ln q in e
            gradient[q_at] += sign * (pull + by_e)
            for j in range(max(size, 1)):
                cross[q_at, first + j] -= sign * second * shares[j]
        for which in range(1 if robust_at < 0 else 3):
            at = robust_at + which - 1 if which else terms[i, SIGMA_AT]
            of_cost, of_pull, of_second = moved_by(which, e, log_sigma, theta, robust_at)
            gradient[at] += of_cost + 0.5 * (of_second * of_mean + of_pull * (of_mean - mean_of))
            for j in range(max(size, 1)):
                cross[at, first + j] -= of_pull * shares[j]


@kernel
def differentiate(theta: Array, u: Array, data: Observations, factored: Array, inverse: Array, cross: Array) -> Array:
    """The gradient at the minimising states. Fills ``inverse`` within the band, and ``cross``."""
    gradient, by_state = np.zeros(len(theta)), np.zeros(len(u))
    invert_within_band(factored, data.lengths, inverse, np.empty(factored.shape[1]))
    for i in range(len(theta)):
        for j in range(len(u)):
            cross[i, j] = 0.0
    sums = Sums(gradient, by_state, cross)
    _of_biomass(theta, u, data, inverse, sums)
    _of_fishing(theta, u, data, inverse, sums)
    _of_observations(theta, u, data, inverse, sums)
    if data.width > DRIFT:
        _of_drift(theta, u, data, inverse, sums)
    x = data.width * data.first
    gradient[K] -= (u[x] - theta[K] - data.start_mean) / data.start_sd**2
    cross[K, x] -= 1 / data.start_sd**2
    solve(factored, data.lengths, by_state)
    for i in range(len(theta)):
        for j in range(len(u)):
            gradient[i] -= cross[i, j] * by_state[j]
    return gradient
