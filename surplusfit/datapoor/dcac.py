"""Depletion-corrected average catch: a yield that is likely to be sustainable, from catches alone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import significant
from .._results import TableResult, rows_of
from .._values import (
    Array,
    FrozenMap,
    Values,
    as_array,
    between,
    fraction,
    generator,
    lognormal,
    non_negative,
    non_negative_number,
    number,
    positive,
    quantiles,
    read_only,
    result,
    tails,
    where_defined,
    whole_number,
)
from ..errors import DataError

F_MSY_OVER_M, B_MSY_OVER_K = 0.5, 0.4


def checked_catches(catches: ArrayLike) -> Array:
    values = as_array("catches", catches)
    if values.ndim != 1 or not len(values):
        raise DataError("catches must be a list with a catch for each year.")
    if (faulty := np.isnan(non_negative("catches", values))).any():
        raise DataError(f"Catch number {np.argmax(faulty) + 1} is missing, negative or infinite. Enter it, or 0.")
    if not values.any():
        raise DataError("The catch is zero in every year, so nothing shows what the stock can yield.")
    return values


def corrected_average(
    total: Values, years: Values, depletion_change: Values, f_msy: Values, b_msy_over_k: Values
) -> Array:
    """The formula with no check of its inputs: NaN where the rise in biomass outweighs the years."""
    units = years + depletion_change / (b_msy_over_k * f_msy)
    return np.asarray(total / np.where(units > 0, units, np.nan))


def share_left(depletion_change: Values, b_msy_over_k: Values) -> Array:
    """The most that B/Bmsy can be, up to 1, after such a fall from the unfished biomass or less."""
    return np.asarray(np.clip(np.round((1 - depletion_change) / b_msy_over_k, 12), 0, 1))


def dcac(
    *,
    catches: ArrayLike,
    natural_mortality: Values,
    depletion_change: Values,
    f_msy_over_m: Values = F_MSY_OVER_M,
    b_msy_over_k: Values = B_MSY_OVER_K,
    b_over_b_msy: Values | None = None,
) -> Values:
    """``sum(C) / (n + delta/(0.4 c M))``: the mean catch, less the windfall of fishing the stock down.

    ``catches`` has one for each year, M is per year, c is ``f_msy_over_m`` and 0.4 is ``b_msy_over_k``.
    ``depletion_change`` is the fall in biomass over the series as a share of the unfished biomass; it is
    negative for a rise. Where ``b_over_b_msy`` is below 1, the yield is reduced in proportion.
    """
    catches = checked_catches(catches)
    change = between("depletion_change", depletion_change, -1, 1, "a share of the unfished biomass, -1 to 1")
    f_msy = positive("f_msy_over_m", f_msy_over_m) * positive("natural_mortality", natural_mortality)
    average = corrected_average(catches.sum(), len(catches), change, f_msy, fraction("b_msy_over_k", b_msy_over_k))
    reason = "The stock cannot have risen so much in so few years at this M. Check depletion_change and M."
    average = where_defined(average, average > 0, reason)
    return result(average if b_over_b_msy is None else average * np.minimum(positive("b_over_b_msy", b_over_b_msy), 1))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dcac(TableResult):
    """The estimate with its Monte Carlo interval; ``table`` has the estimate as it stood in each year."""

    estimate: float
    median: float
    lower: float
    upper: float
    level: float
    undefined_share: float
    average_catch: float
    inputs: Mapping[str, Any]
    unit: str = ""
    _draws: Array
    _index = "year"

    @property
    def draws(self) -> Array:
        """The Monte Carlo draws; NaN where the formula is undefined."""
        return self._draws


def dcac_analysis(
    *,
    catches: ArrayLike,
    natural_mortality: float,
    depletion_change: float,
    f_msy_over_m: float = F_MSY_OVER_M,
    b_msy_over_k: float = B_MSY_OVER_K,
    b_over_b_msy: float | None = None,
    natural_mortality_cv: float = 0.5,
    f_msy_over_m_cv: float = 0.25,
    depletion_change_sd: float = 0.1,
    b_msy_over_k_sd: float = 0.05,
    first_year: int = 1,
    unit: str = "",
    draws: int = 10_000,
    level: float = 0.95,
    seed: int | None = None,
) -> Dcac:
    """:func:`dcac` with its year-by-year table and a Monte Carlo interval.

    A fall that leaves the stock below Bmsy reduces the yield in proportion, unless ``b_over_b_msy`` is given.
    M and Fmsy/M are lognormal about their values, the change in depletion is normal and reflected at
    -1 and 1, and Bmsy/K is beta. The options that end in ``_cv`` and ``_sd`` are their spreads, in ``draws``
    draws, of which the interval holds the share ``level``. ``first_year`` and ``unit`` label the table.
    """
    catches = checked_catches(catches)
    point = {
        "natural_mortality": natural_mortality,
        "depletion_change": depletion_change,
        "f_msy_over_m": f_msy_over_m,
        "b_msy_over_k": b_msy_over_k,
    }
    spreads = {
        "natural_mortality_cv": natural_mortality_cv,
        "f_msy_over_m_cv": f_msy_over_m_cv,
        "depletion_change_sd": depletion_change_sd,
        "b_msy_over_k_sd": b_msy_over_k_sd,
    }
    point = {name: number(name, value) for name, value in point.items()}
    for name, value in spreads.items():
        non_negative_number(name, value)
    left = float(share_left(depletion_change, b_msy_over_k))
    implied = left if b_over_b_msy is None and left < 1 else None
    estimate = float(dcac(catches=catches, b_over_b_msy=b_over_b_msy, **point)) * (1.0 if implied is None else implied)

    random, count = generator(seed), whole_number("draws", draws, 100)
    change = np.abs((random.normal(depletion_change, depletion_change_sd, count) - 1) % 4 - 2) - 1
    mortality = lognormal(natural_mortality, natural_mortality_cv, count, random)
    ratio = lognormal(f_msy_over_m, f_msy_over_m_cv, count, random)
    share = beta_draws("b_msy_over_k", b_msy_over_k, b_msy_over_k_sd, count, random)
    drawn = dcac(
        catches=catches,
        natural_mortality=mortality,
        f_msy_over_m=ratio,
        depletion_change=change,
        b_msy_over_k=share,
        b_over_b_msy=b_over_b_msy,
    )
    drawn = read_only(drawn if implied is None else drawn * share_left(change, share))
    median, lower, upper = map(float, quantiles(drawn, (0.5, *tails(level))))
    elapsed, totals = np.arange(1, len(catches) + 1), np.cumsum(catches)
    per_unit = corrected_average(1.0, elapsed, depletion_change, f_msy_over_m * natural_mortality, b_msy_over_k)
    columns = {"year": elapsed + first_year - 1, "catch": catches, "cumulative_catch": totals}
    undefined = float(np.isnan(drawn).mean())
    return Dcac(
        _rows=rows_of({**columns, "yield_units": 1 / per_unit, "dcac": totals * per_unit}),
        _draws=drawn,
        notes=(
            *_size_notes(float(totals[-1] * per_unit[-1]), estimate, catches),
            *_biomass_notes(b_over_b_msy, left),
            *dcac_notes(natural_mortality),
            *_draw_notes(point, spreads, undefined),
        ),
        estimate=estimate,
        median=median,
        lower=lower,
        upper=upper,
        level=level,
        undefined_share=undefined,
        average_catch=float(catches.mean()),
        inputs=FrozenMap({**point, "b_over_b_msy": b_over_b_msy, **spreads}),
        unit=unit,
    )


def beta_draws(name: str, mean: float, sd: float, count: int, random: np.random.Generator) -> Values:
    if sd < 1e-9:
        return mean
    size = mean * (1 - mean) / sd**2 - 1
    if size <= 0:
        raise DataError(f"{name}_sd of {sd:g} is too large for a share between 0 and 1.")
    return random.beta(mean * size, (1 - mean) * size, count)


def dcac_notes(natural_mortality: float) -> list[str]:
    notes = ["DCAC is meant as a yield that is likely to be sustainable, and is usually below MSY."]
    if natural_mortality > 0.2:
        notes.append("M is above 0.2, and the method was made for longer-lived species: give it less weight.")
    return notes


def _size_notes(unreduced: float, estimate: float, catches: Array) -> list[str]:
    correction = unreduced / catches.mean() - 1
    if abs(correction) < 0.1:
        notes = [f"The correction is small ({correction:+.0%}): the method adds little to the mean catch."]
    else:
        notes = [
            f"The change in biomass {'raises' if correction > 0 else 'lowers'} the mean catch by {abs(correction):.0%}."
        ]
    if estimate > catches.max():
        notes.append(
            f"CAUTION: this is above the highest catch ever taken ({significant(catches.max())}). It rests wholly on "
            "the assumed rise in biomass, and no data show that it is sustainable."
        )
    return notes


def _biomass_notes(b_over_b_msy: float | None, left: float) -> list[str]:
    """``left`` is the most that the fall allows B/Bmsy to be, up to 1."""
    if b_over_b_msy is None and left < 1:
        return [
            f"Such a fall leaves the stock at {significant(left, 2)} Bmsy at most, so the estimate is reduced to that "
            "share of the table's. If it is lower still, give --b-over-b-msy."
        ]
    if b_over_b_msy is None:
        return ["It holds only while biomass is at or above Bmsy. Below that, multiply by B/Bmsy."]
    if b_over_b_msy < 1:
        notes = [f"Biomass is below Bmsy, so the estimate is reduced to {b_over_b_msy:g} of the table's."]
    else:
        notes = [f"With B/Bmsy at {b_over_b_msy:g}, the estimate needs no reduction."]
    if left < min(b_over_b_msy, 1):
        notes.append(f"That B/Bmsy contradicts the fall in biomass, which leaves {significant(left, 2)} Bmsy at most.")
    return notes


def _draw_notes(point: Mapping[str, float], spreads: Mapping[str, float], undefined: float) -> list[str]:
    labels = ("M {} (CV {})", "fall in biomass {} (SD {})", "Fmsy/M {} (CV {})", "Bmsy/K {} (SD {})")
    widths = [next(v for key, v in spreads.items() if key.startswith(name)) for name in point]
    assumed = ", ".join(
        text.format(f"{v:g}", f"{w:g}") for text, v, w in zip(labels, point.values(), widths, strict=True)
    )
    lost = [f"The formula is undefined for {significant(100 * undefined, 2)}% of the draws."] if undefined else []
    return [f"Assumed: {assumed}.", *lost]
