"""Deciding what each column of a table is for. Where two readings are possible, it stops."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...data.history import MAX_INDICES
from ...errors import DataError
from ...messages import message
from ..cells import looks_like_years, marks_of, text_of, year_of
from ..choices import Choices
from ..columns import Column, candidates, folded
from .fleets import Fleet, efforts_of, found_catch, named_catches, owners_among
from .index_columns import distinct, index_described_by, of_chosen_group, without_descriptions
from .table import Table, by_heading, matching

_MOST_TO_SEARCH = 50  # columns, for one that only numbers the rows


@dataclass
class Layout:
    """The columns of a table, by their uses."""

    year: Column
    catches: dict[Column, float] = field(default_factory=dict)  # with their factors
    effort: Column | None = None  # of the whole catch
    fleets: list[Fleet] = field(default_factory=list)
    rated: list[Fleet] = field(default_factory=list)  # those of them whose catch rates are indices
    total_mortality: Column | None = None
    mean_length: Column | None = None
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
    error_scale: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def numeric(self) -> list[Column]:
        single = filter(None, (self.effort, self.total_mortality, self.mean_length))
        described = (*self.errors.values(), *self.timings.values())
        of_fleets = (column for fleet in self.fleets for column in fleet)
        return list(dict.fromkeys([*self.catches, *single, *self.indices, *described, *self.covariates, *of_fleets]))

    def describe(self, table: Table) -> list[str]:
        """Give a note on the use of each column."""
        uses = {column.position: use for column, use in self._uses(table).items() if column}
        notes: list[str] = []
        unnamed = 0
        for column, quoted in zip(table.columns, table.quoted(table.columns), strict=True):
            use = uses.get(column.position)
            if use is not None and column.unit and column != self.year:
                notes.append(message("input_tables.column_use_and_unit", column=quoted, use=use, unit=column.unit))
            elif use is not None:
                notes.append(message("input_tables.column_use", column=quoted, use=use))
            elif column.heading:
                notes.append(message("input_tables.column_not_used", column=quoted))
            elif any(map(text_of, table.cells(column))):
                unnamed += 1
        if unnamed:
            notes.append(message("input_tables.unnamed_columns", count=unnamed))
        return notes + self.notes

    def _uses(self, table: Table) -> dict[Column | None, str]:
        """Name the use of each column. Of two uses of one column, the later holds."""
        uses: dict[Column | None, str] = {
            self.year: message("input_tables.use_year"),
            self.effort: message("input_tables.use_effort"),
            self.total_mortality: message("input_tables.use_total_mortality"),
            self.mean_length: message("input_tables.use_mean_length"),
            self.stock: message("input_tables.use_stock"),
            self.gear: message("input_tables.use_gear"),
            self.period: message("input_tables.use_period"),
        }
        uses |= dict.fromkeys(self.covariates, message("input_tables.use_covariate"))
        uses |= dict.fromkeys(self.row_numbers, message("input_tables.use_row_number"))
        for fleet in self.fleets:
            uses[fleet.catch] = message("input_tables.use_fleet_catch")
            uses[fleet.effort] = self._use_of_effort(fleet, table)
        for column, factor in self.catches.items():
            uses[column] = self._use_of_catch(factor)
        for column in self.indices:
            uses[column] = self._use_of_index(column)
        for index, column in self.errors.items():
            uses[column] = message("input_tables.use_errors", name=index.name)
        for index, column in self.timings.items():
            uses[column] = message("input_tables.use_timing", name=index.name)
        return uses

    def _use_of_effort(self, fleet: Fleet, table: Table) -> str:
        catch = table.headings([fleet.catch])
        if fleet in self.rated:
            return message("input_tables.use_fleet_effort_for_index", catch=catch, name=fleet.name)
        return message("input_tables.use_fleet_effort", catch=catch)

    def _use_of_catch(self, factor: float) -> str:
        is_whole = len(self.catches) == 1
        if factor == 1:
            return message("input_tables.use_catch") if is_whole else message("input_tables.use_part_of_catch")
        if is_whole:
            return message("input_tables.use_scaled_catch", factor=factor)
        return message("input_tables.use_scaled_part_of_catch", factor=factor)

    def _use_of_index(self, column: Column) -> str:
        if column.role == "biomass":
            return message("input_tables.use_biomass")
        return message("input_tables.use_errors_of_namesake") if self.of_errors else message("input_tables.use_index")


def _year_column(table: Table, name: str | None) -> Column:
    column = table.only(table.columns, "year", name)
    if column is None:
        unnamed = [c for c in table.columns if not c.heading and looks_like_years(table.cells(c))]
        if len(unnamed) != 1:
            likely = [c for c in table.columns if looks_like_years(table.cells(c))] or table.columns
            raise DataError(
                f"{table.label} has no column of years among {table.headings()}. "
                f"Name it with --year, as in --year {table.address(likely[0])}.{table.doubt}"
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


def _attach_errors_and_timings(table: Table, layout: Layout) -> None:
    """Join columns of standard errors and timings to their indices."""
    if len(layout.indices) > MAX_INDICES:
        raise DataError(f"{table.label} has {len(layout.indices)} indices; the limit is {MAX_INDICES} a stock.")
    used = {column.position for column in (layout.year, *layout.numeric)}
    for column in table.columns:
        if column.role in ("se", "timing") and column.position not in used:
            owner = index_described_by(column, layout.indices, table.columns)
            joined = layout.errors if column.role == "se" else layout.timings
            # Of a CV and a standard error, the CV leaves no doubt of its scale.
            if owner and (owner not in joined or "cv" in folded(column.heading).split()):
                joined[owner] = column


def _stock_column(table: Table, free: list[Column], name: str | None) -> Column | None:
    column = table.only(free, "stock", name)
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


def _mean_length_column(table: Table, free: Sequence[Column], asked: str | None) -> Column | None:
    """Of several, such as one for each sex, none is that of the whole catch."""
    found = [table.named(asked)] if asked else candidates(free, "mean_length")
    return found[0] if len(found) == 1 else None


def main_layout(table: Table, choices: Choices, indices_elsewhere: Sequence[str] = ()) -> Layout:
    """Decide the layout of the table that holds the catches."""
    layout = Layout(_year_column(table, choices.year), named_catches(table, choices), error_scale=choices.errors)
    asked = [replace(table.named(name), role="index") for name in choices.indices if name not in indices_elsewhere]
    if choices.biomass:
        asked.append(replace(table.named(choices.biomass), role="biomass"))
    single = (choices.total_mortality, choices.mean_length, choices.gear, choices.stock_column)
    others = [table.named(name) for name in single if name]
    others += [column for name in choices.efforts for column in matching(table.columns, name)[-1:]]
    taken = [column.position for column in (layout.year, *layout.catches, *asked, *others)]
    if len(set(taken)) < len(taken):
        twice = table.columns[next(position for position in taken if taken.count(position) > 1)]
        raise DataError(f"{table.label}: the column {table.quoted([twice])[0]} is given two uses.")
    free = [column for column in table.columns if column.position not in taken]
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [c for c in free if c.role in ("", "index") and _is_row_number(table, c, layout.year)]
    free = [column for column in free if column not in layout.row_numbers]

    layout.catches = layout.catches or {found_catch(table, free): 1.0}
    free = [column for column in free if column not in layout.catches]
    layout.effort, layout.fleets, layout.notes = efforts_of(table, free, list(layout.catches), choices)
    layout.stock = _stock_column(table, free, choices.stock_column)
    layout.gear = table.named(choices.gear) if choices.gear else None
    layout.summed = choices.summed
    layout.period = _period_column(table, free, layout)
    layout.rated = [] if choices.indices and not choices.efforts else layout.fleets
    if choices.standard_gear and not (layout.gear and layout.effort):
        raise DataError("A standard gear needs a column of gears (--gear) and one of effort.")
    if layout.summed:
        if asked or choices.total_mortality or choices.mean_length:
            raise DataError("Only catch and effort can be summed over records. Give an index with --index-file.")
        return layout
    named = [replace(table.named(choices.covariate), name=choices.covariate)] if choices.covariate else []
    layout.covariates = named or [column for column in free if column.role == "covariate"]
    of_covariates = {column.position for column in layout.covariates}
    free = [column for column in free if column.position not in of_covariates]
    layout.total_mortality = table.only(free, "total_mortality", choices.total_mortality)
    layout.mean_length = _mean_length_column(table, free, choices.mean_length)
    chosen = choices.indices or choices.biomass
    if not chosen:
        found = [*candidates(free, "index"), *candidates(free, "biomass")]
        asked = without_descriptions(table, of_chosen_group(found, list(layout.catches), table.columns))
    layout.indices = distinct(asked)
    # A fleet whose catch rate is in the file already would count twice.
    layout.rated = [fleet for fleet in layout.rated if not owners_among(fleet.catch, layout.indices)]
    _attach_errors_and_timings(table, layout)
    return layout


def side_layout(table: Table, choices: Choices, of_errors: bool, only_named: bool) -> Layout:
    """Decide the layout of a separate file of indices or errors, where every other column of numbers is one."""
    year = choices.year if choices.year and by_heading(table.columns, choices.year) else None
    layout = Layout(_year_column(table, year), of_errors=of_errors, error_scale=choices.errors)
    free = [column for column in table.columns if column != layout.year and column.heading]
    stock = choices.stock_column if by_heading(free, choices.stock_column or "") else None
    layout.stock = _stock_column(table, free, stock)
    if len(free) < _MOST_TO_SEARCH:
        layout.row_numbers = [column for column in free if _is_row_number(table, column, layout.year)]
    layout.period = _period_column(table, free, layout)
    free = [column for column in free if column not in (layout.stock, *layout.row_numbers)]
    if only_named and not of_errors:
        series = [column for column in free if any(column in matching(free, name) for name in choices.indices)]
    else:
        series = _series_beside(table, free, of_errors)
        layout.effort = None if series or of_errors else table.only(free, "effort", None)
        if not series and not layout.effort:
            raise DataError(f"{table.label} has no column of values beside its years.")
    layout.indices = distinct([replace(c, role="biomass" if c.role == "biomass" else "index") for c in series])
    _attach_errors_and_timings(table, layout)
    return layout


def _series_beside(table: Table, free: Sequence[Column], of_errors: bool) -> list[Column]:
    numeric = [c for c in free if c.role or any(map(marks_of, table.cells(c))) or len(table.sample) > 100]
    skipped = {"quarter", "month", "covariate", "timing", "other", "stock", "gear"}
    if of_errors:
        return [column for column in numeric if not (column.role in skipped and column.strong)]
    skipped |= {"se", "catch", "effort", "total_mortality", "mean_length", "year"}
    series = [column for column in numeric if not (column.role in skipped and column.strong)]
    # Beside a proper index, days or weights say how it was measured.
    series = [column for column in series if column.role not in skipped] or series
    if not series:
        series = [column for column in numeric if folded(column.heading) in ("value", "values", "valor", "valeur")]
    return without_descriptions(table, series)
