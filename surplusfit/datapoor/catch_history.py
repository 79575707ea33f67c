"""What the course of the catches says of MSY (Garcia et al. 1989)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._values import Array

# These numbers are our own choices.
_YEARS = 5  # that make a plateau, and that count as the highest
_END_YEARS = 3  # whose mean catch stands for the start or the end of the series
_STEADY = 0.2  # how far a catch on a plateau may lie from its mean
_LARGEST_TREND = 0.75 * _STEADY  # how far the trend line of a plateau may rise or fall, as a share of its mean
_LOW = 0.7  # of a level, below which catches have yet to reach it, or have left it


class CatchLevel(NamedTuple):
    """``kind`` is ``plateau``, ``fallen`` or ``neither``. The last two have the mean of the highest catches."""

    kind: str
    catch: float
    years: int


def catch_level(catches: Array) -> CatchLevel:
    """Catches that rose and then stayed level may be at MSY. Where they have fallen, the highest may have been."""
    highest = float(np.sort(catches)[-_YEARS:].mean())
    at_start, at_end = catches[:_END_YEARS].mean(), catches[-_END_YEARS:].mean()
    for years in range(len(catches) - _END_YEARS, _YEARS - 1, -1):
        level = float(catches[-years:].mean())
        has_risen = at_start < _LOW * level
        is_high = level >= _LOW * highest
        if has_risen and is_high and _is_flat(catches[-years:], level):
            return CatchLevel("plateau", level, years)
    kind = "fallen" if at_end < _LOW * highest else "neither"
    return CatchLevel(kind, highest, min(_YEARS, len(catches)))


def _is_flat(catches: Array, level: float) -> bool:
    if not np.all(np.abs(catches - level) <= _STEADY * level):
        return False
    change = np.polyfit(np.linspace(0, 1, len(catches)), catches, 1)[0]
    return bool(abs(change) <= _LARGEST_TREND * level)
