"""A table of settings by stock, for a batch."""

from __future__ import annotations

import itertools
import math
import re
from typing import Any

from .._formatting import listed
from .._values import Keywords
from .._written import statuses
from ..datapoor import LifeHistory
from ..errors import DataError
from ..io.cells import evidence, is_missing, number_of, text_of
from ..io.columns import folded
from ..io.formats.grid import Source
from ..io.layout.opening import Opened
from ..io.layout.table import Table
from ..messages import message
from ..messages.phrases import sentences

_WORDS = ("resilience", "curve", "method", "rule", "group")
_BY_YEAR = ("survey_biomass", "known_status")
_YEARS = ("first_year", "last_year", "advice_year")
_NUMBERS = (
    "natural_mortality",
    "initial_depletion",
    "depletion_change",
    "max_age",
    "survey_error",
    "area",
    "shape",
    "interim_catch",
    "max_change",
    *_YEARS,
)
_LIFE = ("l_inf", "k", "temperature", "l_capture", "l_maturity", "mean_length")
_PRIORS = ("r", "f_msy", "K", "msy", "initial_depletion", "depletion")
_ENDS = tuple(f"{name}_{end}" for name in _PRIORS for end in ("low", "high"))
_NAMES = ("stock", *_WORDS, *_NUMBERS, *_BY_YEAR, *_LIFE, *_ENDS)
_BY_HEADING = {folded(name): name for name in _NAMES} | {
    "m": "natural_mortality",
    "r hi": "r_high",
    "start year": "first_year",
    "end year": "last_year",
}


# CMSY's table of priors (Froese et al. 2017).
_CMSY = {"stb low": "initial_depletion_low", "stb hi": "initial_depletion_high", "e creep": "creep_percent"}
_CMSY |= {"endb low": "depletion_low", "endb hi": "depletion_high"}
_CMSY |= {heading: _BY_HEADING[heading] for heading in ("m", "resilience", "r low", "r hi", "start year", "end year")}


def _setting_columns(table: Table, of_cmsy: bool) -> tuple[dict[str, int], list[str]]:
    """Give each setting's position, and the headings that are not used."""
    known = _CMSY if of_cmsy else _BY_HEADING
    columns, unused = {}, []
    for column in table.columns:
        if not column.heading:
            continue
        names_stock = column.role == "stock" and (column.strong or not of_cmsy)
        name = "stock" if names_stock else known.get(folded(column.heading))
        if name is None and (of_cmsy or column.role == "other"):
            unused.append(column.heading)
        elif name is None or name in columns:
            raise DataError(
                f'{table.label}: "{column.heading}" is no setting, or is one twice. The settings are {listed(_NAMES)}.'
            )
        else:
            columns[name] = column.position
    return columns, unused


def read_settings(
    source: Source, *, decimal: str | None = None, curve: str | None = None
) -> tuple[dict[str, Keywords], list[str]]:
    """Read options for ``assess`` by stock, with notes. An empty cell keeps a shared setting, such as ``curve``."""
    table = Opened(source, None).table([*_BY_HEADING, *_CMSY])
    of_cmsy = any(folded(column.heading) in ("stb low", "endb low") for column in table.columns)
    columns, unused = _setting_columns(table, of_cmsy)
    notes: list[str] = []
    if unused:
        notes.append(message("input_files.unused_settings", file=table.label, columns=unused))
    if of_cmsy:
        notes.append(_cmsy_note(table, curve))
    if "stock" not in columns:
        raise DataError(f"{table.label} needs a column called stock.")
    stock_position = columns.pop("stock")
    padding = [""] * len(table.columns)
    rows = [(number, [*cells, *padding]) for number, cells in itertools.chain(table.sample, table.rest)]
    mark = decimal or _decimal_mark(table, [cells[at] for _, cells in rows for at in columns.values()])
    settings: dict[str, Keywords] = {}
    for number, cells in rows:
        try:
            stock = text_of(cells[stock_position])
            if not stock or stock in settings or any(map(text_of, cells[len(table.columns) :])):
                raise DataError("each row needs a stock of its own, and no more values than there are headings.")
            filled = {name: cells[at] for name, at in columns.items() if not is_missing(cells[at])}
            values = {name: _value(name, cell, mark) for name, cell in filled.items()}
            if of_cmsy and "r_low" in values:
                values.pop("resilience", None)
            if of_cmsy:
                values["curve"] = curve or "schaefer"
            settings[stock] = _options(values)
        except DataError as error:
            raise DataError(f"{table.place(number)}: {error}") from None
    return settings, notes


def _cmsy_note(table: Table, curve: str | None) -> str:
    on_curve = message("input_files.cmsy_other_curve", curve=curve) if curve else message("input_files.cmsy_schaefer")
    return sentences(message("input_files.cmsy_table", file=table.label), on_curve)


def _decimal_mark(table: Table, cells: list[object]) -> str:
    demanded, doubtful = evidence(cells)
    if demanded:
        return demanded[0]
    if doubtful is None or (table.separator == "," and "." in doubtful):
        return "."
    raise DataError(
        f'{table.label}: "{doubtful}" could be read two ways. Say which mark is the decimal one, with --decimal.'
    )


def _value(name: str, cell: object, mark: str) -> Any:
    if name in _WORDS:
        return text_of(cell).lower()
    entries = [entry for entry in re.split(r"[;\s]+", re.sub(r"\s*([=:~])\s*", r"\1", text_of(cell))) if entry]
    if name == "known_status":
        return statuses(name, [entry.replace(mark, ".") for entry in entries])
    if name == "survey_biomass" and "=" in text_of(cell):
        pairs = (entry.partition("=") for entry in entries)
        return {year: _number(name, biomass, mark) for year, _, biomass in pairs}
    return _number(name, cell, mark)


def _number(name: str, cell: object, mark: str) -> float:
    value = number_of(cell, mark)
    if value is None or not math.isfinite(value) or (name in _YEARS and not value.is_integer()):
        raise DataError(f'"{text_of(cell)[:40]}" under {name} is not a {"year" if name in _YEARS else "number"}.')
    return int(value) if name in _YEARS else value


def _options(values: Keywords) -> Keywords:
    options = {name: values[name] for name in (*_WORDS, *_NUMBERS, *_BY_YEAR) if name in values}
    if creep := values.get("creep_percent"):
        options["model_options"] = {"catchability_creep": creep / 100}
    if life := {name: values[name] for name in _LIFE if name in values}:
        options["life_history"] = LifeHistory(**life)
    for name in _PRIORS:
        ends = tuple(values[key] for key in (f"{name}_low", f"{name}_high") if key in values)
        if len(ends) == 1:
            raise DataError(f"a prior needs both {name}_low and {name}_high.")
        if ends:
            options.setdefault("priors", {})[name] = ends
    return options
