"""Writing a file so that it is whole on the disk, or not there."""

from __future__ import annotations

import os
import uuid
from contextlib import suppress
from pathlib import Path


def write_through(path: Path, content: bytes) -> None:
    """Return only once the disk has the content."""
    with open(path, "wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def replace_whole(path: Path, content: bytes) -> None:
    """A file that was there stays as it was unless its replacement is whole."""
    unfinished = path.with_name(f".surplusfit-unfinished-{uuid.uuid4().hex}")
    try:
        write_through(unfinished, content)
        os.replace(unfinished, path)
    finally:
        with suppress(OSError):
            unfinished.unlink()
