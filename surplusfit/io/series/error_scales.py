"""Standard errors as those of an index's log, whatever scale they were written on."""

from __future__ import annotations

import re

import numpy as np

from ..._values import Array
from ...errors import DataError
from ..columns import folded

SCALES = ("log", "natural", "percent")
_MOST_LOG_ERROR = 2.0  # the index would then be known to a factor of fifty
_LEAST_CV = 0.01


def as_log_errors(errors: Array, index: Array, heading: str, place: str, scale: str | None, notes: list[str]) -> Array:
    """``scale`` is the user's word, and ``place`` the file's name."""
    known = (errors > 0) & (index > 0) & np.isfinite(errors) & np.isfinite(index)
    if not known.any():
        return errors
    with np.errstate(all="ignore"):
        scale = scale or _scale(errors[known], index[known], heading, place, notes)
        if scale == "log":
            return errors
        how = "per cent" if scale == "percent" else "on the index's own scale, and divided by it"
        notes.append(f'The errors under "{heading}" are taken to be {how}.')
        return np.where(errors > 0, errors / (100 if scale == "percent" else np.where(known, index, np.nan)), errors)


def _scale(errors: Array, index: Array, heading: str, place: str, notes: list[str]) -> str:
    words = folded(heading).split()
    typical, ratio = float(np.median(errors)), float(np.median(errors / index))
    is_relative = bool({"cv", "rse"} & set(words))
    if "%" in heading or {"pct", "percent"} & set(words):
        return "percent"
    if {"log", "ln", "logse"} & set(words) and typical <= _MOST_LOG_ERROR:
        return "log"
    could_be_natural = not is_relative and _LEAST_CV <= ratio <= _MOST_LOG_ERROR
    if typical > _MOST_LOG_ERROR:
        if could_be_natural and not re.match(r"se_", heading):
            return "natural"
        if is_relative and errors.min() >= 1 and typical <= 100 * _MOST_LOG_ERROR:
            return "percent"
    elif not could_be_natural or re.match(r"se_", heading) or 1 / 1.5 < ratio / typical < 1.5:
        return "log"
    elif typical < _LEAST_CV:
        return "natural"
    elif len(errors) < 5 or np.std(np.log(errors / index)) >= 0.8 * np.std(np.log(errors)):
        notes.append(f'If the errors under "{heading}" are on the index\'s own scale, add --errors natural.')
        return "log"
    reason = "rise and fall with the index" if typical <= _MOST_LOG_ERROR else "are too large for errors of a log"
    raise DataError(
        f'{place}: the errors under "{heading}" {reason}. Say what they are: --errors natural for the index\'s own '
        "scale, --errors percent for a CV in per cent, or --errors log."
    )
