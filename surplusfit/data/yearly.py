"""The checks of series that have a value a year."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._values import Array, as_array, read_only
from ..errors import DataError
from ..messages import Message, message

MAX_YEARS = 2000
MISSING_CODES = (0, -1, -9, -99, -999, -9999)
SMALLEST, LARGEST = 1e-30, 1e30  # no measurement lies beyond these, in any unit
LARGEST_YEAR = 100_000


class YearError(DataError):
    """A fault in one year, which a reader can trace back to a row of its file."""

    def __init__(self, text: str, position: int = 0) -> None:
        super().__init__(text)
        self.position = position


class MissingYearError(YearError):
    """A year inside the series has no row."""


class SeriesLabel(NamedTuple):
    """What a series is called. Every history is checked, so the message is made only when a note needs it."""

    in_errors: str
    key: str
    name: str = ""

    def phrase(self) -> Message:
        return message(self.key, name=self.name)


CATCH = SeriesLabel("catch", "series.catch")
EFFORT = SeriesLabel("effort", "series.effort")
TOTAL_MORTALITY = SeriesLabel("total mortality", "series.total_mortality")
MEAN_LENGTH = SeriesLabel("mean length", "series.mean_length")


def checked_series(label: SeriesLabel, years: Array, values: ArrayLike) -> Array:
    array = read_only(as_array(f"The {label.in_errors}", values))
    if array.shape != years.shape:
        raise DataError(f"The {label.in_errors} has {array.size} values for {len(years)} years.")
    absurd = (np.abs(array) > LARGEST) | ((array > 0) & (array < SMALLEST))
    _refuse(absurd, years, "input_errors.absurd", label)
    return array


def _refuse(faulty: Array, years: Array, key: str, label: SeriesLabel = CATCH) -> None:
    """Raise the catalogue's error for the first faulty year."""
    if faulty.any():
        position = int(np.argmax(faulty))
        raise YearError(message(key, year=f"{years[position]:g}", series=label.phrase()), position)


def checked_years(given: ArrayLike) -> Array:
    years = as_array("The years", given)
    if years.ndim != 1 or not len(years):
        raise DataError("There are no years of data.")
    if len(years) > MAX_YEARS:
        raise DataError(f"There are {len(years):,} years; the limit is {MAX_YEARS:,} a stock.")
    _refuse(~(np.abs(years) < LARGEST_YEAR) | (years != np.round(years)), years, "input_errors.not_whole_year")
    step = np.diff(years, prepend=years[0] - 1)
    _refuse(step == 0, years, "input_errors.year_twice")
    _refuse(step < 0, years, "input_errors.year_out_of_order")
    if np.any(step > 1):
        position = int(np.argmax(step > 1))
        raise MissingYearError(message("input_errors.year_missing", year=int(years[position - 1]) + 1), position)
    return read_only(years, int)


def checked_catch(years: Array, given: ArrayLike) -> Array:
    catch = checked_series(CATCH, years, given)
    if np.isnan(catch).all():
        raise DataError(message("input_errors.no_catch"))
    _refuse(catch < 0, years, "input_errors.negative_catch_in")
    if not np.any(catch > 0):
        raise DataError(message("input_errors.zero_catch"))
    return read_only(catch)


def is_missing_code(values: Array, real_zero: Array | bool = False) -> Array:
    return np.asarray(np.isin(values, MISSING_CODES) & ~((values == 0) & real_zero))


def with_gaps(
    label: SeriesLabel, years: Array, given: Array | None, notes: list[str], real_zero: Array | bool = False
) -> Array | None:
    """Give a positive series with its missing-value codes as NaN, or None where nothing is left of it."""
    if given is None:
        return None
    values = checked_series(label, years, given)
    coded = is_missing_code(values, real_zero)
    _refuse((values < 0) & ~coded, years, "input_errors.negative", label)
    if coded.any():
        codes = np.unique(values[coded])
        notes.append(message("series.missing_codes", series=label.phrase(), codes=codes, count=coded.sum()))
    values = np.where(coded, np.nan, values)
    if np.isnan(values).all():
        notes.append(message("series.no_values", series=label.phrase()))
        return None
    return read_only(values)
