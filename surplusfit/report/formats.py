"""Results as the bytes of JSON and CSV files."""

from __future__ import annotations

import codecs
import csv
import hashlib
import io
import json
import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from .._formatting import printable
from .._results import JsonData, Row, plain
from .._version import FORMAT_VERSION, __version__


def document(content: Mapping[str, Any], *, settings: Mapping[str, Any], data_hash: str | None = None) -> JsonData:
    """Put ``content`` under the keys that every JSON output starts with. Without data, the settings are hashed."""
    data_hash = data_hash or hashlib.sha256(json.dumps(plain(settings), sort_keys=True).encode()).hexdigest()
    head = {
        "format_version": FORMAT_VERSION,
        "version": __version__,
        "settings": plain(settings),
        "data_hash": data_hash,
    }
    return head | {key: value for key, value in content.items() if key not in head}


def json_text(data: Mapping[str, Any], indent: int | None = 1) -> str:
    return json.dumps(data, indent=indent, allow_nan=False) + "\n"


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        text = printable(value)
        # A spreadsheet would run these as formulas.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
    is_missing = value is None or (isinstance(value, float) and math.isnan(value))
    return "" if is_missing else value


def csv_bytes(rows: Sequence[Row]) -> bytes:
    """Give a table as CSV in plain UTF-8, as for standard output."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, rows[0] if rows else ()))
    writer.writerows(map(_csv_cell, row.values()) for row in rows)
    return text.getvalue().encode()


def csv_file(rows: Sequence[Row]) -> bytes:
    """Give a table as the content of a CSV file.

    Excel garbles text beyond ASCII unless the file starts with a byte-order mark. Other files go without one,
    because a program that expects plain UTF-8 takes the mark for part of the first column's name.
    """
    content = csv_bytes(rows)
    return content if content.isascii() else codecs.BOM_UTF8 + content


def csv_files(tables: Mapping[str, Sequence[Row]]) -> dict[str, bytes]:
    """Give a CSV file, by its name, for each table that has rows."""
    return {f"{name}.csv": csv_file(rows) for name, rows in tables.items() if rows}


def file_name(name: str) -> str:
    """Make a name safe on every system. The hash keeps apart names that differ only in case or signs."""
    letters = re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name)).strip("_-")[:40]
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    return f"{letters or 'stock'}-{digest[:8]}"
