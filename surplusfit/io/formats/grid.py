"""The rows of a file, before anything is known of what they mean."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, TypeAlias

from ..._formatting import printable
from ...data.history import MAX_INDICES
from ...data.yearly import MAX_YEARS
from ...errors import DataError
from ...messages import message

MAX_BYTES = 200_000_000
MAX_COLUMNS = MAX_YEARS + 100
SAMPLE_ROWS = 300

# A path, an open file, or a pandas DataFrame.
Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str] | Any
NumberedRow: TypeAlias = tuple[int, Sequence[object]]


@dataclass
class Grid:
    """Rows are read once, as they are needed, so that a file past the limits is refused early."""

    label: str
    rows: Iterator[NumberedRow]
    notes: list[str] = field(default_factory=list)
    separator: str = ""
    doubt: str = ""  # what to try where the headings make no sense


def too_wide(label: str) -> DataError:
    return DataError(message("input_errors.too_wide", file=label, years=MAX_YEARS, indices=MAX_INDICES))


def too_large(label: str, *, is_unpacked: bool = False) -> DataError:
    key = "input_errors.too_large_unpacked" if is_unpacked else "input_errors.too_large"
    return DataError(message(key, file=label, megabytes=MAX_BYTES // 10**6))


def read_bytes(source: Source) -> tuple[bytes, str]:
    """Give the content of a path or an open file, and what to call it in messages."""
    if not hasattr(source, "read") and not isinstance(source, str | os.PathLike):
        raise DataError(f"Expected a path, an open file or a DataFrame, not {type(source).__name__}.")
    label = _label_of(source)
    try:
        if hasattr(source, "read"):
            data = source.read(MAX_BYTES + 1)
        else:
            size = Path(source).stat().st_size
            if size > MAX_BYTES:
                raise too_large(label)
            with open(source, "rb") as file:
                data = file.read((size or MAX_BYTES) + 1)  # a pipe has no size
    except FileNotFoundError:
        raise DataError(message("input_errors.no_file", file=printable(str(source)))) from None
    except IsADirectoryError:
        raise DataError(f"{label} is a folder. Name a file in it, or use batch for many stocks.") from None
    except DataError:
        raise
    except (OSError, ValueError) as error:
        raise DataError(f"{label} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MAX_BYTES:
        raise too_large(label)
    if not data or data.isspace():
        raise DataError(message("input_errors.empty", file=label))
    return data.encode(errors="replace") if isinstance(data, str) else data, label


def _label_of(source: Source) -> str:
    name = getattr(source, "name", None) if hasattr(source, "read") else source
    if not isinstance(name, str | os.PathLike):
        return message("input_files.stream")
    return printable(Path(name).name or str(name))


def letters_of(number: int) -> str:
    """Give the name of a spreadsheet's column, whose number counts from 1."""
    if not number:
        return ""
    before, last = divmod(number - 1, 26)
    return letters_of(before) + chr(ord("A") + last)


def number_of_letters(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
