"""Finding the table in a grid: its headings, its direction and its sheet."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .._formatting import listed
from ..errors import DataError
from ..history import MAX_INDICES
from .cells import looks_like_years, marks_of, text_of, year_of
from .columns import Column
from .grid import MAX_COLUMNS, SAMPLE_ROWS, Grid, NumberedRow, Source, read_bytes, too_wide
from .text_files import text_grid
from .workbooks import is_workbook, sheet_grids

_MOST_SERIES = 3 * MAX_INDICES + 50


@dataclass
class Table:
    """``sample`` is the first rows below the headings; ``rest`` follows it, and can be read once."""

    label: str
    columns: list[Column]
    sample: list[NumberedRow]
    rest: Iterator[NumberedRow]
    notes: list[str]
    separator: str
    line: str = "row"  # what a year's values lie in

    def place(self, number: int) -> str:
        return f"{self.label}, {self.line} {number}"

    def cells(self, column: Column) -> list[object]:
        """The column's cells in the sample, in the rows that hold numbers."""
        rows = (cells for _, cells in self.sample if sum(bool(marks_of(cell)) for cell in cells[:50]) > 1)
        return [cells[column.position] if column.position < len(cells) else "" for cells in rows]


class _Headings(NamedTuple):
    at: int  # among the filled rows
    columns: list[Column]
    score: int


def open_table(source: Source, *, sheet: str | int | None, encoding: str | None, named: Collection[str]) -> Table:
    """``named`` are the headings that the user's options mention, which help to find the heading row."""
    if hasattr(source, "itertuples"):
        if sheet is not None or encoding is not None:
            raise DataError("sheet and encoding apply to files, not to a DataFrame.")
        return _table(_frame_grid(source), named)
    data, label = read_bytes(source)
    if not is_workbook(data):
        if sheet is not None:
            raise DataError(f"{label} is a text file and has no sheets. Leave out --sheet.")
        return _table(text_grid(data, label, encoding), named)
    if encoding is not None:
        raise DataError(f"{label} is a workbook, which knows its own encoding. Leave out --encoding.")
    tables, errors = {}, []
    for name, grid in sheet_grids(data, label, sheet):
        try:
            tables[name] = _table(grid, named)
        except DataError as error:
            errors.append(error)
    likely = [name for name, table in tables.items() if _score(table.columns, named) >= 2] or list(tables)
    if len(likely) > 1:
        raise DataError(f"{label} has tables on the sheets {listed(likely)}. Choose one with --sheet.")
    if not likely:
        raise errors[0] if errors else DataError(f"{label} has no sheets.")
    return tables[likely[0]]


def _frame_grid(frame: Any) -> Grid:
    keep_index = any(frame.index.names) or looks_like_years(frame.index)
    headings = [*([frame.index.name or ""] if keep_index else []), *frame.columns]
    rows = itertools.chain([headings], frame.itertuples(index=keep_index, name=None))
    return Grid("the DataFrame", enumerate(rows))


def _columns(cells: Collection[object]) -> list[Column]:
    return [Column.parse(position, text_of(cell)) for position, cell in enumerate(cells)]


def _score(columns: list[Column], named: Collection[str]) -> int:
    roles = {column.role for column in columns} - {"", "other"}
    asked = sum(any(c.heading == name or c.answers_to(name) for c in columns if not c.role) for name in named)
    return len(roles) + asked


def _table(grid: Grid, named: Collection[str]) -> Table:
    filled = ((number, cells) for number, cells in grid.rows if any(map(text_of, cells)))
    sample = list(itertools.islice(filled, SAMPLE_ROWS))
    if not sample:
        raise DataError(f"{grid.label} is empty. It needs a row a year, under the headings year and catch.")
    if any(any(map(text_of, cells[MAX_COLUMNS:])) for _, cells in sample):
        raise too_wide(grid.label)
    best = _heading_row(sample, named)
    across = next((at for at, (_, cells) in enumerate(sample) if _is_year_row(cells)), None)
    if across is not None and (best is None or across <= best.at or best.score < 2):
        return _transposed(grid, [*sample[across:], *itertools.islice(filled, _MOST_SERIES)])
    if best is None:
        raise DataError(
            f"{grid.label} has no row of headings. Put year and catch, and effort or index, above the numbers."
        )
    at, columns, _ = best
    sample = sample[at + 1 :]
    if sample and _holds_units(sample[0][1], columns):
        units = [text_of(cell).strip("()[]-") for cell in sample.pop(0)[1]]
        columns = [
            replace(c, unit=c.unit or unit) if any(map(str.isalpha, unit)) else c
            for c, unit in zip(columns, units, strict=True)
        ]
    if not sample:
        raise DataError(f"{grid.label} has headings but no rows of data below them.")
    if all(len(cells) == len(columns) + 1 for _, cells in sample) and _counts_rows([cells[0] for _, cells in sample]):
        # R writes row names under no heading at all.
        columns = [Column.parse(0, ""), *(replace(column, position=column.position + 1) for column in columns)]
    return Table(grid.label, columns, sample, filled, grid.notes, grid.separator)


def _holds_units(cells: Sequence[object], columns: list[Column]) -> bool:
    words_only = not any(marks_of(cell) or year_of(cell) for cell in cells)
    return words_only and len(cells) == len(columns) and any(column.role == "year" for column in columns)


def _counts_rows(cells: list[object]) -> bool:
    return [text_of(cell) for cell in cells] == [str(number + 1) for number in range(len(cells))]


def _heading_row(sample: list[NumberedRow], named: Collection[str]) -> _Headings | None:
    """Of the rows of words above the data, the one with the most known headings; the lowest on a tie."""
    best = None
    for at, (_, cells) in enumerate(sample):
        texts = [text for cell in cells if (text := text_of(cell))]
        numbers = sum(bool(marks_of(text)) or year_of(text) is not None for text in texts[:50])
        if numbers and best and best.score >= 2:
            break
        has_words = len(texts) >= 2 and len(texts) - numbers >= (2 if numbers else 1)
        if not has_words and (len(cells) != 2 or numbers):
            continue
        columns = _columns(cells)
        score = _score(columns, named)
        if numbers and not score:
            continue
        if best is None or score > best.score or (score == best.score and not numbers and at == best.at + 1):
            best = _Headings(at, columns, score)
    return best


def _is_year_row(cells: Collection[object]) -> bool:
    filled = [cell for cell in cells if text_of(cell)]
    years = [cell for cell in filled if year_of(cell) is not None]
    labelled = bool(filled) and Column.parse(0, text_of(filled[0])).role == "year" and len(years) >= 3
    steps = {(year_of(b) or 0) - (year_of(a) or 0) for a, b in itertools.pairwise(years)}
    return len(filled) - len(years) <= 3 and (labelled or (looks_like_years(years) and steps in ({1}, {-1})))


def _transposed(grid: Grid, rows: list[NumberedRow]) -> Table:
    if len(rows) > _MOST_SERIES:
        raise DataError(f"{grid.label} has too many series: the limit is {MAX_INDICES} indices a stock.")
    first = next(j for j, cell in enumerate(rows[0][1]) if year_of(cell) is not None)
    names = [[text for cell in cells[:first] if (text := text_of(cell))] for _, cells in rows[1:]]
    headings = ["year", *(f"{words[0]} ({words[1]})" if len(words) == 2 else " ".join(words) for words in names)]
    lines = list(enumerate(itertools.zip_longest(*(cells[first:] for _, cells in rows), fillvalue=""), first + 1))
    sample: list[NumberedRow] = [(number, cells) for number, cells in lines if any(map(text_of, cells))]
    notes = [*grid.notes, "The years run across the top."]
    return Table(grid.label, _columns(headings), sample, iter(()), notes, grid.separator, "column")
