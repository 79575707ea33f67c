"""Long tables, with a column of names and one of values, spread into a column a series."""

from __future__ import annotations

import itertools
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...data.history import IGNORED, MAX_INDICES
from ...errors import DataError
from ...messages import message
from ...messages.phrases import first_few
from ..cells import is_missing, marks_of, moved, text_of
from ..columns import Column, candidates, folded, repositioned
from ..formats.grid import NumberedRow
from ..times import calendar_year
from .data_rows import rows_of_data
from .headings import UNIT_LABEL, words_only
from .index_columns import VALUE, holds_a_code, index_described_by
from .labels import are_unique, is_label, name_columns
from .table import Table, by_heading, cell_at, text_at

_MEASURES = ("catch", "effort", "index", "biomass", "total_mortality", "mean_length")
_ABOUT = ("se", "timing")
_MOST_COLUMNS, _MOST_NAMED = 50, 8


class LongFormat(NamedTuple):
    """The columns of a long table."""

    keys: list[Column]  # the year, and any stock and part of the year
    names: list[Column]
    values: list[Column]
    described: dict[Column, Column]  # the errors and timings, with the values that each belongs to
    shared: list[Column]  # what the series of a year have in common, such as its catch
    unit: Column | None


def spread(table: Table, *, beside: bool, named: Collection[str]) -> Table:
    """Give a long table a column for each series. ``beside`` says that it is a file beside that of the catches."""
    years = candidates(table.columns, "year")
    if len(years) != 1:
        return table
    keys = list(years)
    for role in ("stock", "month", "quarter"):
        keys += candidates(table.columns, role)[:1]
    others = [column for column in table.columns if column not in keys and column.heading]
    if len(others) > _MOST_COLUMNS:
        return table
    generic = [c for c in others if VALUE.fullmatch(folded(c.heading)) and not table.holds_text(c)]
    texts = [c for c in others if table.holds_text(c) or _numbers_its_series(table, c, bool(generic))]
    if not beside and candidates(others, "catch") and not any(c.role == "index" and c in texts for c in others):
        generic = []  # beside a catch, a value is money
    values = _value_columns(table, [c for c in others if c not in texts], generic, beside, named)
    codes = [c for c in others if c not in (*texts, *values) and is_label(table, c)]
    if not values or not (texts or codes):
        return table
    if beside or not are_unique(table, keys):
        with suppress(DataError):  # past the limit, it is refused below if it has to be rearranged
            table.all_rows()
    names, notes = name_columns(table, keys, texts, codes, values)
    if not names:
        return table
    notes = [*table.notes, *notes]
    rows = named_rows(table, keys[0], names, notes)
    series = list(dict.fromkeys(name for name, _ in rows if name))
    asked_whole = any(by_heading(values, name) for name in named)
    # Beside a yearly catch, names that come and go describe the row, and start no new series.
    runs_of_names = len(list(itertools.groupby(name for name, _ in rows if name)))
    in_turns = not beside and runs_of_names > len(series)
    mostly_distinct = 2 * len(series) > len(rows)
    is_one_series = len(series) == 1 and values != generic
    if are_unique(table, keys) and (asked_whole or in_turns or mostly_distinct or is_one_series):
        return table
    owners = {
        c: index_described_by(c, values, table.columns) if values[1:] else values[0] for c in others if c.role in _ABOUT
    }
    described = {column: owner for column, owner in owners.items() if owner}
    shared = [c for c in others if c not in (*values, *described, *texts, *names) and not beside and c.role != "other"]
    unit = next((c for c in others if UNIT_LABEL.fullmatch(folded(c.heading))), None)
    of_indices = beside or any(c.role == "index" or folded(c.heading) == "series" for c in names)

    def role_of(name: str, cells: Sequence[object], column: Column) -> str:
        """Under a heading that says only "value", the row's words say what it is."""
        if column not in generic:
            return column.role or "index"
        said = [Column.parse(0, words).role for words in (name, *(text_at(cells, c) for c in texts))]
        return next((role for role in said if role in _MEASURES), "index" if of_indices else "")

    # What differs between the rows of a year and is of no use, such as a sample size, is left behind.
    for kept in (shared, [column for column in shared if column.role]):
        if wide := widened(table, LongFormat(keys, names, values, described, kept, unit), rows, role_of, notes):
            return wide
    return table


def _value_columns(
    table: Table, numeric: list[Column], generic: list[Column], beside: bool, named: Collection[str]
) -> list[Column]:
    """Choose by the headings, and of several leave out the codes and those that only describe another."""
    measures = [column for column in numeric if column.role in ("index", "biomass")]
    found = measures or generic or [column for column in numeric if beside and not column.role]
    if beside and (asked := [column for name in named for column in by_heading(numeric, name)]):
        return [column for column in asked if not column.role or column in found] or found
    return [column for column in found if len(found) == 1 or not holds_a_code(table, column)] or found


def widened(
    table: Table,
    long: LongFormat,
    rows: list[tuple[str, NumberedRow]],
    role_of: Callable[[str, Sequence[object], Column], str],
    notes: list[str],
) -> Table | None:
    """Give the table with a column for each series, or None where its rows are records or have no years."""
    cells_of = {name: cells for name, (_, cells) in rows if name}
    if not cells_of:
        return None
    count, per_series = len(cells_of) * len(long.values), [*long.values, *long.described]
    if count > MAX_INDICES:
        raise DataError(f"{table.label} has {count} series; the limit is {MAX_INDICES} a stock.")
    columns = [*long.keys, *long.shared]
    for name, cells in cells_of.items():
        for column in per_series:
            made = _column(name, column, role_of(name, cells, column), text_at(cells, long.unit), len(long.values) > 1)
            if column in long.described and len(long.values) > 1:
                made = replace(made, name=f"{name} {long.described[column].heading}")
            columns.append(replace(made, origin=table.key(column)))
    table.all_rows(len(columns))
    sample = _wide_rows(rows, long.keys, long.shared, per_series, list(cells_of))
    if sample is None:
        return None
    uses = dict.fromkeys(long.names, "label") | dict.fromkeys(long.values, "index")
    uses |= {column: f"{column.role}:{table.key(owner)}" for column, owner in long.described.items()}
    uses |= {long.unit: "unit"} if long.unit else {}
    unused = [c for c in table.columns if c.heading and c not in (*long.keys, *long.shared, *uses)]
    notes = [*notes, message("input_tables.long_table", headings=table.headings(long.names))]
    counts = Counter(name for name, _ in rows if name)
    if max(counts.values()) > 2 and (strays := [f'"{name}"' for name, count in counts.items() if count == 1]):
        notes.append(message("screening.single_rows", names=first_few(strays, _MOST_NAMED)))
    if unused:
        notes.append(message("series.unused_columns", columns=table.headings(unused)))
    by_key = {table.key(column): use for column, use in (uses | dict.fromkeys(unused, IGNORED)).items()}
    return replace(table, columns=repositioned(columns), sample=sample, notes=notes, uses=by_key)


def _numbers_its_series(table: Table, column: Column, has_value: bool) -> bool:
    texts = {text_of(cell) for cell in table.cells(column)}
    may_name = column.role == "gear" or (has_value and folded(column.heading) in ("index", "survey", "series"))
    return may_name and all(text.isdecimal() for text in texts) and 2 * len(texts) <= len(table.sample)


def named_rows(table: Table, year: Column, names: list[Column], notes: list[str]) -> list[tuple[str, NumberedRow]]:
    """Give each row that has a year the name of its series, which may stand only on the first of its rows."""
    found, name, spellings = [], "", dict[str, str]()
    table.all_rows()
    others = [c for c in table.columns if c != year and c.heading and c.role not in ("stock", "month", "quarter")]
    for row in rows_of_data(table, year, others, notes):
        if calendar_year(cell_at(row[1], year)) is None:
            found.append(("", row))
            continue
        texts = [(column.heading, text_at(row[1], column)) for column in names]
        parts = [f"{heading} {text}" if marks_of(text) else text for heading, text in texts if text]
        name = " ".join(parts) or name or "unnamed"
        name = spellings.setdefault(" ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip("."), name)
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
