"""The columns that label a table's rows, and which of them tell one series from another."""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...messages import message
from ..cells import is_missing, text_of
from ..columns import Column, folded
from ..times import calendar_year
from .table import Table, cell_at, text_at

# Under these, a change of name is a new series even where no year has two rows.
_NAME = re.compile(r"((index|survey|series|fleet|vessel) )?(name|id)|series|vessel|boat|ship|variable|indicator")
# In a long table, so is a change under these.
_PLACE_OR_SEASON = re.compile(r"\b(area|region|zone|division|subarea|stratum|season|quarter|gear|fleet|method)\b")
_REMARK = re.compile(r"notes?|remarks?|comments?|flag|status|units?|sources?")
_MOST_CODES = 30
# Our choices. A jump is judged on so many years either side, and must be both large and far beyond the noise.
_YEARS_BESIDE, _LEAST_JUMP, _STANDARD_ERRORS = 3, math.log(1.5), 4.0


class Jump(NamedTuple):
    year: int
    factor: float


def is_label(table: Table, column: Column) -> bool:
    """Say whether a column holds words, or whole numbers of which each stands on several rows."""
    if table.holds_text(column):
        return True
    if column.role not in ("", "gear", "other") and "survey" not in folded(column.heading):
        return False
    texts = [text_of(cell) for cell in table.cells(column) if not is_missing(cell)]
    return all(map(str.isdecimal, texts)) and 0 < len(set(texts)) <= min(_MOST_CODES, len(texts) // 3)


def _is_telling(column: Column) -> bool:
    return column.role in ("gear", "index") or bool(_NAME.fullmatch(folded(column.heading)))


def _texts(table: Table, columns: Sequence[Column]) -> list[tuple[str, ...]]:
    by_column = [map(text_of, table.cells(column)) for column in columns]
    return list(zip(*by_column, strict=True)) if columns else [()] * len(table.cells(table.columns[0]))


def _dated_rows(table: Table, year: Column) -> list[int]:
    return [row for row, cell in enumerate(table.cells(year)) if calendar_year(cell) is not None]


def are_unique(table: Table, columns: Sequence[Column]) -> bool:
    """Say whether no two rows agree in all these columns, of which the first has the years."""
    rows = [cells for _, cells in table.sample if calendar_year(cell_at(cells, columns[0])) is not None]
    return len({tuple(text_at(cells, column) for column in columns) for cells in rows}) == len(rows)


def _series_of(table: Table, year: Column, names: Sequence[Column]) -> list[list[int]]:
    """Group the rows by these names, each group in the order of its years."""
    groups, texts, years = defaultdict(list), _texts(table, names), table.cells(year)
    for row in _dated_rows(table, year):
        groups[texts[row]].append(row)
    return [sorted(rows, key=lambda row: calendar_year(years[row]) or 0) for rows in groups.values()]


def _changes(table: Table, label: Column, series: Sequence[list[int]]) -> list[tuple[list[int], int]]:
    """Find where a label changes within a series. There are none if it comes and goes, and so describes single rows."""
    texts, found = [text_of(cell) for cell in table.cells(label)], []
    for rows in series:
        filled = [at for at, row in enumerate(rows) if texts[row]]
        starts = [at for before, at in itertools.pairwise(filled) if texts[rows[at]] != texts[rows[before]]]
        if len(starts) >= len({texts[rows[at]] for at in filled}) > 0 or _YEARS_BESIDE * len(starts) >= len(rows):
            return []
        found += [(rows, at) for at in starts]
    return found


def _step_at(logs: Array, at: int) -> float:
    """Give the step in a series at this place, or zero if it is not clear beside the other steps."""
    before, after = (part[~np.isnan(part)] for part in (logs[:at], logs[at:]))
    if min(len(before), len(after)) < _YEARS_BESIDE:
        return 0.0
    others = np.concatenate([np.diff(before), np.diff(after)])
    step = after[:_YEARS_BESIDE].mean() - before[-_YEARS_BESIDE:].mean() - _YEARS_BESIDE * others.mean()
    least = max(_LEAST_JUMP, _STANDARD_ERRORS * others.std(ddof=1) / math.sqrt(_YEARS_BESIDE))
    return float(step) if min(abs(step), 2 * abs(after[0] - before[-1])) > least else 0.0


def _jump(table: Table, year: Column, values: Array, changes: Sequence[tuple[list[int], int]]) -> Jump | None:
    logs = np.log(np.where(values > 0, values, np.nan))
    for rows, at in changes:
        if step := _step_at(logs[rows], at):
            return Jump(calendar_year(table.cells(year)[rows[at]]) or 0, math.exp(abs(step)))
    return None


def _may_name(table: Table, columns: Sequence[Column]) -> list[Column]:
    return [c for c in columns if not _REMARK.fullmatch(folded(c.heading)) and len(set(table.cells(c))) > 1]


def jump_notes(table: Table, year: Column, rates: Array, columns: Sequence[Column]) -> Iterator[str]:
    """Say where a catch rate jumps just as one of these columns changes its label."""
    for label in _may_name(table, [column for column in columns[:_MOST_CODES] if is_label(table, column)]):
        if jump := _jump(table, year, rates, _changes(table, label, _series_of(table, year, []))):
            yield message("screening.jump", year=jump.year, factor=jump.factor, label=table.headings([label]))


def _needed_names(table: Table, keys: list[Column], words: list[Column], codes: list[Column]) -> list[Column]:
    """Choose the labels without which a year would have two rows, or which say that they name a series."""
    telling, varying = list(filter(_is_telling, words)), _may_name(table, words)
    if are_unique(table, keys):
        if any(c.role == "stock" and len(set(table.cells(c))) > 1 for c in keys):
            return []
        return ([column for column in telling if column in varying] or telling)[:1]
    telling = [column for column in telling if column in varying]
    shared = [column for column in varying if 2 * len(set(table.cells(column))) <= len(table.sample)] or varying
    codes = _may_name(table, codes)
    with_codes = ([*shared, *group] for size in (1, 2, 3) for group in itertools.combinations(codes[:8], size))
    choices = itertools.chain([telling], ([column] for column in shared), [shared], with_codes, [varying])
    names = next((names for names in choices if names and are_unique(table, [*keys, *names])), None)
    if names is None:  # a name that stands only on its first row makes the rows look alike
        return telling[:1]
    for column in [column for column in names if column not in telling and len(names) > 1]:
        fewer = [other for other in names if other != column]
        names = fewer if fewer and are_unique(table, [*keys, *fewer]) else names
    return names


def name_columns(
    table: Table, keys: list[Column], words: list[Column], codes: list[Column], values: Sequence[Column]
) -> tuple[list[Column], list[str]]:
    """Give the labels that name the series of a long table, with notes. The first of the ``keys`` has the years.

    A label that is not needed to tell the rows apart still starts a new series where it changes for good and the values
    jump. No jump is needed where the heading names a gear or a vessel, or in a long table a place or a season.
    """
    names, notes = _needed_names(table, keys, words, codes), list[str]()
    is_long = not are_unique(table, keys)
    for label in _may_name(table, [column for column in (*words, *codes) if column not in names]):
        changes = _changes(table, label, _series_of(table, keys[0], [*keys[1:], *names]))
        names_a_series = _is_telling(label) or (is_long and _PLACE_OR_SEASON.search(folded(label.heading)))
        if changes and label in words and names_a_series:
            names.append(label)
            continue
        jumps = ((value, _jump(table, keys[0], table.values(value), changes)) for value in values if changes)
        for value, jump in itertools.islice(((value, jump) for value, jump in jumps if jump), 1):
            names.append(label)
            column, by = table.headings([value]), table.headings([label])
            notes.append(message("screening.split", column=column, year=jump.year, label=by))
    return sorted(names, key=lambda column: column.position), notes
