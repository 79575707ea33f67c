"""Showing how a file is understood, and writing it again in the tidy form."""

from __future__ import annotations

from pathlib import Path

from ..data.history import hash_of
from ..errors import DataError, WriteError
from ..io.tidy import tidy_rows
from ..io.writing import replace_whole
from ..messages import message
from ..report.formats import csv_bytes, csv_file, document
from ..report.text.reading import BARS, PLAIN_BARS, columns_section, reading_sections
from ..report.text.section import translated
from .flat import Flat
from .listener import Listener
from .output import Output
from .sources import load, read_data, reading_options


def read(data: str, settings: Flat, out: Path | None, listener: Listener, *, ascii_only: bool = False) -> Output:
    """Describe each series of the data. With ``out``, write the tidy table there too."""
    history = read_data(data, settings, listener).history
    if out is not None:
        path = _written(out, csv_file(tidy_rows(history)))
        listener.notice(message("jobs.tidy_table_is", path=str(path)))
    found = {"history": history.to_dict(), "columns": dict(history.columns)}
    content = document(found, settings=reading_options(settings), data_hash=hash_of(history))
    sections = reading_sections(history, PLAIN_BARS if ascii_only else BARS)
    sections += [columns_section(history)] if history.columns else []
    return Output(translated(sections, listener.language), lambda: content)


def tidy_text(data: str, settings: Flat, listener: Listener) -> str:
    """Give the tidy table as CSV text."""
    return csv_bytes(tidy_rows(load(data, settings, listener).history)).decode()


def _written(out: Path, content: bytes) -> Path:
    path = out / "history.csv" if out.is_dir() or not out.suffix else out
    try:
        if path.is_symlink() or (path.exists() and path.read_bytes() != content):
            raise DataError(f"{path} is there already, and nothing is written over it. Give --out a new name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_whole(path, content)
    except OSError as error:
        raise WriteError(f"{path} cannot be written: {error.strerror}.") from None
    return path
