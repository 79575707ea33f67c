"""A table's rows as numbers, stock by stock, each traceable to its place in the file."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._values import Array
from ...data.timed import MAX_OBSERVATIONS
from ...data.yearly import MAX_YEARS
from ...errors import AmbiguousError, Answer, DataError, words_of
from ...messages import message
from ...messages.phrases import first_few, option, sentences
from ...messages.places import located
from ..cells import evidence, marks_of, number_of, text_of
from ..columns import Column, folded
from ..layout.data_rows import data_rows, left_out_notes, total_mark, total_rows
from ..layout.layout import Layout
from ..layout.table import Table, text_at
from ..times import Times, period_of, times_of, times_of_periods

_TOTAL = re.compile(
    r"\b((sub)?total\w*|sum\w?|soma|somme|jumlah|all|mean|average|avg|media|promedio|moyenne|rata|min\w*|max\w*|sd)\b"
)
# For a stock, the first and the last year to read.
Span = Callable[[str], tuple[int | None, int | None]]
_READ_WITH = {".": "input_errors.read_with_point", ",": "input_errors.read_with_comma"}
_MOST_STOCKS_NAMED, _MOST_STOCKS_OFFERED, _MOST_ROWS_SEARCHED = 8, 1000, 20_000
_MOST_LEFT_OUT = 100  # rows, whose numbers are kept for a note


@dataclass
class Records:
    """The rows of one stock. ``cells`` has a list for each of the layout's numeric columns."""

    cells: list[list[object]]
    numbers: list[int] = field(default_factory=list)
    years: list[int] = field(default_factory=list)
    gears: list[str] = field(default_factory=list)
    when: list[tuple[object, object]] = field(default_factory=list)  # the cells of the year and of its part
    marks: list[bytes] = field(default_factory=list)  # for each column of labels, whether it calls the row a total
    notes: list[str] = field(default_factory=list)
    distinct_years: set[int] = field(default_factory=set)
    distinct_times: set[tuple[str, ...]] = field(default_factory=set)
    repeated: DataError | None = None  # what is wrong with a second row in a year, unless the rows are seasons
    error: DataError | None = None


class Sheet:
    """A table read to its end under a layout. With ``many``, a stock's fault is kept and not raised."""

    def __init__(
        self,
        table: Table,
        layout: Layout,
        *,
        stock: str | None,
        many: bool,
        decimal: str | None,
        span: Span | None = None,
    ) -> None:
        self.table, self.layout, self._many, self._span = table, layout, many, span
        self.notes = [*table.notes, *layout.describe(table)]
        self.stocks: dict[str, Records] = {}
        self._columns = layout.numeric
        self._labels = _label_columns(table, layout)
        self._outside = Records([[] for _ in self._columns])  # they still show which mark is the decimal one
        self._collect(stock)
        self._marks = self._decimal_marks(decimal)
        if not (self._labels and layout.catches):
            return
        for records in self.stocks.values():
            try:
                self._drop_totals(records)
            except DataError as error:
                records.error = records.error or error

    def _drop_totals(self, records: Records) -> None:
        marks = np.frombuffer(b"".join(records.marks), np.uint8).reshape(-1, len(self._labels))
        if not marks.any():
            return
        catch = self.values(records, next(iter(self.layout.catches)))
        totals, excess = total_rows(records.years, marks, catch)
        if excess is not None:
            raise DataError(
                f"{self.table.place(records.numbers[excess])}: this total is more than the other rows of its year. "
                "Add the rows that are missing, or keep the totals alone."
            )
        if totals.any():
            numbers = np.array(records.numbers)[totals].tolist()
            records.notes.append(message("input_tables.totals", lines=self.table.lines(numbers)))
            by_row: list[list[Any]] = [records.numbers, records.years, records.gears, records.when, *records.cells]
            for kept in by_row:
                kept[:] = itertools.compress(kept, ~totals)

    def values(self, records: Records, column: Column) -> Array:
        at = self._columns.index(column)
        values = [number_of(cell, self._marks[at]) for cell in records.cells[at]]
        if None in values:
            row = values.index(None)
            cell = records.cells[at][row]
            mend = message(_READ_WITH[self._marks[at]] if marks_of(cell) else "input_errors.keep_number")
            fault = message("input_errors.not_a_number", text=text_of(cell)[:40], heading=column.heading)
            raise DataError(
                located(self.table.place(getattr(cell, "number", records.numbers[row])), sentences(fault, mend))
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
            raise DataError(sentences(words_of(records.repeated), message("input_errors.write_dates")))
        if records.repeated and times.kind == "years":
            raise records.repeated
        return times

    def raw(self, records: Records, column: Column) -> list[object]:
        return records.cells[self._columns.index(column)]

    def texts(self, records: Records, column: Column) -> set[str]:
        return {text_of(cell).lower() for cell in self.raw(records, column)} - {""}

    def _collect(self, wanted: str | None) -> None:
        table, layout, width = self.table, self.layout, len(self.table.columns)
        names: dict[str, None] = {}
        name, left_out = "", list[int]()
        rows = data_rows(table, layout.year, self._columns, left_out, layout.gear)
        for number, cells, year in rows:
            if layout.stock and year is not None:
                # A name that stands only on a stock's first row holds for the rows below it.
                name = text_of(cells[layout.stock.position]) or name
            if year is None:
                fault = self._fault_without_year(cells, name)
                if not fault:
                    if len(left_out) < _MOST_LEFT_OUT:
                        left_out.append(number)
                    continue
            elif len(cells) > width and any(map(marks_of, cells[width:])):
                fault = message("input_errors.too_many_values")
            else:
                fault = ""
            names[name] = None
            if wanted is not None and name.casefold() != wanted.strip().casefold():
                continue
            if name not in self.stocks:
                if self.stocks and not self._many:
                    raise self._which_stock(names, (cells for _, cells, _ in rows))
                self.stocks[name] = Records([[] for _ in self._columns])
            if not self._is_outside(name, year, cells):
                self._add(self.stocks[name], number, year, cells, fault)
        if not names:
            raise DataError(message("input_errors.no_years", file=table.label, heading=layout.year.heading))
        if not self.stocks:
            raise DataError(
                message(
                    "input_errors.no_such_stock",
                    file=table.label,
                    name=wanted,
                    names=first_few(list(names), _MOST_STOCKS_NAMED),
                )
            )
        for name, records in self.stocks.items():
            if not records.years and not records.error and layout.catches:
                records.error = DataError(message("input_errors.no_year_left", name=name or table.label))
        self.notes += left_out_notes(table, left_out)

    def _which_stock(self, seen: Iterable[str], rest: Iterable[Sequence[object]]) -> AmbiguousError:
        further = (text_at(cells, self.layout.stock) for cells in itertools.islice(rest, _MOST_ROWS_SEARCHED))
        names = dict.fromkeys(seen)
        with suppress(DataError):  # a later fault can wait until the stock is chosen
            for name in filter(None, further):
                names[name] = None
        offered = list(names)[:_MOST_STOCKS_OFFERED]
        question = message(
            "input_errors.several_stocks", file=self.table.label, names=first_few(offered, _MOST_STOCKS_NAMED)
        )
        mend = message("input_errors.choose_stock", name=offered[0])
        return AmbiguousError(
            sentences(question, mend), question, [Answer(name, {"stock": name}) for name in offered if name]
        )

    def _year_twice(self, number: int, year: int | None) -> DataError:
        place = self.table.place(number)
        if not self.layout.catches:
            return DataError(located(place, message("input_errors.index_year_twice", year=year)))
        gears = [self.table.selector(column) for column in self.table.columns if column.role == "gear"]
        how = option("gear", gears[0]) if gears else option("sum_records", "True")
        question = located(place, message("input_errors.year_twice", year=year))
        answer = Answer(message("input_errors.are_records"), {"gear": gears[0]} if gears else {"sum_records": True})
        return AmbiguousError(sentences(question, message("input_errors.sum_records", how=how)), question, [answer])

    def _is_outside(self, stock: str, year: int | None, cells: Sequence[object]) -> bool:
        """Tell whether a row lies outside the chosen years, and so is not checked."""
        if self._span is None:
            return False
        first, last = self._span(stock)
        if year is None:
            within = re.search(r"\b\d{4}\b", text_of(cells[self.layout.year.position]))
            year = int(within[0]) if within else None
        if year is None or ((first is None or year >= first) and (last is None or year <= last)):
            return False
        for kept, column in zip(self._outside.cells, self._columns, strict=True):
            if len(kept) < MAX_YEARS:
                kept.append(cells[column.position])
        return True

    def _fault_without_year(self, cells: Sequence[object], stock: str) -> str:
        """Say what is wrong with a row that has no year. Nothing is, with a note, a total or the headings again."""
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
        if qualified := re.match(r"(\d{4}) ?[(\[]", text):
            year = int(qualified[1])
            return message("input_errors.part_of_year", text=text[:40], year=year, before=year - 1)
        if text:
            return message("input_errors.not_a_year", text=text[:40])
        return message("input_errors.no_year")

    def _add(self, records: Records, number: int, year: int | None, cells: Sequence[object], fault: str) -> None:
        if records.error:
            return
        layout = self.layout
        period = cells[layout.period.position] if layout.period else ""
        when = cells[layout.year.position], period
        is_bare_year = not layout.period and text_of(when[0]).isdecimal()
        key = (str(year),) if is_bare_year else (str(year), *map(text_of, when))
        error = DataError(located(self.table.place(number), fault)) if fault else None
        if not error and year in records.distinct_years and not layout.summed:
            records.repeated = records.repeated or self._year_twice(number, year)
            if key in records.distinct_times or len(records.years) >= MAX_OBSERVATIONS:
                error = self._year_twice(number, year)
        elif not error and len(records.distinct_years) >= MAX_YEARS and year not in records.distinct_years:
            error = DataError(
                f"{self.table.place(number)}: there are more years than the limit of {MAX_YEARS:,} a stock."
            )
        if error:
            records.error = error
            if not self._many:
                raise error
            return
        assert year is not None
        records.numbers.append(number)
        records.years.append(year)
        records.distinct_years.add(year)
        records.when.append(when)
        if self._labels:
            records.marks.append(bytes(total_mark(text_of(cells[column.position])) for column in self._labels))
        if not layout.summed:
            records.distinct_times.add(key)
        if self.layout.gear:
            records.gears.append(text_of(cells[self.layout.gear.position]))
        for kept, column in zip(records.cells, self._columns, strict=True):
            kept.append(cells[column.position])

    def _decimal_marks(self, decimal: str | None) -> list[str]:
        """Give each column's decimal mark: the one given, or what its cells demand, or what the other cells do."""
        if decimal is not None:
            return [decimal] * len(self._columns)

        def column_cells(at: int) -> list[object]:
            return [cell for records in self.stocks.values() for cell in records.cells[at]]

        found = []
        for at, outside in enumerate(self._outside.cells):
            demanded, doubtful = evidence(column_cells(at))
            found.append((demanded or evidence(outside)[0], doubtful))
        in_file = {demanded[0] for demanded, _ in found if demanded}
        marks = []
        for at, (demanded, doubtful) in enumerate(found):
            if demanded or len(in_file) == 1 or doubtful is None:
                marks.append(demanded[:1] or min(in_file, default="."))
            elif (
                self.table.separator == ","
                and "." in doubtful
                and not in_file
                and not _mixes_whole_numbers(column_cells(at) + self._outside.cells[at])
            ):
                marks.append(".")
            else:
                raise self._doubtful_number(at, doubtful)
        if "," in marks:
            self.notes.append(message("input_files.decimal_comma"))
        return marks

    def _doubtful_number(self, at: int, cell: str) -> DataError:
        records = next(records for records in self.stocks.values() if cell in records.cells[at])
        place = self.table.place(records.numbers[records.cells[at].index(cell)])
        text = cell.strip()
        mark, other = (",", ".") if "," in text else (".", ",")
        whole = text.replace(mark, "")
        # The last zeros would make the fraction look like the number as it was written.
        decimals = message("input_errors.fraction", value=float(number_of(text, mark) or 0))
        fault = message(
            "input_errors.two_numbers", text=text, heading=self._columns[at].heading, whole=whole, decimals=decimals
        )
        answers = [
            Answer(message("input_errors.is_whole", whole=whole), {"decimal": other}),
            Answer(message("input_errors.is_decimal", decimals=decimals), {"decimal": mark}),
        ]
        question = located(place, fault)
        return AmbiguousError(sentences(question, message("input_errors.name_decimal")), question, answers)


def _label_columns(table: Table, layout: Layout) -> list[Column]:
    """Find the columns whose words may call a row a total."""
    labels = [layout.period]
    if layout.summed:
        others = [column for column in table.columns if column not in (layout.stock, layout.year)]
        labels = [layout.gear, layout.period, *filter(table.holds_text, others)]
    return list(dict.fromkeys(filter(None, labels)))


def _mixes_whole_numbers(cells: list[object]) -> bool:
    """Tell whether 950 stands beside 1.234, as it would if the point marked thousands."""
    texts = [text_of(cell) for cell in cells]
    whole = [int(text) for text in texts if text.isdecimal() and len(text) <= 3]
    pointed = [number_of(text, ".") or 0.0 for text in texts if "." in text]
    return bool(whole) and float(np.median(whole)) > 3 * float(np.nanmedian([*pointed, 0.0]))
