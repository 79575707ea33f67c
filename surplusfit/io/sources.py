"""A history from whatever a user hands to a function that takes one."""

from __future__ import annotations

import os
from pathlib import Path

from .._formatting import kind_in_words
from ..data.history import History
from ..errors import DataError
from .datasets import DATASETS, load_dataset
from .reader import read_history


def is_source(given: object) -> bool:
    """Say whether this is a path, an open file or a DataFrame."""
    return isinstance(given, str | os.PathLike) or hasattr(given, "read") or hasattr(given, "itertuples")


def names_a_bundled_stock(given: object) -> bool:
    """A file comes before a bundled stock of the same name."""
    return (
        isinstance(given, str) and given in DATASETS and DATASETS[given].kind == "history" and not Path(given).is_file()
    )


def as_history(given: object) -> History:
    """Give a history as it is, and read anything else."""
    if isinstance(given, History):
        return given
    if not is_source(given):
        raise DataError(f"The data must be a History, a path or a DataFrame, and not {kind_in_words(given)}.")
    return load_dataset(str(given)) if names_a_bundled_stock(given) else read_history(given)
