"""The sheets of xlsx, xls and ods workbooks."""

from __future__ import annotations

import io
import re
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO, Any

from ...errors import DataError, MachineError, SurplusfitError
from ...messages import key_of, message
from ...messages.phrases import first_few, sentences
from .grid import MAX_BYTES, Grid, NumberedRow, number_of_letters, too_large
from .sheet_parts import Flaw, flawed_cells, ods_cells, pieces

# A sheet is held as a full rectangle, so one stray cell far away can ask for any amount of memory.
_MAX_CELLS = 15_000_000
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_PATIENCE = 60  # seconds
_KILLED = -9  # as by a system that is out of memory
_WIDEST_MARGIN = 100
_MOST_NAMED = 8  # sheets or cells, in a note
_FLAW_NOTES = {
    Flaw.ERROR: "input_files.error_cells",
    Flaw.NO_VALUE: "input_files.formulas_without_value",
    Flaw.ZERO: "input_files.formulas_stored_as_zero",
}


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        yield
    except (SurplusfitError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except MemoryError:
        raise MachineError(f"There is too little memory to read {label}. Save its table as CSV.") from None
    except subprocess.TimeoutExpired:
        raise MachineError(f"Reading {label} took more than {_PATIENCE} s. Try again, or save it as CSV.") from None
    except BaseException:  # the parser reports some damage as a panic, which is no Exception
        raise DataError(message("input_errors.damaged", file=label)) from None


def _xlsx_area(file: IO[bytes]) -> int:
    height = width = 0
    for piece in pieces(file):
        if cells := _FILLED_CELL.findall(piece):
            letters = max({column for column, _ in cells}, key=lambda column: (len(column), column))
            width = max(width, number_of_letters(letters.decode()))
            height = max(height, int(cells[-1][1]))
    return height * width


def _ods_area(file: IO[bytes]) -> int:
    height = width = 0
    for _, row, column, _ in ods_cells(file):
        height, width = max(height, row), max(width, column)
    return height * width


def _check_size(data: bytes, label: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
            raise too_large(label, is_unpacked=True)
        for entry in archive.infolist():
            area = _ods_area if entry.filename == "content.xml" else _xlsx_area
            with archive.open(entry) as file:
                if area(file) > _MAX_CELLS:
                    raise DataError(
                        f"{label} has a sheet that spans more than the limit of {_MAX_CELLS:,} cells. "
                        "Delete any stray cells far from the table, or save the table as CSV."
                    )


def _try_in_another_process(data: bytes) -> None:
    """Open an xls file in another process first. It has no checksum, and some damage aborts the parser outright."""
    code = "import io, sys, python_calamine as c; c.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))"
    with suppress(OSError):  # where no process can be started, the file gets the benefit of the doubt
        done = subprocess.run(
            [sys.executable, "-P", "-c", code], input=data, capture_output=True, timeout=_PATIENCE, check=False
        )
        # Damage can ask for any amount, but a sound file for no more than its cells need.
        asked = re.search(rb"memory allocation of (\d+) bytes", done.stderr)
        if done.returncode == _KILLED or (asked and int(asked[1]) <= 32 * _MAX_CELLS):
            raise MemoryError
        # Status 1 is an ordinary exception, which this process can meet safely.
        if done.returncode not in (0, 1):
            raise ValueError("the parser aborted")


def sheet_grids(data: bytes, label: str) -> tuple[dict[str, Callable[[], Grid]], list[str]]:
    """Give the function that reads each sheet, by its name, and the names of the sheets that are hidden."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    with _reading(label):
        if data.startswith(b"PK"):
            _check_size(data, label)
        else:
            _try_in_another_process(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        hidden = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible]

    def grid(name: str) -> Grid:
        others = [other for other in names if other != name and other not in hidden]
        notes = [_sheet_note(label, name, others, hidden)]
        with _reading(label):
            flawed = flawed_cells(data, names.index(name))
        for flaw, cells in flawed.items():
            if cells:
                notes.append(message(_FLAW_NOTES[flaw], cells=first_few(cells, _MOST_NAMED)))
        return Grid(label, _rows(workbook, name, label), notes)

    return {name: partial(grid, name) for name in names}, hidden


def formula_notes(notes: Sequence[str]) -> list[str]:
    """Pick the notes that name formulas that were never calculated."""
    return [note for note in notes if key_of(note) in (_FLAW_NOTES[Flaw.NO_VALUE], _FLAW_NOTES[Flaw.ZERO])]


def _sheet_note(label: str, name: str, others: list[str], hidden: list[str]) -> str:
    parts = [message("input_files.sheet", file=label, sheet=name)]
    if others:
        parts.append(message("input_files.other_sheets", count=len(others), sheets=first_few(others, _MOST_NAMED)))
    if hidden:
        parts.append(message("input_files.hidden_sheets", count=len(hidden), sheets=first_few(hidden, _MOST_NAMED)))
    return sentences(*parts)


def _rows(workbook: Any, name: str, label: str) -> Iterator[NumberedRow]:
    with _reading(label):
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height:
            # The parser leaves out empty columns at the left, and so would shift their letters.
            margin = [""] * min(sheet.start[1], _WIDEST_MARGIN)
            yield from ((number, margin + cells) for number, cells in enumerate(sheet.iter_rows(), 1))
