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


def checked_series(name: str, years: Array, values: ArrayLike) -> Array:
    array = read_only(as_array(f"The {name}", values))
    if array.shape != years.shape:
        raise DataError(f"The {name} has {array.size} values for {len(years)} years.")
    absurd = (np.abs(array) > LARGEST) | ((array > 0) & (array < SMALLEST))
    _refuse(absurd, years, f"the {name} for {{year}} is too large or too small to be a measurement.")
    return array


def _refuse(faulty: Array, years: Array, fault: str) -> None:
    """Raise for the first faulty year, which takes the place of ``{year}`` in ``fault``."""
    if faulty.any():
        position = int(np.argmax(faulty))
        raise YearError(fault.replace("{year}", f"{years[position]:g}"), position)


def checked_years(given: ArrayLike) -> Array:
    years = as_array("The years", given)
    if years.ndim != 1 or not len(years):
        raise DataError("There are no years of data.")
    if len(years) > MAX_YEARS:
        raise DataError(f"There are {len(years):,} years; the limit is {MAX_YEARS:,} a stock.")
    _refuse(~(np.abs(years) < LARGEST_YEAR) | (years != np.round(years)), years, "{year} is not a whole year.")
    step = np.diff(years, prepend=years[0] - 1)
    _refuse(step == 0, years, "the year {year} appears twice. Keep one row a year.")
    _refuse(step < 0, years, "the year {year} is out of order.")
    if np.any(step > 1):
        position = int(np.argmax(step > 1))
        missing = f"{years[position - 1] + 1:g}"
        raise MissingYearError(
            f"the year {missing} is missing. Add its catch: 0 if none, and empty if unknown.", position
        )
    return read_only(years, int)


def checked_catch(years: Array, given: ArrayLike) -> Array:
    catch = checked_series("catch", years, given)
    if np.isnan(catch).all():
        raise DataError("There is no catch in any year.")
    _refuse(catch < 0, years, "the catch for {year} is negative. Enter it, or leave it empty if it is unknown.")
    if not np.any(catch > 0):
        raise DataError("The catch is zero in every year, so nothing shows what the stock can yield.")
    return read_only(catch)


def is_missing_code(values: Array, real_zero: Array | bool = False) -> Array:
    return np.asarray(np.isin(values, MISSING_CODES) & ~((values == 0) & real_zero))


def with_gaps(
    label: SeriesLabel, years: Array, given: Array | None, notes: list[str], real_zero: Array | bool = False
) -> Array | None:
    """Give a positive series with its missing-value codes as NaN, or None where nothing is left of it."""
    if given is None:
        return None
    values = checked_series(label.in_errors, years, given)
    coded = is_missing_code(values, real_zero)
    _refuse(
        (values < 0) & ~coded,
        years,
        f"the {label.in_errors} for {{year}} is negative. It must be on its natural scale; leave a gap empty.",
    )
    if coded.any():
        codes = np.unique(values[coded])
        notes.append(message("series.missing_codes", series=label.phrase(), codes=codes, count=coded.sum()))
    values = np.where(coded, np.nan, values)
    if np.isnan(values).all():
        notes.append(message("series.no_values", series=label.phrase()))
        return None
    return read_only(values)
