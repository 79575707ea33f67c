"""Histories from files as users save them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

from .._formatting import listed
from .._values import FrozenMap, Keywords, choice, whole_number
from ..data.history import History
from ..errors import DataError, SurplusfitWarning
from .cells import text_of
from .choices import Choices
from .formats.grid import Source
from .layout.blocks import with_one_clock
from .layout.named_series import spread
from .layout.opening import Opened
from .layout.roles import Layout, main_layout, side_layout
from .layout.table import Table, by_heading, matching
from .series.assembly import Files
from .series.error_scales import SCALES
from .series.long_form import is_long_form, long_history
from .series.records import Sheet, Span

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods", ".rds", ".rdata", ".rda")


class ReadOptions(TypedDict, total=False):
    year: str | None
    catch: str | Sequence[str] | Mapping[str, float] | None
    effort: str | Sequence[str] | None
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
    index_sheet: str | int | None
    se_sheet: str | int | None
    errors: str | None
    first_year: int | None
    last_year: int | None
    decimal: str | None
    encoding: str | None


def read_history(
    source: Source, *, stock: str | None = None, name: str | None = None, **options: Unpack[ReadOptions]
) -> History:
    """One stock from a text file, a workbook, an R file, an open file or a DataFrame. ``notes`` say how it was read.

    year, catch, effort, index, biomass, total_mortality, covariate, stock_column
        Where the headings leave a doubt, the columns: by heading, number or letter. Several catches are added, each
        with an optional factor, as in ``["commercial", "discards:0.15"]``. An effort may name its fleet's catch, as
        in ``"days:commercial"``.
    sum_records, gear, standard_gear
        Sum the rows by year. ``gear`` names the column by which their effort is standardised as well.
    index_file, se_file, index_sheet, se_sheet
        Indices and their errors from other files or sheets, joined on the year.
    errors
        What the standard errors are of: ``"log"``, ``"natural"`` or ``"percent"``.
    stock, first_year, last_year
        One stock of a long table, and a span of years. Other rows are not checked.
    sheet, decimal, encoding
        The sheet or R object, the decimal mark and the code page.

    For example, ``read_history("hake.xlsx", sheet="catch", index_sheet="surveys", first_year=1990)``.
    """
    source_file, table, choices = _opened(source, options)
    if is_long_form(table):
        history = long_history(table, name or _default_name(source), {"stock": stock, **options})
        return history.between(*_span(options, {})(""))
    files = _files(source_file, table, choices, stock, None, options)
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
    return histories_within(source, options, {})


def histories_within(source: Source, options: ReadOptions, own_years: Mapping[str, Keywords]) -> Histories:
    """``own_years`` may hold a stock's own ``first_year`` and ``last_year``."""
    found: dict[str, History | DataError] = {}
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(p for p in Path(source).iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] not in ".~")
        if not paths:
            raise DataError(f"The folder {source} holds no file that ends in {', '.join(SUFFIXES)}.")
        for path in paths:
            try:
                stocks = list(_each_stock(path, options, own_years))
            except DataError as error:
                stocks = [(path.stem, error)]
            for name, history in stocks:
                name = f"{name} ({path.name})" if name in found else name
                found[name] = replace(history, name=name) if isinstance(history, History) else history
    else:
        found = dict(_each_stock(source, options, own_years))
    histories = Histories(found)
    if histories.errors:
        first = next(iter(histories.errors.values()))
        warnings.warn(
            f"{len(histories.errors)} stock(s) could not be read; see .errors. {first}", SurplusfitWarning, stacklevel=3
        )
    return histories


def _each_stock(
    source: Source, options: ReadOptions, own_years: Mapping[str, Keywords]
) -> Iterator[tuple[str, History | DataError]]:
    (source_file, table, choices), default = _opened(source, options), _default_name(source)
    span = _span(options, {**own_years, "": own_years.get(default, {})})
    if is_long_form(table):
        yield default, long_history(table, default, options).between(*span(""))
        return
    files = _files(source_file, table, choices, None, span, options)
    for stock, records in files.main.stocks.items():
        try:
            yield stock or default, files.history(stock, records, stock or default)
        except DataError as error:
            yield stock or default, error


def _span(options: Keywords, own_years: Mapping[str, Keywords]) -> Span:
    def of_stock(stock: str) -> tuple[int | None, int | None]:
        own = own_years.get(stock, {})
        return own.get("first_year", options.get("first_year")), own.get("last_year", options.get("last_year"))

    return of_stock


def _opened(source: Source, options: ReadOptions) -> tuple[Opened, Table, Choices]:
    if unknown := options.keys() - ReadOptions.__annotations__.keys():
        raise TypeError(f"Unknown option(s): {listed(sorted(unknown))}.")
    given: Mapping[str, Any] = options
    # A column's number may come as a number.
    words: Keywords = {key: str(value) if type(value) is int else value for key, value in given.items()}
    choices = Choices(**{field.name: words[field.name] for field in fields(Choices) if field.name in given})
    if given.get("decimal") not in (None, ".", ","):
        raise DataError(f'decimal must be "." or ",", not {given["decimal"]!r}.')
    if choices.errors is not None:
        choice("errors", choices.errors, SCALES)
    for key in ("first_year", "last_year"):
        if given.get(key) is not None:
            whole_number(key, given[key], -100_000, 100_000)
    opened = Opened(source, given.get("encoding"))
    if opened.has_sheets and given.get("encoding") and not (given.get("index_file") or given.get("se_file")):
        raise DataError(f"{opened.label} is no text file, and knows its own encoding. Leave out --encoding.")
    return opened, opened.table(choices.named, given.get("sheet")), choices


def _files(
    source: Opened, table: Table, choices: Choices, stock: str | None, spans: Span | None, options: Keywords
) -> Files:
    """With ``spans``, every stock is read."""
    many, span, decimal = spans is not None, spans or _span(options, {}), options.get("decimal")
    table = with_one_clock(table)
    if not choices.summed:
        table = spread(table, beside=False, named=choices.named)
    beside: dict[str, tuple[Table, Layout]] = {}
    for kind in ("index", "se"):
        file, sheet = options.get(f"{kind}_file"), options.get(f"{kind}_sheet")
        if file is None and sheet is None:
            continue
        opened = source if file is None else Opened(file, options.get("encoding"))
        taken = source.sheet_used if opened.same_as(source) else ""
        side = opened.table(choices.named, sheet, f"--{kind}-sheet", taken)
        side = spread(with_one_clock(side), beside=True, named=choices.named)
        # A heading of the main table comes before a letter of this one.
        own = [
            name for name in choices.indices if by_heading(side.columns, name) or not by_heading(table.columns, name)
        ]
        layout = side_layout(side, replace(choices, index=own), kind == "se", only_named=bool(choices.indices))
        beside[kind] = side, layout
    elsewhere = [name for name in choices.indices if "index" in beside and matching(beside["index"][1].indices, name)]
    layout = main_layout(table, choices, elsewhere)
    if stock is not None and layout.stock is None:
        holding = (
            c for c in table.columns if stock.casefold() in (text_of(cell).casefold() for cell in table.cells(c))
        )
        how = next((f" {table.address(column)}" for column in holding), "")
        raise DataError(
            f"{table.label} has no column of stocks. Name it with --stock-column{how}, or leave out --stock."
        )
    sheets: dict[str, Sheet] = {}
    for kind, (side, own_layout) in beside.items():
        if many and own_layout.stock is None and (layout.stock or options.get(f"{kind}_file") is not None):
            raise DataError(f"{side.label} needs a column of stocks, to be joined to many stocks.")
        wanted = stock if own_layout.stock else None
        sheets[kind] = Sheet(side, own_layout, stock=wanted, many=many, decimal=decimal, span=span)
    main = Sheet(table, layout, stock=stock, many=many, decimal=decimal, span=span)
    return Files(main, sheets.get("index"), sheets.get("se"), choices)
