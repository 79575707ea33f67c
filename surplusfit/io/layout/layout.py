"""The columns of a table by their uses, and the notes that say so."""

from __future__ import annotations

from dataclasses import dataclass, field

from ...messages import message
from ..cells import text_of
from ..columns import Column
from .fleets import Fleet
from .table import Table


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
    kinds: dict[Column, str] = field(default_factory=dict)  # of the indices, where the user has said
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
