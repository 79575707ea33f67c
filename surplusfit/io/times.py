"""Times within the year, from dates, decimal years, and columns of quarters or months."""

from __future__ import annotations

import calendar
import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._values import Array
from ..data.timed import SAME_TIME, on_months
from .cells import text_of, year_of
from .columns import folded

_DECIMAL = re.compile(r"(\d{4})[.,](\d{1,15})")
# How the months' names begin, in the languages of the headings.
_MONTHS = [
    "jan ene",
    "feb fev",
    "mar",
    "apr abr avr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug ago aou agu",
    "sep set",
    "oct out okt",
    "nov",
    "dec dic dez des",
]
_PERIODS = [
    (count, re.compile(form, re.I))
    for count, form in (
        (12, r"(?P<year>\d{4})[-/_ M](?P<part>\d{1,2}|[^\W\d]{3,10})"),
        (12, r"(?P<year>1[5-9]\d\d|2[01]\d\d)(?P<part>\d\d)"),
        (12, r"(?P<part>\d{1,2}|[^\W\d]{3,10})\.?[-/ ](?P<year>\d{4})"),
        (4, r"(?P<year>\d{4})[-/_ ]?[QT](?P<part>\d)"),
        (4, r"[QT](?P<part>\d)[-/_ ](?P<year>\d{4})"),
    )
]
_ROMAN = ("i", "ii", "iii", "iv")


class Times(NamedTuple):
    """By row, as fractions of its year."""

    moments: Array  # at which an index value of that row was taken
    starts: Array  # of the month, quarter or other period that the row stands for
    kind: str  # years, decimals, dates, periods; or doubtful, for dates whose day and month could be swapped
    on_first_days: bool = True
    are_labels: bool = False  # dates that only name their month or year: its first or its last day


def calendar_year(cell: object) -> int | None:
    """As :func:`year_of`, and of a decimal year, a month or a quarter too."""
    year = year_of(cell)
    if year is not None and year < 100_000:
        return year
    if period := _year_and_period(cell):
        return period[0]
    return int(match[1]) if (match := _DECIMAL.fullmatch(text_of(cell))) else year


def _year_and_period(cell: object) -> tuple[int, int, int] | None:
    """Of 2001-04, Apr 2001 or 2001Q2: the year, the period's number, and how many a year has."""
    text = text_of(cell)
    for count, form in _PERIODS if 5 < len(text) < 17 else ():
        if (match := form.fullmatch(text)) and (number := period_of(match["part"], count)):
            return int(match["year"]), number, count
    return None


def _month_named(word: str) -> int | None:
    return next((at + 1 for at, starts in enumerate(_MONTHS) if folded(word).startswith(tuple(starts.split()))), None)


def _readings(cell: object) -> tuple[datetime.date | None, datetime.date | None]:
    """A date with its day first, and with its month first. They are one where it leaves no doubt."""
    if isinstance(cell, datetime.date):
        return (datetime.date(cell.year, cell.month, cell.day),) * 2
    parts = re.findall(r"\d+|[^\W\d]{3,}", text_of(cell))[:3]
    named = [_month_named(part) for part in parts if not part.isdecimal()]
    numbers = [int(part) for part in parts if part.isdecimal()]
    if len(parts) < 3 or None in named or len(named) > 1:
        return None, None
    if named:
        orders = [(numbers[1], named[0] or 0, numbers[0])] * 2
    else:
        first, second, third = numbers
        orders = [(first, second, third)] * 2 if first > 31 else [(third, second, first), (third, first, second)]
    found = [
        datetime.date(year, month, day)
        if year and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
        else None
        for year, month, day in orders
    ]
    return found[0], found[1]


def times_of(cells: Sequence[object]) -> Times:
    """Of the cells of a column of years."""
    zeros, decimals = np.zeros(len(cells)), [_DECIMAL.fullmatch(text_of(cell)) for cell in cells]
    fractions = np.array([float(f"0.{match[2]}") if match else 0.0 for match in decimals])
    if fractions.any():
        return Times(on_months(fractions), on_months(fractions), "decimals")
    periods = [period for cell in cells if (period := _year_and_period(cell))]
    # 2001-02 is a season among seasons, and a month among months.
    if len(periods) == len(cells) and len({count for *_, count in periods}) == 1 and not _are_seasons(cells):
        times = times_of_periods(np.array([number for _, number, _ in periods], float), periods[0][2])
        return times._replace(are_labels=True)
    if _readings(cells[0]) == (None, None):
        return Times(zeros, zeros, "years")
    sound = {order for order in zip(*map(_readings, cells), strict=True) if None not in order}
    if len(sound) != 1:
        return Times(zeros, zeros, "doubtful")
    dates: Sequence[datetime.date] = sound.pop()
    moments = np.array([(date.timetuple().tm_yday - 1) / (365 + calendar.isleap(date.year)) for date in dates])
    on_first_days = all(date.day == 1 for date in dates)
    are_labels = on_first_days or all(date.day == calendar.monthrange(date.year, date.month)[1] for date in dates)
    return Times(moments, np.array([date.month - 1 for date in dates]) / 12, "dates", on_first_days, are_labels)


def _are_seasons(cells: Sequence[object]) -> bool:
    return all(year_of(cell) == calendar_year(cell) for cell in cells)


def period_of(cell: object, periods: int) -> int | None:
    """The number of a quarter or a month, from 1."""
    text = folded(re.sub(r"[.,]0+$", "", text_of(cell)))
    digits = re.fullmatch(r"[a-z ]*?0?(\d{1,2})[a-z ]*", text)
    if digits:
        return int(digits[1]) if 1 <= int(digits[1]) <= periods else None
    return _month_named(text) if periods == 12 else _ROMAN.index(text) + 1 if text in _ROMAN else None


def times_of_periods(numbers: Array, periods: int) -> Times:
    return Times((numbers - 0.5) / periods, (numbers - 1) / periods, "periods")


def intervals_of(years: Array, times: Times, filled: Array) -> tuple[Array, float] | None:
    """When the total in each row starts, and how long each lasts: the shortest gap between those that are filled.

    None where they follow no calendar, as trips do not.
    """
    starts = years + times.starts
    if len(np.unique(years[filled])) == filled.sum():
        return years, 1.0
    if times.kind == "periods":
        length = 2 * float(times.moments[0] - times.starts[0])
    else:
        length = float(np.diff(np.sort(starts[filled])).min())
    if length < 1 / 12 - 5 * SAME_TIME:
        return None
    length = round(12 * length) / 12
    counts = times.starts / length
    if (times.kind == "dates" and not times.on_first_days) or np.allclose(counts[filled] % 1, 0.5, atol=0.07):
        return years + np.floor(counts + 1e-6) * length, length  # each is labelled by its middle or its end
    months = 12 * times.starts
    return (
        (years + np.round(months) / 12, length)
        if np.allclose(months[filled], np.round(months[filled]), atol=0.07)
        else None
    )
