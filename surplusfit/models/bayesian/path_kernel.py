"""Compiled draws of the biomass path for given parameters, each with its exact importance weight.

The state is z = ln(B/Bmsy). A year takes it to ``z' = mean(z, c) + e'``, where c is the error in that year's
catch, in standard deviations, and the shock e' keeps a share of the last one. All that is known of the path
from outside is a quadratic cost in z, which couples only neighbouring years.

With the mean linearised, the cost of the years still to come is quadratic in (z, e). A backward pass finds it.
A forward pass then follows the true dynamics, drawing each shock from its prior times that look-ahead. The
look-ahead only steers: the weight corrects for it exactly.
"""

from __future__ import annotations

import math

from ..._values import Array
from ..kernels import inlined_kernel
from .lanes_kernel import LANES, exp, log

# The work array is flat, with a block a year and one more for the biomass after the last catch. These are the
# starts of a block's rows, each with an entry a lane. Fixed distances let the compiler see that rows never overlap.
(
    Z,
    SHOCK,  # the e that led to this z
    CATCH_ERROR,  # c
    WEIGHT,  # twice the log of the weight so far
    NARROWING,  # a product that is still to be added to it as a log
    SQUARE,  # the outside cost is SQUARE z^2/2 + CROSS z z' - LINEAR z
    CROSS,
    LINEAR,
    PRECISION,  # of the new part of the year's shock
    CARRY,  # the share of the last shock that stays
    INTERCEPT,  # the linearised mean is INTERCEPT + SLOPE z + BY_CATCH c
    SLOPE,
    BY_CATCH,
    ZZ,  # the cost to come is ZZ z^2/2 + ZE z e + EE e^2/2 - BY_Z z - BY_E e
    ZE,
    EE,
    BY_Z,
    BY_E,
    NEXT,  # the length of a block, and so the way to the next year's rows
) = range(0, 19 * LANES, LANES)

# The rows of a set of stocks. RATE is Fmsy. P is m - 1, and never quite zero. Below B/Bmsy = 1/PER_LIMIT, growth falls
# in proportion. A year leaves a B/Bmsy of at least FLOOR; where that is 0, a catch too large rules the path out.
RATE, P, PER_P, PER_B_MSY, PER_LIMIT, FLOOR, STOCK_SIZE = range(0, 7 * LANES, LANES)

_LEAST_LEFT = 0.15  # of the biomass: where a guessed path would leave less, the linearisation carries on straight
# These three only steer, and were tuned on the stocks whose chains were slowest.
_STEEP_SHARE = 0.22  # of the biomass. Where nothing is known, no guess is left with a larger catch
_NEIGHBOURS = 0.1  # how much the data of the years before and after count
_QUIET_PRECISION = 400.0  # of the process error, at which a guess is raised half as far
_LOWEST, _HIGHEST = -12.0, 6.0  # of z
_YEARS_A_LOG = 8  # so many factors of the narrowing cannot underflow


@inlined_kernel
def _rates(z: float, stocks: Array, i: int) -> tuple[float, float, float]:
    """Production over biomass, its slope in z, and Bmsy/B."""
    crowding, scarcity = exp(stocks[P + i] * z), exp(-z)
    growth = stocks[RATE + i] * (1 - (crowding - 1) * stocks[PER_P + i])
    slope = -stocks[RATE + i] * crowding
    share = min(stocks[PER_LIMIT + i] / scarcity, 1.0)
    return share * growth, share * (growth + slope if share < 1 else slope), scarcity


@inlined_kernel
def _shock_terms(w: Array, i: int) -> tuple[float, float, float]:
    """Given the cost to come, e' has this variance and a mean of it times ``pull - by_mean * mean + ...``."""
    by_mean = w[NEXT + ZZ + i] + w[NEXT + ZE + i]
    variance = 1 / (w[PRECISION + i] + by_mean + w[NEXT + ZE + i] + w[NEXT + EE + i])
    return variance, by_mean, w[NEXT + BY_Z + i] + w[NEXT + BY_E + i]


@inlined_kernel
def _mean_terms(w: Array, i: int, variance: float, by_mean: float, pull: float) -> tuple[float, float, float, float]:
    """With e' integrated out, the cost to come has the terms ``uu u^2/2 + zu z u + eu e u - by_u u`` in the mean u."""
    share = by_mean * variance
    uu, by_u = w[NEXT + ZZ + i] - share * by_mean, w[NEXT + BY_Z + i] - share * pull
    return uu, w[CROSS + i] * (1 - share), w[PRECISION + i] * w[CARRY + i] * share, by_u


@inlined_kernel
def _look_ahead(catch: Array, catch_sd: Array, stocks: Array, work: Array) -> None:
    """The backward pass, with each year's mean linearised at the guess in ``Z``."""
    w = work[len(catch) * NEXT :]
    for i in range(LANES):
        w[ZZ + i], w[BY_Z + i] = w[SQUARE + i], w[LINEAR + i]
        w[ZE + i] = w[EE + i] = w[BY_E + i] = 0.0
    for t in range(len(catch) - 1, -1, -1):
        w, taken, error_sd = work[t * NEXT :], catch[t], catch_sd[t]
        for i in range(LANES):
            z = w[Z + i]
            growth, slope, scarcity = _rates(z, stocks, i)
            f = taken * stocks[PER_B_MSY + i] * scarcity
            kept = max(1 + growth - f, _LEAST_LEFT)
            per_kept = 1 / kept
            w[SLOPE + i] = 1 + (slope + f) * per_kept
            w[INTERCEPT + i] = log(kept) + (1 + growth - f - kept - (slope + f) * z) * per_kept
            w[BY_CATCH + i] = -f * error_sd * per_kept
        for i in range(LANES):
            variance, by_mean, pull = _shock_terms(w, i)
            uu, zu, eu, by_u = _mean_terms(w, i, variance, by_mean, pull)
            cross, carried = w[CROSS + i], w[PRECISION + i] * w[CARRY + i]
            # Integrating c out takes a share of every term in the mean.
            spread = w[BY_CATCH + i] ** 2 / (1 + w[BY_CATCH + i] ** 2 * uu)
            kept, slope, intercept = 1 - spread * uu, w[SLOPE + i], w[INTERCEPT + i]
            w[ZZ + i] = (
                w[SQUARE + i] - cross * cross * variance - spread * zu * zu + kept * slope * (2 * zu + slope * uu)
            )
            w[ZE + i] = cross * carried * variance - spread * zu * eu + kept * slope * eu
            w[EE + i] = carried * (w[CARRY + i] - carried * variance) - spread * eu * eu
            through_mean = kept * (slope * by_u - intercept * (zu + slope * uu))
            w[BY_Z + i] = w[LINEAR + i] - cross * pull * variance - spread * zu * by_u + through_mean
            w[BY_E + i] = carried * pull * variance - spread * eu * by_u - kept * eu * intercept


@inlined_kernel
def improve_guess(catch: Array, catch_sd: Array, stocks: Array, work: Array) -> None:
    """Move the guess in ``Z`` to the likeliest path under the dynamics as they are linearised there."""
    _look_ahead(catch, catch_sd, stocks, work)
    for i in range(LANES):
        work[Z + i], work[SHOCK + i] = work[BY_Z + i] / work[ZZ + i], 0.0
    for t in range(len(catch)):
        w = work[t * NEXT :]
        for i in range(LANES):
            variance, by_mean, pull = _shock_terms(w, i)
            z, mean = w[Z + i], w[INTERCEPT + i] + w[SLOPE + i] * w[Z + i]
            pull += w[PRECISION + i] * w[CARRY + i] * w[SHOCK + i] - w[CROSS + i] * z - by_mean * mean
            w[NEXT + SHOCK + i] = variance * pull
            w[NEXT + Z + i] = min(max(mean + variance * pull, _LOWEST), _HIGHEST)


@inlined_kernel
def raise_guess(catch: Array, stocks: Array, work: Array) -> None:
    """Raise the guess in ``Z`` where it takes a large share of the stock, in the years of which little is known.

    The dynamics are steep there, so few paths lie near the likeliest one, and most of the posterior lies above it.
    A look-ahead from the likeliest path would steer the draws away from those, and the chains would stick.
    """
    for t in range(len(catch)):
        w, before, taken = work[t * NEXT :], work[max(t - 1, 0) * NEXT :], catch[t]
        for i in range(LANES):
            steepness = taken * stocks[PER_B_MSY + i] * exp(-w[Z + i]) / _STEEP_SHARE
            from_neighbours = _NEIGHBOURS * (before[SQUARE + i] + w[NEXT + SQUARE + i])
            known = w[SQUARE + i] + from_neighbours + w[PRECISION + i] / _QUIET_PRECISION
            w[Z + i] += 0.5 * log(1 + steepness * steepness) / (1 + known)


@inlined_kernel
def _draw_catch_errors(w: Array, noise: Array) -> None:
    for i in range(LANES):
        variance, by_mean, pull = _shock_terms(w, i)
        uu, zu, eu, by_u = _mean_terms(w, i, variance, by_mean, pull)
        z, by_catch = w[Z + i], w[BY_CATCH + i]
        variance = 1 / (1 + by_catch * by_catch * uu)
        pull = by_u - zu * z - eu * w[SHOCK + i] - uu * (w[INTERCEPT + i] + w[SLOPE + i] * z)
        error = variance * by_catch * pull + math.sqrt(variance) * noise[i]
        w[CATCH_ERROR + i] = error
        w[WEIGHT + i] += noise[i] ** 2 - error * error
        w[NARROWING + i] *= variance


@inlined_kernel
def _draw_next_year(w: Array, i: int, noise: float, catch: float, stocks: Array) -> None:
    z, carried = w[Z + i], w[CARRY + i] * w[SHOCK + i]
    growth, _, scarcity = _rates(z, stocks, i)
    left = max(1 + growth - catch * stocks[PER_B_MSY + i] * scarcity, stocks[FLOOR + i] * scarcity)
    mean = z + log(max(left, 1e-300))
    variance, by_mean, pull = _shock_terms(w, i)
    shock = (
        variance * (pull + w[PRECISION + i] * carried - w[CROSS + i] * z - by_mean * mean) + math.sqrt(variance) * noise
    )
    later = mean + shock
    gain = noise * noise - w[PRECISION + i] * (shock - carried) ** 2
    gain -= z * (w[SQUARE + i] * z + 2 * (w[CROSS + i] * later - w[LINEAR + i]))
    possible = (left > 0) & (later > _LOWEST) & (later < _HIGHEST)
    w[NEXT + Z + i], w[NEXT + SHOCK + i] = min(max(later, _LOWEST), _HIGHEST), shock if possible else 0.0
    w[NEXT + WEIGHT + i] = w[WEIGHT + i] + gain if possible else -math.inf
    w[NEXT + NARROWING + i] = w[NARROWING + i] * variance * w[PRECISION + i]


@inlined_kernel
def draw_paths(noise: Array, catch: Array, catch_sd: Array, stocks: Array, work: Array, weights: Array) -> None:
    """Turn standard normal ``noise`` into paths in ``work``, where ``Z`` holds a first guess of them.

    The noise has a row for each z, and then one for each catch. To ``weights`` is added the log of the dynamics'
    density times exp(-outside cost), over the density of the draw.
    """
    years = len(catch)
    _look_ahead(catch, catch_sd, stocks, work)
    for i in range(LANES):
        variance = 1 / work[ZZ + i]
        work[Z + i] = variance * work[BY_Z + i] + math.sqrt(variance) * noise[0, i]
        work[SHOCK + i], work[WEIGHT + i], work[NARROWING + i] = 0.0, noise[0, i] ** 2, variance
    for t in range(years):
        w, own, taken, error_sd = work[t * NEXT :], noise[t + 1], catch[t], catch_sd[t]
        if error_sd > 0:
            _draw_catch_errors(w, noise[years + 1 + t])
            for i in range(LANES):
                _draw_next_year(w, i, own[i], taken * exp(error_sd * w[CATCH_ERROR + i]), stocks)
        else:
            for i in range(LANES):
                _draw_next_year(w, i, own[i], taken, stocks)
        if t % _YEARS_A_LOG == 0 or t == years - 1:
            for i in range(LANES):
                w[NEXT + WEIGHT + i] += log(w[NEXT + NARROWING + i])
                w[NEXT + NARROWING + i] = 1.0
    w = work[years * NEXT :]
    for i in range(LANES):
        weights[i] += 0.5 * (w[WEIGHT + i] - w[Z + i] * (w[SQUARE + i] * w[Z + i] - 2 * w[LINEAR + i]))
