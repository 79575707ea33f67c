"""Tables with one observation a row: its series, time, interval, value and uncertainty."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._formatting import listed
from ..._values import Array, Keywords
from ...data.assembly import assemble_timed
from ...data.history import IGNORED, History
from ...data.index import KINDS, Index, index_of
from ...data.timed import TimedSeries, years_covered
from ...errors import DataError
from ...messages import message
from ...messages.places import placed
from ..cells import text_of
from ..columns import Column, folded
from ..layout.layout import Layout
from ..layout.stated import Stated
from ..layout.table import Table
from .assembly import without_false_indices
from .extraction import without_codes
from .records import Records, Sheet

_NUMBERS = ("value", "interval", "sd factor", "se")
_USES = {
    "catch": "input_tables.use_catch",
    "effort": "input_tables.use_effort",
    "covariate": "input_tables.use_covariate",
    "biomass": "input_tables.use_biomass",
    "index": "input_tables.use_index",
}
_OPTIONS_THAT_APPLY = (
    "index",
    "covariate",
    "columns",
    "index_kind",
    "sheet",
    "decimal",
    "encoding",
    "first_year",
    "last_year",
)


def _by_heading(table: Table) -> dict[str, Column]:
    return {folded(column.heading): column for column in table.columns}


def is_long_form(table: Table) -> bool:
    return _by_heading(table).keys() >= {"series", "time", "value"}


def _series(sheet: Sheet, records: Records, name: str, role: str) -> TimedSeries:
    if records.error:
        raise records.error
    columns = _by_heading(sheet.table)
    times = sheet.times(records)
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


def _uses_of_series(names: Sequence[str], asked: Sequence[str], options: Keywords) -> dict[str, str]:
    if options.get("columns") is not None:
        stated = Stated(options["columns"])
        uses = {name: ":".join(filter(None, stated.of_key(name) or [IGNORED])) for name in names}
        stated.refuse_unmet()
        possible = [*_USES, *KINDS, IGNORED]
        if others := set(uses.values()).difference(possible):
            raise DataError(f"With one observation a row, a series is one of {listed(possible)}, not {min(others)}.")
        return uses
    uses = {}
    for name in names:
        role = Column.parse(0, name).role
        role = "index" if name in asked or role not in _USES else role
        is_unasked = role == "index" and asked and name not in asked
        uses[name] = "covariate" if name == options.get("covariate") else IGNORED if is_unasked else role
    return uses


def long_history(table: Table, name: str, options: Keywords) -> History:
    """Read the long form. A series is the catch, the effort, a covariate or a biomass by name, or else an index."""
    idle = [key for key, value in options.items() if value and key not in _OPTIONS_THAT_APPLY]
    if idle:
        raise DataError(f"{table.label} has one observation a row, of one stock, so {listed(idle)} cannot apply.")
    columns = _by_heading(table)
    if any(column.role == "stock" and len(set(map(text_of, table.cells(column)))) > 1 for column in table.columns):
        raise DataError(f"{table.label} has one observation a row, and several stocks. Give each stock its own file.")
    numeric = [columns[heading] for heading in _NUMBERS if heading in columns]
    layout = Layout(columns["time"], indices=numeric, stock=columns["series"])
    sheet = Sheet(table, layout, stock=None, many=True, decimal=options.get("decimal"))
    unused = [c.heading for c in table.columns if c.heading and c not in (*numeric, layout.year, layout.stock)]
    notes = [*table.notes, message("input_tables.one_observation_a_row")]
    if unused:
        notes.append(message("series.unused_columns", columns=unused))
    asked = options.get("index") or ()
    if isinstance(asked, str):
        asked = [asked]
    unknown = [wanted for wanted in (*asked, options.get("covariate")) if wanted and wanted not in sheet.stocks]
    if unknown:
        raise DataError(
            f"{table.label} has no series called {listed(unknown)}. It has {listed(list(sheet.stocks)[:20])}."
        )
    found: dict[str, list[tuple[Column, TimedSeries]]] = {role: [] for role in _USES}
    uses = _uses_of_series(list(sheet.stocks), asked, options)
    for heading, records in sheet.stocks.items():
        column, role = Column.parse(0, heading), "index" if uses[heading] in KINDS else uses[heading]
        quoted = message("input_tables.heading", heading=heading)
        if role == IGNORED:
            notes.append(message("input_tables.column_not_used", column=quoted))
            continue
        notes.append(message("input_tables.column_use", column=quoted, use=message(_USES[role])))
        series_name = {"catch": role, "effort": role, "covariate": heading}.get(role, column.name)
        found[role].append((column, _series(sheet, records, series_name, role)))
        if role == "index" and len(records.numbers) == 1:
            raise DataError(f'{table.place(records.numbers[0])}: no other row is of "{heading[:40]}". Check that name.')
    if len(found["catch"]) != 1 or len(found["effort"]) > 1:
        raise DataError(
            f"{table.label} needs one series called catch, and at most one called effort. "
            f"It has {listed(list(sheet.stocks)[:20])}. Rename them, or add up any fleets."
        )
    catch_column, catch = found["catch"][0]
    units = {"catch_unit": catch_column.unit, "effort_unit": ""}
    effort = None
    if found["effort"]:
        effort_column, effort = found["effort"][0]
        units["effort_unit"] = effort_column.unit
    kinds = {heading: use for heading, use in uses.items() if use in KINDS}
    try:
        years = years_covered(catch)
        indices: list[Index] = [
            replace(
                index_of(series, years),
                absolute=role == "biomass",
                unit=column.unit,
                heading=column.heading,
                kind=kinds.get(column.heading),
            )
            for role in ("index", "biomass")
            for column, series in found[role]
        ]
        covariates = [series for _, series in found["covariate"]]
        history = assemble_timed(
            History, years, catch, effort, indices, covariates, notes, name=name, columns=uses, **units
        )
        return history if asked or options.get("columns") else without_false_indices(history)
    except DataError as error:
        raise placed(table.label, error) from None
