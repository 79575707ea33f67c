"""Tables that lie side by side or one below the other, and series with their own years, joined into one."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import DataError
from ...messages import message
from ..cells import is_missing, marks_of, moved, text_of
from ..columns import Column, candidates, columns_of, folded, repositioned
from ..formats.grid import SAMPLE_ROWS, NumberedRow
from ..times import calendar_year, times_of
from .data_rows import rows_of_data
from .headings import starts_another_table, words_only
from .table import Table, cell_at, text_at

_TIME_WORD = re.compile(r"^(?!.*(class|assess)).*\b(year|yr|time|date|ano|anio|annee|tahun|fecha)\b")
_MEASURES = ("index", "biomass", "effort", "catch")


class _Block(NamedTuple):
    time: Column
    columns: list[Column]
    rows: Sequence[NumberedRow]


def with_one_clock(table: Table) -> Table:
    """Join a table's parts on their years. A table with one column of years stays as it is."""
    stacked = _stacked(table)
    blocks = [block for part in stacked for block in _side_by_side(part)]
    if len(blocks) < max(2, len(stacked)):
        return table
    stock_names = [column for column in candidates(table.columns, "stock") if table.holds_text(column)]
    if any(len(set(map(text_of, table.cells(column)))) > 1 for column in stock_names):
        raise DataError(
            f"{table.label} has several stocks, and series with years of their own. Give each row one year."
        )
    others = [message("input_tables.heading", heading=block.time.heading) for block in blocks[1:]]
    notes = [*table.notes, message("input_tables.joined_tables", count=len(blocks), headings=others)]
    columns = repositioned([blocks[0].time, *(column for block in blocks for column in block.columns)])
    if len(stacked) > 1:
        columns = [replace(column, number=column.position + 1) for column in columns]
    table.all_rows(len(columns))
    return replace(table, columns=columns, sample=_joined(table, blocks, len(columns), notes), notes=notes)


def _stacked(table: Table) -> list[Table]:
    parts, rows = [replace(table, sample=[])], table.sample
    for at, (number, cells) in enumerate(rows):
        above_data = at + 1 < len(rows) and sum(bool(marks_of(cell)) for cell in rows[at + 1][1]) > 1
        if above_data and parts[-1].sample and starts_another_table(cells, parts[-1].columns):
            parts.append(replace(table, columns=columns_of(cells), sample=[]))
        else:
            parts[-1].sample.append((number, cells))
    # The first rows of a long file do not show where its tables end.
    return parts if len(parts) > 1 and len(rows) < SAMPLE_ROWS - 20 else [table]


def _differs(table: Table, column: Column, first: Column) -> bool:
    """Tell whether a column of times ever has another year than its row's."""
    pairs = [(cell_at(cells, column), cell_at(cells, first)) for _, cells in table.sample if not words_only(cells)]
    return any(calendar_year(own) not in (None, calendar_year(other)) for own, other in pairs)


def _clocks(table: Table, first: Column) -> list[Column]:
    """Find the columns of years after the first, if any gives its series other times. Copies lose their role."""

    def is_alike(column: Column) -> bool:
        return len({re.sub(r"[ \d]", "", folded(own.heading)) for own in (column, first)}) == 1

    def is_clock(column: Column) -> bool:
        if column.role == "timing":
            return any((calendar_year(cell) or 0) > 1 for cell in table.cells(column))
        apart = column.position > 0 and not table.columns[column.position - 1].heading
        dated = folded(column.heading) in ("date", "time", "fecha") and _next_is_index(table, column)
        return column.role == "year" and (column.strong or is_alike(column) or apart or dated)

    def is_copy(column: Column) -> bool:
        return all(text_at(cells, column) in ("", text_at(cells, first)) for _, cells in table.sample)

    clocks = [column for column in table.columns if column != first and is_clock(column)]
    alike = [column for column in clocks if is_alike(column)]
    copies = [column for column in alike if is_copy(column)]
    if copies != alike or any(_differs(table, column, first) for column in clocks):
        return clocks
    for column in copies:
        table.columns[column.position] = replace(column, role="other", heading=f"{column.heading} again", name="")
    return []


def _times_an_index(table: Table, column: Column) -> bool:
    """Tell whether a column is one such as "Cruise year", by its heading, its values and its place."""
    if column.role in ("year", "timing") or not _TIME_WORD.search(folded(column.heading)):
        return False
    years = {calendar_year(cell) or 0 for cell in table.cells(column) if not is_missing(cell)}
    varied = len(years) > 2 and 1500 <= min(years) <= max(years) <= 2200
    return varied and (column.role == "index" or _next_is_index(table, column))


def _next_is_index(table: Table, column: Column) -> bool:
    return any(other.role in ("index", "biomass") for other in table.columns[column.position + 1 :][:1])


def _side_by_side(table: Table) -> list[_Block]:
    """Give a block for each column of years. Give none where they leave a doubt, which the layout then names."""
    years = candidates(table.columns, "year")
    if not years:
        return []
    table.columns[:] = [replace(c, role="timing") if _times_an_index(table, c) else c for c in table.columns]
    clocks = [years[0], *_clocks(table, years[0])]
    owned: dict[Column, list[Column]] = {clock: [] for clock in clocks}
    for column in table.columns:
        if column not in owned and column.heading:
            owned[_clock_of(column, clocks, table.columns)].append(column)
    if len(clocks) == 1:
        return [_Block(clocks[0], owned[clocks[0]], table.sample)]
    if not all(any(column.role in (*_MEASURES, "") for column in columns) for columns in owned.values()):
        return []
    return [_Block(clock, columns, table.all_rows()) for clock, columns in owned.items()]


def _clock_of(column: Column, clocks: list[Column], columns: list[Column]) -> Column:
    """Find a column's years: by its name, or else in its part of the sheet, or else nearest on the usual side."""

    def bears_name(clock: Column, other: Column) -> bool:
        return clock.role == "timing" and other != clock and (clock.qualifiers == other.qualifiers != frozenset())

    def part(other: Column) -> int:
        return gaps_before[other.position]

    if len(clocks) == 1:
        return clocks[0]
    if named := [clock for clock in clocks if bears_name(clock, column)]:
        return named[0]
    gaps_before = [0, *itertools.accumulate(not other.heading for other in columns)]
    near = [clock for clock in clocks if part(clock) == part(column)] or clocks
    if column.role in ("catch", "effort"):
        near = [clock for clock in near if not any(bears_name(clock, other) for other in columns)] or near
    near.sort(key=lambda clock: clock.position)
    last = max(other.position for other in columns if other.heading and part(other) == part(near[-1]))
    if near[-1].position == last:
        return next((clock for clock in near if clock.position > column.position), near[-1])
    return next((clock for clock in reversed(near) if clock.position < column.position), near[0])


def _joined(table: Table, blocks: list[_Block], width: int, notes: list[str]) -> list[NumberedRow]:
    """Make a row for each time. One that has no year is kept apart, to be judged as any such row is."""
    by_time: dict[float, tuple[int, list[object]]] = {}
    stray: list[NumberedRow] = []
    starts = itertools.accumulate((len(block.columns) for block in blocks), initial=1)
    for block, start in zip(blocks, starts, strict=False):
        filled = [row for row in block.rows if not all(is_missing(cell_at(row[1], c)) for c in block.columns)]
        part = replace(table, columns=[block.time, *block.columns], sample=filled)
        filled = rows_of_data(part, block.time, block.columns, notes)
        dated = [row for row in filled if calendar_year(cell_at(row[1], block.time)) is not None]
        times = dict(zip((number for number, _ in dated), _times(block, dated), strict=True))
        seen = set()
        for number, cells in filled:
            row: list[object] = [cell_at(cells, block.time), *[""] * (width - 1)]
            time = times.get(number)
            if time is None:
                stray.append((number, row))
            elif time in seen:
                raise DataError(
                    f'{table.place(number)}: {text_at(cells, block.time)} appears twice under "{block.time.heading}". '
                    "Keep one row for each time, or give this table a file of its own."
                )
            else:
                seen.add(time)
                row[0] = f"{time:.9f}" if time % 1 else int(time)
                _, row = by_time.setdefault(time, (number, row))
            row[start : start + len(block.columns)] = [moved(cell_at(cells, c), number) for c in block.columns]
    return [*(by_time[time] for time in sorted(by_time)), *stray]


def _times(block: _Block, rows: list[NumberedRow]) -> list[float]:
    cells = [cell_at(row, block.time) for _, row in rows]
    years = [calendar_year(cell) or 0 for cell in cells]
    times = times_of(cells or [0])
    within = times.moments
    if any(column.role in ("catch", "effort") for column in block.columns):
        has_seasons = len(set(years)) < len(years)
        within = times.starts if has_seasons else np.zeros_like(times.starts)
    return [year + float(fraction) for year, fraction in zip(years, within, strict=False)]
