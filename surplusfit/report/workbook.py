"""Tables as one workbook, in which text is never taken for a formula, a number or a link.

The first row of each sheet holds the keys that programs read. A number format shows each as its label and unit.
"""

from __future__ import annotations

import io
import math
import statistics
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from .._formatting import printable
from .._results import Row
from ..messages.phrases import labelled
from .column_labels import SHEETS, Units, is_share, label_of, unit_of_column

_CREATED = datetime(2000, 1, 1)  # so that the same run gives the same bytes
_NARROWEST, _WIDEST, _OF_THE_VERDICT = 9, 60, 95  # letters in a column
_LINE = 15  # points
_MOST_LABELS = 170  # Excel keeps only about 200 number formats of a workbook's own
_LONGEST_LABEL = 100
# By the least size of a number, a format that shows about three significant figures.
_FORMATS = {100: "#,##0", 10: "0.0", 1: "0.00", 0.1: "0.000", 0.001: "0.0000", 0: "0.00E+00"}
_YES_OR_NO = '"TRUE";;"FALSE"'  # LibreOffice would show 1 and 0
_OF_TEXT = {"align": "left", "indent": 1}
_OF_MIXED_SIZES = ("quantity", "name", "series")  # a table with one of these has rows in different units


def workbook_bytes(tables: Mapping[str, Sequence[Row]], units: Units = Units()) -> bytes:  # noqa: B008 - a tuple
    """Give a sheet for each table that has rows, and last a guide to all their columns."""
    file, filled = io.BytesIO(), {name: rows for name, rows in tables.items() if rows}
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        writer = _Writer(book, units)
        for name, rows in filled.items():
            writer.add_sheet(name, _with_labels(rows, units))
        writer.add_sheet("guide", _guide(filled, units))
    return file.getvalue()


def _with_labels(rows: Sequence[Row], units: Units) -> Sequence[Row]:
    """Add the label and the unit of each row's quantity, after the table's own columns."""
    if "quantity" not in rows[0]:
        return rows
    return [
        {**row, "label": label_of(row["quantity"]), "unit": row.get("unit", unit_of_column(row["quantity"], units))}
        for row in rows
    ]


def _guide(tables: Mapping[str, Sequence[Row]], units: Units) -> list[Row]:
    rows: list[Row] = []
    for name, table in tables.items():
        rows.append({"sheet": name, "key": "", "meaning": SHEETS.get(name, label_of(name)), "unit": ""})
        for key, first in table[0].items() if name != "verdict" else ():
            unit = "" if isinstance(first, str) else unit_of_column(key, units)
            rows.append({"sheet": "", "key": key, "meaning": label_of(key), "unit": unit})
    return rows


def _number_format(key: str, size: float) -> str:
    if is_share(key):
        return "0%"
    return next(form for least, form in _FORMATS.items() if size >= least) if size else "0"


def _typical_size(values: Sequence[object]) -> float:
    sizes = [abs(value) for value in values if isinstance(value, float) and math.isfinite(value) and value]
    return statistics.median_low(sizes) if sizes else 0.0


class _Writer:
    def __init__(self, book: Workbook, units: Units) -> None:
        self._book, self._units = book, units
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._labels: set[str] = set()

    def _format(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def _heading(self, key: str, is_text: bool) -> tuple[str, Any]:
        """Give what a heading shows, and its format."""
        unit = "" if is_text else unit_of_column(key, self._units)
        label = printable(labelled(label_of(key), unit)).replace('"', "'")
        look = {"quote_prefix": True, "bold": True, "bottom": 1, **(_OF_TEXT if is_text else {"align": "right"})}
        has_room = label in self._labels or len(self._labels) < _MOST_LABELS
        if label == key or len(label) > _LONGEST_LABEL or not has_room:
            return key, self._format(**look)
        self._labels.add(label)
        return label, self._format(num_format=f'General;General;General;"{label}"', **look)

    def add_sheet(self, name: str, rows: Sequence[Row]) -> None:
        sheet, lines = self._book.add_worksheet(name), [1] * len(rows)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        has_mixed_sizes = any(key in rows[0] for key in _OF_MIXED_SIZES)
        for column, key in enumerate(rows[0]):
            values = [row[key] for row in rows]
            lengths = [len(value) if isinstance(value, str) else 0 for value in values]
            shown, look = self._heading(key, any(lengths))
            sheet.write_string(0, column, printable(key), look)
            widest = _OF_THE_VERDICT if name == "verdict" else _WIDEST
            width = min(max(_NARROWEST, len(shown), *lengths), widest) + 3
            sheet.set_column(column, column, width)
            size = None if has_mixed_sizes else _typical_size(values)
            for at, value in enumerate(values):
                self._write(sheet, (at + 1, column), key, value, size)
                lines[at] = max(lines[at], math.ceil(lengths[at] / (width - 3)))
        for at in np.flatnonzero(np.array(lines) > 1).tolist():
            sheet.set_row(at + 1, _LINE * lines[at])

    def _write(self, sheet: Any, place: tuple[int, int], key: str, value: Any, size: float | None) -> None:
        if isinstance(value, bool | np.bool_):
            sheet.write_boolean(*place, bool(value), self._format(align="right", num_format=_YES_OR_NO))
        elif isinstance(value, str) or (value is not None and math.isinf(value)):
            if value:  # The prefix keeps a cell text when it is edited, too.
                sheet.write_string(
                    *place, printable(str(value)), self._format(quote_prefix=True, text_wrap=True, **_OF_TEXT)
                )
        elif isinstance(value, int | np.integer) or key.endswith(("year", "time")):
            if value is not None and math.isfinite(value):
                sheet.write_number(*place, value, self._format())
        elif value is not None and math.isfinite(value):
            form = _number_format(key, abs(value) if size is None else size)
            sheet.write_number(*place, value, self._format(num_format=form))
