"""Histories from files as users save them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np

from .._formatting import listed
from .._values import FrozenMap
from .._yearly import MISSING_CODES, YearError
from ..errors import DataError, SurplusfitWarning
from ..history import History, assemble, assemble_timed
from ..timed import years_covered
from .gears import standardised_effort
from .grid import Source
from .layout import Choices, main_layout, matching, side_layout
from .long_form import is_long_form, long_history
from .records import Records, Sheet
from .series import covariates_of, indices_of, refuse_rows, total_catch, totals_of, with_errors
from .tables import Table, open_table

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods")


class ReadOptions(TypedDict, total=False):
    year: str | None
    catch: str | Sequence[str] | Mapping[str, float] | None
    effort: str | None
    index: str | Sequence[str] | None
    biomass: str | None
    total_mortality: str | None
    gear: str | None
    standard_gear: str | None
    sum_records: bool
    stock_column: str | None
    covariate: str | None
    index_file: Source | None
    se_file: Source | None
    sheet: str | int | None
    decimal: str | None
    encoding: str | None


def read_history(
    source: Source, *, stock: str | None = None, name: str | None = None, **options: Unpack[ReadOptions]
) -> History:
    """One stock from a text file, a workbook, an open file or a DataFrame. ``notes`` say how it was read.

    Where the headings leave a doubt, ``year``, ``catch``, ``effort``, ``index``, ``biomass``,
    ``total_mortality``, ``covariate`` and ``stock_column`` name the columns. Several catch columns are added, each
    with an optional factor: ``catch=["commercial", "discards:0.15"]``. ``sum_records`` sums rows by year, and
    ``gear`` standardises their effort as well, against ``standard_gear``. ``index_file`` and ``se_file`` are joined
    on the year. ``stock`` picks one stock from a long table. ``sheet``, ``decimal`` and ``encoding`` settle the
    format. Rows may be seasons, or single observations under ``series``, ``time`` and ``value``.
    """
    table, choices = _opened(source, options)
    if is_long_form(table):
        return long_history(table, name or _default_name(source), {"stock": stock, **options})
    files = _Files.open(table, choices, stock, False, options)
    ((found, records),) = files.main.stocks.items()
    return files.history(found, records, name or found or _default_name(source))


def _default_name(source: Source) -> str:
    return Path(source).stem if isinstance(source, str | os.PathLike) else "stock"


class Histories(FrozenMap[History]):
    """Histories by stock. ``errors`` gives the reason for each stock that could not be read."""

    def __init__(self, found: Mapping[str, History | DataError]) -> None:
        super().__init__({name: history for name, history in found.items() if isinstance(history, History)})
        self.errors: Mapping[str, str] = FrozenMap({n: str(e) for n, e in found.items() if isinstance(e, DataError)})


def read_histories(source: Source, **options: Unpack[ReadOptions]) -> Histories:
    """Every stock of a long table, or of a folder of files, with the options of :func:`read_history`.

    A stock that cannot be read does not stop the rest: it goes to ``errors``, with a warning.
    """
    found: dict[str, History | DataError] = {}
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(p for p in Path(source).iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] not in ".~")
        if not paths:
            raise DataError(f"The folder {source} holds no file that ends in {', '.join(SUFFIXES)}.")
        for path in paths:
            try:
                stocks = list(_each_stock(path, options))
            except DataError as error:
                stocks = [(path.stem, error)]
            for name, history in stocks:
                name = f"{name} ({path.name})" if name in found else name
                found[name] = replace(history, name=name) if isinstance(history, History) else history
    else:
        found = dict(_each_stock(source, options))
    histories = Histories(found)
    if histories.errors:
        first = next(iter(histories.errors.values()))
        warnings.warn(
            f"{len(histories.errors)} stock(s) could not be read; see .errors. {first}", SurplusfitWarning, stacklevel=2
        )
    return histories


def _each_stock(source: Source, options: ReadOptions) -> Iterator[tuple[str, History | DataError]]:
    table, choices = _opened(source, options)
    if is_long_form(table):
        yield _default_name(source), long_history(table, _default_name(source), options)
        return
    files = _Files.open(table, choices, None, True, options)
    for stock, records in files.main.stocks.items():
        name = stock or _default_name(source)
        try:
            yield name, files.history(stock, records, name)
        except DataError as error:
            yield name, error


def _opened(source: Source, options: ReadOptions) -> tuple[Table, Choices]:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"Unknown option(s): {listed(sorted(unknown))}.")
    given: Mapping[str, Any] = options
    choices = Choices(**{field.name: given[field.name] for field in fields(Choices) if field.name in given})
    decimal, encoding = given.get("decimal"), given.get("encoding")
    if decimal not in (None, ".", ","):
        raise DataError(f'decimal must be "." or ",", not {decimal!r}.')
    table = open_table(source, sheet=given.get("sheet"), encoding=encoding, named=choices.named)
    return table, choices


@dataclass(frozen=True)
class _Files:
    main: Sheet
    indices: Sheet | None
    errors: Sheet | None
    choices: Choices

    @classmethod
    def open(cls, table: Table, choices: Choices, stock: str | None, many: bool, options: ReadOptions) -> _Files:
        given: Mapping[str, Any] = options
        decimal, encoding = given.get("decimal"), given.get("encoding")
        sides: list[Sheet | None] = []
        for key in ("index_file", "se_file"):
            if given.get(key) is None:
                sides.append(None)
                continue
            side = open_table(given[key], sheet=None, encoding=encoding, named=choices.named)
            layout = side_layout(side, choices, key == "se_file")
            if many and layout.stock is None:
                raise DataError(f"{side.label} needs a column of stocks, to be joined to many stocks.")
            sides.append(Sheet(side, layout, stock=stock if layout.stock else None, many=many, decimal=decimal))
        elsewhere = [name for name in choices.indices if sides[0] and matching(sides[0].layout.indices, name)]
        layout = main_layout(table, choices, elsewhere)
        if stock is not None and layout.stock is None:
            raise DataError(
                f"{table.label} has no column of stocks. Name it with --stock-column, or leave out --stock."
            )
        return cls(Sheet(table, layout, stock=stock, many=many, decimal=decimal), sides[0], sides[1], choices)

    def history(self, stock: str, records: Records, name: str) -> History:
        if records.error:
            raise records.error
        main, layout = self.main, self.main.layout
        notes = [note for sheet in (main, self.indices, self.errors) if sheet for note in sheet.notes]
        years, places = np.array(records.years, float), records.numbers
        catch, unit = total_catch(main, records)
        effort, mortality = (
            None if c is None else main.values(records, c) for c in (layout.effort, layout.total_mortality)
        )
        if layout.summed:
            years, first, year = np.unique(years, return_index=True, return_inverse=True)
            places = [records.numbers[row] for row in first]
            refuse_rows(
                main, records, ~(catch >= 0), "the catch is empty or negative. Enter it, or 0 if nothing was caught."
            )
            notes.append(f"{len(catch):,} records are summed into {len(years)} years.")
            if effort is not None:
                refuse_rows(main, records, (effort < 0) & ~np.isin(effort, MISSING_CODES), "the effort is negative.")
                effort, more = standardised_effort(year, catch, effort, records.gears, self.choices.standard_gear)
                notes += more
            catch = np.bincount(year, catch)
        seasons = totals_of(main, records, catch, effort) if records.repeated else None
        if seasons:
            years = years_covered(seasons[0])
            notes += ["Total mortality is left out: it needs a row a year."] * (mortality is not None)
        indices, covariates = indices_of(main, records, years, unit, notes), covariates_of(main, records)
        if side := _records_of(self.indices, stock):
            indices += indices_of(*side, years, unit, notes)
        if side := _records_of(self.errors, stock):
            indices = with_errors(indices, indices_of(*side, years, "", []), years, side[0].table.label, notes)
        labels = {"name": name, "catch_unit": unit, "effort_unit": layout.effort.unit if layout.effort else ""}
        try:
            if seasons:
                return assemble_timed(years, seasons[0], seasons[1], indices, covariates, notes, **labels)
            return assemble(
                years=years,
                catch=catch,
                effort=effort,
                total_mortality=mortality,
                indices=indices,
                notes=notes,
                covariates=covariates,
                **labels,
            )
        except YearError as error:
            raise DataError(f"{main.table.place(places[error.position])}: {error}") from None
        except DataError as error:
            raise DataError(f"{main.table.label}: {error}") from None


def _records_of(sheet: Sheet | None, stock: str) -> tuple[Sheet, Records] | None:
    if sheet is None:
        return None
    records = sheet.stocks.get(stock) if sheet.layout.stock and stock else next(iter(sheet.stocks.values()))
    if records and records.error:
        raise records.error
    return (sheet, records) if records else None
