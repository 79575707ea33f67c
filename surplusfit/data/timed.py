"""Observations with times of their own, and what they come to by year."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from .._values import Array, as_array, read_only
from ..errors import DataError
from ..messages import message
from .yearly import LARGEST, MAX_YEARS, SMALLEST

MAX_OBSERVATIONS = 24 * MAX_YEARS
SAME_TIME = 2e-3  # years: a month written as 0.083 still ends where the next begins
_BY_OBSERVATION = ("times", "values", "intervals", "sd_factors", "standard_errors")


@dataclass(frozen=True, eq=False)
class TimedSeries:
    """Observations that have their own times.

    Parameters
    ----------
    name : str
        The name of the series.
    times : array_like
        Decimal years, in which 1998.5 is the middle of 1998.
    values : array_like
        The observations. Those that are NaN are dropped.
    intervals : array_like, optional
        The length, in years, of the interval that starts at each time. A catch or an effort is the total over its
        interval, which is one year by default. An index is taken at its time, or at the middle of its interval.
    sd_factors : array_like, optional
        Factors on the standard deviation of the log of each value, for the state-space model.
    standard_errors : array_like, optional
        As for an :class:`Index`.

    Examples
    --------
    >>> import surplusfit as sf
    >>> halves = sf.TimedSeries("catch", [2001, 2001.5, 2002, 2002.5], [40, 60, 50, 70], intervals=[0.5] * 4)
    >>> sf.History.from_series(halves).catch.tolist()
    [100.0, 120.0]
    """

    name: str
    times: Array
    values: Array
    _: KW_ONLY
    intervals: Array | None = None
    sd_factors: Array | None = None
    standard_errors: Array | None = None

    def __post_init__(self) -> None:
        times = as_array(f"The times of {self.name}", self.times)
        if times.ndim != 1 or len(times) > MAX_OBSERVATIONS:
            raise DataError(f"{self.name} needs one list of times, with at most {MAX_OBSERVATIONS:,}.")
        columns = {}
        for name in _BY_OBSERVATION:
            if (given := getattr(self, name)) is not None:
                column = as_array(f"The {name} of {self.name}", given)
                if column.shape not in ((), times.shape):
                    raise DataError(f"{self.name} has {column.size} {name} for {len(times)} times.")
                columns[name] = np.broadcast_to(column, times.shape)
        order = np.argsort(times, kind="stable")
        kept = order[~np.isnan(columns["values"][order])]
        for name, column in columns.items():
            object.__setattr__(
                self, name, read_only(on_months(column[kept]) if name in ("times", "intervals") else column[kept])
            )
        refuse_at(self, ~(np.abs(self.times) < 1e5), "has no proper time")
        refuse_at(self, np.abs(self.values) > LARGEST, "is too large to be a measurement")
        if self.intervals is not None:
            refuse_at(self, ~((self.intervals >= 0) & (self.intervals <= MAX_YEARS)), "has no proper interval")
        if self.sd_factors is not None:
            refuse_at(self, ~((self.sd_factors > 1e-6) & (self.sd_factors < 1e6)), "needs an sd_factor above zero")


def on_months(times: Array) -> Array:
    """Times that only rounding keeps from the start of a month, put there."""
    nearest = np.round(times * 12) / 12
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(times - nearest) < SAME_TIME / 4, nearest, times)


def refuse_at(series: TimedSeries, faulty: Array, fault: str) -> None:
    if faulty.any():
        raise DataError(f"The value of {series.name} at {series.times[np.argmax(faulty)]:.7g} {fault}.")


def picked(series: TimedSeries, kept: Array) -> TimedSeries:
    columns = {name: getattr(series, name) for name in _BY_OBSERVATION}
    return replace(series, **{name: column[kept] for name, column in columns.items() if column is not None})


def ends_of(totals: TimedSeries) -> Array:
    return on_months(totals.times + (1.0 if totals.intervals is None else totals.intervals))


def moments_of(index: TimedSeries) -> Array:
    return index.times if index.intervals is None else index.times + index.intervals / 2


def factors_of(series: TimedSeries) -> Array:
    return np.ones(len(series.times)) if series.sd_factors is None else series.sd_factors


def checked_totals(totals: TimedSeries) -> TimedSeries:
    ends = ends_of(totals)
    refuse_at(totals, totals.values < 0, "is negative. Leave it empty if it is unknown")
    refuse_at(totals, (totals.values > 0) & (totals.values < SMALLEST), "is too small to be a measurement")
    refuse_at(totals, ends - totals.times < SAME_TIME, "needs an interval above zero")
    overlapping = np.append(ends[:-1] > totals.times[1:] + SAME_TIME, False)[: len(ends)]
    refuse_at(totals, overlapping, "covers an interval that overlaps the next. Give each its length in years")
    return totals


def is_yearly(totals: TimedSeries) -> bool:
    """Whether a value a calendar year says all that there is."""
    whole_years = (totals.times % 1 == 0) & (ends_of(totals) == totals.times + 1)
    return bool(np.all(whole_years & (factors_of(totals) == 1)))


def totals_by_year(totals: TimedSeries, years: Array) -> Array:
    """A total that spans a new year is shared out evenly. A year that is not wholly covered is unknown."""
    sums, covered = np.zeros(len(years)), np.zeros(len(years))
    for start, end, value in zip(totals.times - years[0], ends_of(totals) - years[0], totals.values, strict=True):
        for row in range(max(int(np.floor(start)), 0), min(int(np.ceil(end)), len(years))):
            overlap = min(end, row + 1) - max(start, row)
            sums[row] += value * (overlap / (end - start))
            covered[row] += overlap
    return np.where(covered > 1 - 5 * SAME_TIME, sums, np.nan)


def means_by_year(index: TimedSeries, years: Array) -> tuple[Array, Array, Array | None]:
    """An index's geometric mean in each year, its mean timing, and the standard error of that mean."""
    moments = moments_of(index)
    rows = np.floor(moments).astype(int) - years[0]
    inside = (rows >= 0) & (rows < len(years))
    counts = np.bincount(rows[inside], minlength=len(years))

    def mean(values: Array) -> Array:
        return np.asarray(np.bincount(rows[inside], values[inside], len(years)) / np.where(counts, counts, np.nan))

    values = np.where(counts == 1, mean(index.values), np.exp(mean(np.log(index.values))))
    errors = index.standard_errors
    if errors is not None:
        errors = np.where(counts == 1, mean(errors), np.sqrt(mean(errors**2) / np.maximum(counts, 1)))
    return values, mean(moments % 1), errors


def shares_a_year(index: TimedSeries) -> bool:
    return bool(np.any(np.diff(np.sort(np.floor(moments_of(index)))) == 0))


def years_covered(catch: TimedSeries) -> Array:
    """From the first year with a whole catch to the last."""
    if not len(checked_totals(catch).times):
        raise DataError(message("input_errors.no_catch"))
    years = np.arange(np.floor(catch.times[0]), np.ceil(ends_of(catch)[-1])).astype(int)
    if len(years) > MAX_YEARS:
        raise DataError(f"There are {len(years):,} years; the limit is {MAX_YEARS:,} a stock.")
    whole = np.flatnonzero(~np.isnan(totals_by_year(catch, years)))
    if not len(whole):
        raise DataError(
            "No year has catches for all of it. Enter 0 for the seasons in which nothing was caught, "
            "or add the rows up with --sum-records."
        )
    return years[whole[0] : whole[-1] + 1]


def moments_within(index: TimedSeries | None, start: float, end: float) -> TimedSeries | None:
    return index and picked(index, (moments_of(index) >= start) & (moments_of(index) < end))


def totals_within(totals: TimedSeries | None, start: float, end: float) -> TimedSeries | None:
    """One that lies across an end keeps its share inside."""
    if totals is None:
        return None
    ends = ends_of(totals)
    starts, stops = np.maximum(totals.times, start), np.minimum(ends, end)
    values = np.where(stops - starts > SAME_TIME, totals.values * ((stops - starts) / (ends - totals.times)), np.nan)
    return replace(totals, times=starts, values=values, intervals=stops - starts)
