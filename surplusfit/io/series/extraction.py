"""A stock's records as its catch, effort, indices and covariates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._values import Array, Keywords
from ...data.index import Index, index_of, label_of, part_of, timed_of
from ...data.timed import TimedSeries, moments_of
from ...data.yearly import MAX_YEARS, is_missing_code
from ...errors import DataError
from ...messages import message
from ...messages.phrases import sentences
from ...messages.places import located
from ...messages.spelling import Spelling, current_spelling
from ..cells import marks_of
from ..columns import KILOGRAMS, Column, folded
from ..layout.fleets import Fleet
from ..times import calendar_year, intervals_of, times_of
from .error_scales import as_log_errors
from .records import Records, Sheet

_LAST_DAYS = 0.99  # of a year


def refuse_rows(sheet: Sheet, records: Records, faulty: Array, fault: str) -> None:
    if faulty.any():
        number = records.numbers[int(np.argmax(faulty))]
        raise DataError(located(sheet.table.place(number), fault))


def _conversion(column: Column, unit: str) -> float:
    """Give the factor that turns a column's mass into ``unit``."""
    given, wanted = folded(column.unit), folded(unit)
    if not given or not wanted or given == wanted or (given not in KILOGRAMS and wanted not in KILOGRAMS):
        return 1.0
    if given not in KILOGRAMS or wanted not in KILOGRAMS:
        raise DataError(message("input_errors.other_unit", heading=column.heading, unit=column.unit, catch_unit=unit))
    return KILOGRAMS[given] / KILOGRAMS[wanted]


def total_catch(sheet: Sheet, records: Records) -> tuple[Array, str]:
    columns = sheet.layout.catches
    unit = next((column.unit for column in columns if column.unit), "")
    parts = np.array([sheet.values(records, c) * factor * _conversion(c, unit) for c, factor in columns.items()])
    if len(parts) > 1:
        has_some_catch = ~np.isnan(parts).all(axis=0)
        for column, part in zip(columns, parts, strict=True):
            fault = message("input_errors.no_part_of_catch", heading=column.heading)
            refuse_rows(sheet, records, ~(part >= 0) & has_some_catch, fault)
    return parts.sum(axis=0), unit


def without_codes(values: Array, real_zero: Array | bool = False) -> Array:
    return np.where(is_missing_code(values, real_zero), np.nan, values)


def totals_of(
    sheet: Sheet, records: Records, catch: Array, effort: Array | None
) -> tuple[TimedSeries, TimedSeries | None]:
    """Give the catch and the effort with their times, where a year has several rows."""
    years, times = np.array(records.years, float), sheet.times(records)
    refuse_rows(sheet, records, catch < 0, message("input_errors.negative_catch"))

    def totals(name: str, values: Array) -> TimedSeries:
        intervals = intervals_of(years, times, ~np.isnan(values))
        if intervals is None:
            raise records.repeated or DataError("The rows follow no calendar.")
        starts, length = intervals
        return TimedSeries(name, starts, values, intervals=np.full(len(years), length))

    timed_catch = totals("catch", catch)
    timed_effort = None if effort is None else totals("effort", without_codes(effort, catch == 0))
    return timed_catch, timed_effort


def covariates_of(sheet: Sheet, records: Records) -> list[TimedSeries]:
    """Give the covariates with their times. A value for a whole year stands at its middle."""
    found = []
    for column in sheet.layout.covariates:
        within = sheet.times(records).moments if records.repeated else 0.5
        found.append(TimedSeries(column.name, np.add(records.years, within), sheet.values(records, column)))
    return found


def _timing_of_rows(sheet: Sheet, records: Records, notes: list[str]) -> Array | None:
    """Give the time of year of each row, or None if the dates only name the rows.

    31 December only names its row, and beside a yearly catch so does the first or last day of any month.
    """
    times, label = sheet.times(records), sheet.table.label
    if times.kind == "doubtful":
        notes.append(_ambiguous_dates_note(label))
    only_labels = times.are_labels and (bool(sheet.layout.catches) or times.moments.min() > _LAST_DAYS)
    if not times.moments.any() or (only_labels and not records.repeated):
        return None
    notes.append(message("input_tables.times_of_indices", file=label))
    return times.moments


def _ambiguous_dates_note(label: str) -> str:
    if current_spelling() is Spelling.KEYWORD:  # in Python, the timing is not an option of the reader
        mend = message("input_tables.write_dates_or_use_method")
    else:
        mend = message("input_tables.write_dates_or_use_option")
    return sentences(message("input_tables.ambiguous_dates", file=label), mend)


def _on_rows(timed: TimedSeries, years: Array, like: Index) -> Index:
    """Make an index as :func:`index_of` does, for a file's years, which may be in any order."""
    span = np.arange(years.min(), years.max() + 1).astype(int)
    return part_of(index_of(timed, span, like), (years - span[0]).astype(int))


def indices_of(sheet: Sheet, records: Records, years: Array, catch_unit: str, notes: list[str]) -> list[Index]:
    """Give a sheet's indices, with a value for each of ``years``."""
    layout = sheet.layout
    row_of_year = {year: row for row, year in enumerate(records.years)}
    picks = np.array([row_of_year.get(year, -1) for year in years])
    of_rows = _timing_of_rows(sheet, records, notes) if layout.indices or layout.rated else None

    def joined(values: Any) -> Any:
        return values if values is None else np.where(picks >= 0, values[picks], np.nan)

    by_row = [(column, _index_by_row(sheet, records, column, of_rows, catch_unit, notes)) for column in layout.indices]
    for fleet in layout.rated:
        rate = Index(fleet.name, catch_rate(sheet, records, fleet), timing=of_rows, unit=rate_unit(fleet))
        by_row.append((fleet.effort, rate))
    indices = []
    for column, index in by_row:
        values, errors, timing = index.values, index.standard_errors, index.timing
        beyond = np.count_nonzero(values > 0) > np.count_nonzero(joined(values) > 0)
        if (records.repeated or beyond) and np.ptp(years) < MAX_YEARS:
            refuse_rows(
                sheet,
                records,
                without_codes(values) < 0,
                message("input_errors.negative_value", heading=column.heading),
            )
            notes += _code_notes(index, values)
            indices.append(_on_rows(timed_of(index, np.array(records.years)), years, index))
        else:
            notes += _code_notes(index, values[~np.isin(records.years, years)])
            timing = timing if isinstance(timing, str) else joined(timing)
            indices.append(replace(index, values=joined(values), standard_errors=joined(errors), timing=timing))
    return indices


def _code_notes(index: Index, values: Array) -> list[str]:
    """Give the note on missing-value codes among values that never reach the history's own check."""
    codes = values[is_missing_code(values)]
    series = label_of(index).phrase()
    return [message("series.missing_codes", series=series, codes=np.unique(codes), count=len(codes))] * bool(len(codes))


def _index_by_row(
    sheet: Sheet, records: Records, column: Column, timing: Any, catch_unit: str, notes: list[str]
) -> Index:
    layout = sheet.layout
    values = sheet.values(records, column)
    absolute = column.role == "biomass"
    errors = None
    if error_column := layout.errors.get(column):
        given = sheet.values(records, error_column)
        errors = as_log_errors(given, values, error_column.heading, sheet.table.label, layout.error_scale, notes)
    factor = _conversion(column, catch_unit) if absolute else 1.0
    if factor != 1:
        values = np.where(values > 0, values * factor, values)
        notes.append(message("input_tables.unit_converted", name=column.name, unit=column.unit, catch_unit=catch_unit))
    if timing_column := layout.timings.get(column):
        texts = sheet.texts(records, timing_column)
        if texts == {"mean"}:
            timing = "mean"
        elif texts:
            timing = _fractions(sheet, records, timing_column, values)
    unit = catch_unit if absolute else column.unit
    about: Keywords = {"kind": layout.kinds.get(column), "heading": sheet.table.key(column)}
    return Index(column.name, values, standard_errors=errors, timing=timing, absolute=absolute, unit=unit, **about)


def fleet_values(sheet: Sheet, records: Records, fleet: Fleet) -> tuple[Array, Array]:
    """Give a fleet's catch and effort by row, both zero where either is unknown."""
    catch, effort = sheet.values(records, fleet.catch), sheet.values(records, fleet.effort)
    negative = (without_codes(effort) < 0) | (without_codes(catch) < 0)
    refuse_rows(sheet, records, negative, f'the catch or the effort under "{fleet.effort.heading}" is negative.')
    known = (catch >= 0) & (effort > 0)
    return np.where(known, catch, 0.0), np.where(known, effort, 0.0)


def ratio(above: Array, below: Array) -> Array:
    """Divide where both are above zero, and give NaN elsewhere."""
    with np.errstate(all="ignore"):
        return np.where((above > 0) & (below > 0), above / below, np.nan)


def catch_rate(sheet: Sheet, records: Records, fleet: Fleet) -> Array:
    return ratio(*fleet_values(sheet, records, fleet))


def rate_unit(fleet: Fleet) -> str:
    return f"{fleet.catch.unit} per {fleet.effort.unit}" if fleet.catch.unit and fleet.effort.unit else ""


def raised_effort(fleet: Fleet, catch: Array, unit: str, rate: Array) -> Array:
    """Give the effort with which this fleet would have taken the whole catch."""
    return ratio(catch, rate * _conversion(fleet.catch, unit))


def _fractions(sheet: Sheet, records: Records, column: Column, index: Array) -> Array:
    """Read timings that are written as dates, as 0.125 or as 1988.125."""
    cells = sheet.raw(records, column)
    dated = [row for row, cell in enumerate(cells) if not marks_of(cell) and calendar_year(cell) is not None]
    if dated:
        found = times_of([cells[row] for row in dated])
        times = np.full(len(cells), np.nan)
        times[dated] = found.moments if found.kind != "doubtful" else np.nan
    else:
        times = sheet.values(records, column)
    times = np.where(times > 1, times - records.years, times)
    faulty = (index > 0) & ~((times >= 0) & (times <= 1))
    refuse_rows(sheet, records, faulty, f'the timing under "{column.heading}" is empty, or not within the row\'s year.')
    return times


def with_error(index: Index, errors: Index, years: Array, sheet: Sheet, notes: list[str]) -> Index:
    def of_logs(given: Array, values: Array) -> Array:
        heading = f"se_{index.name}"
        return as_log_errors(given, values, heading, sheet.table.label, sheet.layout.error_scale, notes)

    if index.timed is None:
        return replace(index, standard_errors=of_logs(errors.values, index.values))
    given = timed_of(errors, years)
    by_year = dict(zip(np.floor(moments_of(given)), given.values, strict=True))
    by_time = by_year | dict(zip(moments_of(given), given.values, strict=True))
    found = np.array([by_time.get(time, by_time.get(time // 1, np.nan)) for time in moments_of(index.timed)])
    timed = replace(index.timed, standard_errors=of_logs(found, index.timed.values))
    return _on_rows(timed, years, index)


def paired_errors(
    indices: Sequence[Index], errors: Sequence[Index], sheet: Sheet, notes: list[str]
) -> dict[str, Index]:
    """Give the errors by the name of their index. As many columns as indices, with other names, go by their order."""
    label = sheet.table.label
    by_name = {folded(error.name) or error.name: error for error in errors}
    found = {}
    for index in indices:
        if error := next(
            filter(None, (by_name.get(folded(name) or name) for name in (index.name, index.heading))), None
        ):
            found[index.name] = error
    if not found and len(indices) == len(errors):
        found = {index.name: error for index, error in zip(indices, errors, strict=True)}
        pairs = [message("screening.pair", errors=error.name, index=name) for name, error in found.items()]
        notes += [message("screening.errors_by_position", file=label, pairs=pairs)] * (len(pairs) > 1)
    if not found:
        raise DataError(
            f"No column of {label} has the name of an index, and their numbers differ. "
            "Give it the headings of the indices, or say whose each is with --column, as read shows."
        )
    lacking = (index.name for index in indices if index.name not in found)
    notes += [message("input_tables.index_without_errors", file=label, name=name) for name in lacking]
    return found
