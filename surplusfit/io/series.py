"""A stock's records as its catch, effort, indices and covariates."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._values import Array
from .._yearly import MAX_YEARS, is_missing_code
from ..errors import DataError
from ..index import Index, index_of, part_of, timed_of
from ..timed import TimedSeries, moments_of
from .columns import KILOGRAMS, Column, folded
from .records import Records, Sheet
from .times import intervals_of


def refuse_rows(sheet: Sheet, records: Records, faulty: Array, message: str) -> None:
    if faulty.any():
        raise DataError(f"{sheet.table.place(records.numbers[int(np.argmax(faulty))])}: {message}")


def _conversion(column: Column, unit: str) -> float:
    """What turns a column's mass into ``unit``."""
    own, wanted = folded(column.unit), folded(unit)
    if not own or not wanted or own == wanted or (own not in KILOGRAMS and wanted not in KILOGRAMS):
        return 1.0
    if own not in KILOGRAMS or wanted not in KILOGRAMS:
        raise DataError(f'"{column.heading}" is in {column.unit} and the catch is in {unit}. Bring them to one unit.')
    return KILOGRAMS[own] / KILOGRAMS[wanted]


def total_catch(sheet: Sheet, records: Records) -> tuple[Array, str]:
    columns = sheet.layout.catches
    unit = next((column.unit for column in columns if column.unit), "")
    parts = np.array([sheet.values(records, c) * factor * _conversion(c, unit) for c, factor in columns.items()])
    for column, part in zip(columns, parts, strict=True) if len(parts) > 1 else ():
        faulty = ~(part >= 0) & ~np.isnan(parts).all(axis=0)
        refuse_rows(
            sheet,
            records,
            faulty,
            f'the catch under "{column.heading}" is empty or negative. Enter it, or 0 if nothing was caught.',
        )
    return parts.sum(axis=0), unit


def without_codes(values: Array, real_zero: Array | bool = False) -> Array:
    return np.where(is_missing_code(values, real_zero), np.nan, values)


def totals_of(
    sheet: Sheet, records: Records, catch: Array, effort: Array | None
) -> tuple[TimedSeries, TimedSeries | None]:
    """The catch and the effort, where a year has several rows."""
    years, times = np.array(records.years, float), sheet.times(records)
    refuse_rows(sheet, records, catch < 0, "the catch is negative. Enter it, or leave it empty if it is unknown.")

    def totals(name: str, values: Array) -> TimedSeries:
        intervals = intervals_of(years, times, ~np.isnan(values))
        if intervals is None:
            raise records.repeated or DataError("The rows follow no calendar.")
        return TimedSeries(name, intervals[0], values, intervals=np.full(len(years), intervals[1]))

    return totals("catch", catch), None if effort is None else totals("effort", without_codes(effort, catch == 0))


def covariates_of(sheet: Sheet, records: Records) -> list[TimedSeries]:
    """A value for a whole year stands at its middle."""
    found = []
    for column in sheet.layout.covariates:
        within = sheet.times(records).moments if records.repeated else 0.5
        found.append(TimedSeries(column.name, np.add(records.years, within), sheet.values(records, column)))
    return found


def _timing_of_rows(sheet: Sheet, records: Records, notes: list[str]) -> Array | None:
    """31 December only names its row, and beside a yearly catch so does the first or last day of any month."""
    times, label = sheet.times(records), sheet.table.label
    if times.kind == "doubtful":
        notes.append(
            f"The dates in {label} give their years alone, since day and month could be either way round. "
            "Write them as 1998-10-20, or give --timing."
        )
    only_labels = times.are_labels and (bool(sheet.layout.catches) or times.moments.min() > 0.99)
    if not times.moments.any() or (only_labels and not records.repeated):
        return None
    notes.append(f"The times in {label} say when in its year each index value was taken.")
    return times.moments


def _on_rows(timed: TimedSeries, years: Array, like: Index) -> Index:
    """As :func:`index_of`, for a file's years, which may be in any order."""
    span = np.arange(years.min(), years.max() + 1).astype(int)
    return part_of(index_of(timed, span, like), (years - span[0]).astype(int))


def indices_of(sheet: Sheet, records: Records, years: Array, catch_unit: str, notes: list[str]) -> list[Index]:
    """A sheet's indices, with a value for each of ``years``."""
    layout, rows = sheet.layout, {year: row for row, year in enumerate(records.years)}
    picks, indices = np.array([rows.get(year, -1) for year in years]), []
    of_rows = _timing_of_rows(sheet, records, notes) if layout.indices else None

    def joined(values: Array | None) -> Any:
        return values if values is None else np.where(picks >= 0, values[picks], np.nan)

    for column in layout.indices:
        values, absolute = sheet.values(records, column), column.role == "biomass"
        if absolute and (factor := _conversion(column, catch_unit)) != 1:
            values = np.where(values > 0, values * factor, values)
            notes.append(f"{column.name} is converted from {column.unit} to {catch_unit}.")
        timing: Any = of_rows
        if (timed := layout.timings.get(column)) and (texts := sheet.texts(records, timed)):
            timing = "mean" if texts == {"mean"} else _fractions(sheet, records, timed, values)
        errors = sheet.values(records, layout.errors[column]) if column in layout.errors else None
        unit = catch_unit if absolute else column.unit
        own = Index(column.name, values, standard_errors=errors, timing=timing, absolute=absolute, unit=unit)
        beyond = np.count_nonzero(values > 0) > np.count_nonzero(joined(values) > 0)
        if (records.repeated or beyond) and np.ptp(years) < MAX_YEARS:
            refuse_rows(sheet, records, without_codes(values) < 0, f'the value under "{column.heading}" is negative.')
            indices.append(_on_rows(timed_of(own, np.array(records.years)), years, own))
        else:
            timing = timing if isinstance(timing, str) else joined(timing)
            indices.append(replace(own, values=joined(values), standard_errors=joined(errors), timing=timing))
    return indices


def _fractions(sheet: Sheet, records: Records, column: Column, index: Array) -> Array:
    """Timings written as 0.125 or as 1988.125."""
    times = sheet.values(records, column)
    times = np.where(times > 1, times - records.years, times)
    faulty = (index > 0) & ~((times >= 0) & (times <= 1))
    refuse_rows(sheet, records, faulty, f'the timing under "{column.heading}" is empty, or not within the row\'s year.')
    return times


def _with_error(index: Index, errors: Index, years: Array) -> Index:
    if index.timed is None:
        return replace(index, standard_errors=errors.values)
    given, own = timed_of(errors, years), moments_of(index.timed)
    by_time = dict(zip(np.floor(moments_of(given)), given.values, strict=True)) | dict(
        zip(moments_of(given), given.values, strict=True)
    )
    timed = replace(
        index.timed, standard_errors=np.array([by_time.get(time, by_time.get(time // 1, np.nan)) for time in own])
    )
    return _on_rows(timed, years, index)


def with_errors(indices: list[Index], errors: list[Index], years: Array, label: str, notes: list[str]) -> list[Index]:
    by_name = {folded(error.name) or error.name: error for error in errors}
    if len(indices) == len(errors) == 1:
        return [_with_error(indices[0], errors[0], years)]
    found = [(index, by_name.get(folded(index.name) or index.name)) for index in indices]
    if all(own is None for _, own in found):
        raise DataError(f"No column of {label} has the name of an index. Give it the headings of the indices.")
    notes += [f"{label} has no errors for {index.name}." for index, own in found if own is None]
    return [index if own is None else _with_error(index, own, years) for index, own in found]
