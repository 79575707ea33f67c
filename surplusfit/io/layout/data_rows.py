"""Which of a table's rows hold data, and which are parameters, totals or notes."""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from ..._values import Array
from ...errors import DataError
from ...messages import Message, message
from ...messages.places import located
from ..cells import is_word, marks_of, text_of
from ..columns import Column, folded
from ..formats.grid import NumberedRow
from ..times import calendar_year
from .headings import starts_another_table
from .table import Table

_SURELY_TOTAL = re.compile(r"(\w+ )?(sub ?)?total\w*( .*)?|sum|suma|soma|somme|jumlah|итого|всего|合计|合計")
_MAYBE_TOTAL = re.compile(r"(all|both|annual|combined|overall|todos|todas|tous|ensemble|semua|year)( .*)?|")
_WITHIN = ("gear", "month", "quarter")
_MOST_HELD = 1000
_MOST_NAMED = 6  # rows of one block of parameters
_FIRST_YEAR, _LAST_YEAR = 1500, 2200  # between which a number is taken for a calendar year
_ROUNDING = 0.01


def rows_of_data(table: Table, year: Column, values: Sequence[Column], notes: list[str]) -> list[NumberedRow]:
    """Give all the rows of a table that is to be rearranged, less its parameters."""
    left_out: list[int] = []
    rows: list[NumberedRow] = [(number, cells) for number, cells, _ in data_rows(table, year, values, left_out)]
    # Tables that lie side by side may leave out the same rows.
    said = [(note.key, note.values) for note in notes if isinstance(note, Message)]
    notes += [note for note in left_out_notes(table, left_out) if (note.key, note.values) not in said]
    return rows


def left_out_notes(table: Table, numbers: list[int]) -> list[Message]:
    return [message("input_tables.not_data", lines=table.lines(sorted(numbers)))] if numbers else []


def data_rows(
    table: Table, years: Column, values: Sequence[Column], left_out: list[int], gear: Column | None = None
) -> Iterator[tuple[int, list[object], int | None]]:
    """Give each row's number, cells and year. Blocks of parameters below the data go to ``left_out``."""
    at = years.position
    width = 1 + max(column.position for column in table.columns)
    numeric = [column.position for column in values]
    within_year = [column.position for column in table.columns if column.role in _WITHIN or column == gear]
    held: list[tuple[int, list[object], int | None]] = []
    previous = 0  # the number of the last row
    above = None  # the last cell that held a year
    apart = titled = False  # whether a blank row, or a row of words, has come since that year
    for number, given in itertools.chain(table.sample, table.rest):
        cells = [*given, *[""] * (width - len(given))]
        if number != previous + 1 or len(held) > _MOST_HELD:
            left_out += [row[0] for row in held[:_MOST_NAMED]]
            held, apart, titled = [], True, False
        previous, year = number, calendar_year(cells[at])
        if above is not None and not apart and not text_of(cells[at]) and any(text_of(cells[j]) for j in within_year):
            cells[at], year = above, calendar_year(above)  # a year that is merged over its gears or months
        if above is not None and (year is None or apart or not _FIRST_YEAR <= year <= _LAST_YEAR):
            if year is None and starts_another_table(cells, table.columns) and apart and table.line == "row":
                raise DataError(located(table.place(number), message("input_errors.another_table")))
            titled = titled or (year is None and not any(map(marks_of, cells)))
            if _is_parameter(cells, year, at, numeric, calendar_year(above) or 0, apart, titled):
                held.append((number, cells, year))
                continue
        if year is not None:
            if apart:
                left_out += [row[0] for row in held[:_MOST_NAMED]]
            else:
                yield from held  # inside the table, such rows are faults
            held, above, apart, titled = [], cells[at], False, False
        yield number, cells, year
    left_out += [row[0] for row in held[:_MOST_NAMED]]


def _is_parameter(
    cells: Sequence[object], year: int | None, at: int, numeric: list[int], above: int, apart: bool, titled: bool
) -> bool:
    labelled = any(is_word(cells[j]) for j in numeric) and not any(marks_of(cells[j]) for j in numeric)
    if year is None:
        mistyped = bool(re.search(r"\d\S\S\d|\d{3}", text_of(cells[at]))) and not marks_of(cells[at])
        in_worded_block = apart and (titled or any(map(is_word, cells)))
        return not mistyped and (is_word(cells[at]) or labelled or in_worded_block)
    out_of_place = _FIRST_YEAR <= above <= _LAST_YEAR and not _FIRST_YEAR <= year <= _LAST_YEAR
    return (labelled and (apart or out_of_place)) or (out_of_place and titled)


@lru_cache(4096)
def total_mark(text: str) -> int:
    """Give 2 for a label that says that its row is a total, 1 for one that may, and else 0."""
    words = folded(text)
    return 2 if _SURELY_TOTAL.fullmatch(words) else int(bool(_MAYBE_TOTAL.fullmatch(words)))


def total_rows(years: Sequence[int], marks: Array, catch: Array) -> tuple[Array, int | None]:
    """Find the rows that only add up others of their year, and the first total that is more than its parts.

    ``marks`` has a column for each column of labels. A doubtful label counts where the sum bears it out.
    """
    totals, by_year = np.zeros(len(years), bool), defaultdict(list)
    for row, year in enumerate(years):
        by_year[year].append(row)
    for rows in map(np.array, by_year.values()):
        # A label that every row of the year has says nothing.
        is_telling = marks[rows].min(axis=0) == 0
        mark = (marks[rows] * is_telling).max(axis=1, initial=0)
        is_part = mark == 0
        if not is_part.any():
            continue
        parts = np.where(is_part, np.nan_to_num(catch[rows]), 0.0)
        for place in np.flatnonzero(mark)[:_MOST_HELD]:
            value = catch[rows[place]]
            sums_above = np.cumsum(parts[:place][::-1])[1:]
            sums_below = np.cumsum(parts[place + 1 :])[1:]
            runs = np.concatenate([sums_above, sums_below])
            adds_up = value > 0 and bool(np.any(np.isclose(runs, value, rtol=1e-9)) or math.isclose(parts.sum(), value))
            totals[rows[place]] = mark[place] == 2 or (adds_up and is_part.sum() > 1 and len(rows) < 200)
            if mark[place] == 2 and value > parts.sum() * (1 + _ROUNDING) + len(rows) / 2:
                return totals, int(rows[place])
    return totals, None
