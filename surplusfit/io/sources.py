"""A history from whatever a user hands to a function that takes one."""

from __future__ import annotations

import os
from pathlib import Path

from ..data.history import History
from ..errors import DataError
from .datasets import DATASETS, load_dataset
from .reader import read_history


def is_source(given: object) -> bool:
    """Say whether this is a path, an open file or a DataFrame."""
    return isinstance(given, str | os.PathLike) or hasattr(given, "read") or hasattr(given, "itertuples")


def as_history(given: object) -> History:
    """Give a history as it is, and read anything else. A file comes before a bundled stock of the same name."""
    if isinstance(given, History):
        return given
    if not is_source(given):
        raise DataError(f"The data must be a History, a path or a DataFrame, and not a {type(given).__name__}.")
    if isinstance(given, str) and given in DATASETS and DATASETS[given].kind == "history" and not Path(given).is_file():
        return load_dataset(given)
    return read_history(given)
