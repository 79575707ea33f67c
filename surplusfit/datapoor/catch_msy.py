"""Catch-MSY (Martell and Froese 2013): the Schaefer stocks that could have yielded the catches."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .._values import Array, any_spelling_of, between, generator, number, positive_number, tails
from ..errors import DataError
from ..messages import Message, message
from ..messages.phrases import phrases, span
from ..resilience import RESILIENCE, resilience_class
from .catch_only import (
    CatchOnly,
    NoSurvivorsError,
    Range,
    Survivors,
    checked_series,
    depletion_range,
    describe_range,
    ends_of,
    exploitation_rate,
    summarised,
    survivors_of,
)

# The default priors are our own choices.
_ANY_R = (0.05, 1.0)  # where nothing is known of the species
_R_OVER_M = (0.6, 4.0)  # for an Fmsy from 0.3 to 2 times M
_HIGHEST_R_FROM_M = 1.5  # above it, annual steps oscillate
_NARROWEST_FROM_M = 2.5  # the least ratio of the ends of a range of r from M, once that ceiling has cut it
_NARROWEST_OVERLAP = 2  # the least ratio of the ends at which the overlap of two ranges of r is used
_K_OVER_HIGHEST_CATCH = 100.0  # the least upper end of the range of K
_MSY_OVER_HIGHEST_CATCH = 2  # what the range of K must allow to even the slowest stock
_ANY_DEPLETION = (0.01, 0.9)  # where the catches rule out the default range
_HIGHEST_GIVEN_R = 3.0  # above it, an unfished stock overshoots to below zero
_NEAR = 0.01  # of K: how close a stock must come to a final depletion that is given as one number
_AT_ONCE, _MOST_TIMES = 10_000, 30  # the draws in a batch, and the most by which their number is multiplied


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
    """Estimate MSY from the catches alone, by Catch-MSY (Martell and Froese 2013).

    It draws r and K, steps ``B + r B (1 - B/K) - C`` through the catches, and keeps the stocks that stay above zero and
    at most K, and that end at the believed depletion. It gives a yield, and never a status.

    Parameters
    ----------
    catches : array_like
        The catch of each year.
    r : float or pair of float, optional
        The range of r, per year.
    carrying_capacity : float or pair of float, optional
        The range of K, in the unit of the catches.
    initial_depletion : float or pair of float, optional
        The range of B/K before the first catch. By default, it follows from the catches.
    final_depletion : float or pair of float, optional
        The same after the last catch.
    resilience : str, optional
        A class, which gives the default range of r.
    natural_mortality : float, optional
        M, per year. It gives the default range of r too, and turns Fmsy into a share of the biomass for ``ofl``.
    spread : str, default "log-uniform"
        Whether r and K are ``"log-uniform"`` or ``"uniform"`` in their ranges.
    process_error : float, default 0.0
        The standard deviation of the log of each year's biomass.
    first_year : int, default 1
        The first year, for labels.
    unit : str, optional
        The unit of the catches, for labels.
    draws : int, default 30000
        The number of stocks to draw. More are drawn if fewer than 100 are kept.
    level : float, default 0.95
        The level of the intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    CatchOnly
        MSY and the other quantities, with their limits.

    Examples
    --------
    >>> import surplusfit as sf
    >>> catches = sf.load_dataset("widow_rockfish").catch
    >>> sf.datapoor.catch_msy(catches=catches, resilience="low").kept >= 100
    True
    """
    catches, random = checked_series(catches), generator(seed)
    tails(level)
    spread = any_spelling_of("spread", spread, ("log-uniform", "uniform"))
    between("process_error", number("process_error", process_error), 0, 1, "from 0 to 1")
    if natural_mortality is not None:
        positive_number("natural_mortality", natural_mortality)
    r_range, r_source = _r_range(r, resilience, natural_mortality)
    k_range, k_source = _k_range(carrying_capacity, r_range, catches)
    start, start_source = depletion_range("initial_depletion", initial_depletion, catches)
    end, end_source = depletion_range("final_depletion", final_depletion, catches)
    if end[0] == end[1]:
        end = (max(end[0] - _NEAR, 1e-6), min(end[1] + _NEAR, 1.0))

    def drawn(ends: tuple[float, float], count: int) -> Array:
        low, high = ends
        share = random.random(count)
        if spread == "uniform":
            return low + (high - low) * share
        return low * np.exp(math.log(high / low) * share)

    def batch(count: int) -> Survivors:
        rates, sizes = drawn(r_range, count), drawn(k_range, count)
        starts = random.uniform(*start, count)
        noise = np.exp(process_error * random.standard_normal((len(catches), count))) if process_error else None
        final, highest = _project(catches, rates, sizes, starts, noise)
        kept = np.flatnonzero((final >= end[0]) & (final <= end[1]) & (highest <= 1))
        rates, sizes = rates[kept], sizes[kept]
        path = np.empty((len(catches) + 1, len(kept)))
        _project(catches, rates, sizes, starts[kept], None if noise is None else noise[:, kept], path)
        f_msy = rates / 2
        u_msy = f_msy if natural_mortality is None else exploitation_rate(f_msy, natural_mortality)
        points = {"msy": rates * sizes / 4, "b_msy": sizes / 2, "f_msy": f_msy, "r": rates, "K": sizes}
        return {**points, "final_depletion": final[kept], "ofl": u_msy * final[kept] * sizes, "path": path.T}

    try:
        kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    except NoSurvivorsError:
        if final_depletion is not None:
            raise
        end_source = message("catch_methods.default_ruled_out", default=span(*end))
        end = _ANY_DEPLETION
        kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    priors = {
        "r": phrases(describe_range(r_range, spread), r_source),
        "K": phrases(describe_range(k_range, spread), k_source),
        "initial_depletion": phrases(describe_range(start), start_source),
        "final_depletion": phrases(describe_range(end, "any"), end_source),
    }
    inputs = {
        "r": r_range,
        "carrying_capacity": k_range,
        "initial_depletion": start,
        "final_depletion": end,
        "natural_mortality": natural_mortality,
        "spread": spread,
        "process_error": process_error,
        "draws": draws,
    }
    return summarised("catch-msy", kept, made, priors, inputs, catches, first_year=first_year, unit=unit, level=level)


def _project(
    catches: Array, r: Array, k: Array, start: Array, noise: Array | None, path: Array | None = None
) -> tuple[Array, Array]:
    """Step each stock through the catches, fill ``path`` if there is one, and give its last and its highest B/K.

    A stock that falls to zero or below never rises above it again.
    """
    x, highest = start.copy(), start.copy()
    per_k, one_plus_r = 1 / k, 1 + r
    change = np.empty(len(r))
    may_overshoot = noise is not None or r.max(initial=0) > 1
    with np.errstate(over="ignore", invalid="ignore"):
        for year, catch in enumerate(catches):
            if path is not None:
                path[year] = x
            # x (1 + r - r x) - C/K, in place for speed.
            np.multiply(r, x, out=change)
            x *= np.subtract(one_plus_r, change, out=change)
            x -= np.multiply(per_k, catch, out=change)
            if noise is not None:
                x *= noise[year]
            if may_overshoot:
                np.maximum(highest, x, out=highest)
    if path is not None:
        path[-1] = x
    return x, highest


def _r_range(r: Range | None, resilience: str | None, natural: float | None) -> tuple[tuple[float, float], Message]:
    """Give the range of r, and say where it comes from."""
    if r is not None and resilience is not None:
        raise DataError("Resilience is a prior on growth, and r already has one. Give one or the other.")
    if r is not None:
        return ends_of("r", r, _HIGHEST_GIVEN_R), message("catch_methods.as_given")
    from_m = None if natural is None else [min(multiple * natural, _HIGHEST_R_FROM_M) for multiple in _R_OVER_M]
    if resilience is not None:
        low, high = RESILIENCE[resilience_class(resilience)]
        if from_m:
            overlap = max(low, from_m[0]), min(high, from_m[1])
            if _NARROWEST_OVERLAP * overlap[0] <= overlap[1]:
                return overlap, message("catch_methods.from_resilience_and_m")
        return (low, high), message("catch_methods.from_resilience")
    if from_m:
        low, high = from_m
        return (min(low, high / _NARROWEST_FROM_M), high), message("catch_methods.from_m")
    return _ANY_R, message("catch_methods.species_unknown")


def _k_range(given: Range | None, r_range: tuple[float, float], catches: Array) -> tuple[tuple[float, float], Message]:
    """Give the range of K, and say where it comes from."""
    if given is not None:
        return ends_of("carrying_capacity", given), message("catch_methods.as_given")
    highest_catch = float(catches.max())
    # K is 4 MSY / r.
    multiple = max(_K_OVER_HIGHEST_CATCH, 4 * _MSY_OVER_HIGHEST_CATCH / r_range[0])
    return (highest_catch, multiple * highest_catch), message("catch_methods.from_highest_catch", multiple=multiple)
