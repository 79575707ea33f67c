"""Depletion-based stock reduction analysis (Dick and MacCall 2011): the K that leaves each drawn depletion."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import significant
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
from ..resilience import RESILIENCE, resilience_class
from .catch_only import (
    CatchOnly,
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
from .dcac import beta_draws

_AT_ONCE, _MOST_TIMES = 2500, 5
_USUAL_M_CV, _USUAL_DEPLETION_SD = 0.4, 0.1
_LARGEST_SHAPE, _NEAR = 25, 0.01
_LARGEST_K = 1000  # times the sum of the catches
_HALVINGS, _MOST_STEPS, _TOLERANCE = 7, 40, 1e-9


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
    """For each draw, find the K at which ``B + P(B a years before) - C`` ends at the drawn depletion.

    A stock is kept if it stays above zero and at most K. It gives a yield, and never a status.

    natural_mortality, f_msy_over_m
        The medians of two lognormal priors, whose spreads end in ``_cv`` (0.4 for M). M is per year.
    resilience
        Stands in for an M that is not known.
    b_msy_over_k, final_depletion
        The means of two beta priors, whose spreads end in ``_sd`` (0.1 for the depletion). The depletion is B/K after
        the last catch. It may be a 95% range, and by default follows from the catches, as does ``initial_depletion``.
    age_at_maturity
        The lag a, in years. By default, the age that half of a year class reaches.
    carrying_capacity
        The range in which K is sought, in the unit of the catches.
    draws, level, seed
        More are made if fewer than 100 survive. The limits hold the share ``level`` of the survivors.
    first_year, unit
        Label the result.

    For example, ``db_sra(catches=history.catch, natural_mortality=0.1, age_at_maturity=6).table.loc["msy"]``.
    """
    catches, random = long_enough(catches), generator(seed)
    tails(level)
    ratio, share = positive_number("f_msy_over_m", f_msy_over_m), probability("b_msy_over_k", b_msy_over_k)
    natural, cv, why_m = _mortality(natural_mortality, natural_mortality_cv, resilience, ratio)
    target, target_sd, why_end = _depletion(final_depletion, final_depletion_sd, catches)
    spreads = {"natural_mortality_cv": cv, "f_msy_over_m_cv": f_msy_over_m_cv, "b_msy_over_k_sd": b_msy_over_k_sd}
    for name, value in {**spreads, "final_depletion_sd": target_sd}.items():
        non_negative_number(name, value)
    (low, high), why_start = depletion_range("initial_depletion", initial_depletion, catches)
    start = 1.0 if high == 1 else (low + high) / 2
    usual_lag = min(max(round(math.log(2) / natural), 1), len(catches) // 3)
    lag = usual_lag if age_at_maturity is None else whole_number("age_at_maturity", age_at_maturity, 1, 200)
    sizes = ends_of("carrying_capacity", carrying_capacity or (catches.max(), _LARGEST_K * catches.sum()))

    def batch(count: int) -> Survivors:
        m = _within(lambda n: lognormal(natural, cv, n, random), 0.001, max(1.0, 3 * natural), count)
        f_msy = m * _within(
            lambda n: lognormal(ratio, f_msy_over_m_cv, n, random), min(0.1, ratio), max(2, ratio), count
        )
        peak = _within(lambda n: beta_draws("b_msy_over_k", share, b_msy_over_k_sd, n, random), 0.05, 0.95, count)
        wanted = _within(lambda n: beta_draws("final_depletion", target, target_sd, n, random), 0.01, 0.99, count)
        taken, shape = exploitation_rate(f_msy, m), np.exp(bisect(lambda n: peak - share_at_msy(np.exp(n)), -6, 6, 44))
        stocks = _curves(taken, peak, shape)
        k = _solved_k(stocks, wanted, catches, start, lag, sizes)
        path = _walked(stocks, 1 / k, catches, start, lag)
        sound = (path.min(axis=0) > 0) & (path.max(axis=0) <= 1 + 1e-12) & (shape <= _LARGEST_SHAPE)
        points = {"msy": taken * peak * k, "b_msy": peak * k, "f_msy": f_msy, "u_msy": taken, "K": k, "M": m}
        points |= {"final_depletion": path[-1], "ofl": taken * path[-1] * k, "path": path.T}
        kept = np.flatnonzero(sound & (np.abs(path[-1] - wanted) <= _NEAR))
        return {name: values[kept] for name, values in points.items()}

    priors = {
        "M": f"lognormal, median {significant(natural)} and CV {significant(cv, 2)}, {why_m}",
        "f_msy_over_m": f"lognormal, median {ratio:g} and CV {f_msy_over_m_cv:.2g}",
        "b_msy_over_k": f"beta, mean {share:g} and SD {b_msy_over_k_sd:g}",
        "initial_depletion": f"{range_words((start, start))}, {why_start}",
        "final_depletion": f"beta, mean {target:.3g} and SD {target_sd:.2g}, {why_end}",
        "age_at_maturity": f"held at {lag}, {'as given' if age_at_maturity else 'from M'}",
    }
    inputs = {"natural_mortality": natural, "f_msy_over_m": ratio, "b_msy_over_k": share, "age_at_maturity": lag}
    inputs |= {"initial_depletion": start, "final_depletion": target, "final_depletion_sd": target_sd, "draws": draws}
    kept, made = survivors_of(batch, draws, _AT_ONCE, _MOST_TIMES)
    return summarised("db-sra", kept, made, priors, {**inputs, **spreads}, catches, (first_year, unit, level))


def _mortality(given: float | None, cv: float | None, resilience: str | None, ratio: float) -> tuple[float, float, str]:
    """Its median and CV, and where they come from."""
    of_class = None if resilience is None else RESILIENCE[resilience_class(resilience)]
    if given is not None:
        why = "as given" + ", in place of the resilience" * bool(of_class)
        return positive_number("natural_mortality", given), _USUAL_M_CV if cv is None else cv, why
    if of_class is None:
        raise DataError("DB-SRA needs the natural mortality, or failing that the resilience.")
    low, high = of_class
    spread = max(math.sqrt(math.expm1((math.log(high / low) / (2 * Z95)) ** 2)), _USUAL_M_CV)
    return math.sqrt(low * high) / 2 / ratio, spread if cv is None else cv, "from the resilience"


def _depletion(given: Range | None, sd: float | None, catches: Array) -> tuple[float, float, str]:
    (low, high), why = depletion_range("final_depletion", given, catches)
    own = (high - low) / (2 * Z95) or _USUAL_DEPLETION_SD
    return probability("final_depletion", (low + high) / 2), own if sd is None else sd, why


def _within(draw: Callable[[int], Values], low: float, high: float, count: int) -> Array:
    """Draws from a prior that is cut off at both ends."""
    values = np.full(count, np.nan)
    for _ in range(100):
        if not len(outside := np.flatnonzero(~((values >= low) & (values <= high)))):
            return values
        values[outside] = draw(len(outside))
    raise DataError(f"One of DB-SRA's priors lies almost wholly outside its limits, {low:g} to {high:g}.")


def _curves(taken: Array, peak: Array, shape: Array) -> _Stocks:
    power = np.where(np.abs(shape - 1) < 1e-7, 1e-7, shape - 1)
    join = np.where(peak <= 0.3, 0.5 * peak, np.where(peak < 0.5, 0.75 * peak - 0.075, 1e-9))
    return _Stocks(taken * shape / power, power, join, -taken * shape * join ** (power - 1) * (peak < 0.5))


def _walked(stocks: _Stocks, per_k: Array, catches: Array, start: float, lag: int) -> Array:
    """B/K by year and stock. One that has collapsed goes on falling, so that the last value is smooth in K."""

    def production(x: Array) -> Array:
        above = np.maximum(x, stocks.join)
        per_biomass = stocks.rate * (1 - np.exp(stocks.power * np.log(above))) + stocks.slope * (x - above)
        return np.asarray(np.maximum(np.maximum(x, 0) * per_biomass, 0))

    path = np.empty((len(catches) + 1, len(per_k)))
    path[0] = start
    before = production(path[0])
    with np.errstate(over="ignore", invalid="ignore"):
        for year, catch in enumerate(catches):
            path[year + 1] = path[year] + (production(path[year - lag]) if year >= lag else before) - catch * per_k
    return path


def _solved_k(
    stocks: _Stocks, wanted: Array, catches: Array, start: float, lag: int, sizes: tuple[float, float]
) -> Array:
    """Bisection in ln K, and then false position in 1/K with the Illinois rule, for the stocks not yet solved."""
    count = len(wanted)

    def miss(per_k: Array, rows: Array) -> Array:
        return np.asarray(_walked(stocks.picked(rows), per_k, catches, start, lag)[-1] - wanted[rows])

    # ``high`` leaves too much of the stock, and ``low`` too little.
    rows, high, low = np.arange(count), np.full(count, 1 / sizes[1]), np.full(count, 1 / sizes[0])
    at_high, at_low = np.ones(count), -np.ones(count)
    best, was_high = np.sqrt(high * low), np.zeros(count, bool)
    for step in range(_MOST_STEPS):
        h, lo = high[rows], low[rows]
        middle = np.sqrt(h * lo) if step < _HALVINGS else h + (lo - h) * at_high[rows] / (at_high[rows] - at_low[rows])
        best[rows], found = middle, miss(middle, rows)
        is_high = found > 0
        again = np.where((is_high == was_high[rows]) & (step > _HALVINGS), 0.5, 1.0)
        high[rows], at_high[rows] = np.where(is_high, middle, h), np.where(is_high, found, at_high[rows] * again)
        low[rows], at_low[rows] = np.where(is_high, lo, middle), np.where(is_high, at_low[rows] * again, found)
        was_high[rows] = is_high
        rows = rows[(np.abs(found) > _TOLERANCE) & (low[rows] > high[rows] * (1 + _TOLERANCE))]
        if not len(rows):
            break
    return np.asarray(1 / best)
