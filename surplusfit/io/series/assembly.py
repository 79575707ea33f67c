"""One stock's records, from its main file and those beside it, as a History."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median_high, median_low

import numpy as np

from ..._values import Array, Keywords
from ...data.assembly import assemble, assemble_timed
from ...data.history import IGNORED, History
from ...data.index import Index
from ...data.timed import years_covered
from ...data.yearly import MISSING_CODES, MissingYearError, YearError
from ...errors import DataError, words_of
from ...messages import Message, message
from ...messages.phrases import no_effect, sentences
from ...messages.places import located, placed
from ..choices import Choices
from ..layout.stated import prefix_of, uses_of
from .extraction import (
    catch_rate,
    covariates_of,
    fleet_values,
    indices_of,
    paired_errors,
    raised_effort,
    rate_unit,
    ratio,
    refuse_rows,
    total_catch,
    totals_of,
    with_error,
)
from .gears import standardised_effort
from .records import Records, Sheet

_LEAST_YEARS_LEFT = 5  # after a gap, for it to be worth starting there


@dataclass(frozen=True)
class Files:
    """The table of catches, and any tables of indices and of standard errors beside it."""

    main: Sheet
    indices: Sheet | None
    errors: Sheet | None
    choices: Choices

    def history(self, stock: str, records: Records, name: str) -> History:
        """Where the indices were only guessed, those that do not look like one are left out."""
        history = self._as_laid_out(stock, records, name)
        if self.choices.indices or self.choices.biomass or self.choices.columns is not None:
            return history
        try:
            return without_false_indices(history, self._labelled_multiples(history))
        except DataError as error:
            raise placed(self.main.table.label, error) from None

    def _labelled_multiples(self, history: History) -> list[str]:
        """Name the multiples that a long table's own labels call separate series. They are read, with their note."""
        origins = {c.name: c.origin for sheet in (self.main, self.indices) if sheet for c in sheet.layout.indices}
        values = {index.name: index.values for index in history.indices}
        return [
            found.name
            for found in history.findings
            if origins.get(found.name) and origins[found.name] == origins.get(found.original)
            if not np.array_equal(values[found.name], values[found.original], equal_nan=True)
        ]

    @cached_property
    def _uses(self) -> dict[str, dict[str, str]]:
        sheets = {"": self.main, "index": self.indices, "se": self.errors}
        return {kind: uses_of(sheet.table, sheet.layout) for kind, sheet in sheets.items() if sheet}

    def _columns(self, owners: Mapping[str, str]) -> dict[str, str]:
        """Give the use of each column of all the files. ``owners`` has the index of each column of the errors."""
        found: dict[str, str] = {}
        for kind, uses in self._uses.items():
            for key, use in uses.items():
                is_long = self.errors is not None and key in self.errors.table.uses
                if kind == "se" and use == "index" and not is_long:
                    use = f"se:{owners[key]}" if key in owners else IGNORED
                found[key if found.get(key, use) == use else prefix_of(kind) + key] = use
        return found

    def _as_laid_out(self, stock: str, records: Records, name: str) -> History:
        if records.error:
            raise records.error
        main, layout = self.main, self.main.layout
        notes = [*main.notes, *records.notes]
        for sheet in filter(None, (self.indices, self.errors)):
            notes += sheet.notes
        years, places = np.array(records.years, float), records.numbers
        catch, unit = total_catch(main, records)
        effort = main.values(records, layout.effort) if layout.effort else None
        mortality = main.values(records, layout.total_mortality) if layout.total_mortality else None
        lengths = main.values(records, layout.mean_length) if layout.mean_length else None
        effort_column = layout.effort
        indices: list[Index] = []
        if layout.summed:
            years, first_rows, year_of_row = np.unique(years, return_index=True, return_inverse=True)
            places = [records.numbers[row] for row in first_rows]
            catch, effort = self._summed(records, year_of_row, catch, effort, notes)
            rates = []
            for fleet in layout.fleets:
                fleet_catch, fleet_effort = fleet_values(main, records, fleet)
                rate = ratio(np.bincount(year_of_row, fleet_catch), np.bincount(year_of_row, fleet_effort))
                rates.append(rate)
                indices.append(Index(fleet.name, rate, unit=rate_unit(fleet)))
        else:
            rates = [catch_rate(main, records, fleet) for fleet in layout.fleets]
        if len(rates) == 1:
            effort = raised_effort(layout.fleets[0], catch, unit, rates[0])
            effort_column = layout.fleets[0].effort
            notes.append(message("input_tables.effort_raised"))
        seasons = totals_of(main, records, catch, effort) if records.repeated else None
        if seasons:
            years = years_covered(seasons[0])
            if mortality is not None:
                notes.append(message("input_tables.seasonal_total_mortality"))
            if lengths is not None:
                notes.append(message("input_tables.seasonal_mean_length"))
        if not layout.summed:
            indices += indices_of(main, records, years, unit, notes)
        covariates = covariates_of(main, records)
        if side := _records_of(self.indices, stock):
            sheet, side_records = side
            indices += indices_of(sheet, side_records, years, unit, notes)
            if sheet.layout.effort:
                effort = _effort_beside(sheet, side_records, years, has_room=effort is None and not seasons)
                effort_column = sheet.layout.effort
        owners = {}
        if side := _records_of(self.errors, stock):
            sheet, side_records = side
            errors = paired_errors(indices, indices_of(sheet, side_records, years, "", []), sheet, notes)
            indices = [with_error(i, errors[i.name], years, sheet, notes) if i.name in errors else i for i in indices]
            owners = {
                errors[index.name].heading: index.heading or index.name for index in indices if index.name in errors
            }
        if self.choices.errors and all(index.standard_errors is None for index in indices):
            notes += no_effect(message("input_tables.no_standard_errors"), ["errors"])
        labels: Keywords = {
            "name": name,
            "columns": self._columns(owners),
            "catch_unit": unit,
            "effort_unit": effort_column.unit if effort_column else "",
        }
        try:
            if seasons:
                return assemble_timed(History, years, seasons[0], seasons[1], indices, covariates, notes, **labels)
            return assemble(
                History,
                years=years,
                catch=catch,
                effort=effort,
                total_mortality=mortality,
                mean_length=lengths,
                indices=indices,
                notes=notes,
                covariates=covariates,
                **labels,
            )
        except YearError as error:
            place = main.table.place(places[error.position])
            other_way = _later_start(years) if isinstance(error, MissingYearError) else ""
            raise DataError(sentences(located(place, words_of(error)), other_way)) from None
        except DataError as error:
            raise placed(main.table.label, error) from None

    def _summed(
        self, records: Records, year: Array, catch: Array, effort: Array | None, notes: list[str]
    ) -> tuple[Array, Array | None]:
        """Sum the catch and the effort by year. ``year`` numbers each record's year from 0."""
        main = self.main
        refuse_rows(main, records, ~(catch >= 0), message("input_errors.no_catch_in_record"))
        notes.append(message("input_tables.records_summed", records=len(catch), count=year.max() + 1))
        notes += _partial_years(main, records)
        if effort is not None:
            refuse_rows(main, records, (effort < 0) & ~np.isin(effort, MISSING_CODES), "the effort is negative.")
            effort, gear_notes = standardised_effort(year, catch, effort, records.gears, self.choices.standard_gear)
            notes += gear_notes
        return np.bincount(year, catch), effort


def without_false_indices(history: History, spared: Collection[str] = ()) -> History:
    """Screen a history, and correct what its notes said of the columns that are then left out."""
    screened = history.screened(spared)
    gone = {key for key, use in screened.columns.items() if use != history.columns.get(key)}

    def corrected(note: str) -> str:
        column = note.values.get("column") if isinstance(note, Message) and "use" in note.values else None
        is_gone = isinstance(column, Message) and column.values.get("heading") in gone
        return message("input_tables.column_not_used", column=column) if is_gone else note

    return replace(screened, notes=tuple(map(corrected, screened.notes))) if gone else screened


def _partial_years(sheet: Sheet, records: Records) -> list[str]:
    """Give notes on a last year whose records stop early, and a first whose records start late."""
    distinct = dict(zip(records.when, records.years, strict=True))
    try:
        times = sheet.times(Records([], [0] * len(distinct), when=list(distinct)))
    except DataError:
        return []  # the sums need no months
    months = defaultdict(set)
    for year, start in zip(distinct.values(), times.starts, strict=True):
        months[year].add(int(12 * start + 0.01))
    if len(months) < 2:
        return []
    by_quarter = all(month % 3 == 0 for of_year in months.values() for month in of_year)

    def incomplete(year: int) -> str:
        if by_quarter:
            return message("input_tables.few_quarters", year=year, count=len(months[year]))
        return message("input_tables.few_months", year=year, count=len(months[year]))

    first, last = min(months), max(months)
    usual_end = median_low(max(of_year) for year, of_year in months.items() if year != last)
    usual_start = median_high(min(of_year) for year, of_year in months.items() if year != first)
    notes = []
    if max(months[last]) < usual_end:
        notes.append(sentences(incomplete(last), message("input_tables.end_earlier", year=last - 1)))
    if min(months[first]) > usual_start:
        notes.append(sentences(incomplete(first), message("input_tables.start_later", year=first + 1)))
    return notes


def _effort_beside(sheet: Sheet, records: Records, years: Array, has_room: bool) -> Array:
    if records.repeated or not has_room or sheet.layout.effort is None:
        raise DataError(
            f"{sheet.table.label} has effort alone, which needs a row a year and no effort beside the catch."
        )
    by_year = dict(zip(records.years, sheet.values(records, sheet.layout.effort), strict=True))
    return np.array([by_year.get(year, np.nan) for year in years])


def _later_start(years: Array) -> str:
    """Suggest starting after the last gap in the years, if enough years follow it."""
    ordered = np.sort(years)
    after_gaps = ordered[1:][np.diff(ordered) > 1]
    if not len(after_gaps) or ordered[-1] - after_gaps[-1] + 1 < _LEAST_YEARS_LEFT:
        return ""
    return message("input_errors.start_later", year=int(after_gaps[-1]))


def _records_of(sheet: Sheet | None, stock: str) -> tuple[Sheet, Records] | None:
    if sheet is None:
        return None
    records = sheet.stocks.get(stock) if sheet.layout.stock and stock else next(iter(sheet.stocks.values()))
    if records and records.error:
        raise records.error
    return (sheet, records) if records and records.years else None
