"""A rough guess at a stock's parameters and path, before anything is fitted."""

from __future__ import annotations

import math

import numpy as np

from ..._values import Array
from . import density_kernel as kernel
from .density_kernel import FIRST_LEVEL, PER_INDEX, Problem

_SMOOTHING = 1.5  # years, over which the indices are averaged
_FIRST_GUESS = 0.5  # of z, before any index
_WIDEST_LOGIT = 3.0
_SHARP_GAMMA = 4.0  # a gamma prior with a larger shape sets its sigma almost alone


def broad_guess(problem: Problem) -> tuple[Array, Array]:
    """Give a centre and a spread for each quantity: those of a typical stock, moved to where the user says."""
    centre, spread = np.zeros(len(problem.held)), np.full(len(problem.held), 0.8)
    centre[[kernel.F_MSY, kernel.M, kernel.SIGMA_B, kernel.PERSISTENCE]] = -1.8, 0.2, -2.4, -0.5
    centre[kernel.MSY] = math.log(problem.peak_catch) - 0.2
    centre[FIRST_LEVEL + kernel.SIGMA :: PER_INDEX] = -1.8
    spread[[kernel.M, kernel.SIGMA_B, kernel.PERSISTENCE]] = 0.5, 0.6, 1.4
    spread[kernel.FIRST_WAVE : FIRST_LEVEL] = 1.0
    told = {at: (value, 0.0) for at, value in enumerate(problem.held) if not math.isnan(value)}
    told |= {int(at): (mean, sd) for at, family, mean, sd in problem.priors if family == kernel.NORMAL}
    for at, (mean, sd) in told.items():
        centre[at], spread[at] = mean, max(sd, 0.05)
    for at, family, alpha, beta in problem.priors:
        if family == kernel.BETA:
            centre[int(at)], spread[int(at)] = (
                math.log(alpha / beta),
                min(math.sqrt(1 / alpha + 1 / beta), _WIDEST_LOGIT),
            )
        elif family == kernel.GAMMA_PRECISION and alpha > _SHARP_GAMMA:
            centre[int(at)] = 0.5 * math.log(beta / alpha)
    if kernel.SCALED_SIGMA in told:  # the turnover is about Fmsy, where the peak catch is about MSY
        centre[kernel.SIGMA_B] = centre[kernel.SCALED_SIGMA] + 0.5 * centre[kernel.F_MSY]
    if kernel.R in told:
        centre[kernel.F_MSY] = centre[kernel.R] - centre[kernel.M]
    catchabilities = [at for at in range(FIRST_LEVEL + kernel.Q, len(centre), PER_INDEX) if at in told]
    sizes = [-told[at][0] for at in catchabilities]
    sizes += [centre[kernel.K] - math.log(2)] if kernel.K in told else []
    if sizes and kernel.MSY not in told:
        from_size = centre[kernel.F_MSY] + sizes[-1]
        # A survey may be far too low, and then no stock of its size could have yielded the catches.
        may_err = any(at in problem.free for at in catchabilities)
        centre[kernel.MSY] = max(from_size, centre[kernel.MSY]) if may_err else from_size
    return centre, spread


def guessed_path(year: Array, value: Array, years: int) -> tuple[Array, Array]:
    """Give the smoothed indices, and how much of their level each year takes on: less and less before they begin."""
    if not len(year):
        return np.full(years + 1, _FIRST_GUESS), np.zeros(years + 1)
    times = np.arange(years + 1)
    totals, counts = np.bincount(year, value, years + 1), np.bincount(year, minlength=years + 1)
    seen = np.flatnonzero(counts)
    filled = np.interp(times, seen, totals[seen] / counts[seen])
    window = np.exp(-np.abs(np.arange(-4, 5)) / _SMOOTHING)
    smooth = np.convolve(np.pad(filled, 4, mode="edge"), window / window.sum(), "valid")
    by_level = np.minimum(times / seen[0], 1.0) if seen[0] else np.ones(years + 1)
    return by_level * smooth + (1 - by_level) * _FIRST_GUESS, by_level
