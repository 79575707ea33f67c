"""One stock's records, from its main file and those beside it, as a History."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from statistics import median_low

import numpy as np

from ..._values import Array
from ...data.history import History, assemble, assemble_timed
from ...data.index import Index
from ...data.timed import years_covered
from ...data.yearly import MISSING_CODES, YearError
from ...errors import DataError
from ..choices import Choices
from .extraction import (
    catch_rate,
    covariates_of,
    fleet_values,
    indices_of,
    raised_effort,
    rate_unit,
    ratio,
    refuse_rows,
    total_catch,
    totals_of,
    with_errors,
)
from .gears import standardised_effort
from .records import Records, Sheet


@dataclass(frozen=True)
class Files:
    main: Sheet
    indices: Sheet | None
    errors: Sheet | None
    choices: Choices

    def history(self, stock: str, records: Records, name: str) -> History:
        if records.error:
            raise records.error
        main, layout = self.main, self.main.layout
        notes = [
            *main.notes,
            *records.notes,
            *(note for side in (self.indices, self.errors) if side for note in side.notes),
        ]
        years, places = np.array(records.years, float), records.numbers
        catch, unit = total_catch(main, records)
        effort, mortality = (
            None if c is None else main.values(records, c) for c in (layout.effort, layout.total_mortality)
        )
        of_effort, indices = layout.effort, list[Index]()
        if layout.summed:
            years, first, year = np.unique(years, return_index=True, return_inverse=True)
            places = [records.numbers[row] for row in first]
            catch, effort = self._summed(records, year, catch, effort, notes)
            rates = [
                ratio(*(np.bincount(year, part) for part in fleet_values(main, records, own))) for own in layout.fleets
            ]
            indices = [
                Index(own.name, rate, unit=rate_unit(own)) for own, rate in zip(layout.fleets, rates, strict=True)
            ]
        else:
            rates = [catch_rate(main, records, fleet) for fleet in layout.fleets]
        if len(rates) == 1:
            effort, of_effort = raised_effort(layout.fleets[0], catch, unit, rates[0]), layout.fleets[0].effort
            notes.append("The effort is raised to what that fleet would have needed for the whole catch.")
        seasons = totals_of(main, records, catch, effort) if records.repeated else None
        if seasons:
            years = years_covered(seasons[0])
            notes += ["Total mortality is left out: it needs a row a year."] * (mortality is not None)
        indices += [] if layout.summed else indices_of(main, records, years, unit, notes)
        covariates = covariates_of(main, records)
        if side := _records_of(self.indices, stock):
            indices += indices_of(*side, years, unit, notes)
            if side[0].layout.effort:
                effort, of_effort = _effort_beside(*side, years, effort is None and not seasons), side[0].layout.effort
        if side := _records_of(self.errors, stock):
            indices = with_errors(indices, indices_of(*side, years, "", []), years, side[0], notes)
        if self.choices.errors and all(index.standard_errors is None for index in indices):
            notes.append("No index has standard errors, so errors had no effect.")
        labels = {"name": name, "catch_unit": unit, "effort_unit": of_effort.unit if of_effort else ""}
        try:
            if seasons:
                return assemble_timed(years, seasons[0], seasons[1], indices, covariates, notes, **labels)
            return assemble(
                years=years,
                catch=catch,
                effort=effort,
                total_mortality=mortality,
                indices=indices,
                notes=notes,
                covariates=covariates,
                **labels,
            )
        except YearError as error:
            raise DataError(
                f"{main.table.place(places[error.position])}: {error}{_later_start(error, years)}"
            ) from None
        except DataError as error:
            raise DataError(f"{main.table.label}: {error}") from None

    def _summed(
        self, records: Records, year: Array, catch: Array, effort: Array | None, notes: list[str]
    ) -> tuple[Array, Array | None]:
        """By year. ``year`` numbers each record's from 0."""
        main = self.main
        refuse_rows(
            main, records, ~(catch >= 0), "the catch is empty or negative. Enter it, or 0 if nothing was caught."
        )
        notes += [f"{len(catch):,} records are summed into {year.max() + 1} years.", *_partial_years(main, records)]
        if effort is not None:
            refuse_rows(main, records, (effort < 0) & ~np.isin(effort, MISSING_CODES), "the effort is negative.")
            effort, more = standardised_effort(year, catch, effort, records.gears, self.choices.standard_gear)
            notes += more
        return np.bincount(year, catch), effort


def _partial_years(sheet: Sheet, records: Records) -> list[str]:
    """Notes on a last year whose records stop early, and a first whose records start late."""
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
    by_quarter = all(month % 3 == 0 for own in months.values() for month in own)
    period, count = ("quarter", 4) if by_quarter else ("month", 12)
    notes = []
    for year, edge, way, mend in ((max(months), max, 1, "last"), (min(months), min, -1, "first")):
        usual = median_low(way * edge(own) for other, own in months.items() if other != year)
        if way * edge(months[year]) < usual:
            notes.append(
                f"{year} has records for {len(months[year])} {period}(s) of {count}, so its catch may be only a part. "
                f"Leave it out with --{mend}-year {year - way}."
            )
    return notes


def _effort_beside(sheet: Sheet, records: Records, years: Array, has_room: bool) -> Array:
    if records.repeated or not has_room or sheet.layout.effort is None:
        raise DataError(
            f"{sheet.table.label} has effort alone, which needs a row a year and no effort beside the catch."
        )
    by_year = dict(zip(records.years, sheet.values(records, sheet.layout.effort), strict=True))
    return np.array([by_year.get(year, np.nan) for year in years])


def _later_start(error: YearError, years: Array) -> str:
    ordered = np.sort(years)
    after_gaps = ordered[1:][np.diff(ordered) > 1]
    if "is missing" not in str(error) or not len(after_gaps) or ordered[-1] - after_gaps[-1] < 4:
        return ""
    return f" Or leave out the early years, with --first-year {after_gaps[-1]:g}."


def _records_of(sheet: Sheet | None, stock: str) -> tuple[Sheet, Records] | None:
    if sheet is None:
        return None
    records = sheet.stocks.get(stock) if sheet.layout.stock and stock else next(iter(sheet.stocks.values()))
    if records and records.error:
        raise records.error
    return (sheet, records) if records and records.years else None
