"""Histories from files as users save them."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

from .._formatting import listed
from .._values import FrozenMap, Keywords, any_spelling_of, whole_number
from ..data.history import IGNORED, History
from ..data.yearly import LARGEST_YEAR
from ..errors import DataError, SurplusfitWarning, words_of
from ..messages import message
from ..messages.phrases import sentences
from .cells import text_of
from .choices import Choices
from .formats.grid import Source
from .formats.workbooks import formula_notes
from .layout.laying_out import laid_out
from .layout.opening import Opened
from .layout.stated import USES, Stated
from .layout.table import Table
from .series.assembly import Files
from .series.error_scales import SCALES
from .series.long_form import is_long_form, long_history
from .series.records import Sheet, Span

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".prn", ".xlsx", ".xlsm", ".xls", ".ods", ".rds", ".rdata", ".rda")
NAME_COLUMNS = (
    "year",
    "catch",
    "effort",
    "index",
    "biomass",
    "total_mortality",
    "mean_length",
    "gear",
    "stock_column",
)


class ReadOptions(TypedDict, total=False):
    year: str | None
    catch: str | Sequence[str] | Mapping[str, float] | None
    effort: str | Sequence[str] | None
    index: str | Sequence[str] | None
    biomass: str | None
    total_mortality: str | None
    mean_length: str | None
    gear: str | None
    standard_gear: str | None
    sum_records: bool
    stock_column: str | None
    covariate: str | None
    columns: Mapping[str, str] | None
    index_kind: Mapping[str, str] | None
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
    source: Source,
    *,
    stock: str | None = None,
    name: str | None = None,
    **options: Unpack[ReadOptions],
) -> History:
    r"""Read one stock from a text file, a workbook, an R file or a DataFrame.

    Parameters
    ----------
    source : path, file or DataFrame
        The data.
    stock : str, optional
        The stock to take from a table of many.
    name : str, optional
        The name of the stock. By default, it is that of the file.
    **options : dict
        Needed only if the headings leave a doubt. See "Other Parameters".

    Returns
    -------
    History
        The data. Its ``notes`` say how they were read.

    Other Parameters
    ----------------
    year, catch, effort, index, biomass, total_mortality, mean_length, covariate, stock_column : str
        The columns, by heading, number or letter. Several catches are added, each with an optional factor, as in
        ``["commercial", "discards:0.15"]``. An effort may name the catch of its fleet, as in ``"days:commercial"``.
    columns : dict
        In place of those, the use of every column, as in ``{"Yr": "year", "Landed": "catch", "IBTS": "survey"}``.
        Nothing is then guessed. A history's own ``columns`` show how its file was understood.
    sum_records : bool
        Sum the rows by year.
    gear, standard_gear : str
        The column by which the effort of summed rows is standardised, and the gear in whose units it is given.
    index_file, se_file : path
        Other files with indices and their standard errors, which are joined by year.
    sheet, index_sheet, se_sheet : str or int
        The sheets, or R objects, of the catches, the indices and their standard errors.
    index_kind : dict
        By the name of an index, whether it is a ``"survey"`` or a ``"catch-rate"``.
    errors : str
        The scale of the standard errors: ``"log"``, ``"natural"`` or ``"percent"``.
    first_year, last_year : int
        The span of years to read. Other rows are not checked.
    decimal, encoding : str
        The decimal mark and the text encoding.

    Examples
    --------
    >>> import surplusfit as sf
    >>> import io
    >>> history = sf.read_history(io.StringIO("Año;Captura (t);Esfuerzo\n2001;10,5;3\n2002;12,0;4"))
    >>> history.catch.tolist(), history.catch_unit
    ([10.5, 12.0], 't')
    """
    source_file, table, choices = _opened(source, options)
    with _naming_formulas(table):
        if is_long_form(table):
            history = long_history(table, name or _default_name(source), {"stock": stock, **options})
            history = history.between(options.get("first_year"), options.get("last_year"))
        else:
            files = _files(source_file, table, choices, stock, None, options)
            ((found, records),) = files.main.stocks.items()
            history = files.history(found, records, name or found or _default_name(source))
    return history.with_index_kind(kinds) if (kinds := options.get("index_kind")) else history


def uses_by_heading(source: Source, options: ReadOptions) -> dict[str, str]:
    """Give ``columns`` as the headings alone suggest them: a start for a user whose file cannot be read unaided."""
    _, table, _ = _opened(source, options)
    uses = {table.key(column): column.role.replace("_", "-") for column in table.columns if column.heading}
    return {key: use if use in USES else IGNORED for key, use in uses.items()}


@contextmanager
def _naming_formulas(table: Table) -> Iterator[None]:
    """Add the notes on uncalculated formulas to an error, since the user sees numbers where the reader sees none."""
    try:
        yield
    except DataError as error:
        if notes := formula_notes(table.notes):
            error.args = (sentences(words_of(error), *notes),)
        raise


def _default_name(source: Source) -> str:
    return Path(source).stem if isinstance(source, str | os.PathLike) else "stock"


class Histories(FrozenMap[History]):
    """Histories by stock. ``errors`` gives the reason for each stock that could not be read."""

    def __init__(self, found: Mapping[str, History | DataError]) -> None:
        super().__init__({name: history for name, history in found.items() if isinstance(history, History)})
        errors = {name: str(error) for name, error in found.items() if isinstance(error, DataError)}
        self.errors: Mapping[str, str] = FrozenMap(errors)


def read_histories(source: Source, **options: Unpack[ReadOptions]) -> Histories:
    r"""Read every stock of a long table, or of a folder of files.

    A stock that cannot be read does not stop the others. It gives a warning, and its reason is kept.

    Parameters
    ----------
    source : path, file or DataFrame
        The table or the folder.
    **options : dict
        The options of :func:`read_history`.

    Returns
    -------
    mapping
        The histories by the names of the stocks. Its attribute ``errors`` has the reason for each stock that is
        missing.

    Examples
    --------
    >>> import surplusfit as sf
    >>> import io
    >>> text = "stock,year,catch\ncod,2001,5\ncod,2002,6\nling,2001,2\nling,2002,3"
    >>> list(sf.read_histories(io.StringIO(text)))
    ['cod', 'ling']
    """
    return histories_within(source, options, {})


def histories_within(source: Source, options: ReadOptions, own_years: Mapping[str, Keywords]) -> Histories:
    """Read every stock. ``own_years`` may hold a stock's own ``first_year`` and ``last_year``."""
    found: dict[str, History | DataError] = {}
    if isinstance(source, str | os.PathLike) and Path(source).is_dir():
        paths = sorted(filter(_is_data_file, Path(source).iterdir()))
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
    if kinds := options.get("index_kind"):
        found = {name: _with_kinds(one, kinds) if isinstance(one, History) else one for name, one in found.items()}
    histories = Histories(found)
    if histories.errors:
        first = next(iter(histories.errors.values()))
        warning = message("input_files.unread_stocks", count=len(histories.errors), first_error=first)
        warnings.warn(warning, SurplusfitWarning, stacklevel=3)
    return histories


def _with_kinds(history: History, kinds: Mapping[str, str]) -> History:
    """Of many stocks, each has only some of the indices."""
    return history.with_index_kind({index.name: kinds[index.name] for index in history.indices if index.name in kinds})


def _is_data_file(path: Path) -> bool:
    """Tell a data file from a hidden one, or from the lock file of an open workbook."""
    return path.suffix.lower() in SUFFIXES and not path.name.startswith((".", "~"))


def _each_stock(
    source: Source, options: ReadOptions, own_years: Mapping[str, Keywords]
) -> Iterator[tuple[str, History | DataError]]:
    source_file, table, choices = _opened(source, options)
    default = _default_name(source)
    span = _span(options, {**own_years, "": own_years.get(default, {})})
    with _naming_formulas(table):
        if is_long_form(table):
            yield default, long_history(table, default, options).between(*span(""))
            return
        files = _files(source_file, table, choices, None, span, options)
    for stock, records in files.main.stocks.items():
        name = stock or default
        try:
            with _naming_formulas(table):
                history = files.history(stock, records, name)
        except DataError as error:
            yield name, error
        else:
            yield name, history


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
        choices = replace(choices, errors=any_spelling_of("errors", choices.errors, SCALES))
    for key in ("first_year", "last_year"):
        if given.get(key) is not None:
            whole_number(key, given[key], -LARGEST_YEAR, LARGEST_YEAR)
    if choices.columns is not None:
        Stated(choices.columns)
        if twice := [key for key in NAME_COLUMNS if given.get(key)]:
            raise DataError(f"columns gives the use of every column, so leave out {listed(twice)}.")
    opened = Opened(source, given.get("encoding"))
    if opened.has_sheets and given.get("encoding") and not (given.get("index_file") or given.get("se_file")):
        raise DataError(f"{opened.label} is no text file, and knows its own encoding. Leave out --encoding.")
    return opened, opened.table(choices.named, given.get("sheet")), choices


def _files(
    source: Opened, table: Table, choices: Choices, stock: str | None, spans: Span | None, options: Keywords
) -> Files:
    """Read the main table and those beside it to their ends. With ``spans``, every stock is read."""
    many = spans is not None
    span = spans or _span(options, {})
    decimal = options.get("decimal")
    tables = {"": table}
    for kind in ("index", "se"):
        file, sheet = options.get(f"{kind}_file"), options.get(f"{kind}_sheet")
        if file is not None or sheet is not None:
            opened = source if file is None else Opened(file, options.get("encoding"))
            taken = source.sheet_used if opened.same_as(source) else ""
            tables[kind] = opened.table(choices.named, sheet, f"{kind}_sheet", taken)
    beside = laid_out(tables, choices)
    table, layout = beside.pop("")
    if stock is not None and layout.stock is None:
        raise _no_stock_column(table, stock)
    sheets: dict[str, Sheet] = {}
    for kind, (side, layout_beside) in beside.items():
        if many and layout_beside.stock is None and (layout.stock or options.get(f"{kind}_file") is not None):
            raise DataError(f"{side.label} needs a column of stocks, to be joined to many stocks.")
        wanted = stock if layout_beside.stock else None
        sheets[kind] = Sheet(side, layout_beside, stock=wanted, many=many, decimal=decimal, span=span)
    main = Sheet(table, layout, stock=stock, many=many, decimal=decimal, span=span)
    return Files(main, sheets.get("index"), sheets.get("se"), choices)


def _no_stock_column(table: Table, stock: str) -> DataError:
    option = "--stock-column"
    for column in table.columns:
        if any(text_of(cell).casefold() == stock.casefold() for cell in table.cells(column)):
            option = f"--stock-column {table.address(column)}"
            break
    return DataError(f"{table.label} has no column of stocks. Name it with {option}, or leave out --stock.")
