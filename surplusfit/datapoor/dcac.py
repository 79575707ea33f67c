"""Depletion-corrected average catch: a yield that is likely to be sustainable, from catches alone."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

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
from ..messages import Message, message

# These three are from the text that describes the method, with its example of widow rockfish.
F_MSY_OVER_M = 0.5
B_MSY_OVER_K = 0.4
_HIGHEST_SUITABLE_M = 0.2  # above it, the correction has little effect
_SMALL_CORRECTION = 0.1  # our own choice, as a share of the mean catch


def checked_catches(catches: ArrayLike) -> Array:
    """Check that there is a catch for each year, and that not all are zero."""
    values = as_array("catches", catches)
    if values.ndim != 1 or not len(values):
        raise DataError("catches must be a list with a catch for each year.")
    faulty = np.isnan(non_negative("catches", values))
    if faulty.any():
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
    """Give the most that B/Bmsy can be, up to 1, after such a decline from the unfished biomass or less."""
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
    """Give the depletion-corrected average catch, ``sum(C) / (n + delta/(0.4 c M))``.

    This is the mean catch, less the part that came from reducing the stock.

    Parameters
    ----------
    catches : array_like
        The catch of each year.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    depletion_change : float or array_like
        The fall in biomass over the years, as a share of the unfished biomass. A rise is negative.
    f_msy_over_m : float or array_like, default 0.5
        The ratio c of Fmsy to M.
    b_msy_over_k : float or array_like, default 0.4
        Bmsy/K, which is the 0.4 of the formula.
    b_over_b_msy : float or array_like, optional
        If this is below 1, the yield is reduced in proportion.

    Returns
    -------
    float or ndarray
        A yield that is likely to be sustainable.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.dcac(catches=[10, 20, 30, 20], natural_mortality=0.1, depletion_change=0.2), 3)
    5.714
    """
    catches = checked_catches(catches)
    change = between("depletion_change", depletion_change, -1, 1, "a share of the unfished biomass, -1 to 1")
    f_msy = positive("f_msy_over_m", f_msy_over_m) * positive("natural_mortality", natural_mortality)
    average = corrected_average(catches.sum(), len(catches), change, f_msy, fraction("b_msy_over_k", b_msy_over_k))
    reason = "The stock cannot have risen so much in so few years at this M. Check depletion_change and M."
    average = where_defined(average, average > 0, reason)
    if b_over_b_msy is not None:
        average = average * np.minimum(positive("b_over_b_msy", b_over_b_msy), 1)
    return result(average)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Dcac(TableResult):
    """The result of :func:`dcac_analysis`.

    Its ``table`` has the estimate as it stood in each year.

    Attributes
    ----------
    estimate : float
        The sustainable yield at the given values.
    median, lower, upper : float
        The median and the limits of the Monte Carlo draws.
    average_catch : float
        The mean catch.
    """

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
    """Give the depletion-corrected average catch, with its table by year and a Monte Carlo interval.

    M and Fmsy/M are lognormal about their values. The change in depletion is normal, and is reflected at -1 and 1.
    Bmsy/K has a beta distribution.

    Parameters
    ----------
    catches : array_like
        The catch of each year.
    natural_mortality : float
        Natural mortality M, per year.
    depletion_change : float
        The fall in biomass over the years, as a share of the unfished biomass. A rise is negative.
    f_msy_over_m : float, default 0.5
        The ratio of Fmsy to M.
    b_msy_over_k : float, default 0.4
        Bmsy as a share of K.
    b_over_b_msy : float, optional
        The present B/Bmsy. Without it, a fall that leaves the stock below Bmsy reduces the yield in proportion.
    natural_mortality_cv : float, default 0.5
        The CV of M.
    f_msy_over_m_cv : float, default 0.25
        The CV of Fmsy/M.
    depletion_change_sd : float, default 0.1
        The standard deviation of the change in depletion.
    b_msy_over_k_sd : float, default 0.05
        The standard deviation of Bmsy/K.
    first_year : int, default 1
        The first year, for labels.
    unit : str, optional
        The unit of the catches, for labels.
    draws : int, default 10000
        The number of Monte Carlo draws.
    level : float, default 0.95
        The level of the intervals.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    Dcac
        The estimate and its interval.

    Examples
    --------
    >>> import surplusfit as sf
    >>> catches = sf.load_dataset("widow_rockfish").catch
    >>> round(sf.datapoor.dcac_analysis(catches=catches, natural_mortality=0.15, depletion_change=0.6).estimate, 1)
    5.2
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
    highest_b_over_b_msy = float(share_left(depletion_change, b_msy_over_k))
    implies_reduction = b_over_b_msy is None and highest_b_over_b_msy < 1
    estimate = float(dcac(catches=catches, b_over_b_msy=b_over_b_msy, **point))
    if implies_reduction:
        estimate *= highest_b_over_b_msy

    random, count = generator(seed), whole_number("draws", draws, 100)
    change = _reflected(random.normal(depletion_change, depletion_change_sd, count))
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
    drawn = read_only(drawn * share_left(change, share) if implies_reduction else drawn)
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
            *_biomass_notes(b_over_b_msy, highest_b_over_b_msy),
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


def _reflected(values: Array) -> Array:
    """Fold values back into the range from -1 to 1, as mirrors at both ends would."""
    return np.asarray(np.abs((values - 1) % 4 - 2) - 1)


def beta_draws(name: str, mean: float, sd: float, count: int, random: np.random.Generator) -> Values:
    """Draw from the beta distribution with this mean and standard deviation."""
    if sd < 1e-9:
        return mean
    size = mean * (1 - mean) / sd**2 - 1
    if size <= 0:
        raise DataError(f"{name}_sd of {sd:g} is too large for a share between 0 and 1.")
    return random.beta(mean * size, (1 - mean) * size, count)


def dcac_notes(natural_mortality: float) -> list[str]:
    """Give the notes that every DCAC carries."""
    notes: list[str] = [message("catch_methods.dcac_meaning")]
    if natural_mortality > _HIGHEST_SUITABLE_M:
        notes.append(message("catch_methods.dcac_high_m", limit=_HIGHEST_SUITABLE_M))
    return notes


def _size_notes(unreduced: float, estimate: float, catches: Array) -> Iterator[Message]:
    correction = unreduced / catches.mean() - 1
    if abs(correction) < _SMALL_CORRECTION:
        yield message("catch_methods.dcac_small_correction", correction=correction)
    elif correction > 0:
        yield message("catch_methods.dcac_raises", share=correction)
    else:
        yield message("catch_methods.dcac_lowers", share=-correction)
    if estimate > catches.max():
        yield message("catch_methods.dcac_above_catches", highest=catches.max())


def _biomass_notes(b_over_b_msy: float | None, highest: float) -> Iterator[Message]:
    """Say whether the estimate is reduced. ``highest`` is the most that the decline allows B/Bmsy to be, up to 1."""
    if b_over_b_msy is None:
        if highest < 1:
            yield message("catch_methods.dcac_implied_reduction", highest=highest)
        else:
            yield message("catch_methods.dcac_needs_b_msy")
        return
    if b_over_b_msy < 1:
        yield message("catch_methods.dcac_reduced", b_over_b_msy=b_over_b_msy)
    else:
        yield message("catch_methods.dcac_not_reduced", b_over_b_msy=b_over_b_msy)
    if highest < min(b_over_b_msy, 1):
        yield message("catch_methods.dcac_contradiction", highest=highest)


def _draw_notes(point: Mapping[str, float], spreads: Mapping[str, float], undefined: float) -> Iterator[Message]:
    yield message("catch_methods.dcac_inputs", **point, **spreads)
    if undefined:
        yield message("catch_methods.dcac_undefined", percentage=100 * undefined)
