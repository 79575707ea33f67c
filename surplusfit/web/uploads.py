"""What the browser sends. The server chooses every path itself, and takes only the last part of a file's name."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from werkzeug.datastructures import FileStorage

from ..errors import DataError
from ..io.formats.grid import MAX_BYTES, too_large
from ..jobs.flat import Flat
from ..jobs.run_file import run_file_from
from ..jobs.sources import DATA_FILES
from ..messages import message

_LONGEST_STEM, _LONGEST_SUFFIX = 60, 10  # characters, each of at most four bytes
_NAMES_OF_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)  # on Windows


class Upload(NamedTuple):
    name: str
    content: bytes


def safe_name(name: str) -> str:
    """Give a file name that is valid on every system, and that keeps the letters of any language."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    path = Path(re.sub(r"[^\w .,()+-]", "_", last).strip(" .-") or "stock")
    stem = path.stem.encode()[: 2 * _LONGEST_STEM].decode(errors="ignore")[:_LONGEST_STEM]
    safe = (stem + path.suffix[:_LONGEST_SUFFIX]).strip(" .")
    return f"_{safe}" if _NAMES_OF_DEVICES.fullmatch(safe) else safe


def upload_of(file: FileStorage) -> Upload:
    return checked(Upload(safe_name(file.filename or ""), file.read(MAX_BYTES + 1)))


def checked(upload: Upload) -> Upload:
    if len(upload.content) > MAX_BYTES:
        raise too_large(upload.name)
    return upload


class Delivery(NamedTuple):
    """The files of one stock by the setting that names each, and any settings and notes from its run file."""

    files: dict[str, Upload]
    settings: Flat
    notes: list[str]


def delivery_of(uploads: list[Upload]) -> Delivery:
    """Take one file of data, or a run file with the files that it names."""
    run_files = [upload for upload in uploads if upload.name.lower().endswith(".toml")]
    data = {upload.name: upload for upload in uploads if upload not in run_files}
    if not run_files and len(uploads) == 1:
        return Delivery({"file": uploads[0]}, {}, [])
    if len(run_files) != 1:
        raise DataError(message("page.one_file"))
    run = run_file_from(run_files[0].content, Path(run_files[0].name))
    # The paths in a run file are never opened. Their names only say which of the other uploads is which.
    wanted = {key: safe_name(run.base[key]) for key in DATA_FILES if key in run.base}
    if len(wanted) == len(data) == 1:
        wanted["file"] = next(iter(data))
    if missing := [name for name in wanted.values() if name not in data]:
        raise DataError(message("page.run_file_alone", names=missing))
    notes: list[str] = [message("page.from_run_file", name=run_files[0].name)]
    if run.alternatives or run.compare or run.evaluation is not None:
        notes.append(message("page.only_base_case"))
    settings = {key: value for key, value in run.base.items() if key not in (*DATA_FILES, "out", "language")}
    return Delivery({key: data[name] for key, name in wanted.items()}, settings, notes)
