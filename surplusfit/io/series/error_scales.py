"""Standard errors as those of an index's log, whatever scale they were written on."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from ...errors import DataError
from ...messages import message
from ..columns import folded

SCALES = ("log", "natural", "percent")
# These limits are our own choice. They only decide when the reader may take a scale for granted.
_MOST_LOG_ERROR = 2.0  # the index would then be known to a factor of fifty
_LEAST_CV = 0.01  # no index of abundance is more precise
_ALIKE = 1.5  # within this factor, it matters little which of two scales is meant
_LEAST_TO_COMPARE = 5  # values, to tell whether errors rise and fall with their index
_STEADIER = 0.8  # they do if dividing by the index cuts their spread to this share


def as_log_errors(errors: Array, index: Array, heading: str, place: str, scale: str | None, notes: list[str]) -> Array:
    """Convert errors to those of the log. ``scale`` is the user's word, and ``place`` the file's name."""
    known = (errors > 0) & (index > 0) & np.isfinite(errors) & np.isfinite(index)
    if not known.any():
        return errors
    with np.errstate(all="ignore"):
        scale = scale or _guessed_scale(errors[known], index[known], heading, place, notes)
        if scale == "log":
            return errors
        if scale == "percent":
            notes.append(message("input_tables.errors_in_percent", heading=heading))
            return np.where(errors > 0, errors / 100, errors)
        notes.append(message("input_tables.errors_on_natural_scale", heading=heading))
        return np.where(errors > 0, errors / np.where(known, index, np.nan), errors)


def _guessed_scale(errors: Array, index: Array, heading: str, place: str, notes: list[str]) -> str:
    words = folded(heading).split()
    typical, ratio = float(np.median(errors)), float(np.median(errors / index))
    is_relative = bool({"cv", "rse"} & set(words))
    if "%" in heading or {"pct", "percent"} & set(words):
        return "percent"
    if {"log", "ln", "logse"} & set(words) and typical <= _MOST_LOG_ERROR:
        return "log"
    could_be_natural = not is_relative and _LEAST_CV <= ratio <= _MOST_LOG_ERROR
    is_plain_form = heading.startswith("se_")  # whose errors are those of the log
    if typical > _MOST_LOG_ERROR:
        if could_be_natural and not is_plain_form:
            return "natural"
        if is_relative and errors.min() >= 1 and typical <= 100 * _MOST_LOG_ERROR:
            return "percent"
    elif not could_be_natural or is_plain_form or 1 / _ALIKE < ratio / typical < _ALIKE:
        return "log"
    elif typical < _LEAST_CV:
        return "natural"
    elif len(errors) < _LEAST_TO_COMPARE or np.std(np.log(errors / index)) >= _STEADIER * np.std(np.log(errors)):
        notes.append(message("input_tables.errors_may_be_natural", heading=heading))
        return "log"
    reason = "rise and fall with the index" if typical <= _MOST_LOG_ERROR else "are too large for errors of a log"
    raise DataError(
        f'{place}: the errors under "{heading}" {reason}. Say what they are: --errors natural for the index\'s own '
        "scale, --errors percent for a CV in per cent, or --errors log."
    )
