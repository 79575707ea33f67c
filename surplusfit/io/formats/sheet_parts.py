"""What the workbook parser does not tell, from the file itself: where its cells lie, and which hold errors."""

from __future__ import annotations

import io
import itertools
import re
import struct
import zipfile
from collections.abc import Iterator
from typing import IO

from .grid import letters_of

_ODS_PART = re.compile(rb"<table:table(-row|-cell)?[ >]([^>]*)")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]{0,200}\bt="e")[^>]{0,200}?\br="([A-Z]{1,3}\d{1,9})"')
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
# The row and column in a record of an error, or of a formula whose result is one.
_XLS_ERROR = re.compile(rb"\x05\x02\x08\x00(....)...\x01|\x06\x00..(....)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL)
_MOST_LISTED = 20


def pieces(file: IO[bytes]) -> Iterator[bytes]:
    """A large XML file in pieces that end between tags."""
    rest = b""
    while chunk := file.read(1 << 22):
        piece, bracket, rest = (rest + chunk).rpartition(b">")
        yield piece + bracket


def ods_cells(file: IO[bytes]) -> Iterator[tuple[int, int, int, bytes]]:
    """The sheet, row and column of each filled cell, from 1, and its attributes."""
    sheet = row = column = 0
    for piece in pieces(file):
        for kind, attributes in _ODS_PART.findall(piece):
            count = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
            if kind == b"-cell":
                column += count
                if b"value-type" in attributes:
                    yield sheet, row, column, attributes
            else:
                sheet, row, column = sheet + (not kind), row + count if kind else 0, 0


def error_cells(data: bytes, sheet: int) -> list[str]:
    """The first cells that hold an error, which the parser gives as empty. ``sheet`` counts from 0."""
    found = _in_archive(data, sheet) if data.startswith(b"PK") else _in_xls(data, sheet)
    return list(itertools.islice(found, _MOST_LISTED))


def _in_xls(data: bytes, sheet: int) -> Iterator[str]:
    for part in _XLS_SHEET.split(data)[sheet + 1 : sheet + 2]:
        for match in _XLS_ERROR.finditer(part):
            row, column = struct.unpack("<HH", match[1] or match[2])
            if column < 256:
                yield f"{letters_of(column + 1)}{row + 1}"


def _in_archive(data: bytes, sheet: int) -> Iterator[str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            with archive.open("content.xml") as file:
                for number, row, column, attributes in ods_cells(file):
                    if number == sheet + 1 and b'value-type="error"' in attributes:
                        yield f"{letters_of(column)}{row}"
        elif "xl/workbook.xml" in names:
            link = re.findall(rb'<(?:\w+:)?sheet [^>]*?:id=("[^"]*")', archive.read("xl/workbook.xml"))[sheet:][:1]
            links = re.findall(rb"<(?:\w+:)?Relationship [^>]*", archive.read("xl/_rels/workbook.xml.rels"))
            targets = (re.search(rb'Target="[^"]*?([^"/]*)"', tag) for tag in links if link and link[0] in tag)
            for target in filter(None, targets):
                for name in (name for name in names if name.endswith(f"sheets/{target[1].decode()}")):
                    with archive.open(name) as file:
                        yield from (cell.decode() for piece in pieces(file) for cell in _XLSX_ERROR.findall(piece))
