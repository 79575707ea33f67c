"""``surplusfit read``"""

import sys
from pathlib import Path
from typing import Annotated

from ..errors import DataError, WriteError
from .options import Data, Json, Reading, Stock, Timing, option, timing_of
from .running import deliver, read_data


def read(
    data: Data,
    reading: Reading,
    out: Annotated[
        Path | None, option("Write the tidy CSV to this new file, or with - to standard output.", metavar="FILE")
    ] = None,
    as_json: Json = False,
    covariate: Annotated[str | None, option("The column of a covariate of productivity.", metavar="NAME")] = None,
    stock: Stock = None,
    timing: Timing = None,
) -> None:
    """Show how a file is understood, column by column, before anything is fitted to it."""
    from ..data.history import hash_of
    from ..io.tidy import tidy_rows
    from ..report.formats import csv_bytes, document
    from ..report.terminal import notice
    from ..report.text.reading import BARS, PLAIN_BARS, reading_sections

    history, _ = read_data(data, reading, stock, timing_of(timing), covariate)
    if str(out) == "-":
        notice(*history.notes)
        print(csv_bytes(tidy_rows(history)).decode(), end="")
        return
    if out is not None:
        notice(f"The tidy table is {_written(out, csv_bytes(tidy_rows(history)))}")
    settings = {**reading.keywords(), **reading.years()}
    bars = BARS if (sys.stdout.encoding or "").lower().startswith("utf") else PLAIN_BARS
    content = document({"history": history.to_dict()}, settings=settings, data_hash=hash_of(history))
    deliver("read", reading_sections(history, bars), content, as_json)


def _written(out: Path, content: bytes) -> Path:
    from ..io.writing import replace_whole

    path = out / "history.csv" if out.is_dir() or not out.suffix else out
    try:
        if path.is_symlink() or (path.exists() and path.read_bytes() != content):
            raise DataError(f"{path} is there already, and nothing is written over it. Give --out a new name.")
        path.parent.mkdir(parents=True, exist_ok=True)
        replace_whole(path, content)
    except OSError as error:
        raise WriteError(f"{path} cannot be written: {error.strerror}.") from None
    return path
