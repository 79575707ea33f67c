"""Catch-MSY (Martell and Froese 2013): the Schaefer stocks that could have yielded the catches."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .._values import Array, between, choice, generator, number, positive_number, tails
from ..errors import DataError
from ..messages.phrases import span
from ..resilience import RESILIENCE, resilience_class
from .catch_only import (
    CatchOnly,
    NoSurvivorsError,
    Range,
    Survivors,
    depletion_range,
    ends_of,
    exploitation_rate,
    long_enough,
    range_words,
    summarised,
    survivors_of,
)

_ANY_R, _HIGHEST_R = (0.05, 1.0), 1.5
_R_OVER_M = (0.6, 4.0)  # for an Fmsy from 0.3 to 2 times M
_AT_ONCE, _MOST_TIMES = 10_000, 30
_ANY_DEPLETION = (0.01, 0.9)
_NEAR = 0.01  # of K: how close a stock must come to a final depletion that is given as one number


def catch_msy(
    *,
    catches: ArrayLike,
    r: Range | None = None,
    carrying_capacity: Range | None = None,
    initial_depletion: Range | None = None,
    final_depletion: Range | None = None,
    resilience: str | None = None,
    natural_mortality: float | None = None,
    spread: str = "log-uniform",
    process_error: float = 0.0,
    first_year: int = 1,
    unit: str = "",
    draws: int = 30_000,
    level: float = 0.95,
    seed: int | None = None,
) -> CatchOnly:
    """Draw r and K, step ``B + r B (1 - B/K) - C`` through the catches, and keep the stocks that end as believed.

    A stock is kept if it stays above zero and at most K. It gives a yield, and never a status.

    r, carrying_capacity, spread
        Ranges, as pairs, over which each is ``"log-uniform"`` or ``"uniform"``. K is in the unit of the catches.
    initial_depletion, final_depletion
        Ranges of B/K before the first catch and after the last. By default they follow from the catches.
    resilience, natural_mortality
        A class, and M per year, give the default range of r. M also turns Fmsy into a share of the biomass, for
        ``ofl``.
    process_error
        The standard deviation of the log of each year's biomass.
    draws, level, seed
        More are made if fewer than 100 survive. The limits hold the share ``level`` of the survivors.
    first_year, unit
        Label the result.

    For example, ``catch_msy(catches=history.catch, resilience="low").table.loc["msy"]``.
    """
    catches, random = long_enough(catches), generator(seed)
    tails(level)
    choice("spread", spread, ("log-uniform", "uniform"))
    between("process_error", number("process_error", process_error), 0, 1, "from 0 to 1")
    if natural_mortality is not None:
        positive_number("natural_mortality", natural_mortality)
    growth, why_r = _growth_range(r, resilience, natural_mortality)
    size, why_k = _size_range(carrying_capacity, growth, catches)
    start, why_start = depletion_range("initial_depletion", initial_depletion, catches)
    end, why_end = depletion_range("final_depletion", final_depletion, catches)
    end = (max(end[0] - _NEAR, 1e-6), min(end[1] + _NEAR, 1.0)) if end[0] == end[1] else end

    def drawn(ends: tuple[float, float], count: int) -> Array:
        (low, high), share = ends, random.random(count)
        return low + (high - low) * share if spread == "uniform" else low * np.exp(math.log(high / low) * share)

    def batch(count: int) -> Survivors:
        rates, sizes, starts = drawn(growth, count), drawn(size, count), random.uniform(*start, count)
        noise = np.exp(process_error * random.standard_normal((len(catches), count))) if process_error else None
        final, highest = _walked(catches, rates, sizes, starts, noise)
        kept = np.flatnonzero((final >= end[0]) & (final <= end[1]) & (highest <= 1))
        rates, sizes, path = rates[kept], sizes[kept], np.empty((len(catches) + 1, len(kept)))
        _walked(catches, rates, sizes, starts[kept], None if noise is None else noise[:, kept], path)
        f_msy = rates / 2
        taken = f_msy if natural_mortality is None else exploitation_rate(f_msy, natural_mortality)
        points = {"msy": rates * sizes / 4, "b_msy": sizes / 2, "f_msy": f_msy, "r": rates, "K": sizes}
        return {**points, "final_depletion": final[kept], "ofl": taken * final[kept] * sizes, "path": path.T}

    try:
        kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    except NoSurvivorsError:
        if final_depletion is not None:
            raise
        why_end, end = f"since the catches all but rule out the usual {span(*end)}", _ANY_DEPLETION
        kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    priors = {
        "r": f"{range_words(growth, spread)}, {why_r}",
        "K": f"{range_words(size, spread)}, {why_k}",
        "initial_depletion": f"{range_words(start)}, {why_start}",
        "final_depletion": f"{range_words(end, 'anywhere')}, {why_end}",
    }
    inputs = {"r": growth, "carrying_capacity": size, "initial_depletion": start, "final_depletion": end}
    settings = {
        "natural_mortality": natural_mortality,
        "spread": spread,
        "process_error": process_error,
        "draws": draws,
    }
    return summarised("catch-msy", kept, made, priors, {**inputs, **settings}, catches, (first_year, unit, level))


def _walked(
    catches: Array, r: Array, k: Array, start: Array, noise: Array | None, path: Array | None = None
) -> tuple[Array, Array]:
    """The last B/K, and the highest. A stock that falls to zero or below never rises above it again."""
    x, highest, per_k, most, change = start.copy(), start.copy(), 1 / k, 1 + r, np.empty(len(r))
    may_overshoot = noise is not None or r.max(initial=0) > 1
    with np.errstate(over="ignore", invalid="ignore"):
        for year, catch in enumerate(catches):
            if path is not None:
                path[year] = x
            np.multiply(r, x, out=change)
            x *= np.subtract(most, change, out=change)
            x -= np.multiply(per_k, catch, out=change)
            if noise is not None:
                x *= noise[year]
            if may_overshoot:
                np.maximum(highest, x, out=highest)
    if path is not None:
        path[-1] = x
    return x, highest


def _growth_range(r: Range | None, resilience: str | None, natural: float | None) -> tuple[tuple[float, float], str]:
    if r is not None and resilience is not None:
        raise DataError("Resilience is a prior on growth, and r already has one. Give one or the other.")
    if r is not None:
        return ends_of("r", r, 3.0), "as given"
    of_m = None if natural is None else tuple(min(times * natural, _HIGHEST_R) for times in _R_OVER_M)
    if resilience is not None:
        low, high = RESILIENCE[resilience_class(resilience)]
        if of_m and 2 * max(low, of_m[0]) <= min(high, of_m[1]):
            return (max(low, of_m[0]), min(high, of_m[1])), "from the resilience and M"
        return (low, high), "from the resilience"
    if of_m:
        return (min(of_m[0], of_m[1] / 2.5), of_m[1]), "from M"
    return _ANY_R, "with nothing known of the species"


def _size_range(given: Range | None, growth: tuple[float, float], catches: Array) -> tuple[tuple[float, float], str]:
    if given is not None:
        return ends_of("carrying_capacity", given), "as given"
    # Even the slowest stock may then have an MSY of twice the highest catch.
    times = max(100.0, 8 / growth[0])
    return (float(catches.max()), times * float(catches.max())), f"from the highest catch to {times:.0f} times that"
