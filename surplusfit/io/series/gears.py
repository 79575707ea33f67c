"""Records by trip or gear, summed by year."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._formatting import listed
from ..._values import Array
from ...errors import DataError
from ...messages import message

_MOST_NAMED = 6  # gears, in a note


def standardised_effort(
    year: Array, catch: Array, effort: Array, gears: Sequence[str], standard: str | None
) -> tuple[Array, list[str]]:
    """Give each year's effort in units of the standard gear, with notes. ``year`` numbers the years from 0.

    A gear's fishing power is its catch over what the standard gear would have caught with the same effort in
    the same years. Catch that has no effort beside it is taken to have had the year's catch rate.
    """
    spellings = {gear.casefold(): gear for gear in reversed(gears)} or {"": ""}
    numbers = {key: number for number, key in enumerate(sorted(spellings))}
    gear = np.array([numbers[name.casefold()] for name in gears], int) if gears else np.zeros(len(year), int)
    names = [spellings[key] for key in numbers]
    known = effort > 0
    shape = len(numbers), year.max() + 1
    caught, fished = np.zeros(shape), np.zeros(shape)
    np.add.at(caught, (gear[known], year[known]), catch[known])
    np.add.at(fished, (gear[known], year[known]), effort[known])
    if standard is None:
        chosen = max(range(len(names)), key=lambda row: (np.count_nonzero(caught[row]), caught[row].sum()))
    elif standard.strip().casefold() in numbers:
        chosen = numbers[standard.strip().casefold()]
    else:
        raise DataError(f"There is no gear called {standard}. The gears are {listed(names[:30])}.")

    shared = caught[chosen] > 0
    expected = fished[:, shared] @ (caught[chosen, shared] / fished[chosen, shared])
    compared = expected > 0
    power = np.divide(caught[:, shared].sum(axis=1), expected, out=np.zeros(len(names)), where=compared)
    covered, total = caught[compared].sum(axis=0), np.bincount(year, catch)
    raising = np.divide(total, covered, out=np.where(total > 0, np.nan, 1.0), where=covered > 0)
    notes: list[str] = []
    if len(names) > 1:
        largest = np.argsort(-caught.sum(axis=1))[:_MOST_NAMED]
        powers = [
            message("input_tables.gear_power", gear=names[row], power=power[row]) for row in largest[compared[largest]]
        ]
        notes.append(message("input_tables.standard_gear", gear=names[chosen], powers=powers))
    if covered.sum() < total.sum() * (1 - 1e-9):
        uncovered = 1 - covered.sum() / total.sum()
        notes.append(message("input_tables.catch_without_effort", percentage=100 * uncovered))
    return power @ fished * raising, notes
