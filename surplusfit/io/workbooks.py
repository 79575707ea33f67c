"""The sheets of xlsx, xls and ods workbooks."""

from __future__ import annotations

import io
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from .._formatting import listed
from ..errors import DataError
from .grid import MAX_BYTES, Grid, NumberedRow, too_large

# A sheet is held as a full rectangle, so one stray cell far away can ask for any amount of memory.
_MAX_CELLS = 15_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_ODS_PART = re.compile(rb"<table:table(-row|-cell)?[ >]([^>]*)")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # the parser reports some damage as a panic, which is no Exception
        raise DataError(
            f"{label} is damaged, locked by a password, or not a workbook. Save it again, or as CSV."
        ) from None


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    """A large XML file in pieces that end between tags."""
    rest = b""
    while chunk := file.read(1 << 22):
        piece, bracket, rest = (rest + chunk).rpartition(b">")
        yield piece + bracket


def _xlsx_area(file: IO[bytes]) -> int:
    height = width = 0
    for piece in _pieces(file):
        if cells := _FILLED_CELL.findall(piece):
            letters = max({column for column, _ in cells}, key=lambda column: (len(column), column))
            width = max(width, sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))))
            height = max(height, int(cells[-1][1]))
    return height * width


def _ods_area(file: IO[bytes]) -> int:
    row = column = height = width = 0
    for piece in _pieces(file):
        for kind, attributes in _ODS_PART.findall(piece):
            count = int(repeat[1]) if (repeat := _ODS_REPEAT.search(attributes)) else 1
            if kind == b"-cell":
                column += count
                if b"value-type" in attributes:
                    height, width = max(height, row), max(width, column)
            else:
                row, column = row + count if kind else 0, 0
    return height * width


def _check_size(data: bytes, label: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise too_large(label, " when unpacked")
        for entry in archive.infolist():
            area = _ods_area if entry.filename == "content.xml" else _xlsx_area
            with archive.open(entry) as file:
                if area(file) > _MAX_CELLS:
                    raise DataError(
                        f"{label} has a sheet that spans more than the limit of {_MAX_CELLS:,} cells. "
                        "Delete any stray cells far from the table, or save the table as CSV."
                    )


def _try_apart(data: bytes) -> None:
    """Open an xls file in another process first. It has no checksum, and some damage aborts the parser outright."""
    code = "import io, sys, python_calamine as c; c.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))"
    with suppress(OSError):  # where no process can be started, the file gets the benefit of the doubt
        done = subprocess.run(
            [sys.executable, "-P", "-c", code], input=data, capture_output=True, timeout=60, check=False
        )
        # Status 1 is an ordinary exception, which this process can meet safely.
        if done.returncode not in (0, 1):
            raise ValueError("the parser aborted")


def sheet_grids(data: bytes, label: str, sheet: str | int | None) -> Iterator[tuple[str, Grid]]:
    """The sheet asked for, by name or by number from 1, or else each sheet in turn."""
    from python_calamine import CalamineWorkbook

    with _reading(label):
        if data.startswith(b"PK"):
            _check_size(data, label)
        else:
            _try_apart(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
    if sheet is not None:
        wanted = str(sheet).strip().casefold()
        chosen = [name for name in names if name.strip().casefold() == wanted]
        chosen = chosen or [name for number, name in enumerate(names, 1) if str(number) == wanted]
        if not chosen:
            raise DataError(f"{label} has no sheet called {sheet}. Its sheets are {listed(names)}.")
        names = chosen[:1]
    for name in names:
        yield name, Grid(label, _rows(workbook, name, label), [f"{label}: the sheet {name}."])


def _rows(workbook: Any, name: str, label: str) -> Iterator[NumberedRow]:
    with _reading(label):
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height:
            yield from enumerate(sheet.iter_rows(), 1)
