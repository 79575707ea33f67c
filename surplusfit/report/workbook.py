"""Tables as one workbook, in which text is never taken for a formula, a number or a link."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np
from xlsxwriter import Workbook

from .._formatting import printable
from .._results import Row

_CREATED = datetime(2000, 1, 1)  # so that the same run gives the same bytes
_WIDTHS = (11, 70)  # in letters


def workbook_bytes(tables: Mapping[str, Sequence[Row]]) -> bytes:
    """A sheet for each table that has rows, with its headings held in view."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"created": _CREATED})
        # The prefix keeps a cell text when it is edited, too.
        text = book.add_format({"quote_prefix": True})
        heading = book.add_format({"quote_prefix": True, "bold": True, "bottom": 1})
        for name, rows in tables.items():
            if rows:
                _fill(book.add_worksheet(name), rows, text, heading)
    return file.getvalue()


def _fill(sheet: Any, rows: Sequence[Row], text: Any, heading: Any) -> None:
    sheet.freeze_panes(1, 0)
    for column, key in enumerate(rows[0]):
        sheet.write_string(0, column, printable(key), heading)
        longest = len(key)
        for line, row in enumerate(rows, 1):
            value = row[key]
            if isinstance(value, bool | np.bool_):
                sheet.write_boolean(line, column, bool(value))
            elif isinstance(value, str):
                longest = max(longest, len(value))
                if value:
                    sheet.write_string(line, column, printable(value), text)
            elif value is not None and math.isfinite(value):
                sheet.write_number(line, column, value)
            elif value is not None and math.isinf(value):
                sheet.write_string(line, column, str(value), text)
        sheet.set_column(column, column, min(max(longest + 2, _WIDTHS[0]), _WIDTHS[1]))
