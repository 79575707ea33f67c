"""Making a history from rows in any order, from plain columns, or from observations with their own times.

Each function hands the fields to ``make``, which is the class of the history.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .._formatting import listed
from .._values import Array, as_array, read_only
from ..errors import DataError, brief, words_of
from ..messages import message
from ..messages.phrases import spans
from .index import Index, label_of, part_of, timed_of
from .timed import (
    TimedSeries,
    checked_totals,
    ends_of,
    is_yearly,
    moments_of,
    totals_by_year,
)
from .yearly import EFFORT, YearError

_History = TypeVar("_History")
_PLAIN_HEADING = re.compile(
    r"(year|catch|effort|total_mortality|mean_length|index|cpue|(?:mean_)?biomass)(?:_(.+))?", re.IGNORECASE | re.DOTALL
)


def assemble(
    make: Callable[..., _History],
    *,
    years: Array,
    catch: Array,
    effort: Array | None = None,
    total_mortality: Array | None = None,
    mean_length: Array | None = None,
    indices: Sequence[Index] = (),
    notes: Sequence[str] = (),
    covariates: Sequence[TimedSeries] = (),
    **labels: Any,
) -> _History:
    """Make a history of rows in any order. Of the end years without a catch, only index values are kept."""
    order = np.argsort(years, kind="stable")
    caught = np.flatnonzero(~np.isnan(catch[order]))
    if not len(caught):
        raise DataError(message("input_errors.no_catch"))
    rows = order[caught[0] : caught[-1] + 1]
    for trimmed in (order[: caught[0]], order[caught[-1] + 1 :]):
        if not len(trimmed):
            continue
        repeated = trimmed[np.isin(years[trimmed], years[rows])]
        if len(repeated):
            raise YearError(f"the year {years[repeated[0]]:g} appears twice. Keep one row a year.", int(repeated[0]))
        if not any(np.any(index.values[trimmed] > 0) for index in indices):
            notes = [*notes, _trimmed_note(years[trimmed[0]], years[trimmed[-1]])]
    indices = [_cut_to_rows(index, years, rows) for index in indices]
    try:
        return make(
            years=years[rows],
            catch=catch[rows],
            effort=None if effort is None else effort[rows],
            total_mortality=None if total_mortality is None else total_mortality[rows],
            mean_length=None if mean_length is None else mean_length[rows],
            indices=tuple(indices),
            notes=(*notes, *_timing_notes(years[rows], catch[rows], indices)),
            covariates=tuple(covariates),
            **labels,
        )
    except YearError as error:
        raise type(error)(words_of(error), int(rows[error.position])) from None


def _trimmed_note(first: float, last: float) -> str:
    # These years have not been checked, and need not be whole numbers.
    low, high = (int(year) if float(year).is_integer() else f"{year:g}" for year in (first, last))
    years = low if low == high else message("words.span", low=low, high=high)
    return message("series.years_without_catch", years=years)


def _cut_to_rows(index: Index, years: Array, rows: Array) -> Index:
    """Cut an index to some rows, and keep any values outside them as timed observations."""
    if index.timed is None and np.count_nonzero(index.values[rows] > 0) < np.count_nonzero(index.values > 0):
        index = replace(index, timed=timed_of(index, years))
    return part_of(index, rows)


def from_plain_columns(make: Callable[..., _History], columns: Mapping[str, Any], stock: str) -> _History:
    fields: dict[str, Array] = {}
    indices: list[Index] = []
    used = set()
    for heading, column in columns.items():
        match = _PLAIN_HEADING.fullmatch(heading)
        if not match:
            continue
        role, suffix = match[1].lower().replace("mean_biomass", "biomass"), match[2]
        field_name = "years" if role == "year" else role
        values = _numbers_of(heading, column)
        used.add(heading)
        if role in ("index", "cpue", "biomass"):
            name = suffix or role
            errors, timing = columns.get(f"se_{name}"), columns.get(f"timing_{name}")
            used |= {f"se_{name}", f"timing_{name}"}
            if timing is not None and all(isinstance(value, str) and value == "mean" for value in timing):
                timing = "mean"
            absolute = role == "biomass"
            indices.append(Index(name, values, standard_errors=errors, timing=timing, absolute=absolute))
        elif field_name in fields:
            raise DataError(f"More than one column could be the {role}. Keep one, or use read_history.")
        else:
            fields[field_name] = values
    if "years" not in fields or "catch" not in fields:
        raise DataError(
            f"The columns {listed(list(columns)) or '(none)'} must include year and catch. "
            "For other headings, use read_history(frame)."
        )
    shapes = {values.shape for values in fields.values()} | {index.values.shape for index in indices}
    if len(shapes) > 1:
        raise DataError("The columns differ in length.")
    unused = [heading for heading in columns if heading not in used]
    return assemble(
        make,
        years=fields["years"],
        catch=fields["catch"],
        effort=fields.get("effort"),
        total_mortality=fields.get("total_mortality"),
        mean_length=fields.get("mean_length"),
        indices=indices,
        notes=[message("series.unused_columns", columns=unused)] if unused else [],
        name=stock,
    )


def _numbers_of(heading: str, column: Any) -> Array:
    """Convert a column to numbers, or name the first of its cells that is not one."""
    if getattr(getattr(column, "dtype", None), "kind", "") == "M":  # NumPy would count the time since 1970
        raise DataError(f"The column {heading} must be a number in each row. For dates, use read_history(frame).")
    if hasattr(column, "notna"):
        column = column.astype(object).where(column.notna(), np.nan)
    try:
        return read_only(as_array(heading, column))
    except DataError:
        for cell in column if np.iterable(column) else ():
            if cell is not None:
                as_array(f"Each value in the column {heading}", cell)
        raise DataError(f"The column {heading} must be a number in each row, not {brief(column)}.") from None


def assemble_timed(
    make: Callable[..., _History],
    years: Array,
    catch: TimedSeries,
    effort: TimedSeries | None,
    indices: Sequence[Index],
    covariates: Sequence[TimedSeries],
    notes: Sequence[str] = (),
    **labels: Any,
) -> _History:
    """Make a history of a catch and an effort with their own times, and sum them by year."""
    notes = list(notes)
    sums = totals_by_year(catch, years)
    if np.any(np.floor(catch.times) + 1 < ends_of(catch)):
        notes.append(message("series.catch_spans_years"))
    partial_years = np.setdiff1d(np.floor(catch.times), years)
    if len(partial_years):
        notes.append(message("series.partial_years", years=spans(partial_years)))
    if effort is not None and not len(effort.times):
        effort = None
        notes.append(message("series.no_values", series=EFFORT.phrase()))
    yearly_holds_effort = effort is None or (
        is_yearly(effort) and years[0] <= effort.times[0] <= effort.times[-1] <= years[-1]
    )
    return make(
        years=years,
        catch=sums,
        effort=totals_by_year(checked_totals(effort), years) if effort else None,
        indices=tuple(indices),
        timed_catch=None if is_yearly(catch) else catch,
        timed_effort=None if yearly_holds_effort else effort,
        covariates=tuple(covariates),
        notes=(*notes, *_timing_notes(years, sums, indices)),
        **labels,
    )


def _timing_notes(years: Array, catch: Array, indices: Sequence[Index]) -> list[str]:
    """Give the notes on years of unknown catch, and on index values outside the years."""
    notes: list[str] = []
    unknown = years[np.isnan(catch)]
    if len(unknown):
        notes.append(message("series.unknown_catch", years=spans(unknown)))
    for index in indices:
        seen = np.floor(moments_of(index.timed)) if index.timed else years
        beyond = seen[(seen < years[0]) | (seen > years[-1])]
        if len(beyond):
            series = label_of(index).phrase()
            notes.append(message("series.beyond_catches", count=len(beyond), series=series, years=spans(beyond)))
    return notes
