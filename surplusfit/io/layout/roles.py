"""Deciding what each column of a table is for. Where two readings are possible, it stops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...data.history import MAX_INDICES
from ...data.screening import over
from ...errors import AmbiguousError, DataError
from ...messages import message
from ...messages.phrases import option, sentences
from ..cells import looks_like_years, marks_of, text_of, year_of
from ..choices import Choices
from ..columns import Column, candidates, folded
from .fleets import efforts_of, found_catch, named_catches, owners_among, refuse_counting_twice
from .index_columns import (
    distinct,
    holds_a_code,
    index_described_by,
    of_chosen_group,
    refuse_rates_of_fishing,
    with_a_reason,
    without_descriptions,
)
from .labels import jump_notes
from .layout import Layout
from .table import Table, by_heading, matching

_MOST_TO_SEARCH = 50  # columns, for one that only numbers the rows


def year_column(table: Table, name: str | None) -> Column:
    column = table.only(table.columns, "year", name)
    if column is None:
        unnamed = [c for c in table.columns if not c.heading and looks_like_years(table.cells(c))]
        if len(unnamed) != 1:
            likely = [c for c in table.columns if looks_like_years(table.cells(c))] or table.columns
            question = message("input_errors.no_year_column", file=table.label, headings=table.headings())
            mend = message("input_errors.name_column", name="year", example=option("year", table.selector(likely[0])))
            raise AmbiguousError(sentences(question, mend, table.doubt), question, table.answers(likely, "year"))
        return unnamed[0]
    return column


def _is_row_number(table: Table, column: Column, year: Column) -> bool:
    if column.role == "index" and folded(column.heading) not in ("index", "indice", "indeks", "i"):
        return False
    pairs = [(text_of(cell), year_of(when)) for cell, when in zip(table.cells(column), table.cells(year), strict=True)]
    in_file = [(year_of(text), when) for text, when in pairs if when is not None]
    orders = (in_file, sorted(in_file, key=lambda pair: pair[1]))
    counts = [list(range(start, start + len(in_file))) for start in (0, 1)]
    return len(in_file) >= 3 and any([number for number, _ in order] in counts for order in orders)


def _attach_errors_and_timings(table: Table, layout: Layout) -> None:
    """Join columns of standard errors and timings to their indices."""
    if len(layout.indices) > MAX_INDICES:
        raise DataError(f"{table.label} has {len(layout.indices)} indices; the limit is {MAX_INDICES} a stock.")
    used = {column.position for column in (layout.year, *layout.numeric)}
    for column in table.columns:
        if column.role in ("se", "timing") and column.position not in used:
            owner = index_described_by(column, layout.indices, table.columns)
            joined = layout.errors if column.role == "se" else layout.timings
            # Of a CV and a standard error, the CV leaves no doubt of its scale.
            if owner and (owner not in joined or "cv" in folded(column.heading).split()):
                joined[owner] = column


def _stock_column(table: Table, free: list[Column], name: str | None) -> Column | None:
    column = table.only(free, "stock", name)
    if column is None or name is not None:
        return column
    # Under the heading "stock", numbers that change from row to row are its size and not its name.
    cells = table.cells(column)
    return None if all(map(marks_of, cells)) and len(set(map(text_of, cells))) > len(cells) / 2 else column


def _period_column(table: Table, free: Sequence[Column], layout: Layout) -> Column | None:
    names = table.cells(layout.stock) if layout.stock else [""] * len(table.cells(layout.year))
    rows = [(text_of(name), text_of(year)) for name, year in zip(names, table.cells(layout.year), strict=True)]
    found = (column for role in ("month", "quarter") for column in free if column.role == role)
    return next(found, None) if len(set(rows)) < len(rows) else None


def _mean_length_column(table: Table, free: Sequence[Column], asked: str | None) -> Column | None:
    """Of several, such as one for each sex, none is that of the whole catch."""
    found = [table.named(asked)] if asked else candidates(free, "mean_length")
    return found[0] if len(found) == 1 else None


def main_layout(table: Table, choices: Choices, indices_elsewhere: Sequence[str] = ()) -> Layout:
    """Decide the layout of the table that holds the catches."""
    layout = Layout(year_column(table, choices.year), named_catches(table, choices), error_scale=choices.errors)
    asked = [replace(table.named(name), role="index") for name in choices.indices if name not in indices_elsewhere]
    if choices.biomass:
        asked.append(replace(table.named(choices.biomass), role="biomass"))
    single = (choices.total_mortality, choices.mean_length, choices.gear, choices.stock_column)
    others = [table.named(name) for name in single if name]
    others += [column for name in choices.efforts for column in matching(table.columns, name)[-1:]]
    taken = [column.position for column in (layout.year, *layout.catches, *asked, *others)]
    if len(set(taken)) < len(taken):
        twice = table.columns[next(position for position in taken if taken.count(position) > 1)]
        raise DataError(f"{table.label}: the column {table.quoted([twice])[0]} is given two uses.")
    free = [column for column in table.columns if column.position not in taken]
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [c for c in free if c.role in ("", "index") and _is_row_number(table, c, layout.year)]
    free = [column for column in free if column not in layout.row_numbers]

    refuse_counting_twice(table, list(layout.catches))
    layout.catches = layout.catches or {found_catch(table, free): 1.0}
    free = [column for column in free if column not in layout.catches]
    layout.effort, layout.fleets, layout.notes = efforts_of(table, free, list(layout.catches), choices)
    layout.stock = _stock_column(table, free, choices.stock_column)
    layout.gear = table.named(choices.gear) if choices.gear else None
    layout.summed = choices.summed
    layout.period = _period_column(table, free, layout)
    layout.rated = [] if choices.indices and not choices.efforts else layout.fleets
    if choices.standard_gear and not (layout.gear and layout.effort):
        raise DataError("A standard gear needs a column of gears (--gear) and one of effort.")
    if layout.summed:
        if asked or choices.total_mortality or choices.mean_length:
            raise DataError(message("input_errors.index_in_records"))
        return layout
    named = [replace(table.named(choices.covariate), name=choices.covariate)] if choices.covariate else []
    layout.covariates = named or [column for column in free if column.role == "covariate"]
    of_covariates = {column.position for column in layout.covariates}
    free = [column for column in free if column.position not in of_covariates]
    layout.total_mortality = table.only(free, "total_mortality", choices.total_mortality)
    layout.mean_length = _mean_length_column(table, free, choices.mean_length)
    chosen = choices.indices or choices.biomass
    if not chosen:
        found = [*candidates(free, "index"), *candidates(free, "biomass")]
        asked = without_descriptions(table, of_chosen_group(found, list(layout.catches), table.columns))
        refuse_rates_of_fishing(table, asked, next(iter(layout.catches)), free)
    layout.indices = distinct(asked)
    # A fleet whose catch rate is in the file already would count twice.
    layout.rated = [fleet for fleet in layout.rated if not owners_among(fleet.catch, layout.indices)]
    _attach_errors_and_timings(table, layout)
    if layout.effort and not layout.indices and not layout.stock:
        rates = over(sum(map(table.values, layout.catches), np.zeros(1)), table.values(layout.effort))
        layout.notes += jump_notes(table, layout.year, rates, [c for c in free if c not in layout.numeric])
    return layout


def side_layout(
    table: Table, choices: Choices, of_errors: bool, only_named: bool, with_errors: Sequence[str] = ()
) -> Layout:
    """Decide the layout of a separate file of indices or errors. ``with_errors`` are the headings of the latter."""
    year = choices.year if choices.year and by_heading(table.columns, choices.year) else None
    layout = Layout(year_column(table, year), of_errors=of_errors, error_scale=choices.errors)
    free = [column for column in table.columns if column != layout.year and column.heading]
    stock = choices.stock_column if by_heading(free, choices.stock_column or "") else None
    layout.stock = _stock_column(table, free, stock)
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [column for column in free if _is_row_number(table, column, layout.year)]
    layout.period = _period_column(table, free, layout)
    free = [column for column in free if column not in (layout.stock, *layout.row_numbers)]
    if only_named and not of_errors:
        series = [column for column in free if any(column in matching(free, name) for name in choices.indices)]
    else:
        possible = _series_beside(table, free, of_errors)
        series = possible if of_errors else with_a_reason(table, possible, with_errors)
        if doubtful := [column for column in possible if column not in series]:
            layout.notes.append(message("screening.no_reason", columns=table.headings(doubtful), count=len(doubtful)))
        layout.effort = None if series or of_errors else table.only(free, "effort", None)
        if not series and not layout.effort:
            raise DataError(f"{table.label} has no column of values beside its years.")
    layout.indices = distinct([replace(c, role="biomass" if c.role == "biomass" else "index") for c in series])
    _attach_errors_and_timings(table, layout)
    return layout


def _series_beside(table: Table, free: Sequence[Column], of_errors: bool) -> list[Column]:
    numeric = [c for c in free if c.role or any(map(marks_of, table.cells(c))) or len(table.sample) > 100]
    skipped = {"quarter", "month", "covariate", "timing", "other", "stock", "gear"}
    if of_errors:
        return [column for column in numeric if not (column.role in skipped and column.strong)]
    skipped |= {"se", "catch", "effort", "total_mortality", "mean_length", "year"}
    series = [column for column in numeric if not (column.role in skipped and column.strong)]
    # Beside a proper index, days or weights say how it was measured.
    series = [column for column in series if column.role not in skipped] or series
    series = [column for column in series if column.role or not holds_a_code(table, column)] or series
    if not any(column.role in ("index", "biomass") for column in series):
        values = [column for column in numeric if folded(column.heading) in ("value", "values", "valor", "valeur")]
        series = [*values, *(column for column in series if not (values and holds_a_code(table, column)))]
    return without_descriptions(table, series)
