"""Deciding what each column of a table is for. Where two readings are possible, it stops."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._formatting import listed
from .._values import positive_number
from ..errors import DataError
from ..history import MAX_INDICES
from .cells import looks_like_years, marks_of, text_of, year_of
from .columns import Column, folded
from .tables import Table

_MOST_TO_SEARCH = 50  # columns, for one that only numbers the rows


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The user's word on the columns. See ``read_history``."""

    year: str | None = None
    catch: str | Sequence[str] | Mapping[str, float] | None = None
    effort: str | None = None
    index: str | Sequence[str] | None = None
    biomass: str | None = None
    total_mortality: str | None = None
    gear: str | None = None
    standard_gear: str | None = None
    sum_records: bool = False
    stock_column: str | None = None
    covariate: str | None = None

    @property
    def indices(self) -> list[str]:
        return [self.index] if isinstance(self.index, str) else list(self.index or ())

    @property
    def catches(self) -> list[str]:
        return [self.catch] if isinstance(self.catch, str) else list(self.catch or ())

    @property
    def named(self) -> list[str]:
        catches = [name.rpartition(":")[0] or name for name in self.catches]
        single = (self.year, self.effort, self.biomass, self.total_mortality, self.gear, self.stock_column)
        return [*filter(None, single), *catches, *self.indices]


@dataclass
class Layout:
    year: Column
    catches: dict[Column, float] = field(default_factory=dict)  # with their factors
    effort: Column | None = None
    total_mortality: Column | None = None
    indices: list[Column] = field(default_factory=list)  # absolute biomass too
    errors: dict[Column, Column] = field(default_factory=dict)  # by their index
    timings: dict[Column, Column] = field(default_factory=dict)
    stock: Column | None = None
    gear: Column | None = None
    period: Column | None = None  # quarters or months, where a year has several rows
    covariates: list[Column] = field(default_factory=list)
    summed: bool = False
    of_errors: bool = False  # a file whose "indices" are standard errors
    row_numbers: list[Column] = field(default_factory=list)

    @property
    def numeric(self) -> list[Column]:
        single = filter(None, (self.effort, self.total_mortality))
        return [*self.catches, *single, *self.indices, *self.errors.values(), *self.timings.values(), *self.covariates]

    def describe(self, table: Table) -> list[str]:
        """A line for each column."""
        uses = {self.year: "the year", self.effort: "effort", self.total_mortality: "total mortality"}
        uses |= {self.stock: "the stock", self.gear: "the gear", self.period: "the part of the year"}
        uses |= dict.fromkeys(self.covariates, "a covariate of productivity")
        uses |= dict.fromkeys(self.row_numbers, "a row number, not used")
        share = "catch" if len(self.catches) == 1 else "part of the catch"
        uses |= {
            column: share + (f", times {factor:g}" if factor != 1 else "") for column, factor in self.catches.items()
        }
        relative = "standard errors of the log of that index" if self.of_errors else "an index"
        uses |= {column: "absolute biomass" if column.role == "biomass" else relative for column in self.indices}
        uses |= {column: f"standard errors of the log of {index.name}" for index, column in self.errors.items()}
        uses |= {column: f"the timing of {index.name}" for index, column in self.timings.items()}
        by_position = {column.position: use for column, use in uses.items() if column}
        lines, unnamed = [], 0
        for column in table.columns:
            use = by_position.get(column.position, "")
            if use or column.heading:
                unit = f", in {column.unit}" if use and column.unit and column != self.year else ""
                lines.append(f"{_quoted(column)}: {use or 'not used'}{unit}.")
            else:
                unnamed += any(map(text_of, table.cells(column)))
        return lines + ([f"{unnamed} column(s) with no heading: not used."] if unnamed else [])


def _quoted(column: Column) -> str:
    return f'"{column.heading}"' if column.heading else f"Column {column.position + 1}"


def _headings(columns: Sequence[Column]) -> str:
    named = [_quoted(column) for column in columns if column.heading]
    return listed(named[:20] + ([f"{len(named) - 20} more"] if len(named) > 20 else []))


def matching(columns: Sequence[Column], name: str) -> list[Column]:
    exact = [column for column in columns if column.heading == name.strip()]
    return exact or [c for c in columns if c.role not in ("se", "timing") and (c.name == name or c.answers_to(name))]


def _named(table: Table, name: str) -> Column:
    found = matching(table.columns, name)
    if len(found) != 1:
        count = "more than one column" if found else "no column"
        raise DataError(f'{table.label} has {count} called "{name}". Its columns are {_headings(table.columns)}.')
    return found[0]


def _candidates(columns: Sequence[Column], role: str) -> list[Column]:
    found = [column for column in columns if column.role == role]
    return [column for column in found if column.strong] or found


def _only(table: Table, free: list[Column], role: str, name: str | None) -> Column | None:
    if name is not None:
        return _named(table, name)
    found = _candidates(free, role)
    if len(found) > 1:
        option = f"--{role.replace('_', '-')}" + ("-column" if role == "stock" else "")
        more = ", or repeat it to add them up" if role == "catch" else ""
        raise DataError(
            f"{table.label}: {_headings(found)} could each be the "
            f"{role.replace('_', ' ')}. Choose with {option} NAME{more}."
        )
    return found[0] if found else None


def _year_column(table: Table, name: str | None) -> Column:
    column = _only(table, table.columns, "year", name)
    if column is None:
        unnamed = [c for c in table.columns if not c.heading and looks_like_years(table.cells(c))]
        if len(unnamed) != 1:
            raise DataError(
                f"{table.label} has no column of years among {_headings(table.columns)}. Name it with --year NAME."
            )
        return unnamed[0]
    return column


def _is_row_number(table: Table, column: Column, year: Column) -> bool:
    if column.role == "index" and folded(column.heading) not in ("index", "indice", "indeks", "i"):
        return False
    pairs = [(text_of(cell), year_of(when)) for cell, when in zip(table.cells(column), table.cells(year), strict=True)]
    in_file = [(year_of(text), when) for text, when in pairs if when is not None]
    orders = (in_file, sorted(in_file, key=lambda pair: pair[1]))
    counts = [list(range(start, start + len(in_file))) for start in (0, 1)]
    return len(in_file) >= 3 and any([number for number, _ in order] in counts for order in orders)


def _catch_factors(table: Table, choices: Choices) -> dict[Column, float]:
    factors = {}
    for name in choices.catches:
        factor = choices.catch[name] if isinstance(choices.catch, Mapping) else 1.0
        if ":" in name and not matching(table.columns, name):
            name, _, text = name.rpartition(":")
            try:
                factor = float(text)
            except ValueError:
                raise DataError(f'The factor in "{name}:{text}" must be a number, as in discards:0.15.') from None
        column = _named(table, name)
        if column in factors:
            raise DataError(f"The catch column {_quoted(column)} is named twice.")
        factors[column] = positive_number(f"The factor for {name}", factor)
    return factors


def _attach(table: Table, layout: Layout) -> None:
    """Join columns of standard errors and timings to their indices."""
    relative = [index for index in layout.indices if index.role == "index"] or layout.indices
    every_index = sum(column.role in ("index", "biomass") for column in table.columns)
    for column in table.columns:
        if column.role in ("se", "timing") and column not in layout.numeric:
            owners = [index for index in layout.indices if index.name == column.name or index.answers_to(column.name)]
            if not column.name and len(relative) == 1 >= every_index:
                owners = relative
            if len(owners) == 1:
                (layout.errors if column.role == "se" else layout.timings)[owners[0]] = column
    if len(layout.indices) > MAX_INDICES:
        raise DataError(f"{table.label} has {len(layout.indices)} indices; the limit is {MAX_INDICES} a stock.")


def _stock_column(table: Table, free: list[Column], name: str | None) -> Column | None:
    column = _only(table, free, "stock", name)
    if column is None or name is not None:
        return column
    # Under the heading "stock", numbers that change from row to row are its size and not its name.
    cells = table.cells(column)
    return None if all(map(marks_of, cells)) and len(set(map(text_of, cells))) > len(cells) / 2 else column


def _period_column(table: Table, free: Sequence[Column], layout: Layout) -> Column | None:
    names = table.cells(layout.stock) if layout.stock else [""] * len(table.cells(layout.year))
    rows = [(text_of(name), text_of(year)) for name, year in zip(names, table.cells(layout.year), strict=True)]
    found = (column for role in ("month", "quarter") for column in free if column.role == role)
    return next(found, None) if len(set(rows)) < len(rows) else None


def main_layout(table: Table, choices: Choices, indices_elsewhere: Sequence[str] = ()) -> Layout:
    """The layout of the table that holds the catches."""
    layout = Layout(_year_column(table, choices.year), _catch_factors(table, choices))
    asked = [replace(_named(table, name), role="index") for name in choices.indices if name not in indices_elsewhere]
    asked += [replace(_named(table, choices.biomass), role="biomass")] if choices.biomass else []
    others = [
        _named(table, name)
        for name in (choices.effort, choices.total_mortality, choices.gear, choices.stock_column)
        if name
    ]
    taken = [column.position for column in (layout.year, *layout.catches, *asked, *others)]
    if len(set(taken)) < len(taken):
        twice = table.columns[next(position for position in taken if taken.count(position) > 1)]
        raise DataError(f"{table.label}: the column {_quoted(twice)} is given two uses.")
    free = [column for column in table.columns if column.position not in taken]
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [c for c in free if c.role in ("", "index") and _is_row_number(table, c, layout.year)]
    free = [column for column in free if column not in layout.row_numbers]

    if not layout.catches:
        catch = _only(table, free, "catch", None)
        if catch is None:
            raise DataError(
                f"{table.label} has no column of catches among {_headings(table.columns)}. "
                "Name it with --catch NAME, and repeat that to add up fleets."
            )
        layout.catches = {catch: 1.0}
    layout.effort = _only(table, free, "effort", choices.effort)
    layout.stock = _stock_column(table, free, choices.stock_column)
    layout.gear = _named(table, choices.gear) if choices.gear else None
    layout.summed = choices.sum_records or layout.gear is not None
    if choices.standard_gear and not (layout.gear and layout.effort):
        raise DataError("A standard gear needs a column of gears (--gear) and one of effort.")
    if layout.summed:
        if asked or choices.total_mortality:
            raise DataError("Only catch and effort can be summed over records. Give an index with --index-file.")
        return layout
    layout.period = _period_column(table, free, layout)
    named = [replace(_named(table, choices.covariate), name=choices.covariate)] if choices.covariate else []
    layout.covariates = named or [column for column in free if column.role == "covariate"]
    free = [column for column in free if all(column.position != own.position for own in layout.covariates)]
    layout.total_mortality = _only(table, free, "total_mortality", choices.total_mortality)
    chosen = choices.indices or choices.biomass
    found = asked if chosen else [*_candidates(free, "index"), *_candidates(free, "biomass")]
    layout.indices = sorted(found, key=lambda column: column.position)
    _attach(table, layout)
    return layout


def side_layout(table: Table, choices: Choices, of_errors: bool) -> Layout:
    """The layout of a separate file of indices or errors, where every other column of numbers is one."""
    year = choices.year if choices.year and matching(table.columns, choices.year) else None
    layout = Layout(_year_column(table, year), of_errors=of_errors)
    free = [column for column in table.columns if column != layout.year and column.heading]
    layout.stock = _stock_column(
        table, free, choices.stock_column if matching(free, choices.stock_column or "") else None
    )
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [column for column in free if _is_row_number(table, column, layout.year)]
    layout.period = _period_column(table, free, layout)
    skipped = (
        "quarter",
        "month",
        "covariate",
        "timing",
        "other",
        "stock",
        "gear",
        *(() if of_errors else ("se", "catch", "effort", "total_mortality")),
    )
    series = [
        replace(column, role="biomass" if column.role == "biomass" else "index")
        for column in free
        if not (column.role in skipped and column.strong) and column not in (layout.stock, *layout.row_numbers)
        if column.role or any(map(marks_of, table.cells(column))) or len(table.sample) > 100
    ]
    if choices.indices and not of_errors:
        series = [column for column in series if any(matching([column], name) for name in choices.indices)]
    elif not series:
        raise DataError(f"{table.label} has no column of values beside its years.")
    layout.indices = series
    _attach(table, layout)
    return layout
