"""The use of every column as the user states it in ``columns``, and the same for a layout that was guessed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..._formatting import listed
from ..._values import positive_number
from ...data.history import IGNORED
from ...data.index import KINDS
from ...errors import DataError, brief
from ...messages import message
from ..columns import Column
from .blocks import with_one_clock
from .day_numbers import with_dates
from .fleets import Fleet
from .index_columns import distinct
from .layout import Layout
from .named_series import LongFormat, named_rows, widened
from .table import Table

INDICES = ("index", *KINDS, "biomass")
_KEYS = ("year", "stock", "month", "quarter")
_SINGLE = {"year": "year", "stock": "stock", "gear": "gear", "month": "period", "quarter": "period"}
_SINGLE |= {"total-mortality": "total_mortality", "mean-length": "mean_length"}
_WITH_DETAIL = ("catch", "effort", "raised-effort", "se", "timing")
USES = (
    *_KEYS,
    *_WITH_DETAIL,
    *INDICES,
    "total-mortality",
    "mean-length",
    "covariate",
    "gear",
    "label",
    "unit",
    IGNORED,
)
_OF_MAIN_TABLE = ("catch", "raised-effort", "total-mortality", "mean-length", "covariate", "gear")


class Use(NamedTuple):
    word: str
    detail: str = ""  # a catch's factor, or the column to which this one belongs


def prefix_of(kind: str) -> str:
    """Give what stands before a heading of the ``index`` or ``se`` file, where another file has the same."""
    return f"{kind}_file:" if kind else ""


class Stated:
    """``columns``, checked. It keeps track of which of its keys have met a column."""

    def __init__(self, columns: object) -> None:
        if not isinstance(columns, Mapping) or not all(isinstance(use, str) for use in columns.values()):
            raise DataError(f'columns must be a mapping such as {{"Year": "year"}}, not {brief(columns)}.')
        self._uses = {str(key).strip().casefold(): _parsed(key, use) for key, use in columns.items()}
        self._unmet = {str(key).strip().casefold(): str(key) for key in columns}
        self._headings: dict[str, None] = {}

    def of_key(self, key: str, kind: str = "") -> Use | None:
        self._headings[key] = None
        spellings = [
            spelling for spelling in (prefix_of(kind) + key.casefold(), key.casefold()) if spelling in self._uses
        ]
        if not spellings:
            return None
        self._unmet.pop(spellings[0], None)
        return self._uses[spellings[0]]

    def of(self, table: Table, column: Column, kind: str) -> Use:
        """A series of a long table has the use of its column of values, unless it has its own."""
        own = self.of_key(table.key(column), kind)
        if column.origin and (own is None or own.word in ("label", "unit", *_KEYS)):
            own = self.of_key(column.origin, kind)
        return own or Use(IGNORED)

    def refuse_unmet(self) -> None:
        if self._unmet:
            unmet, there = (listed([f'"{key}"' for key in keys], 20) for keys in (self._unmet.values(), self._headings))
            raise DataError(f"columns names {unmet}, which the data do not have. They have {there}.")


def _parsed(key: object, text: str) -> Use:
    word, _, detail = (part.strip() for part in text.partition(":"))
    word = word.lower().replace("_", "-")
    if word not in USES or (detail and word not in _WITH_DETAIL):
        raise DataError(f'The use of the column "{key}" cannot be "{text}". The uses are {listed(USES, len(USES))}.')
    return Use(word, detail)


def stated_table(table: Table, stated: Stated, kind: str) -> Table:
    """Join a table's parts, and spread it if it is long."""

    def with_roles(table: Table) -> Table:
        words = [stated.of(table, column, kind).word for column in table.columns]
        return replace(table, columns=list(map(_with_role, table.columns, words)))

    guessed_join = with_one_clock(with_dates(table, None))
    is_in_parts = guessed_join.columns != table.columns  # a table below another has headings of its own
    table = with_roles(guessed_join if is_in_parts else with_one_clock(with_dates(with_roles(guessed_join), None)))
    by_word: dict[str, list[Column]] = {word: [] for word in USES}
    for column in table.columns:
        by_word[stated.of(table, column, kind).word].append(column)
    if not by_word["label"] or not by_word["year"]:
        return table
    keys = [column for word in _KEYS for column in by_word[word]]
    values = [column for word in INDICES for column in by_word[word]]
    if not values:
        raise DataError(f'{table.label} has a label, and no column of values. Give that column the use "index".')
    owners = {c: _index_of(table, c, stated.of(table, c, kind), values) for c in (*by_word["se"], *by_word["timing"])}
    described = {column: owner for column, owner in owners.items() if owner}
    shared = [column for word in ("effort", *_OF_MAIN_TABLE) for column in by_word[word]]
    of_fleets = ((c, stated.of(table, c, kind)) for c in (*by_word["effort"], *by_word["raised-effort"]))
    shared = list(dict.fromkeys([*shared, *(_referred_to(table, c, use) for c, use in of_fleets if use.detail)]))
    long = LongFormat(keys, by_word["label"], values, described, shared, next(iter(by_word["unit"]), None))
    notes = list(table.notes)
    rows = named_rows(table, keys[0], long.names, notes)
    if wide := widened(table, long, rows, lambda name, cells, column: column.role, notes):
        return wide
    raise DataError(
        f"{table.label}: rows of one year have the same {table.headings(long.names)}, or differ in their catch or "
        'effort. Give each column that tells them apart the use "label".'
    )


def _with_role(column: Column, word: str) -> Column:
    role = {**dict.fromkeys(KINDS, "index"), "raised-effort": "effort"}.get(word, word)
    role = "other" if word in (IGNORED, "label", "unit") else role.replace("-", "_")
    return replace(column, role=role, strong=True)


def stated_layout(table: Table, stated: Stated, kind: str) -> Layout:
    """Give the layout of the main table, or of the ``index`` or ``se`` file, with nothing guessed."""
    uses = {}
    for column in table.columns:
        use = stated.of(table, column, kind)
        uses[_with_role(column, use.word)] = use
    single: dict[str, Column] = {}
    for column, use in uses.items():
        if kind and use.word in _OF_MAIN_TABLE:
            continue
        if use.word in _SINGLE and single.setdefault(_SINGLE[use.word], column) != column:
            rivals = table.headings([single[_SINGLE[use.word]], column])
            raise DataError(message("input_errors.use_twice", file=table.label, headings=rivals, use=use.word))
    if "year" not in single:
        raise DataError(message("input_errors.use_lacking", file=table.label, headings=table.headings(), use="year"))
    layout = Layout(single["year"], of_errors=kind == "se")
    vars(layout).update(single)

    def having(*words: str) -> list[Column]:
        return [column for column, use in uses.items() if use.word in words]

    if kind == "se":  # each goes by the name of its index
        errors = [column for column in having("se", *INDICES) if column.role == "index" or not column.origin]
        layout.indices = [replace(column, role="index", name=uses[column].detail or column.name) for column in errors]
        return layout
    layout.indices = distinct(having(*INDICES))
    by_position = {column.position: use.word for column, use in uses.items()}
    layout.kinds = {index: word for index in layout.indices if (word := by_position[index.position]) in KINDS}
    for column in having("se", "timing"):
        if index := _index_of(table, column, uses[column], layout.indices):
            (layout.errors if uses[column].word == "se" else layout.timings)[index] = column
    for column in having("effort", "raised-effort"):
        _add_effort(table, layout, column, uses[column])
    if not kind:
        layout.catches = {column: _factor(table, column, uses[column]) for column in having("catch")}
        layout.covariates = having("covariate")
        if not layout.catches:
            raise DataError(
                message("input_errors.use_lacking", file=table.label, headings=table.headings(), use="catch")
            )
    return layout


def _referred_to(table: Table, column: Column, use: Use) -> Column:
    found = [other for other in table.columns if table.key(other).casefold() == use.detail.casefold()]
    if not found:
        raise DataError(f'{table.label} has no column "{use.detail}", to which {table.headings([column])} belongs.')
    return found[0]


def _index_of(table: Table, column: Column, use: Use, indices: Sequence[Column]) -> Column | None:
    """Give the index that a column of errors or timings describes, or None if that index is ignored."""
    if column.origin:
        return next((index for index in indices if index.name == column.name), None)
    if use.detail:
        position = _referred_to(table, column, use).position
        return next((index for index in indices if index.position == position), None)
    if len(indices) > 1:
        example = f"{use.word}:{table.key(indices[0])}"
        raise DataError(f'{table.label}: say which index {table.headings([column])} belongs to, as in "{example}".')
    return next(iter(indices), None)


def _add_effort(table: Table, layout: Layout, column: Column, use: Use) -> None:
    if use.detail:
        fleet = Fleet(_with_role(_referred_to(table, column, use), "catch"), column)
        layout.fleets.append(fleet)
        layout.rated += [fleet] if use.word == "effort" else []
    elif layout.effort is None:
        layout.effort = column
    else:
        efforts = table.headings([layout.effort, column])
        raise DataError(message("input_errors.two_efforts", file=table.label, headings=efforts))


def _factor(table: Table, column: Column, use: Use) -> float:
    try:
        return positive_number(f"The factor for {table.key(column)}", float(use.detail or 1))
    except ValueError:
        raise DataError(f'The factor in "catch:{use.detail}" must be a number above zero, as in catch:0.15.') from None


def _uses_in(table: Table, layout: Layout) -> Iterator[tuple[Column | None, str]]:
    for word, name in _SINGLE.items():
        column = getattr(layout, name)
        yield column, column.role if column and name == "period" else word
    yield layout.effort, "effort"
    yield from ((column, "covariate") for column in layout.covariates)
    for column, factor in layout.catches.items():
        yield column, "catch" if factor == 1 else f"catch:{factor!r}"
    for fleet in layout.fleets:
        word = "effort" if fleet in layout.rated or layout.summed else "raised-effort"
        yield fleet.effort, f"{word}:{table.key(fleet.catch)}"
    for index in layout.indices:
        yield index, layout.kinds.get(index, "biomass" if index.role == "biomass" else "index")
    for word, described in (("se", layout.errors), ("timing", layout.timings)):
        yield from ((column, f"{word}:{table.key(index)}") for index, column in described.items())


def uses_of(table: Table, layout: Layout) -> dict[str, str]:
    """Give the ``columns`` that read this table as the layout does."""
    by_position = {column.position: use for column, use in _uses_in(table, layout) if column}
    uses = {}
    for column in table.columns:
        is_description = column.origin and table.uses[column.origin].startswith(("se:", "timing:"))
        use = by_position.get(column.position, IGNORED)
        # A series of a long table needs no entry where it has the use of its column of values.
        is_implied = column.origin and use == table.uses[column.origin] and not layout.of_errors
        if (column.heading or column.position in by_position) and not is_description and not is_implied:
            uses[table.key(column)] = use
    return uses | table.uses
