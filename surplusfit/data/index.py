"""An index of abundance: a value a year, and where it has them its own timed observations."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import NamedTuple

import numpy as np

from .._values import Array, any_spelling_of, as_array, read_only
from ..errors import DataError
from ..messages import message
from .timed import SAME_TIME, TimedSeries, factors_of, means_by_year, moments_of, refuse_at, shares_a_year
from .yearly import SeriesLabel, with_gaps

# How the kernels and timings_of spell "the year's mean"; any other timing is a fraction of the year.
MEAN = -1.0
_YEAR_END = 0.999  # a time at the very end of a year still belongs to it
_MID_YEAR = 0.5  # the time that stands for the mean of a year
KINDS = SURVEY, CATCH_RATE = "survey", "catch-rate"
_PLAIN_NAMES = {"index": "series.index", "biomass": "series.biomass"}


@dataclass(frozen=True, eq=False)
class Index:
    """An index of abundance: a series that is proportional to biomass.

    Parameters
    ----------
    name : str
        The name of the index.
    values : array_like
        A value for each year of the history, with NaN for a gap.
    standard_errors : array_like, optional
        The standard errors of the log of the index, which are close to its CVs.
    timing : float, str or array_like, optional
        When it measures the stock: a fraction of the year (one, or one for each year) or ``"mean"``. By default, the
        model decides.
    absolute : bool, default False
        Whether the series is the biomass itself, in the unit of the catch.
    unit : str, optional
        Its unit, for labels.
    timed : TimedSeries, optional
        Every observation, if there are several in a year or some lie outside the years of the catches.
    kind : str, optional
        ``"survey"`` or ``"catch-rate"``. By default, it is guessed from the name.
    heading : str, optional
        The heading of its column, if it was read from a table.

    Examples
    --------
    >>> import surplusfit as sf
    >>> survey = sf.Index("survey", [5.1, 4.2, 3.9], timing=0.75, kind="survey")
    >>> len(sf.History(years=[2001, 2002, 2003], catch=[100, 120, 90], indices=(survey,)).indices)
    1
    """

    name: str
    values: Array
    _: KW_ONLY
    standard_errors: Array | None = None
    timing: float | str | Array | None = None
    absolute: bool = False
    unit: str = ""
    timed: TimedSeries | None = None
    kind: str | None = None
    heading: str = ""

    def __post_init__(self) -> None:
        if self.kind is not None:
            object.__setattr__(self, "kind", any_spelling_of(f"The kind of the index {self.name}", self.kind, KINDS))
        values = read_only(as_array(f"The index {self.name}", self.values))
        object.__setattr__(self, "values", values)
        if self.standard_errors is not None:
            errors = read_only(as_array(f"The standard errors of {self.name}", self.standard_errors))
            if errors.shape != values.shape:
                raise DataError(f"The index {self.name} and its standard errors differ in length.")
            object.__setattr__(self, "standard_errors", errors)
        if self.timing is None or (isinstance(self.timing, str) and self.timing == "mean"):
            return
        wrong = DataError(f"The timing of {self.name} must be 'mean' or a fraction of the year, 0 to 1.")
        try:
            timing = read_only(np.broadcast_to(np.asarray(self.timing, dtype=float), values.shape))
        except (TypeError, ValueError, OverflowError):
            raise wrong from None
        if not np.all(((timing >= 0) & (timing <= 1)) | ~(values > 0)):
            raise wrong
        object.__setattr__(self, "timing", timing)


def label_of(index: Index) -> SeriesLabel:
    if index.name in _PLAIN_NAMES:
        return SeriesLabel(index.name, _PLAIN_NAMES[index.name])
    return SeriesLabel(f"index {index.name}", "series.named_index", index.name)


def rows_seen(index: Index) -> Array:
    """Give the positions of the years in which the index has a value."""
    return np.flatnonzero(index.values > 0)


def has_every_error(index: Index) -> bool:
    return index.standard_errors is not None and not np.isnan(index.standard_errors[rows_seen(index)]).any()


def timings_of(index: Index, default: float) -> Array:
    """Give, for each year, the fraction of it at which the index is taken, or ``MEAN``."""
    if isinstance(index.timing, np.ndarray):
        return index.timing
    is_mean = index.timing == "mean" or index.absolute
    return np.full(len(index.values), MEAN if is_mean else default)


def part_of(index: Index, rows: slice | Array) -> Index:
    return replace(
        index,
        values=index.values[rows],
        standard_errors=None if index.standard_errors is None else index.standard_errors[rows],
        timing=index.timing[rows] if isinstance(index.timing, np.ndarray) else index.timing,
    )


def checked_index(years: Array, index: Index, notes: list[str]) -> Index | None:
    values = with_gaps(label_of(index), years, index.values, notes)
    if values is None:
        return None
    errors = index.standard_errors
    if errors is not None:
        label = SeriesLabel(f"standard error of {index.name}", "series.standard_error", index.name)
        errors = with_gaps(label, years, errors, notes)
    index = replace(index, values=values, standard_errors=errors)
    return replace(index, timed=_matching_timed(years, index, notes)) if index.timed else index


def _known_errors(errors: Array | None, rows: Array) -> Array | float:
    if errors is None:
        return np.nan
    return np.asarray(np.where(errors > 0, errors, np.nan)[rows])


def _matching_timed(years: Array, index: Index, notes: list[str]) -> TimedSeries | None:
    """Keep the timed observations only if they match the yearly values, which a program may have replaced.

    One timing for all the years is passed on to every observation.
    """
    timed = index.timed
    assert timed is not None
    refuse_at(timed, timed.values <= 0, "is not above zero")
    means, mean_timings, mean_errors = means_by_year(timed, years)
    seen = rows_seen(index)
    timings = timings_of(index, 0.0)
    timings = np.where(timings < 0, _MID_YEAR, timings)[seen]
    same_values = np.allclose(means, index.values, rtol=1e-9, atol=0, equal_nan=True)
    yearly_errors = _known_errors(index.standard_errors, seen)
    if same_values and np.allclose(_known_errors(mean_errors, seen), yearly_errors, equal_nan=True):
        if np.allclose(mean_timings[seen], timings, rtol=0, atol=SAME_TIME):
            return replace(timed, name=index.name)
        if np.ptp(timings) == 0 and not shares_a_year(timed):
            return replace(timed, times=np.floor(moments_of(timed)) + min(timings[0], _YEAR_END), intervals=None)
    notes.append(message("series.timed_index_differs", name=index.name))
    return None


def timed_of(index: Index, years: Array) -> TimedSeries:
    """Give every observation of an index that has these years."""
    if index.timed:
        return index.timed
    timing, errors = timings_of(index, 0.0), index.standard_errors
    return TimedSeries(
        index.name,
        years + np.where(timing < 0, _MID_YEAR, np.minimum(timing, _YEAR_END)),
        np.where(index.values > 0, index.values, np.nan),
        standard_errors=None if errors is None else np.where(errors > 0, errors, np.nan),
    )


def index_of(series: TimedSeries, years: Array, like: Index | None = None) -> Index:
    """Make an index of these observations in these years. ``like`` gives its other attributes."""
    refuse_at(series, series.values <= 0, "is not above zero. Leave it empty if it is missing")
    values, fractions, errors = means_by_year(series, years)
    timing: float | str | Array | None = fractions if np.any(moments_of(series) % 1) else None
    if like and not isinstance(like.timing, np.ndarray):
        timing = like.timing
    elif like:
        timing = fractions
    yearly_holds_all = np.count_nonzero(values > 0) == len(series.values) and np.all(factors_of(series) == 1)
    timed = None if yearly_holds_all else series
    template = like or Index(series.name, values)
    return replace(template, values=values, standard_errors=errors, timing=timing, timed=timed)


class Points(NamedTuple):
    """An index's observations as a model takes them. One at the very end of the years counts in the last."""

    rows: Array  # of the years
    fractions: Array  # of that year, with its middle for its mean
    values: Array
    errors: Array  # NaN where there is none
    factors: Array


def points_of(index: Index, years: Array, timings: Array) -> Points:
    if timed := index.timed:
        elapsed = moments_of(timed) - years[0]
        rows = np.minimum(np.floor(elapsed), len(years) - 1).astype(int)
        errors = np.full(len(rows), np.nan) if timed.standard_errors is None else timed.standard_errors
        return Points(rows, elapsed - rows, timed.values, np.where(errors > 0, errors, np.nan), factors_of(timed))
    rows = rows_seen(index)
    errors = np.full(len(rows), np.nan) if index.standard_errors is None else index.standard_errors[rows]
    fractions = np.where(timings < 0, _MID_YEAR, timings)[rows]
    return Points(rows, fractions, index.values[rows], errors, np.ones(len(rows)))
