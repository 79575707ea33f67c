"""The compiled posterior density of the Bayesian model, as a function of its parameters and of the path's noise.

Catches are in units of the largest, and each index's log is taken about its mean.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..kernels import inlined_kernel
from .lanes_kernel import LANES, exp, log
from .mortality_kernel import add_rates, steer_by_rates
from .path_kernel import (
    CARRY,
    CROSS,
    FLOOR,
    LINEAR,
    NEXT,
    PER_B_MSY,
    PER_LIMIT,
    PER_P,
    PRECISION,
    RATE,
    SQUARE,
    STOCK_SIZE,
    P,
    Z,
    draw_paths,
    improve_guess,
    raise_guess,
)

# The quantities, as logs, on which a prior can act. PERSISTENCE is the logit of the share of a shock that stays,
# RECENT_PRESSURE is F/Fmsy over the recent years, and FIRST_DEPLETION is B/K in the first year.
# SCALED_SIGMA is the process error over the square root of the turnover: see UNFISHED_TURNOVER.
# NATURAL_MORTALITY is a line in F_MSY plus MORTALITY_DEVIATION. PER_F_MSY is the unit in which an anchor takes an F.
# Under a beta prior, START is the logit of the initial depletion, and START_BIOMASS is that share of K.
# From FIRST_WAVE on come the heights of some waves in the path's noise, which are not logs: see _with_waves.
# From FIRST_LEVEL on, each index has its level (the ln(B/Bmsy) at which it takes its mean value), its sigma and its q.
# After the indices, each series of total mortality has as many places, with its bias in that of the level.
F_MSY, MSY, M, SIGMA_B, PERSISTENCE, R, K, B_MSY = range(8)
FIRST_Z, LAST_Z, RECENT_PRESSURE, FIRST_DEPLETION, SCALED_SIGMA, ZERO = range(8, 14)
NATURAL_MORTALITY, MORTALITY_DEVIATION, PER_F_MSY, START, START_BIOMASS, FIRST_WAVE = range(14, 20)
WAVES = 4
FIRST_LEVEL = FIRST_WAVE + WAVES
LEVEL, SIGMA, Q, PER_INDEX = range(4)

# The columns of the priors.
QUANTITY, FAMILY, CENTRE, SPREAD, PRIOR_COLUMNS = range(5)
# A gamma on the precision has its shape in CENTRE and its rate in SPREAD.
# A ceiling is a normal above CENTRE, and nothing below. With a negative SPREAD it is a floor.
# FLAT is uniform in the quantity, and not in its log.
# A beta acts on a logit, and has its alpha in CENTRE and its beta in SPREAD.
NORMAL, STUDENT, GAMMA_PRECISION, CEILING, FLAT, BETA = range(6)
STUDENT_FREEDOM = 4

# The columns of the two kinds of stock in a mixed prior: the log of its share, and the normal prior on its first z.
LOG_SHARE, START_CENTRE, START_SD, KIND_COLUMNS = range(4)

# The columns of the anchors, which are normal priors on one z: its year, and the quantity in whose units it is
# given: B_MSY, K, PER_F_MSY, START_BIOMASS or ZERO.
YEAR, UNIT, ANCHOR_CENTRE, ANCHOR_SD, ANCHOR_COLUMNS = range(5)

# The columns of the ties, each of which sets one quantity to another plus an offset.
FOLLOWER, LEADER, OFFSET, TIE_COLUMNS = range(4)

# A stock's turnover is its peak catch as a share of Bmsy, plus so many times Fmsy, since an unfished stock varies too.
UNFISHED_TURNOVER = 0.2

_WALL_PRECISION = 1000.0


class Problem(NamedTuple):
    """Scaled data and options. Index values are sorted by series."""

    catch: Array
    peak_catch: float  # the largest five-year mean
    catch_sd: Array
    process_sd: Array  # by year, where it is not sigma_biomass; otherwise NaN
    year: Array  # of each index value, from 0
    timing: Array
    value: Array
    known_variance: Array
    edges: Array  # series j owns the values edges[j]:edges[j+1]
    rates: Array  # the values of total mortality, as in mortality_kernel
    rate_edges: Array  # as the edges
    rate_memories: Array  # two for each series of them
    mortality_line: Array  # the intercept of ln M, and its slope in ln Fmsy
    has_evidence: bool  # whether anything but the catches tells of the path
    free: Array  # the quantities that are sampled
    held: Array  # by quantity; NaN unless it is fixed
    ties: Array
    priors: Array
    kinds: Array  # two rows, or none. A START_SD of NaN leaves the first z to an anchor
    priors_by_kind: Array  # for each kind, further priors on quantities that do not depend on the path
    recent: Array  # each year's share in the recent ones
    anchors: Array
    guess: Array  # of z by year, at a mean level of zero
    guess_by_level: Array  # how much of the mean level each year's guess takes on
    waves: Array  # orthonormal rows, with an entry for each z
    noisy_start: bool  # whether a year's process noise lies between the first anchor and the first z
    growth_limit: float  # the B/K below which growth falls in proportion; 0 for none
    floor: float  # the least B/K that a year leaves; 0 where a catch that cannot be taken rules the path out
    lowest: float  # the walls on ln(B/K)
    highest: float


class Work(NamedTuple):
    """What one evaluation leaves behind, with a column or an entry a lane."""

    quantities: Array
    stocks: Array  # see path_kernel
    paths: Array  # the same
    densities: Array
    by_kind: Array  # each kind's log density
    steering: Array  # the mean and the precision that steer the first z
    spare: Array  # three rows
    noise: Array  # that of the paths, with its waves
    natural: Array  # M
    rate_costs: Array  # what each value of total mortality has added to the outside cost


# The kernels below take only the arrays that they use: handing them whole tuples would double the time to compile.


@inlined_kernel
def workspace(quantities: int, years: int, rates: int) -> Work:
    return Work(
        np.zeros((quantities, LANES)),
        np.zeros(STOCK_SIZE),
        np.zeros((years + 1) * NEXT),
        np.zeros(LANES),
        np.zeros((2, LANES)),
        np.zeros((2, LANES)),
        np.zeros((3, LANES)),
        np.zeros((2 * years + 1, LANES)),
        np.zeros(LANES),
        np.zeros((rates, 2, LANES)),
    )


@inlined_kernel
def _complete(
    thetas: Array, free: Array, held: Array, ties: Array, growth_limit: float, floor: float, x: Array, stocks: Array
) -> None:
    """Fill in the quantities ``x`` that follow from the free and the fixed ones."""
    for at in range(len(held)):
        for i in range(LANES):
            x[at, i] = held[at]
    for at in range(len(thetas)):
        row = x[free[at]]
        for i in range(LANES):
            row[i] = thetas[at, i]
    for at in range(len(ties)):
        follower, leader, offset = x[int(ties[at, FOLLOWER])], x[int(ties[at, LEADER])], ties[at, OFFSET]
        for i in range(LANES):
            follower[i] = leader[i] + offset
    for i in range(LANES):
        p = exp(x[M, i]) - 1
        p = p if abs(p) > 1e-6 else 1e-6
        log_share = -log(1 + p) / p  # of Bmsy in K
        if not math.isnan(held[R]):
            x[F_MSY, i] = held[R] - x[M, i]
        if not math.isnan(held[K]):
            if math.isnan(held[MSY]):
                x[MSY, i] = held[K] + log_share + x[F_MSY, i]
            else:
                x[F_MSY, i] = held[MSY] - held[K] - log_share
        x[R, i], x[B_MSY, i] = x[F_MSY, i] + x[M, i], x[MSY, i] - x[F_MSY, i]
        x[K, i], x[PER_F_MSY, i] = x[B_MSY, i] - log_share, -x[F_MSY, i]
        stocks[P + i], stocks[PER_P + i] = p, 1 / p
    for i in range(LANES):
        share = exp(x[B_MSY, i] - x[K, i])
        stocks[RATE + i], stocks[PER_B_MSY + i] = exp(x[F_MSY, i]), exp(-x[B_MSY, i])
        stocks[PER_LIMIT + i], stocks[FLOOR + i] = share / growth_limit, floor / share
    if not math.isnan(x[START, 0]):
        for i in range(LANES):
            x[START_BIOMASS, i] = x[K, i] - log(1 + exp(-x[START, i]))
    for at in range(FIRST_LEVEL, len(held), PER_INDEX):
        for i in range(LANES):
            if not math.isnan(x[at + Q, i]):
                x[at + LEVEL, i] = -x[at + Q, i] - x[B_MSY, i]
            x[at + Q, i] = -x[at + LEVEL, i] - x[B_MSY, i]


@inlined_kernel
def _scale_process_error(peak_catch: float, stocks: Array, x: Array) -> None:
    for i in range(LANES):
        turnover = UNFISHED_TURNOVER * stocks[RATE + i] + peak_catch * stocks[PER_B_MSY + i]
        x[SCALED_SIGMA, i] = x[SIGMA_B, i] - 0.5 * log(turnover)


@inlined_kernel
def _set_mortality(line: Array, x: Array, natural: Array) -> None:
    for i in range(LANES):
        x[NATURAL_MORTALITY, i] = line[0] + line[1] * x[F_MSY, i] + x[MORTALITY_DEVIATION, i]
        natural[i] = exp(x[NATURAL_MORTALITY, i])


@inlined_kernel
def _set_process(
    process_sd: Array, edges: Array, guesses: Array, guess_by_level: Array, x: Array, paths: Array, spare: Array
) -> None:
    """Write each year's process noise and a guess of its z, and clear its outside cost."""
    carry, precision, mean_level = spare[0], spare[1], spare[2]
    for i in range(LANES):
        carry[i] = 1 / (1 + exp(-x[PERSISTENCE, i]))
        precision[i] = exp(-2 * x[SIGMA_B, i]) / (1 - carry[i] ** 2)
        mean_level[i] = 0.0
    for j in range(len(edges) - 1):
        share, level = (
            (edges[j + 1] - edges[j]) / edges[-1],
            x[FIRST_LEVEL + PER_INDEX * j + LEVEL],
        )
        for i in range(LANES):
            mean_level[i] += share * level[i]
    for t in range(len(guesses)):
        w, guess, by_level = paths[t * NEXT :], guesses[t], guess_by_level[t]
        for i in range(LANES):
            w[SQUARE + i] = w[CROSS + i] = w[LINEAR + i] = 0.0
            w[Z + i] = guess + by_level * mean_level[i]
            w[PRECISION + i], w[CARRY + i] = precision[i], carry[i]
        if t < len(process_sd) and process_sd[t] > 0:
            for i in range(LANES):
                w[PRECISION + i], w[CARRY + i] = process_sd[t] ** -2, 0.0
        elif t == 0:
            # The first shock has the whole variance, since there is none before it.
            for i in range(LANES):
                w[PRECISION + i], w[CARRY + i] = precision[i] * (1 - carry[i] ** 2), 0.0


@inlined_kernel
def _add_indices(
    year: Array,
    timing: Array,
    values: Array,
    known_variance: Array,
    edges: Array,
    x: Array,
    paths: Array,
    densities: Array,
    spare: Array,
) -> None:
    """Within a year, z runs in a straight line. What does not depend on z goes straight to the densities."""
    weight, log_weight = spare[0], spare[1]
    for j in range(len(edges) - 1):
        first = FIRST_LEVEL + PER_INDEX * j
        level, log_sigma, known = x[first + LEVEL], x[first + SIGMA], -1.0
        for seen in range(edges[j], edges[j + 1]):
            if known_variance[seen] != known:
                known = known_variance[seen]
                for i in range(LANES):
                    weight[i] = 1 / (known + exp(2 * log_sigma[i]))
                    log_weight[i] = log(weight[i])
            w, late, value = paths[year[seen] * NEXT :], timing[seen], values[seen]
            early = 1 - late
            for i in range(LANES):
                w[SQUARE + i] += weight[i] * early * early
                w[LINEAR + i] += weight[i] * early * (value + level[i])
            for i in range(LANES):
                densities[i] -= 0.5 * (weight[i] * (value + level[i]) ** 2 - log_weight[i])
            if late > 0:
                for i in range(LANES):
                    w[NEXT + SQUARE + i] += weight[i] * late * late
                    w[NEXT + LINEAR + i] += weight[i] * late * (value + level[i])
                    w[CROSS + i] += weight[i] * early * late


@inlined_kernel
def _add_anchors(anchors: Array, noisy_start: bool, x: Array, paths: Array, densities: Array) -> None:
    for number in range(len(anchors)):
        anchor = anchors[number]
        w, unit = paths[int(anchor[YEAR]) * NEXT :], x[int(anchor[UNIT])]
        centre, variance = anchor[ANCHOR_CENTRE], anchor[ANCHOR_SD] ** 2
        by_process = 1.0 if number == 0 and noisy_start else 0.0
        for i in range(LANES):
            z = centre + unit[i] - x[B_MSY, i]
            precision = 1 / (variance + by_process / paths[PRECISION + i])
            w[SQUARE + i] += precision
            w[LINEAR + i] += precision * z
            densities[i] -= 0.5 * (precision * z * z - log(precision))


@inlined_kernel
def _with_waves(noise: Array, waves: Array, x: Array, out: Array, densities: Array, change: Array) -> None:
    """Copy the noise to ``out``, with its part along each wave replaced by a sampled height.

    The look-ahead errs alike in neighbouring years, so the posterior of the noise departs from a standard normal
    mainly in a few slow waves. As parameters, their heights get proposals that are fitted to it. Each has a standard
    normal prior, like the part that it replaces, so the model is the same.
    """
    for t in range(len(noise)):
        for i in range(LANES):
            out[t, i] = noise[t, i]
    for number in range(len(waves)):
        wave, height = waves[number], x[FIRST_WAVE + number]
        for i in range(LANES):
            change[i] = height[i]
            densities[i] -= 0.5 * height[i] ** 2
        for t in range(len(wave)):
            share = wave[t]
            for i in range(LANES):
                change[i] -= share * noise[t, i]
        for t in range(len(wave)):
            share = wave[t]
            for i in range(LANES):
                out[t, i] += share * change[i]


@inlined_kernel
def _describe_paths(
    catch: Array,
    recent: Array,
    lowest: float,
    highest: float,
    x: Array,
    paths: Array,
    densities: Array,
    recent_z: Array,
) -> None:
    """Fill in the quantities of the paths, and charge them for passing the walls."""
    years = len(catch)
    recent_catch = 0.0
    for i in range(LANES):
        recent_z[i] = 0.0
    for t in range(years):
        w, share = paths[t * NEXT :], recent[t]
        if share > 0:
            recent_catch += share * catch[t]
            for i in range(LANES):
                recent_z[i] += share * w[Z + i]
        if highest < math.inf:
            for i in range(LANES):
                depletion = w[Z + i] + x[B_MSY, i] - x[K, i]
                beyond = max(max(lowest - depletion, depletion - highest), 0.0)
                densities[i] -= 0.5 * _WALL_PRECISION * beyond * beyond
    last, log_catch = paths[years * NEXT :], math.log(recent_catch)
    for i in range(LANES):
        x[FIRST_Z, i], x[LAST_Z, i] = paths[Z + i], last[Z + i]
        x[RECENT_PRESSURE, i] = log_catch - x[MSY, i] - recent_z[i]
        x[FIRST_DEPLETION, i] = paths[Z + i] + x[B_MSY, i] - x[K, i]


@inlined_kernel
def _add_priors(priors: Array, quantities: Array, densities: Array) -> None:
    """Each up to a constant that depends on its spread alone."""
    for number in range(len(priors)):
        x, family = quantities[int(priors[number, QUANTITY])], priors[number, FAMILY]
        centre, spread = priors[number, CENTRE], priors[number, SPREAD]
        if family == STUDENT:
            for i in range(LANES):
                densities[i] -= 0.5 * (STUDENT_FREEDOM + 1) * log(1 + ((x[i] - centre) / spread) ** 2 / STUDENT_FREEDOM)
        elif family == GAMMA_PRECISION:
            for i in range(LANES):
                densities[i] -= 2 * centre * x[i] + spread * exp(-2 * x[i])
        elif family == BETA:
            for i in range(LANES):
                densities[i] += centre * x[i] - (centre + spread) * log(1 + exp(x[i]))
        elif family == FLAT:
            for i in range(LANES):
                densities[i] += x[i]
        else:
            least = 0.0 if family == CEILING else -math.inf
            for i in range(LANES):
                densities[i] -= 0.5 * max((x[i] - centre) / spread, least) ** 2


@inlined_kernel
def _weigh_kinds(kinds: Array, priors_by_kind: Array, x: Array, paths: Array, by_kind: Array, steering: Array) -> None:
    """Judge the kind from the parameters, and steer the first z by the normal that matches what follows."""
    first, second, mean, precision = by_kind[0], by_kind[1], steering[0], steering[1]
    for i in range(LANES):
        first[i], second[i] = kinds[0, LOG_SHARE], kinds[1, LOG_SHARE]
    _add_priors(priors_by_kind[0], x, first)
    _add_priors(priors_by_kind[1], x, second)
    if math.isnan(kinds[0, START_SD]):
        return
    gap = kinds[1, START_CENTRE] - kinds[0, START_CENTRE]
    for i in range(LANES):
        share = 1 / (1 + exp(first[i] - second[i]))
        mean[i] = kinds[0, START_CENTRE] + share * gap
        variance = (
            (1 - share) * kinds[0, START_SD] ** 2 + share * kinds[1, START_SD] ** 2 + share * (1 - share) * gap**2
        )
        precision[i] = 1 / variance
        paths[SQUARE + i] += precision[i]
        paths[LINEAR + i] += precision[i] * mean[i]


@inlined_kernel
def _add_kinds(kinds: Array, z: Array, by_kind: Array, steering: Array, densities: Array) -> None:
    """Take the steering out again, and put the mixed prior in."""
    if not math.isnan(kinds[0, START_SD]):
        mean, precision = steering[0], steering[1]
        for i in range(LANES):
            densities[i] += precision[i] * z[i] * (0.5 * z[i] - mean[i])
        for kind in range(2):
            centre, sd = kinds[kind, START_CENTRE], kinds[kind, START_SD]
            log_sd = math.log(sd)
            for i in range(LANES):
                by_kind[kind, i] -= 0.5 * ((z[i] - centre) / sd) ** 2 + log_sd
    for i in range(LANES):
        densities[i] += max(by_kind[0, i], by_kind[1, i]) + log(1 + exp(-abs(by_kind[0, i] - by_kind[1, i])))


@inlined_kernel
def evaluate(thetas: Array, noise: Array, problem: Problem, work: Work) -> None:
    """The log density of each lane, up to a constant and over the standard normal density of its noise."""
    x, stocks, paths, densities, by_kind, steering, spare, path_noise, natural, rate_costs = work
    catch, catch_sd, kinds, edges = problem.catch, problem.catch_sd, problem.kinds, problem.edges
    for i in range(LANES):
        densities[i] = 0.0
    _complete(thetas, problem.free, problem.held, problem.ties, problem.growth_limit, problem.floor, x, stocks)
    _scale_process_error(problem.peak_catch, stocks, x)
    _set_process(problem.process_sd, edges, problem.guess, problem.guess_by_level, x, paths, spare)
    _add_indices(problem.year, problem.timing, problem.value, problem.known_variance, edges, x, paths, densities, spare)
    _add_anchors(problem.anchors, problem.noisy_start, x, paths, densities)
    if len(kinds):
        _weigh_kinds(kinds, problem.priors_by_kind, x, paths, by_kind, steering)
    rates, rate_edges, first_rate = problem.rates, problem.rate_edges, FIRST_LEVEL + PER_INDEX * (len(edges) - 1)
    if len(rates):
        _set_mortality(problem.mortality_line, x, natural)
    for j in range(len(rate_edges) - 1):
        own, at = slice(rate_edges[j], rate_edges[j + 1]), first_rate + PER_INDEX * j
        steer_by_rates(rates[own], x[at + LEVEL], x[at + SIGMA], natural, x[B_MSY], paths, rate_costs[own])
    if (
        problem.has_evidence
    ):  # without this, the chains stick on stocks that have collapsed. Doing it twice gains nothing
        improve_guess(catch, catch_sd, stocks, paths)
    raise_guess(catch, stocks, paths)
    _with_waves(noise, problem.waves, x, path_noise, densities, spare[0])
    draw_paths(path_noise, catch, catch_sd, stocks, paths, densities)
    for j in range(len(rate_edges) - 1):
        own, at = slice(rate_edges[j], rate_edges[j + 1]), first_rate + PER_INDEX * j
        memories, bias, log_sd, costs = problem.rate_memories[j], x[at + LEVEL], x[at + SIGMA], rate_costs[own]
        add_rates(
            rates[own], memories, catch, catch_sd, bias, log_sd, natural, x[B_MSY], paths, costs, densities, spare
        )
    _describe_paths(catch, problem.recent, problem.lowest, problem.highest, x, paths, densities, spare[0])
    _add_priors(problem.priors, x, densities)
    if len(kinds):
        _add_kinds(kinds, x[FIRST_Z], by_kind, steering, densities)
    for i in range(LANES):
        if not math.isfinite(densities[i]):
            densities[i] = -math.inf
