"""Long tables, with a column of names and one of values, spread into a column a series."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from ...data.history import MAX_INDICES
from ...errors import DataError
from ...messages import message
from ..cells import is_missing, marks_of, moved, text_of
from ..columns import Column, candidates, folded, repositioned
from ..formats.grid import NumberedRow
from ..times import calendar_year
from .data_rows import rows_of_data
from .headings import UNIT_LABEL, words_only
from .table import Table, by_heading, cell_at, text_at

_VALUE = re.compile(r"(index |cpue |survey )?(values?|valor|valeur|nilai)|obs|observed|observation|estimate|est")
# Under these, a change of name is a new series even where no year has two rows.
_NAME = re.compile(r"((index|survey|series|fleet|vessel) )?(name|id)|series|vessel|boat|ship|variable|indicator")
_MEASURES = ("catch", "effort", "index", "biomass", "total_mortality", "mean_length")
_REMARK = re.compile(r"notes?|remarks?|comments?|flag|status|units?")


def spread(table: Table, *, beside: bool, named: Collection[str]) -> Table:
    """Give a long table a column for each series. ``beside`` says that it is a file beside that of the catches."""
    years = candidates(table.columns, "year")
    if len(years) != 1:
        return table
    keys = list(years)
    for role in ("stock", "month", "quarter"):
        keys += candidates(table.columns, role)[:1]
    others = [column for column in table.columns if column not in keys and column.heading]
    if len(others) > 50:
        return table
    generic = [c for c in others if _VALUE.fullmatch(folded(c.heading)) and not table.holds_text(c)]
    texts = [c for c in others if table.holds_text(c) or _numbers_its_series(table, c, bool(generic))]
    measures = [c for c in others if c not in texts and c.role in ("index", "biomass")]
    if not beside and candidates(others, "catch") and not any(c.role == "index" and c in texts for c in others):
        generic = []  # beside a catch, a value is money
    values = measures or generic or [c for c in others if beside and c not in texts and not c.role]
    names = _name_columns(table, keys, texts) if values else []
    if not names:
        return table
    table.all_rows()
    notes = list(table.notes)
    rows = _named_rows(rows_of_data(table, keys[0], others, notes), keys[0], names)
    series = list(dict.fromkeys(name for name, _ in rows if name))
    repeats = not _unique(table, keys)
    asked_whole = any(by_heading(values, name) for name in named)
    # Beside a yearly catch, names that come and go describe the row, and start no new series.
    runs_of_names = len(list(itertools.groupby(name for name, _ in rows if name)))
    in_turns = not beside and runs_of_names > len(series)
    mostly_distinct = 2 * len(series) > len(rows)
    is_one_series = len(series) == 1 and values != generic
    if not repeats and (asked_whole or in_turns or mostly_distinct or is_one_series):
        return table
    if not series:  # no row has a year, which the layout will say
        return table
    if len(series) * len(values) > MAX_INDICES:
        raise DataError(f"{table.label} has {len(series) * len(values)} series; the limit is {MAX_INDICES} a stock.")
    per_series = [*values, *(c for c in others if c.role in ("se", "timing") and len(values) == 1)]
    shared = [c for c in others if c not in (*per_series, *texts) and not beside and c.role != "other"]
    units = next((c for c in others if UNIT_LABEL.fullmatch(folded(c.heading))), None)
    cells_of = {name: cells for name, (_, cells) in rows}
    of_indices = beside or any(c.role == "index" or folded(c.heading) == "series" for c in names)
    columns = [*keys, *shared]
    for name in series:
        # Under a heading that says only "value", the row's words say what it is.
        said = [Column.parse(0, words).role for words in (name, *(text_at(cells_of[name], c) for c in texts))]
        role = next((role for role in said if role in _MEASURES), "index" if of_indices else "")
        unit = text_at(cells_of[name], units)
        for column in per_series:
            column_role = role if column in generic else (column.role or "index")
            columns.append(_column(name, column, column_role, unit, one_of_several=len(values) > 1))
    table.all_rows(len(columns))
    sample = _wide_rows(rows, keys, shared, per_series, series)
    if sample is None:
        return table
    unused = [c for c in others if c not in (*per_series, *shared, *names, units)]
    notes.append(message("input_tables.long_table", headings=table.headings(names)))
    if unused:
        notes.append(message("series.unused_columns", columns=table.headings(unused)))
    return replace(table, columns=repositioned(columns), sample=sample, notes=notes)


def _numbers_its_series(table: Table, column: Column, has_value: bool) -> bool:
    texts = {text_of(cell) for cell in table.cells(column)}
    may_name = column.role == "gear" or (has_value and folded(column.heading) in ("index", "survey", "series"))
    return may_name and all(text.isdecimal() for text in texts) and 2 * len(texts) <= len(table.sample)


def _unique(table: Table, columns: Sequence[Column]) -> bool:
    rows = [cells for _, cells in table.sample if calendar_year(cell_at(cells, columns[0])) is not None]
    return len({tuple(text_at(cells, column) for column in columns) for cells in rows}) == len(rows)


def _name_columns(table: Table, keys: list[Column], texts: list[Column]) -> list[Column]:
    telling = [c for c in texts if c.role in ("gear", "index") or _NAME.fullmatch(folded(c.heading))]
    varying = [c for c in texts if not _REMARK.fullmatch(folded(c.heading)) and len(set(table.cells(c))) > 1]
    if _unique(table, keys):
        several_stocks = any(c.role == "stock" and len(set(table.cells(c))) > 1 for c in keys)
        if several_stocks:
            return []
        best = [column for column in telling if column in varying] or telling
        return best[:1]
    telling = [column for column in telling if column in varying]
    choices = [telling, *([column] for column in varying), varying]
    # A name that stands only on its first row makes the rows look alike.
    return next((names for names in choices if names and _unique(table, [*keys, *names])), telling[:1])


def _named_rows(rows: list[NumberedRow], year: Column, names: list[Column]) -> list[tuple[str, NumberedRow]]:
    """Give each row that has a year the name of its series, which may stand only on the first of its rows."""
    found, name = [], ""
    for row in rows:
        if calendar_year(cell_at(row[1], year)) is None:
            found.append(("", row))
            continue
        texts = [(column.heading, text_at(row[1], column)) for column in names]
        parts = [f"{heading} {text}" if marks_of(text) else text for heading, text in texts if text]
        name = " ".join(parts) or name or "unnamed"
        found.append((name, row))
    return found


def _column(name: str, column: Column, role: str, unit: str, one_of_several: bool) -> Column:
    if column.role in ("se", "timing") or one_of_several:
        heading = f"{name} {column.heading}"
        return replace(column, heading=heading, name=heading if one_of_several else name, number=0)
    parsed = Column.parse(0, name)
    unit_in_name = parsed.unit if name.endswith((")", "]")) else ""
    return replace(parsed, role=role, name=name, unit=unit_in_name or unit or column.unit, number=0)


def _wide_rows(
    rows: list[tuple[str, NumberedRow]],
    keys: list[Column],
    shared: list[Column],
    per_series: list[Column],
    series: list[str],
) -> list[NumberedRow] | None:
    """Make a row for each key.

    Give None where the rows are records: a series has a time twice, or they differ in what they should share.
    """
    by_key: dict[object, tuple[int, list[object]]] = {}
    starts = {name: len(keys) + len(shared) + at * len(per_series) for at, name in enumerate(series)}
    padding = [""] * (len(shared) + len(series) * len(per_series))
    seen = set()
    for name, (number, cells) in rows:
        if not name and words_only(cells):
            continue
        key = tuple(text_at(cells, column) for column in keys) if name else number
        blank: list[object] = [*(cell_at(cells, column) for column in keys), *padding]
        _, row = by_key.setdefault(key, (number, blank))
        start = starts.get(name, starts[series[0]])
        for at, column in enumerate(shared, len(keys)):
            cell = cell_at(cells, column)
            if is_missing(cell):
                continue
            if not is_missing(row[at]) and text_of(row[at]) != text_of(cell):
                return None
            row[at] = moved(cell, number)
        if (key, name) in seen:
            return None
        seen.add((key, name))
        row[start : start + len(per_series)] = [moved(cell_at(cells, column), number) for column in per_series]
    return list(by_key.values())
