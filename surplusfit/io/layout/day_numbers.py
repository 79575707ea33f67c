"""Dates that a spreadsheet has saved as its numbers of days."""

from __future__ import annotations

import datetime
from dataclasses import replace

import numpy as np

from ...messages import message
from ..cells import number_of
from ..columns import candidates, folded
from ..formats.grid import NumberedRow
from .table import Table, cell_at, matching

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_FIRST, _LAST = 10_959, 73_050  # 1930 to 2099


def with_dates(table: Table, named: str | None) -> Table:
    """Turn a column of years into dates if it holds only such numbers, unless they count on by one under "year"."""
    found = matching(table.columns, named) if named else candidates(table.columns, "year")
    if len(found) != 1:
        return table
    (column,), days = found, table.values(found[0])
    days = days[~np.isnan(days)]
    if len(days) < 2 or not _FIRST <= days.min() <= days.max() <= _LAST:
        return table
    if np.all(np.abs(np.diff(days)) <= 1) and folded(column.heading) not in ("date", "fecha", "data", "tanggal"):
        return table

    def dated(row: NumberedRow) -> NumberedRow:
        number, cells = row
        cell = cell_at(cells, column)
        day = number_of(cell, ".") or number_of(cell, ",") or 0.0
        if not _FIRST <= day <= _LAST:
            return row
        date = _DAY_ZERO + datetime.timedelta(days=day)
        return number, [*cells[: column.position], date, *cells[column.position + 1 :]]

    notes = [*table.notes, message("screening.day_numbers", column=table.headings([column]))]
    return replace(table, sample=list(map(dated, table.sample)), rest=map(dated, table.rest), notes=notes)
