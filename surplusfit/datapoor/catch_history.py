"""What the course of the catches says of MSY (Garcia et al. 1989)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._values import Array

_YEARS = 5  # that make a plateau, and that count as the highest
_STEADY = 0.2  # how far a catch on a plateau may lie from its mean
_LOW = 0.7  # of a level, below which catches have yet to reach it, or have left it


class CatchLevel(NamedTuple):
    """``kind`` is ``plateau``, ``fallen`` or ``neither``. The last two have the mean of the highest catches."""

    kind: str
    catch: float
    years: int


def catch_level(catches: Array) -> CatchLevel:
    """Catches that rose and then stayed level may be at MSY. Where they have fallen, the highest may have been."""
    highest = float(np.sort(catches)[-_YEARS:].mean())
    for years in range(len(catches) - 3, _YEARS - 1, -1):
        level = float(catches[-years:].mean())
        steady = np.all(np.abs(catches[-years:] - level) <= _STEADY * level)
        trend = abs(np.polyfit(np.linspace(0, 1, years), catches[-years:], 1)[0]) if steady else level
        if trend <= 0.75 * _STEADY * level and level >= _LOW * highest and catches[:3].mean() < _LOW * level:
            return CatchLevel("plateau", level, years)
    return CatchLevel(
        "fallen" if catches[-3:].mean() < _LOW * highest else "neither", highest, min(_YEARS, len(catches))
    )
