"""Tables whose years run across the top, with a row a series."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from ...data.history import MAX_INDICES
from ...errors import DataError
from ...messages import message
from ...messages.phrases import first_few
from ..cells import is_missing, is_word, looks_like_years, marks_of, text_of, year_of
from ..columns import KILOGRAMS, Column, folded, repositioned
from ..formats.grid import Grid, NumberedRow
from .headings import UNIT_LABEL
from .table import Table, matching

MOST_SERIES = 3 * MAX_INDICES + 50
_MOST_LABELS = 12
_MOST_NAMED = 12  # single values, in a note
_LEAST_YEARS = 4  # beside which one value is plainly no series


def is_year_row(cells: Collection[object]) -> bool:
    filled = [cell for cell in cells if text_of(cell)]
    years = [cell for cell in filled if year_of(cell) is not None]
    if len(years) < 3:
        return False
    first = filled.index(years[0])
    # A flag beside each year has one heading for all.
    others = {re.sub(r"[\W\d]", "", text_of(cell)) for cell in filled[first:] if year_of(cell) is None}
    worded = all(text_of(cell)[0].isalpha() and len(folded(text_of(cell)).split()[0]) > 1 for cell in years)
    labelled = first > 0 and Column.parse(0, text_of(filled[0])).role == "year"
    steps = {(year_of(right) or 0) - (year_of(left) or 0) for left, right in itertools.pairwise(years)}
    in_order = (worded or looks_like_years(years)) and steps in ({1}, {-1})
    few_words = len(filled) - len(years) <= 3 or (in_order and first <= _MOST_LABELS and len(others) <= 3)
    return few_words and (labelled or in_order)


def transposed(grid: Grid, rows: list[NumberedRow], named: Collection[str]) -> Table:
    """Turn each row into a column. The first of ``rows`` has the years."""
    if len(rows) > MOST_SERIES:
        raise DataError(f"{grid.label} has too many series: the limit is {MAX_INDICES} indices a stock.")
    (top, years), *others = rows
    first = next(j for j, cell in enumerate(years) if year_of(cell) is not None)
    count = sum(year_of(cell) is not None for cell in years)
    others = _above_another_table(others, first, grid.notes)
    for number, cells in others:
        if is_year_row(cells) and list(map(year_of, cells[first:])) != list(map(year_of, years[first:])):
            raise DataError(
                f"{grid.label}, row {number}: other years start here. Put each series under the years of row {top}."
            )
    columns = [replace(Column.parse(0, "year"), number=top)]
    series = [years[first:]]
    single_values = []
    for number, cells in others:
        column = replace(_column(years[:first], cells[:first]), number=number)
        values = cells[first:]
        if count >= _LEAST_YEARS and all(map(is_missing, values[1:])):
            if column.role == "se" and values and marks_of(values[0]):
                values = [values[0] if year_of(cell) is not None else "" for cell in years[first:]]
                grid.notes.append(message("input_tables.one_error_for_all_years", heading=column.heading))
            elif not any(matching([column], name) for name in named):
                single_values.append(message("input_tables.heading", heading=column.heading[:40]))
                continue
        columns.append(column)
        series.append(values)
    lines = enumerate(itertools.zip_longest(*series, fillvalue=""), first + 1)
    sample: list[NumberedRow] = [
        (number, cells) for number, cells in lines if any(map(marks_of, cells)) or year_of(cells[0])
    ]
    notes = [*grid.notes, message("input_tables.years_across")]
    if single_values:
        notes.append(message("input_tables.single_values", headings=first_few(single_values, _MOST_NAMED)))
    return Table(grid.label, repositioned(columns), sample, iter(()), notes, grid.separator, "column", grid.doubt)


def _above_another_table(rows: list[NumberedRow], first: int, notes: list[str]) -> list[NumberedRow]:
    """Stop where, below a blank row, words stand under the years as the headings of numbers that run downward."""
    block = None  # where the rows below the last blank one start
    for at, ((above, _), (number, cells), (_, below)) in enumerate(zip(rows, rows[1:], rows[2:], strict=False), 1):
        block = at if number > above + 1 else block
        is_worded = any(map(is_word, cells[first:])) and not any(map(marks_of, cells))
        if block is not None and is_worded and marks_of(below[0]):
            notes.append(message("screening.table_below", number=rows[block][0]))
            return rows[:block]
    return rows


def _column(headings: Sequence[object], labels: Sequence[object]) -> Column:
    """Make a column of the cells before a row's values. A mass that has no other meaning may be the catch."""
    words = [text for cell in labels if (text := text_of(cell))]
    of_unit = (cell for top, cell in zip(headings, labels, strict=False) if UNIT_LABEL.fullmatch(folded(text_of(top))))
    unit = text_of(next(of_unit, ""))
    if unit:
        words.remove(unit)
        column = replace(Column.parse(0, " ".join(words)), unit=unit.partition(" - ")[0])
        is_mass = folded(column.unit) in KILOGRAMS
        return replace(column, role="catch", strong=False) if is_mass and not column.role else column
    return Column.parse(0, f"{words[0]} ({words[1]})" if len(words) == 2 else " ".join(words))
