"""Depletion-based stock reduction analysis (Dick and MacCall 2011): the K that leaves each drawn depletion."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._values import (
    Z95,
    Array,
    Values,
    generator,
    lognormal,
    non_negative_number,
    positive_number,
    probability,
    tails,
    whole_number,
)
from ..curves import b_msy_over_k as share_at_msy
from ..curves import bisect
from ..errors import DataError
from ..messages import Message, message
from ..messages.phrases import phrases
from ..resilience import RESILIENCE, resilience_class
from .catch_only import (
    CatchOnly,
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
from .dcac import beta_draws

# As in the R package fishmethods, a draw is kept if its shape is at most this, and it ends this near to its depletion.
_LARGEST_SHAPE, _NEAR = 25, 0.01
# The default spreads, and the limits at which the priors are cut off, are our own choices.
_DEFAULT_M_CV, _DEFAULT_DEPLETION_SD = 0.4, 0.1
_M_LIMITS = (0.001, 1.0)
_HIGHEST_M_OVER_MEDIAN = 3  # raises that upper limit for a short-lived species
_F_MSY_OVER_M_LIMITS = (0.1, 2)  # widened to hold the median
_B_MSY_OVER_K_LIMITS = (0.05, 0.95)
_DEPLETION_LIMITS = (0.01, 0.99)
_LARGEST_K = 1000  # times the sum of the catches
_LONGEST_LAG_DIVISOR = 3  # the default lag is at most the number of years over this
_AT_ONCE, _MOST_TIMES = 2500, 5  # the draws in a batch, and the most by which their number is multiplied
_HALVINGS, _MOST_STEPS, _TOLERANCE = 7, 40, 1e-9  # of the search for K
_LOG_SHAPE_LIMITS, _SHAPE_STEPS = (-6, 6), 44  # of the search for the shape


class _Stocks(NamedTuple):
    """Draws of the production curve. Per unit of biomass it is ``rate (1 - x^power)``, and straight below ``join``."""

    rate: Array
    power: Array
    join: Array
    slope: Array

    def picked(self, rows: Array) -> _Stocks:
        return _Stocks(*(part[rows] for part in self))


def db_sra(
    *,
    catches: ArrayLike,
    natural_mortality: float | None = None,
    resilience: str | None = None,
    age_at_maturity: int | None = None,
    f_msy_over_m: float = 0.8,
    b_msy_over_k: float = 0.4,
    initial_depletion: float | None = None,
    final_depletion: Range | None = None,
    natural_mortality_cv: float | None = None,
    f_msy_over_m_cv: float = 0.2,
    b_msy_over_k_sd: float = 0.05,
    final_depletion_sd: float | None = None,
    carrying_capacity: tuple[float, float] | None = None,
    first_year: int = 1,
    unit: str = "",
    draws: int = 10_000,
    level: float = 0.95,
    seed: int | None = None,
) -> CatchOnly:
    """Estimate MSY from the catches and M, by depletion-based stock reduction analysis (Dick and MacCall 2011).

    For each draw, it finds the K at which ``B + P(B a years before) - C`` ends at the drawn depletion. A stock is kept
    if it stays above zero and at most K. It gives a yield, and never a status.

    Parameters
    ----------
    catches : array_like
        The catch of each year.
    natural_mortality : float, optional
        The median of the lognormal prior on M, per year.
    resilience : str, optional
        A class that takes the place of an unknown M.
    age_at_maturity : int, optional
        The lag a, in years. The default is the age that half of a year class reaches.
    f_msy_over_m : float, default 0.8
        The median of the lognormal prior on Fmsy/M.
    b_msy_over_k : float, default 0.4
        The mean of the beta prior on Bmsy/K.
    initial_depletion : float, optional
        B/K before the first catch. By default, it follows from the catches.
    final_depletion : float or pair of float, optional
        The mean, or the 95% range, of the beta prior on B/K after the last catch. By default, it follows from the
        catches.
    natural_mortality_cv : float, optional
        The CV of M. The default is 0.4.
    f_msy_over_m_cv : float, default 0.2
        The CV of Fmsy/M.
    b_msy_over_k_sd : float, default 0.05
        The standard deviation of Bmsy/K.
    final_depletion_sd : float, optional
        The standard deviation of the final depletion. The default is 0.1.
    carrying_capacity : pair of float, optional
        The range in which K is sought, in the unit of the catches.
    first_year : int, default 1
        The first year, for labels.
    unit : str, optional
        The unit of the catches, for labels.
    draws : int, default 10000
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
    >>> sf.datapoor.db_sra(catches=catches, natural_mortality=0.15, draws=1000).kept >= 100
    True
    """
    catches, random = checked_series(catches), generator(seed)
    tails(level)
    ratio, share = positive_number("f_msy_over_m", f_msy_over_m), probability("b_msy_over_k", b_msy_over_k)
    natural, cv, m_source = _mortality(natural_mortality, natural_mortality_cv, resilience, ratio)
    target, target_sd, end_source = _depletion(final_depletion, final_depletion_sd, catches)
    spreads = {"natural_mortality_cv": cv, "f_msy_over_m_cv": f_msy_over_m_cv, "b_msy_over_k_sd": b_msy_over_k_sd}
    for name, value in {**spreads, "final_depletion_sd": target_sd}.items():
        non_negative_number(name, value)
    (low, high), start_source = depletion_range("initial_depletion", initial_depletion, catches)
    start = 1.0 if high == 1 else (low + high) / 2
    lag, lag_source = _lag(age_at_maturity, natural, len(catches))
    k_range = ends_of("carrying_capacity", carrying_capacity or (catches.max(), _LARGEST_K * catches.sum()))
    m_limits = _M_LIMITS[0], max(_M_LIMITS[1], _HIGHEST_M_OVER_MEDIAN * natural)
    ratio_limits = min(_F_MSY_OVER_M_LIMITS[0], ratio), max(_F_MSY_OVER_M_LIMITS[1], ratio)

    def batch(count: int) -> Survivors:
        m = _truncated(lambda n: lognormal(natural, cv, n, random), m_limits, count)
        f_msy = m * _truncated(lambda n: lognormal(ratio, f_msy_over_m_cv, n, random), ratio_limits, count)
        peak = _truncated(
            lambda n: beta_draws("b_msy_over_k", share, b_msy_over_k_sd, n, random), _B_MSY_OVER_K_LIMITS, count
        )
        depletion = _truncated(
            lambda n: beta_draws("final_depletion", target, target_sd, n, random), _DEPLETION_LIMITS, count
        )
        u_msy = exploitation_rate(f_msy, m)
        shape = _shape_for(peak)
        stocks = _curves(u_msy, peak, shape)
        k = _solved_k(stocks, depletion, catches, start, lag, k_range)
        path = _project(stocks, 1 / k, catches, start, lag)
        within_k = (path.min(axis=0) > 0) & (path.max(axis=0) <= 1 + 1e-12)
        ends_as_drawn = np.abs(path[-1] - depletion) <= _NEAR
        kept = np.flatnonzero(within_k & ends_as_drawn & (shape <= _LARGEST_SHAPE))
        points = {"msy": u_msy * peak * k, "b_msy": peak * k, "f_msy": f_msy, "u_msy": u_msy, "K": k, "M": m}
        points |= {"final_depletion": path[-1], "ofl": u_msy * path[-1] * k, "path": path.T}
        return {name: values[kept] for name, values in points.items()}

    priors = {
        "M": phrases(message("catch_methods.lognormal_m", median=natural, cv=cv), m_source),
        "f_msy_over_m": message("catch_methods.lognormal_ratio", median=ratio, cv=f_msy_over_m_cv),
        "b_msy_over_k": message("catch_methods.beta_b_msy", mean=share, sd=b_msy_over_k_sd),
        "initial_depletion": phrases(describe_range((start, start)), start_source),
        "final_depletion": phrases(message("catch_methods.beta_depletion", mean=target, sd=target_sd), end_source),
        "age_at_maturity": phrases(message("catch_methods.fixed", value=lag), lag_source),
    }
    inputs = {
        "natural_mortality": natural,
        "f_msy_over_m": ratio,
        "b_msy_over_k": share,
        "age_at_maturity": lag,
        "initial_depletion": start,
        "final_depletion": target,
        "final_depletion_sd": target_sd,
        "draws": draws,
        **spreads,
    }
    kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    return summarised("db-sra", kept, made, priors, inputs, catches, first_year=first_year, unit=unit, level=level)


def _mortality(
    given: float | None, cv: float | None, resilience: str | None, ratio: float
) -> tuple[float, float, Message]:
    """Give the median and the CV of M, and say where they come from."""
    r_range = None if resilience is None else RESILIENCE[resilience_class(resilience)]
    if given is not None:
        median, default_cv = positive_number("natural_mortality", given), _DEFAULT_M_CV
        source = message("catch_methods.given_over_resilience" if r_range else "catch_methods.as_given")
    elif r_range is not None:
        # The class is a 95% range of a lognormal r, and Fmsy is r/2.
        low, high = r_range
        median = math.sqrt(low * high) / 2 / ratio
        log_sd = math.log(high / low) / (2 * Z95)
        default_cv = max(math.sqrt(math.expm1(log_sd**2)), _DEFAULT_M_CV)
        source = message("catch_methods.from_resilience")
    else:
        raise DataError("DB-SRA needs the natural mortality, or failing that the resilience.")
    return median, default_cv if cv is None else cv, source


def _depletion(given: Range | None, sd: float | None, catches: Array) -> tuple[float, float, Message]:
    """Give the mean and the standard deviation of the final depletion, and say where they come from."""
    (low, high), source = depletion_range("final_depletion", given, catches)
    if sd is None:
        sd = (high - low) / (2 * Z95) if high > low else _DEFAULT_DEPLETION_SD
    return probability("final_depletion", (low + high) / 2), sd, source


def _lag(age_at_maturity: int | None, natural_mortality: float, years: int) -> tuple[int, Message]:
    """Give the years by which production lags biomass, and say where that comes from."""
    if age_at_maturity is not None:
        return whole_number("age_at_maturity", age_at_maturity, 1, 200), message("catch_methods.as_given")
    half_life = max(round(math.log(2) / natural_mortality), 1)
    return min(half_life, years // _LONGEST_LAG_DIVISOR), message("catch_methods.from_m")


def _truncated(draw: Callable[[int], Values], limits: tuple[float, float], count: int) -> Array:
    """Draw from a prior that is cut off at both ends."""
    low, high = limits
    values = np.full(count, np.nan)
    for _ in range(100):
        outside = np.flatnonzero(~((values >= low) & (values <= high)))
        if not len(outside):
            return values
        values[outside] = draw(len(outside))
    raise DataError(f"One of DB-SRA's priors lies almost wholly outside its limits, {low:g} to {high:g}.")


def _shape_for(peak: Array) -> Array:
    """Find the shape of the curve that peaks at each Bmsy/K."""
    log_shape = bisect(lambda log_n: peak - share_at_msy(np.exp(log_n)), *_LOG_SHAPE_LIMITS, _SHAPE_STEPS)
    return np.asarray(np.exp(log_shape))


def _curves(u_msy: Array, peak: Array, shape: Array) -> _Stocks:
    """Make Dick and MacCall's curves, with their rule for the join. One that peaks at K/2 or above has none."""
    power = np.where(np.abs(shape - 1) < 1e-7, 1e-7, shape - 1)
    has_join = peak < 0.5
    join = np.where(peak <= 0.3, 0.5 * peak, 0.75 * peak - 0.075)
    join = np.where(has_join, join, 1e-9)
    slope = np.where(has_join, -u_msy * shape * join ** (power - 1), 0.0)
    return _Stocks(u_msy * shape / power, power, join, slope)


def _project(stocks: _Stocks, per_k: Array, catches: Array, start: float, lag: int) -> Array:
    """Give B/K by year and stock. One that has collapsed goes on falling, so that the last value is smooth in K."""

    def production(x: Array) -> Array:
        above = np.maximum(x, stocks.join)
        per_biomass = stocks.rate * (1 - np.exp(stocks.power * np.log(above))) + stocks.slope * (x - above)
        return np.asarray(np.maximum(np.maximum(x, 0) * per_biomass, 0))

    path = np.empty((len(catches) + 1, len(per_k)))
    path[0] = start
    at_start = production(path[0])
    with np.errstate(over="ignore", invalid="ignore"):
        for year, catch in enumerate(catches):
            produced = production(path[year - lag]) if year >= lag else at_start
            path[year + 1] = path[year] + produced - catch * per_k
    return path


def _solved_k(
    stocks: _Stocks, depletion: Array, catches: Array, start: float, lag: int, k_range: tuple[float, float]
) -> Array:
    """Find the K at which each stock ends at its depletion.

    The search is by bisection in ln K, and then by false position in 1/K with the Illinois rule.
    """
    count = len(depletion)
    # The brackets are values of 1/K: ``high`` leaves too much of the stock, and ``low`` too little.
    high, low = np.full(count, 1 / k_range[1]), np.full(count, 1 / k_range[0])
    error_at_high, error_at_low = np.ones(count), -np.ones(count)
    best, was_high = np.sqrt(high * low), np.zeros(count, bool)
    rows = np.arange(count)  # the stocks that are not yet solved
    for step in range(_MOST_STEPS):
        old_high, old_low = high[rows], low[rows]
        high_error, low_error = error_at_high[rows], error_at_low[rows]
        if step < _HALVINGS:
            trial = np.sqrt(old_high * old_low)
        else:
            trial = old_high + (old_low - old_high) * high_error / (high_error - low_error)
        error = _project(stocks.picked(rows), trial, catches, start, lag)[-1] - depletion[rows]
        is_high = error > 0
        # The Illinois rule halves the error of an end that has stayed twice in a row.
        damping = np.where((is_high == was_high[rows]) & (step > _HALVINGS), 0.5, 1.0)
        high[rows] = np.where(is_high, trial, old_high)
        low[rows] = np.where(is_high, old_low, trial)
        error_at_high[rows] = np.where(is_high, error, high_error * damping)
        error_at_low[rows] = np.where(is_high, low_error * damping, error)
        best[rows], was_high[rows] = trial, is_high
        rows = rows[(np.abs(error) > _TOLERANCE) & (low[rows] > high[rows] * (1 + _TOLERANCE))]
        if not len(rows):
            break
    return np.asarray(1 / best)
