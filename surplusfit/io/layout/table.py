"""A table with its headings, and how a user's option names one of its columns."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..._values import Array
from ...data.yearly import LARGEST, SMALLEST
from ...errors import AmbiguousError, Answer, DataError
from ...messages import message
from ...messages.phrases import first_few, option, sentences
from ..cells import evidence, is_missing, marks_of, number_of, text_of
from ..columns import Column, candidates
from ..formats.grid import NumberedRow, letters_of, number_of_letters
from ..times import calendar_year

_MOST_CELLS_HELD = 3_000_000  # of a table that has to be rearranged
_MOST_LINES_NAMED, _MOST_HEADINGS_NAMED, _MOST_WAYS = 5, 20, 6
_ROLES = {
    "year": "input_errors.role_year",
    "stock": "input_errors.role_stock",
    "gear": "input_errors.role_gear",
    "catch": "series.catch",
    "effort": "series.effort",
    "index": "series.index",
    "biomass": "series.biomass",
    "total_mortality": "series.total_mortality",
    "mean_length": "series.mean_length",
}
_SAFE_IN_A_SHELL = re.compile(r"[^\W\d][^\"$`!\\:]{0,60}|\d+ \w[\w ]*")
_BY_PLACE = re.compile(r"(?i:#|col(?:umn)? ?|row ?)?(?:(\d{1,4})|([A-Z]{1,3}))")


@dataclass
class Table:
    """Columns and rows. ``sample`` is the first rows below the headings; ``rest`` follows, and can be read once."""

    label: str
    columns: list[Column]
    sample: list[NumberedRow]
    rest: Iterator[NumberedRow]
    notes: list[str]
    separator: str
    line: str = "row"  # what a year's values lie in
    doubt: str = ""  # what to try where the headings make no sense
    uses: dict[str, str] = field(default_factory=dict)  # by key, of the columns that a long table was made from
    # The sample's rows that hold numbers, among so many. A sample only ever grows.
    _numeric: tuple[int, list[Sequence[object]]] = field(default=(0, []), init=False, repr=False, compare=False)

    def place(self, number: int) -> str:
        key = "input_errors.row" if self.line == "row" else "input_errors.column"
        return message(key, file=self.label, number=number)

    def lines(self, numbers: Sequence[int]) -> str:
        """Name rows of the table by their places in the file, where they are columns if the years run across."""
        shown = first_few(numbers, _MOST_LINES_NAMED)
        if self.line == "row":
            return message("input_tables.rows", count=len(numbers), numbers=shown)
        return message("input_tables.columns", count=len(numbers), numbers=shown)

    def cells(self, column: Column) -> list[object]:
        """Give the column's cells in the sample, in the rows that hold numbers."""
        if self._numeric[0] != len(self.sample):
            self._numeric = len(self.sample), [cells for _, cells in self.sample if _holds_numbers(cells)]
        return [cell_at(cells, column) for cells in self._numeric[1]]

    def holds_text(self, column: Column) -> bool:
        filled = [cell for cell in self.cells(column) if not is_missing(cell)]
        return bool(filled) and not any(map(marks_of, filled))

    def all_rows(self, width: int = 0) -> list[NumberedRow]:
        """Read every row, for a table that has to be rearranged into so many columns."""
        most = _MOST_CELLS_HELD // max(width, len(self.columns), 10)
        self.sample += itertools.islice(self.rest, max(most + 1 - len(self.sample), 0))
        if len(self.sample) > most:
            raise DataError(
                f"{self.label} is past the limit of {most:,} rows for its layout. Give each series a column."
            )
        return self.sample

    def named(self, name: str, is_effort: bool = False) -> Column:
        found = matching(self.columns, name)
        # Both trawl (t) and trawl_days answer to trawl.
        found = [column for column in found if column.counts_effort == is_effort] or found
        if len(found) > 1:
            ways = [self.address(column) for column in found[:_MOST_WAYS]]
            raise DataError(message("input_errors.column_twice", file=self.label, name=name, ways=ways))
        if not found:
            raise DataError(
                sentences(
                    message("input_errors.no_such_column", file=self.label, name=name, headings=self.headings()),
                    self.doubt,
                )
            )
        return found[0]

    def only(self, free: Sequence[Column], role: str, name: str | None) -> Column | None:
        """Give the column that is named, or else the one that has this role."""
        if name is not None:
            return self.named(name)
        found = candidates(free, role)
        if len(found) > 1:
            raise self.doubt_between(found, role)
        return found[0] if found else None

    def doubt_between(self, found: Sequence[Column], role: str, all_together: str = "") -> AmbiguousError:
        """Ask which column has this role. ``all_together`` says how to use them all, where that can be done."""
        question = message(
            "input_errors.rival_columns", file=self.label, headings=self.headings(found), role=_in_words(role)
        )
        ways = [option(_option_for(role), self.selector(column)) for column in found[:_MOST_WAYS]]
        answers = self.answers(found, role)
        if all_together:
            label = message("input_errors.add_all" if role == "catch" else "input_errors.use_all")
            answers.append(Answer(label, {role: [self.selector(column) for column in found]}))
        mend = message("input_errors.choose", ways=ways)
        return AmbiguousError(sentences(question, mend, all_together), question, answers)

    def answers(self, columns: Sequence[Column], role: str) -> list[Answer]:
        """Offer each of these columns for a role."""
        columns = columns[:_MOST_HEADINGS_NAMED]
        return [
            Answer(
                message("input_errors.use_column", column=quoted, role=_in_words(role)),
                {_option_for(role): self.selector(column)},
            )
            for column, quoted in zip(columns, self.quoted(columns), strict=True)
        ]

    def key(self, column: Column) -> str:
        """Give what stands for the column in ``columns``: its heading, or its place if that is blank or repeated."""
        is_alone = sum(other.heading.casefold() == column.heading.casefold() for other in self.columns) == 1
        return column.heading if (column.heading and is_alone) or not column.number else self._place_of(column)

    def _place_of(self, column: Column) -> str:
        return f"column {column.number}" if self.line == "row" else f"row {column.number}"

    def values(self, column: Column) -> Array:
        """Give the column's numbers in the sample, with NaN for any other cell."""
        cells = self.cells(column)
        mark = evidence(cells)[0][:1] or "."
        values = np.array([number_of(cell, mark) for cell in cells], float)
        is_absurd = (np.abs(values) > LARGEST) | ((values > 0) & (values < SMALLEST))
        return np.where(is_absurd, np.nan, values)

    def address(self, column: Column) -> str:
        """Give what selects the column on a command line."""
        selector = self.selector(column)
        return selector if selector.isalnum() else f'"{selector}"'

    def selector(self, column: Column) -> str:
        """Give the value of an option that selects the column: its heading, its letter, or else its place."""
        ways = []
        if _SAFE_IN_A_SHELL.fullmatch(column.heading):
            ways.append(column.heading)
        if self.line == "row":
            ways.append(letters_of(column.number))
        return next((way for way in ways if matching(self.columns, way) == [column]), self._place_of(column))

    def quoted(self, columns: Sequence[Column]) -> list[str]:
        """Give each heading, with its place where that is needed to tell which is meant."""
        counts = Counter(column.heading for column in self.columns)
        return [self._quoted(column, is_repeated=counts[column.heading] > 1) for column in columns]

    def _quoted(self, column: Column, is_repeated: bool) -> str:
        heading, number = column.heading, column.number
        if heading and not is_repeated:
            return message("input_tables.heading", heading=heading)
        if self.line == "row":
            if heading:
                return message("input_tables.heading_in_column", heading=heading, number=number)
            return message("input_tables.column_number", number=number)
        if heading:
            return message("input_tables.heading_in_row", heading=heading, number=number)
        return message("input_tables.row_number", number=number)

    def headings(self, columns: Sequence[Column] | None = None) -> str:
        """List the headings of these columns, or else of all."""
        named = self.quoted([column for column in columns or self.columns if column.heading])
        shown = named[:_MOST_HEADINGS_NAMED]
        if len(named) > len(shown):
            shown.append(message("input_tables.more_headings", count=len(named) - len(shown)))
        return message("input_tables.headings", headings=shown)


def _in_words(role: str) -> str:
    return message(_ROLES[role]) if role in _ROLES else role


def _option_for(role: str) -> str:
    return "stock_column" if role == "stock" else role


def _holds_numbers(cells: Sequence[object]) -> bool:
    numbers = (cell for cell in cells[:50] if marks_of(cell) or calendar_year(cell) is not None)
    return len(list(itertools.islice(numbers, 2))) > 1


def cell_at(cells: Sequence[object], column: Column) -> object:
    return cells[column.position] if column.position < len(cells) else ""


def text_at(cells: Sequence[object], column: Column | None) -> str:
    return text_of(cell_at(cells, column)) if column else ""


def by_heading(columns: Sequence[Column], name: str) -> list[Column]:
    exact = [column for column in columns if column.heading == name.strip()]
    series = (column for column in columns if column.role not in ("se", "timing"))
    return exact or [column for column in series if column.name == name or column.answers_to(name)]


def matching(columns: Sequence[Column], name: str) -> list[Column]:
    """Find columns by heading or, failing that, by number or letter."""
    found, place = by_heading(columns, name), _BY_PLACE.fullmatch(name.strip())
    if found or not place:
        return found
    number = int(place[1]) if place[1] else number_of_letters(place[2])
    return [column for column in columns if column.number == number]
