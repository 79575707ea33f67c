"""Opening a source as a table: its format, its sheet and its direction."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Mapping
from typing import Any

from ...errors import AmbiguousError, Answer, DataError
from ...messages import message
from ...messages.phrases import first_few, option, sentences
from ..cells import looks_like_years, text_of
from ..formats.grid import MAX_COLUMNS, SAMPLE_ROWS, Grid, Source, read_bytes, too_wide
from ..formats.r_files import is_r_file, r_grids
from ..formats.spict import is_spict_text, spict_text_grid
from ..formats.text_files import text_grid
from ..formats.workbooks import is_workbook, sheet_grids
from .across import MOST_SERIES, is_year_row, transposed
from .headings import Headings, heading_row, score_of, whole_headings
from .table import Table

SheetName = str | int | None
_MOST_SHEETS_NAMED = 20


class Opened:
    """A source, whose bytes are read once however many of its sheets are used."""

    def __init__(self, source: Source, encoding: str | None) -> None:
        self._frame = source if hasattr(source, "itertuples") else None
        self.data, self.label = read_bytes(source) if self._frame is None else (b"", message("input_files.data_frame"))
        self._encoding = encoding
        self.has_sheets = is_workbook(self.data) or is_r_file(self.data)
        self.sheet_used = ""

    def same_as(self, other: Opened) -> bool:
        return self.has_sheets and self.data == other.data

    def table(self, named: Collection[str], sheet: SheetName = None, chooser: str = "sheet", taken: str = "") -> Table:
        """Find the table. ``named`` are the headings that the user's options mention, which help to find their row.

        ``chooser`` is the option that chooses the sheet, and ``taken`` is a sheet that has another use.
        """
        if self._frame is not None:
            if sheet is not None or self._encoding is not None:
                raise DataError("sheet and encoding apply to files, not to a DataFrame.")
            return _table(_frame_grid(self._frame, self.label), named)
        if not self.has_sheets:
            if sheet is not None:
                raise DataError(message("input_errors.no_sheets", file=self.label, name=chooser))
            return _table(text_grid(self.data, self.label, self._encoding), named)
        grids, hidden = self._grids()
        names = (
            [name for name in grids if name != taken]
            if sheet is None
            else sheets_called(list(grids), sheet, self.label)
        )
        passed_over = [name for name in names if name in hidden and sheet is None]
        tables, errors = _tables(grids, [name for name in names if name not in passed_over], named)
        if not tables:  # only then are hidden sheets read unasked
            tables, hidden_errors = _tables(grids, passed_over, named)
            errors += hidden_errors
            passed_over = []
        likely = [name for name, table in tables.items() if score_of(table.columns, named) >= 2] or list(tables)
        if len(likely) > 1:
            raise self._doubt({name: tables[name] for name in likely}, chooser)
        if not likely:
            raise errors[0] if errors else DataError(message("input_errors.no_table", file=self.label))
        self.sheet_used = likely[0]
        table = tables[self.sheet_used]
        if passed_over:
            hidden_sheet = message("input_errors.hidden_sheet", sheets=first_few(passed_over, 8), name=chooser)
            table.doubt = sentences(table.doubt, hidden_sheet)
        return table

    def _grids(self) -> tuple[dict[str, Callable[[], Grid]], list[str]]:
        """Give the function that reads each sheet or R object, and the names of those that are hidden."""
        if is_r_file(self.data):
            return r_grids(self.data, self.label), []
        return sheet_grids(self.data, self.label)

    def _doubt(self, tables: dict[str, Table], chooser: str) -> AmbiguousError:
        with_catch = [name for name, table in tables.items() if any(c.role == "catch" for c in table.columns)]
        names = list(tables)[:_MOST_SHEETS_NAMED]
        question = message("input_errors.several_sheets", file=self.label, sheets=names)
        mend = message("input_errors.choose_sheet", example=option(chooser, (with_catch or names)[0]))
        answers = [Answer(message("input_errors.use_sheet", sheet=name), {chooser: name}) for name in names]
        if len(with_catch) == 1 and chooser == "sheet":
            main, others = with_catch[0], [name for name in names if name not in with_catch]
            mend = message("input_errors.choose_two_sheets", main=main, other=others[0])
            answers[:0] = [
                Answer(
                    message("input_errors.use_two_sheets", main=main, other=other),
                    {"sheet": main, "index_sheet": other},
                )
                for other in others
            ]
        return AmbiguousError(sentences(question, mend), question, answers)


def _tables(
    grids: Mapping[str, Callable[[], Grid]], names: list[str], named: Collection[str]
) -> tuple[dict[str, Table], list[DataError]]:
    """Give the tables on these sheets, and the errors of the sheets that have none."""
    tables, errors = {}, []
    for name in names:
        try:
            tables[name] = _table(grids[name](), named)
        except DataError as error:
            errors.append(error)
    return tables, errors


def sheets_called(names: list[str], sheet: str | int, label: str) -> list[str]:
    """Find the sheet that is asked for, by name or by number from 1."""
    wanted = str(sheet).strip().casefold()
    chosen = [name for name in names if wanted in (name.strip().casefold(), name.casefold().rpartition("$")[2])]
    chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if not chosen:
        raise DataError(message("input_errors.no_such_sheet", file=label, sheet=str(sheet), sheets=names[:30]))
    return chosen


def _frame_grid(frame: Any, label: str) -> Grid:
    keep_index = any(frame.index.names) or looks_like_years(frame.index)
    levels = zip(*frame.columns, strict=True) if frame.columns.nlevels > 1 else [frame.columns]
    index_heading = [frame.index.name or ""] if keep_index else []
    headings = [[*index_heading, *level] for level in levels]
    rows = itertools.chain(headings, frame.itertuples(index=keep_index, name=None))
    return Grid(label, enumerate(rows))


def _table(grid: Grid, named: Collection[str]) -> Table:
    filled = ((number, cells) for number, cells in grid.rows if any(map(text_of, cells)))
    sample = list(itertools.islice(filled, SAMPLE_ROWS))
    if not sample:
        raise DataError(message("input_errors.empty", file=grid.label))
    if any(any(map(text_of, cells[MAX_COLUMNS:])) for _, cells in sample):
        raise too_wide(grid.label)
    sample = [(number, cells[:MAX_COLUMNS]) for number, cells in sample]
    spict_start = next((at for at, (_, cells) in enumerate(sample) if is_spict_text(cells)), None)
    if spict_start is not None:
        return _table(spict_text_grid(grid, itertools.chain(sample[spict_start:], filled)), named)
    best = heading_row(sample, named)
    across = next((at for at, (_, cells) in enumerate(sample) if is_year_row(cells)), None)
    if across is not None and not _heads_a_table_above(best, across):
        return transposed(grid, [*sample[across:], *itertools.islice(filled, MOST_SERIES)], named)
    if best is None:
        raise DataError(message("input_errors.no_headings", file=grid.label))
    columns, start = whole_headings(sample, best)
    if not sample[start:]:
        raise DataError(message("input_errors.no_rows", file=grid.label))
    return Table(grid.label, columns, sample[start:], filled, grid.notes, grid.separator, doubt=grid.doubt)


def _heads_a_table_above(headings: Headings | None, row: int) -> bool:
    """Tell whether sound headings, with one for the years, stand above this row."""
    if headings is None:
        return False
    return headings.at < row and headings.score >= 2 and any(column.role == "year" for column in headings.columns)
