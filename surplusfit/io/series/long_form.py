"""Tables with one observation a row: its series, time, interval, value and uncertainty."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._formatting import listed
from ..._values import Array, Keywords
from ...data.history import History, assemble_timed
from ...data.index import Index, index_of
from ...data.timed import TimedSeries, years_covered
from ...errors import DataError
from ..cells import text_of
from ..columns import Column, folded
from ..layout.roles import Layout
from ..layout.table import Table
from .extraction import without_codes
from .records import Records, Sheet

_NUMBERS = ("value", "interval", "sd factor", "se")
_USES = {
    "catch": "catch",
    "effort": "effort",
    "covariate": "a covariate of productivity",
    "biomass": "absolute biomass",
}
_APPLY = ("index", "covariate", "sheet", "decimal", "encoding", "first_year", "last_year")


def _by_heading(table: Table) -> dict[str, Column]:
    return {folded(column.heading): column for column in table.columns}


def is_long_form(table: Table) -> bool:
    return _by_heading(table).keys() >= {"series", "time", "value"}


def _series(sheet: Sheet, records: Records, name: str, role: str) -> TimedSeries:
    if records.error:
        raise records.error
    columns, times = _by_heading(sheet.table), sheet.times(records)
    if times.kind == "doubtful":
        raise DataError(f"The day and month of {name} could be either way round. Write the dates as 1998-04-01.")
    is_total = role in ("catch", "effort")

    def numbers(heading: str, blank: float) -> Array | None:
        values = sheet.values(records, columns[heading]) if heading in columns else np.full(1, np.nan)
        return None if np.isnan(values).all() else np.where(np.isnan(values), blank, values)

    values = sheet.values(records, columns["value"])
    within = times.starts if is_total and times.on_first_days else times.moments
    return TimedSeries(
        name,
        np.add(records.years, within),
        values if role in ("catch", "covariate") else without_codes(values, is_total),
        intervals=numbers("interval", float(is_total)),
        sd_factors=numbers("sd factor", 1.0),
        standard_errors=None if is_total else numbers("se", np.nan),
    )


def long_history(table: Table, name: str, options: Keywords) -> History:
    """A series is the catch, the effort, a covariate or a biomass by its name, and otherwise an index."""
    if idle := [key for key, value in options.items() if value and key not in _APPLY]:
        raise DataError(f"{table.label} has one observation a row, of one stock, so {listed(idle)} cannot apply.")
    columns = _by_heading(table)
    if any(column.role == "stock" and len(set(map(text_of, table.cells(column)))) > 1 for column in table.columns):
        raise DataError(f"{table.label} has one observation a row, and several stocks. Give each stock its own file.")
    numeric = [columns[heading] for heading in _NUMBERS if heading in columns]
    layout = Layout(columns["time"], indices=numeric, stock=columns["series"])
    sheet = Sheet(table, layout, stock=None, many=True, decimal=options.get("decimal"))
    unused = [c.heading for c in table.columns if c.heading and c not in (*numeric, layout.year, layout.stock)]
    notes = [*table.notes, "Each row is one observation.", *[f"Not used: {listed(unused)}."] * bool(unused)]
    asked = [options["index"]] if isinstance(options.get("index"), str) else options.get("index") or ()
    if unknown := [own for own in (*asked, options.get("covariate")) if own and own not in sheet.stocks]:
        raise DataError(
            f"{table.label} has no series called {listed(unknown)}. It has {listed(list(sheet.stocks)[:20])}."
        )
    found: dict[str, list[tuple[Column, TimedSeries]]] = {"index": [], **{role: [] for role in _USES}}
    for heading, records in sheet.stocks.items():
        column = Column.parse(0, heading)
        role = "covariate" if heading == options.get("covariate") else "index" if heading in asked else column.role
        role = role if role in _USES else "index"
        skipped = role == "index" and asked and heading not in asked
        notes.append(f'"{heading}": {"not used" if skipped else _USES.get(role, "an index")}.')
        if not skipped:
            own = {"catch": role, "effort": role, "covariate": heading}.get(role, column.name)
            found[role].append((column, _series(sheet, records, own, role)))
            if role == "index" and len(records.numbers) == 1:
                raise DataError(
                    f'{table.place(records.numbers[0])}: no other row is of "{heading[:40]}". Check that name.'
                )
    if len(found["catch"]) != 1 or len(found["effort"]) > 1:
        raise DataError(
            f"{table.label} needs one series called catch, and at most one called effort. "
            f"It has {listed(list(sheet.stocks)[:20])}. Rename them, or add up any fleets."
        )
    (of_catch, catch), (of_effort, effort) = found["catch"][0], (*found["effort"], (Column.parse(0, ""), None))[0]
    try:
        years = years_covered(catch)
        indices: list[Index] = [
            replace(index_of(series, years), absolute=role == "biomass", unit=column.unit)
            for role in ("index", "biomass")
            for column, series in found[role]
        ]
        covariates = [series for _, series in found["covariate"]]
        units = {"catch_unit": of_catch.unit, "effort_unit": of_effort.unit}
        return assemble_timed(years, catch, effort, indices, covariates, notes, name=name, **units)
    except DataError as error:
        raise DataError(f"{table.label}: {error}") from None
