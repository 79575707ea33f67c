"""A table's rows as numbers, stock by stock, each traceable to its place in the file."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from .._formatting import listed
from .._values import Array
from .._yearly import MAX_YEARS
from ..errors import DataError
from ..timed import MAX_OBSERVATIONS
from .cells import evidence, marks_of, number_of, text_of
from .columns import Column, folded
from .layout import Layout
from .tables import Table
from .times import Times, calendar_year, period_of, times_of, times_of_periods

_TOTAL = re.compile(
    r"\b((sub)?total\w*|sum\w?|soma|somme|jumlah|all|mean|average|avg|media|promedio|moyenne|rata|min\w*|max\w*|sd)\b"
)
_MARK_NAMES = {".": "point", ",": "comma"}


@dataclass
class Records:
    """The rows of one stock. ``cells`` has a list for each of the layout's numeric columns."""

    cells: list[list[object]]
    numbers: list[int] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    gears: list[str] = field(default_factory=list)
    when: list[tuple[object, object]] = field(default_factory=list)  # the cells of the year and of its part
    distinct_years: set[int] = field(default_factory=set)
    distinct_times: set[tuple[str, ...]] = field(default_factory=set)
    repeated: DataError | None = None  # what is wrong with a second row in a year, unless the rows are seasons
    error: DataError | None = None


class Sheet:
    """A table read to its end under a layout. With ``many``, a stock's fault is kept and not raised."""

    def __init__(self, table: Table, layout: Layout, *, stock: str | None, many: bool, decimal: str | None) -> None:
        self.table, self.layout, self._many = table, layout, many
        self.notes = [*table.notes, *layout.describe(table)]
        self.stocks: dict[str, Records] = {}
        self._columns = layout.numeric
        self._collect(stock)
        self._marks = self._decimal_marks(decimal)

    def values(self, records: Records, column: Column) -> Array:
        at = self._columns.index(column)
        values = [number_of(cell, self._marks[at]) for cell in records.cells[at]]
        if None in values:
            row = values.index(None)
            cell = records.cells[at][row]
            mend = (
                f"The column is read with a decimal {_MARK_NAMES[self._marks[at]]}."
                if marks_of(cell)
                else "Keep only the number."
            )
            raise DataError(
                f'{self.table.place(records.numbers[row])}: "{text_of(cell)[:40]}" under '
                f'"{column.heading}" is not a number. {mend}'
            )
        return np.array(values, dtype=float)

    def times(self, records: Records) -> Times:
        period = self.layout.period
        if period is None:
            times = times_of([year for year, _ in records.when] or [0])
        else:
            count = 4 if period.role == "quarter" else 12
            numbers = [period_of(part, count) for _, part in records.when]
            if None in numbers:
                row = numbers.index(None)
                raise DataError(
                    f'{self.table.place(records.numbers[row])}: "{text_of(records.when[row][1])[:40]}" is not a '
                    f"{period.role}. Number them from 1 to {count}."
                )
            times = times_of_periods(np.array(numbers, float), count)
        if records.repeated and times.kind == "doubtful":
            raise DataError(f"{records.repeated} For seasons, write the dates as 1998-04-01.")
        if records.repeated and times.kind == "years":
            raise records.repeated
        return times

    def texts(self, records: Records, column: Column) -> set[str]:
        return {text_of(cell).lower() for cell in records.cells[self._columns.index(column)]} - {""}

    def _collect(self, wanted: str | None) -> None:
        table, layout, width = self.table, self.layout, len(self.table.columns)
        names: dict[str, None] = {}
        name, left_out = "", []
        for number, cells in itertools.chain(table.sample, table.rest):
            cells = [*cells, *[""] * (width - len(cells))] if len(cells) < width else cells
            year = calendar_year(cells[layout.year.position])
            if layout.stock:
                # A name that stands only on a stock's first row holds for the rows below it.
                name = (text_of(cells[layout.stock.position]) or name) if year is not None else name
            if year is None:
                fault = self._fault_without_year(cells, name)
                if not fault:
                    left_out.append(number)
                    continue
            elif len(cells) > width and any(map(marks_of, cells[width:])):
                fault = (
                    "there are more values than headings. If numbers hold commas, "
                    "put them in quotes or separate the columns with semicolons."
                )
            else:
                fault = ""
            names[name] = None
            if wanted is not None and name.casefold() != wanted.strip().casefold():
                continue
            if name not in self.stocks:
                if self.stocks and not self._many:
                    raise DataError(
                        f"{table.label} holds several stocks ({', '.join(names)}, ...). "
                        "Choose one with --stock NAME, or use batch."
                    )
                self.stocks[name] = Records([[] for _ in self._columns])
            self._add(self.stocks[name], number, year, cells, fault)
        if not self.stocks:
            some = listed([*itertools.islice(names, 8), *(["more"] if len(names) > 8 else [])])
            raise DataError(
                f"{table.label} has no stock called {wanted}. It has {some}."
                if names
                else f'{table.label} has no years under "{layout.year.heading}".'
            )
        if left_out:
            numbers = listed([*map(str, left_out[:5]), *(["more"] if len(left_out) > 5 else [])])
            self.notes.append(f"Left out, as a total or a note: {table.line} {numbers}.")

    def _fault_without_year(self, cells: Sequence[object], stock: str) -> str:
        """Nothing for a note, a total or the headings again. Any other row of numbers has lost its year."""
        numbers = [cells[column.position] for column in self._columns]
        words = " ".join(folded(text_of(cell)) for cell in cells[: self.layout.year.position + 2] if not marks_of(cell))
        text = text_of(cells[self.layout.year.position])
        if not any(map(marks_of, numbers)) or _TOTAL.search(words) or text_of(cells[0]).startswith("#"):
            return ""
        if re.match(r"(source|note|fuente|fonte|nota|sumber|catatan)", words):
            return ""
        if not text and stock in self.stocks and len(self.stocks[stock].years) <= MAX_YEARS:
            for mark in ".,":
                column = [number_of(cell, mark) or 0.0 for cell in self.stocks[stock].cells[0]]
                if len(column) > 1 and math.isclose(np.nansum(column), number_of(numbers[0], mark) or -1, rel_tol=1e-3):
                    return ""
        return (
            f'"{text[:40]}" is not a year. Write it as 1998, 1998/99, 1998.5 or a date.'
            if text
            else "the year is empty. Enter it, or remove the row."
        )

    def _add(self, records: Records, number: int, year: int | None, cells: Sequence[object], fault: str) -> None:
        if records.error:
            return
        layout = self.layout
        when = cells[layout.year.position], cells[layout.period.position] if layout.period else ""
        key = (str(year), *map(text_of, when)) if layout.period or not text_of(when[0]).isdecimal() else (str(year),)
        if not fault and year in records.distinct_years and not layout.summed:
            gears = [column.heading for column in self.table.columns if column.role == "gear"]
            how = f'--gear "{gears[0]}"' if gears else "--sum-records, or --gear NAME"
            fault = f"the year {year} appears twice. Keep one row a year, or for records by trip or gear use {how}."
            records.repeated = records.repeated or DataError(f"{self.table.place(number)}: {fault}")
            if key not in records.distinct_times and len(records.years) < MAX_OBSERVATIONS:
                fault = ""
        elif not fault and len(records.distinct_years) >= MAX_YEARS and year not in records.distinct_years:
            fault = f"there are more years than the limit of {MAX_YEARS:,} a stock."
        if fault or year is None:
            records.error = DataError(f"{self.table.place(number)}: {fault}")
            if not self._many:
                raise records.error
            return
        records.numbers.append(number)
        records.years.append(year)
        records.distinct_years.add(year)
        if not layout.summed:
            records.when.append(when)
            records.distinct_times.add(key)
        if self.layout.gear:
            records.gears.append(text_of(cells[self.layout.gear.position]))
        for kept, column in zip(records.cells, self._columns, strict=True):
            kept.append(cells[column.position])

    def _decimal_marks(self, decimal: str | None) -> list[str]:
        """Each column's decimal mark: the one given, or what its cells demand, or what the file's other cells do."""
        if decimal is not None:
            return [decimal] * len(self._columns)

        def column_cells(at: int) -> list[object]:
            return [cell for records in self.stocks.values() for cell in records.cells[at]]

        found = [evidence(column_cells(at)) for at in range(len(self._columns))]
        in_file = {demanded[0] for demanded, _ in found if demanded}
        marks = []
        for at, (demanded, doubtful) in enumerate(found):
            if demanded or len(in_file) == 1 or doubtful is None:
                marks.append(demanded[:1] or min(in_file, default="."))
            elif (
                self.table.separator == ","
                and "." in doubtful
                and not in_file
                and not _mixes_whole_numbers(column_cells(at))
            ):
                marks.append(".")
            else:
                number = next(
                    r.numbers[r.cells[at].index(doubtful)] for r in self.stocks.values() if doubtful in r.cells[at]
                )
                whole, decimals = re.sub(r"[.,]", "", doubtful.strip()), doubtful.strip().replace(",", ".")
                raise DataError(
                    f'{self.table.place(number)}: "{doubtful.strip()}" under '
                    f'"{self._columns[at].heading}" could be {whole} or '
                    f'{decimals}. Say which mark is the decimal one, with --decimal "." or --decimal ",".'
                )
        if "," in marks:
            self.notes.append("Numbers are read with a decimal comma.")
        return marks


def _mixes_whole_numbers(cells: list[object]) -> bool:
    """Whether 950 stands beside 1.234, as it would if the point marked thousands."""
    texts = [text_of(cell) for cell in cells]
    whole = [int(text) for text in texts if text.isdecimal() and len(text) <= 3]
    pointed = [number_of(text, ".") or 0.0 for text in texts if "." in text]
    return bool(whole) and float(np.median(whole)) > 3 * float(np.nanmedian([*pointed, 0.0]))
