"""What the workbook parser does not tell, from the file itself: where its cells lie, and which have no true value."""

from __future__ import annotations

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from enum import Enum, auto
from typing import IO

from .grid import letters_of

_ODS_PART = re.compile(rb"<table:(?:covered-)?table(-row|-cell)?(?=[ />])([^>]*)")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')

_XLSX_SHEET_LINK = re.compile(rb'<(?:\w+:)?sheet [^>]*?:id=("[^"]*")')
_XLSX_RELATIONSHIP = re.compile(rb"<(?:\w+:)?Relationship [^>]*")
_XLSX_TARGET = re.compile(rb'Target="[^"]*?([^"/]*)"')
_XLSX_AWAITS_CALCULATION = re.compile(rb'\bfullCalcOnLoad="(?:1|true)"')
_XLSX_ERROR = re.compile(rb'<(?:\w+:)?c (?=[^>]{0,200}\bt="e")[^>]{0,200}?\br="([A-Z]{1,3}\d{1,9})"')
_XLSX_PLACE = re.compile(rb'\br="([A-Z]{1,3}\d{1,9})"')
_XLSX_ROW_END = re.compile(rb"</(\w+:)?row>")
# A formula that is followed by no value, an empty one, or 0. Each %b is the prefix of the file's tags, if it has one.
_XLSX_FORMULA = (
    rb"<%bf(?: [^<>]*)?(?:/>|>[^<]*+</%bf>)\s*+(?:(?P<empty><%bv ?/>|<%bv></%bv>)|(?P<zero><%bv>0</%bv>))?\s*+</%bc>"
)

_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06[\x10\x20\x40]\x00")
# The row and column in a record of an error, of a formula whose result is one, or of a formula with an empty result.
_XLS_FLAW = re.compile(
    rb"\x05\x02\x08\x00(?P<error>....)...\x01"
    rb"|\x06\x00..(?P<result>....)..\x02\x00.\x00\x00\x00\xff\xff"
    rb"|\x06\x00..(?P<empty>....)..\x03\x00{5}\xff\xff[\x00-\x03]\x00{5}",
    re.DOTALL,
)
_XLS_COLUMNS = 256
_PIECE_BYTES = 1 << 22
_MOST_LISTED = 20


class Flaw(Enum):
    """Why the parser's value for a cell is not the one that the user expects."""

    ERROR = auto()  # such as #DIV/0!, which the parser gives as empty
    NO_VALUE = auto()  # a formula that a program wrote with no result, which it gives as empty too
    ZERO = auto()  # a formula that a program wrote with 0 in place of its result


def pieces(file: IO[bytes], ending: bytes = b">") -> Iterator[bytes]:
    """Read a large XML file in pieces that end between tags, each with ``ending``."""
    rest = b""
    while chunk := file.read(_PIECE_BYTES):
        piece, found, rest = (rest + chunk).rpartition(ending)
        yield piece + found


def ods_cells(file: IO[bytes]) -> Iterator[tuple[int, int, int, bytes]]:
    """Give the sheet, row and column, from 1, and the attributes of each cell that has a value or a formula."""
    sheet = row = column = 0
    for piece in pieces(file):
        for kind, attributes in _ODS_PART.findall(piece):
            repeat = _ODS_REPEAT.search(attributes)
            count = int(repeat[1]) if repeat else 1
            if kind == b"-cell":
                column += count
                if b"value-type" in attributes or b":formula=" in attributes:
                    yield sheet, row, column, attributes
            elif kind == b"-row":
                row, column = row + count, 0
            else:
                sheet, row, column = sheet + 1, 0, 0


def flawed_cells(data: bytes, sheet: int) -> dict[Flaw, list[str]]:
    """Name the first cells of a sheet that have each flaw. ``sheet`` counts from 0."""
    search = _in_archive if data.startswith(b"PK") else _in_xls
    found: dict[Flaw, list[str]] = {flaw: [] for flaw in Flaw}
    for flaw, cell in search(data, sheet):
        if len(found[flaw]) < _MOST_LISTED:
            found[flaw].append(cell)
    return found


def _in_xls(data: bytes, sheet: int) -> Iterator[tuple[Flaw, str]]:
    for part in _XLS_SHEET.split(data)[sheet + 1 : sheet + 2]:
        for match in _XLS_FLAW.finditer(part):
            row, column = struct.unpack("<HH", match["error"] or match["result"] or match["empty"])
            if column < _XLS_COLUMNS:
                flaw = Flaw.NO_VALUE if match["empty"] else Flaw.ERROR
                yield flaw, f"{letters_of(column + 1)}{row + 1}"


def _in_archive(data: bytes, sheet: int) -> Iterator[tuple[Flaw, str]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            with archive.open("content.xml") as file:
                yield from _in_ods(file, sheet)
        elif "xl/workbook.xml" in names:
            workbook = archive.read("xl/workbook.xml")
            awaits_calculation = bool(_XLSX_AWAITS_CALCULATION.search(workbook))
            for name in _xlsx_sheet_files(archive, workbook, sheet):
                with archive.open(name) as file:
                    yield from _in_xlsx(file, awaits_calculation)


def _in_ods(file: IO[bytes], sheet: int) -> Iterator[tuple[Flaw, str]]:
    for number, row, column, attributes in ods_cells(file):
        if number != sheet + 1:
            continue
        if b'value-type="error"' in attributes:
            yield Flaw.ERROR, f"{letters_of(column)}{row}"
        # A formula that was calculated has a value, or a paragraph inside its cell, even if the result is empty text.
        elif attributes.endswith(b"/") and b":formula=" in attributes and b'value="' not in attributes:
            yield Flaw.NO_VALUE, f"{letters_of(column)}{row}"


def _xlsx_sheet_files(archive: zipfile.ZipFile, workbook: bytes, sheet: int) -> Iterator[str]:
    """Follow the workbook's link to the file of a sheet. A sheet that holds only a chart may have none."""
    relationships = _XLSX_RELATIONSHIP.findall(archive.read("xl/_rels/workbook.xml.rels"))
    for link in _XLSX_SHEET_LINK.findall(workbook)[sheet : sheet + 1]:
        for relationship in relationships:
            target = _XLSX_TARGET.search(relationship)
            if target and link in relationship:
                ending = f"sheets/{target[1].decode()}"
                yield from (name for name in archive.namelist() if name.endswith(ending))


def _in_xlsx(file: IO[bytes], awaits_calculation: bool) -> Iterator[tuple[Flaw, str]]:
    """Search a sheet's XML. A stored 0 is in doubt only in a workbook that asks to be calculated when it is opened."""
    counts = dict.fromkeys(Flaw, 0)
    for piece in pieces(file, b"row>"):
        # Most sheets have no errors, and this test is many times faster than the pattern.
        if counts[Flaw.ERROR] < _MOST_LISTED and b't="e"' in piece:
            for cell in _XLSX_ERROR.findall(piece):
                counts[Flaw.ERROR] += 1
                yield Flaw.ERROR, cell.decode()
        for flaw, cell in _xlsx_formulas(piece, awaits_calculation):
            if counts[flaw] >= _MOST_LISTED:
                break
            counts[flaw] += 1
            yield flaw, cell


def _xlsx_formulas(piece: bytes, awaits_calculation: bool) -> Iterator[tuple[Flaw, str]]:
    row_end = _XLSX_ROW_END.search(piece)
    if not row_end:
        return
    # With the prefix written out, the pattern starts with fixed text, which is quick to search for.
    pattern = _XLSX_FORMULA.replace(b"%b", row_end[1] or b"")
    for match in re.finditer(pattern, piece):
        if match["zero"] and not awaits_calculation:
            continue
        cell_tag = piece[piece.rfind(b"<", 0, match.start()) : match.start()]
        is_empty_text = match["empty"] and b't="str"' in cell_tag  # a true result, as of =IF(A1>0, A1, "")
        place = _XLSX_PLACE.search(cell_tag)
        if place and not is_empty_text:
            yield Flaw.ZERO if match["zero"] else Flaw.NO_VALUE, place[1].decode()
