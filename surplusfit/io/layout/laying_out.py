"""The layouts of a main table and of those beside it, as the user states them or else as they are guessed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...errors import DataError
from ...messages import message
from ..choices import Choices
from .blocks import with_one_clock
from .day_numbers import with_dates
from .layout import Layout
from .named_series import spread
from .roles import main_layout, side_layout
from .stated import Stated, stated_layout, stated_table
from .table import Table, by_heading, matching


def laid_out(tables: Mapping[str, Table], choices: Choices) -> dict[str, tuple[Table, Layout]]:
    """The main table has the empty key, and the others are ``index`` and ``se``."""
    return _guessed(tables, choices) if choices.columns is None else _as_stated(tables, choices)


def _as_stated(tables: Mapping[str, Table], choices: Choices) -> dict[str, tuple[Table, Layout]]:
    stated = Stated(choices.columns)
    tables = {kind: stated_table(table, stated, kind) for kind, table in tables.items()}
    for kind, table in tables.items():
        for column in table.columns:
            stated.of(table, column, kind)
    stated.refuse_unmet()
    layouts = {kind: stated_layout(table, stated, kind) for kind, table in tables.items()}
    for layout in layouts.values():
        layout.error_scale = choices.errors
    main = layouts[""]
    main.summed = choices.sum_records or main.gear is not None
    if main.summed and (main.indices or main.total_mortality or main.mean_length):
        raise DataError(message("input_errors.index_in_records"))
    if choices.standard_gear and not (main.gear and main.effort):
        raise DataError("A standard gear needs a column of gears and one of effort.")
    return {kind: (tables[kind], layout) for kind, layout in layouts.items()}


def _guessed(tables: Mapping[str, Table], choices: Choices) -> dict[str, tuple[Table, Layout]]:
    tables = {kind: with_one_clock(with_dates(table, None if kind else choices.year)) for kind, table in tables.items()}
    tables = {
        kind: spread(table, beside=bool(kind), named=choices.named) if kind or not choices.summed else table
        for kind, table in tables.items()
    }
    choices = replace(choices, index=[each for name in choices.indices for each in _series_under(name, tables)])
    main, found = tables[""], {}
    with_errors = [column.heading for column in tables["se"].columns] if "se" in tables else []
    for kind, side in tables.items():
        if kind:
            # A heading of the main table comes before a letter of this one.
            here = [
                name for name in choices.indices if by_heading(side.columns, name) or not by_heading(main.columns, name)
            ]
            own = replace(choices, index=here)
            found[kind] = side, side_layout(side, own, kind == "se", bool(choices.indices), with_errors)
    side_indices = found["index"][1].indices if "index" in found else []
    elsewhere = [name for name in choices.indices if matching(side_indices, name)]
    return {"": (main, main_layout(main, choices, elsewhere)), **found}


def _series_under(name: str, tables: Mapping[str, Table]) -> list[str]:
    """The heading of a long table's values stands for all the series that it holds."""
    columns = [column for kind, table in tables.items() if kind != "se" for column in table.columns]
    made = [column.heading for column in columns if column.origin.casefold() == name.strip().casefold()]
    return made if made and not by_heading(columns, name) else [name]
