"""Many constant catches compared: the Kobe matrix, and the largest catch that rebuilds the stock."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._results import Row, TableResult, rows_of
from .._values import Array, any_spelling_of, non_negative, whole_number
from .._values import probability as checked_probability
from ..analysis.uncertainty import Bootstrap
from ..curves import bisect
from ..errors import DataError
from ..limits import MOST_YEARS_AHEAD
from ..models.dynamics import MAX_F
from ..models.fit import Fit, need_a_fit
from .futures import Futures, Interim, constant_scenario

_DEFAULT_SHARES_OF_MSY = (0, 0.2, 0.4, 0.6, 0.8, 0.9, 1, 1.2)
_MOST_STEPS = 10  # between round catches
_BISECTION_STEPS = 20


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KobeMatrix(TableResult):
    """The result of :func:`kobe_matrix`.

    Its ``table`` gives, by constant catch and year, the probabilities of B at or above Bmsy, of F at or below Fmsy, of
    both, and of a collapse.

    Attributes
    ----------
    assumptions : tuple of str
        What the simulations assume.
    """

    assumptions: tuple[str, ...]
    unit: str


def kobe_matrix(
    fit: Fit,
    years: int = 10,
    *,
    catches: ArrayLike | None = None,
    interim_catch: float | None = None,
    advice_year: int | None = None,
    process_error: float | None = None,
    replicates: int | Bootstrap | None = None,
    seed: int | None = None,
) -> KobeMatrix:
    """Give the probability of meeting the targets under each of several constant catches, year by year.

    Parameters
    ----------
    fit : Fit
        The fit.
    years : int, default 10
        The number of years to project.
    catches : array_like, optional
        The yearly catches to try. By default, they run from zero to 1.2 times MSY.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    process_error : float, optional
        The yearly standard deviation of log biomass. The default is the fit's own, if it has one.
    replicates : int or Bootstrap, optional
        A number of replicates as in :func:`bootstrap`, or a bootstrap to reuse.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    KobeMatrix
        The probabilities by catch and year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> len(sf.kobe_matrix(fit, 5, catches=[20_000, 40_000]).table)
    10
    """
    need_a_fit(fit, "kobe_matrix")
    futures = Futures(fit, years, Interim(interim_catch, advice_year), process_error, replicates, seed)
    if catches is None:
        msy = fit.values["msy"]
        catches = [float(f"{share * msy:.3g}") for share in _DEFAULT_SHARES_OF_MSY]
    levels = np.ravel(non_negative("catches", catches))
    if not len(levels) or np.isnan(levels).any():
        raise DataError("catches must be one or more finite numbers, zero or more.")
    rows: list[Row] = []
    for catch in levels:
        probabilities = futures.probabilities(futures.run(constant_scenario(catch, is_catch=True)))
        rows += rows_of({"catch": np.full(len(futures.years), catch), "year": futures.years, **probabilities})
    return KobeMatrix(
        _rows=tuple(rows),
        notes=fit.estimates.warning,
        assumptions=futures.assumptions(),
        unit=fit.history.catch_unit,
    )


def round_catches(fit: Fit) -> list[float]:
    """Give round catches in equal steps, from zero to beyond MSY and, unless it is far higher, the last catch."""
    msy = fit.values["msy"]
    highest = max(_DEFAULT_SHARES_OF_MSY[-1] * msy, min(float(fit.history.catch[-1]), 2 * msy))
    power = 10.0 ** math.floor(math.log10(highest / _MOST_STEPS))
    step = next(size * power for size in (1, 2, 2.5, 5, 10) if _MOST_STEPS * size * power >= highest)
    return [float(f"{count * step:.6g}") for count in range(math.ceil(highest / step) + 1)]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RebuildingLimit(TableResult):
    """The result of :func:`rebuilding_limit`.

    Its ``table`` has the yearly probabilities under that limit, or under a closure if there is no limit.

    Attributes
    ----------
    largest : float or None
        The largest constant catch or F that rebuilds the stock in time. It is None if not even a closure does.
    """

    control: str
    largest: float | None
    year: int
    probability: float
    assumptions: tuple[str, ...]
    unit: str
    _index = "year"


def rebuilding_limit(
    fit: Fit,
    *,
    year: int,
    probability: float = 0.5,
    control: str = "catch",
    interim_catch: float | None = None,
    advice_year: int | None = None,
    process_error: float | None = None,
    replicates: int | Bootstrap | None = None,
    seed: int | None = None,
) -> RebuildingLimit:
    """Find the largest constant catch or F that rebuilds the stock to Bmsy in time.

    Parameters
    ----------
    fit : Fit
        The fit.
    year : int
        The year that must open with B at or above Bmsy.
    probability : float, default 0.5
        The least probability that counts as rebuilt.
    control : str, default "catch"
        ``"catch"`` or ``"f"``.
    interim_catch : float, optional
        The catch of each year before the advice year. Without it, the last F continues until then.
    advice_year : int, optional
        The first managed year. By default, it follows the data, or one interim year if you give its catch.
    process_error : float, optional
        The yearly standard deviation of log biomass. The default is the fit's own, if it has one.
    replicates : int or Bootstrap, optional
        A number of replicates as in :func:`bootstrap`, or a bootstrap to reuse.
    seed : int, optional
        The seed of the random numbers. Runs agree without one too.

    Returns
    -------
    RebuildingLimit
        That catch or F, and the yearly probabilities under it.

    Examples
    --------
    >>> import surplusfit as sf
    >>> fit = sf.ObservationErrorModel("bluefish_simulated").fit()
    >>> sf.rebuilding_limit(fit, year=2010, probability=0.75).largest > 0
    True
    """
    need_a_fit(fit, "rebuilding_limit")
    control = any_spelling_of("control", control, ("catch", "f"))
    is_catch = control == "catch"
    wanted = checked_probability("probability", probability)
    interim, last_year = Interim(interim_catch, advice_year), int(fit.history.years[-1])
    first = last_year + 1 + interim.years_after(last_year)
    year = whole_number("The rebuilding year", year, first + 1, first + MOST_YEARS_AHEAD - 1)
    futures = Futures(fit, year - first + 1, interim, process_error, replicates, seed)

    def probabilities(amount: float) -> dict[str, Array]:
        return futures.probabilities(futures.run(constant_scenario(amount, is_catch)))

    def rebuilds(amount: Any) -> float:
        return float(probabilities(float(amount))["p_b_above_b_msy"][-1] >= wanted)

    largest = None
    if rebuilds(0.0):
        ceiling = fit.values["msy" if is_catch else "f_msy"]
        while rebuilds(ceiling) and (is_catch or ceiling < MAX_F):
            ceiling *= 2
        middle = float(bisect(rebuilds, 0.0, ceiling, steps=_BISECTION_STEPS))
        half_bracket = ceiling / 2 ** (_BISECTION_STEPS + 1)
        # The lower end of the last bracket is known to rebuild.
        largest = max(0.0, middle - half_bracket)
    return RebuildingLimit(
        _rows=rows_of({"year": futures.years, **probabilities(largest or 0.0)}),
        notes=fit.estimates.warning,
        control=control,
        largest=largest,
        year=year,
        probability=wanted,
        assumptions=futures.assumptions(),
        unit=fit.history.catch_unit,
    )
