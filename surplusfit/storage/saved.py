"""Results as files that open in any later release: JSON that holds data alone."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from .._formatting import printable
from .._version import FORMAT_VERSION, SAVED_FORMAT_VERSION, __version__
from ..errors import DataError, WriteError
from ..io.writing import replace_whole
from .encoding import decoded, encoded

_KIND = "surplusfit saved result"
_OPENS = "load opens the files that save writes."


def save(result: object, path: str | os.PathLike[str]) -> Path:
    """Write a result, a model or a history to a file, either whole or not at all.

    The file holds the data and the settings too, so that :func:`load` gives back something that you can continue with.

    Parameters
    ----------
    result : object
        What to save.
    path : path
        The file, which is JSON.

    Returns
    -------
    pathlib.Path
        The path of the file.

    Examples
    --------
    >>> import surplusfit as sf
    >>> sf.save(sf.ObservationErrorModel("arabian_shrimp").fit(), "shrimp.json").name
    'shrimp.json'
    """
    content = encoded(result)
    if not isinstance(content, dict) or "class" not in content:
        raise DataError(f"save takes a result, a model or a history, not a {type(result).__name__}.")
    document = {
        "kind": _KIND,
        "format_version": SAVED_FORMAT_VERSION,
        "version": __version__,
        "sha256": _digest(content),
        "content": content,
    }
    target = _as_path(path)
    try:
        replace_whole(target, json.dumps(document, allow_nan=False, separators=(",", ":")).encode())
    except (OSError, ValueError) as error:
        raise WriteError(f"{printable(str(target))} cannot be written: {_reason(error)}.") from None
    return target


def load(path: str | os.PathLike[str]) -> Any:
    """Open a file that :func:`save` wrote. Nothing in the file is run.

    Parameters
    ----------
    path : path
        The file.

    Returns
    -------
    object
        The result, model or history, with the same numbers.

    Examples
    --------
    >>> import surplusfit as sf
    >>> path = sf.save(sf.load_dataset("arabian_shrimp"), "shrimp.json")
    >>> sf.load(path).name
    'arabian_shrimp'
    """
    return _opened(path, outputs_too=False)


def load_any(path: str | os.PathLike[str]) -> Any:
    """As :func:`load`, but a command's JSON output comes back too, as plain data."""
    return _opened(path, outputs_too=True)


def _opened(path: str | os.PathLike[str], outputs_too: bool) -> Any:
    label = printable(str(path))
    damaged = DataError(f"{label} is damaged or has been edited. Restore it from a copy, or save the result again.")
    try:
        data = _as_path(path).read_bytes()
    except FileNotFoundError:
        raise DataError(f"There is no file {label}. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        raise DataError(f"{label} cannot be read: {_reason(error)}.") from None
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        if data.startswith(b"\x80"):
            raise DataError(f"{label} looks like a pickle. If you trust it, open it with pickle.load.") from None
        if not data.strip() or data.lstrip().startswith(b"{"):
            raise damaged from None
        document = None
    is_output = isinstance(document, dict) and document.get("kind") != _KIND and "data_hash" in document
    if is_output and not outputs_too:
        raise DataError(f"{label} is a command's output, which lacks what a fit needs to go on. {_OPENS}")
    if not is_output and (not isinstance(document, dict) or document.get("kind") != _KIND):
        raise DataError(f"{label} is not a saved result. {_OPENS}")
    _check_format(document, label, FORMAT_VERSION if is_output else SAVED_FORMAT_VERSION)
    if is_output:
        return document
    try:
        if _digest(document["content"]) != document["sha256"]:
            raise damaged
        return decoded(document["content"], document["format_version"])
    except DataError as error:
        raise error if error is damaged else DataError(f"{label}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
        raise damaged from None


def _check_format(document: Any, label: str, newest: int) -> None:
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise DataError(f"{label} is damaged: it has no format version.")
    if version > newest:
        raise DataError(
            f"{label} has format version {version}, from a newer surplusfit; this one reads up to "
            f"{newest}. Upgrade surplusfit."
        )


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"Expected the path of a file, not a {type(path).__name__}.")
    return Path(path)


def _reason(error: Exception) -> object:
    return getattr(error, "strerror", None) or error


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, separators=(",", ":")).encode()).hexdigest()
