"""Where observations fall on the state-space model's grid of nodes."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from ...data.history import History
from ...data.timed import SAME_TIME, TimedSeries, ends_of
from ...errors import DataError
from .laplace_kernel import COUNT, NODE

_LARGEST_BAND = 20_000_000


def catches_of(history: History) -> TimedSeries:
    return history.timed_catch or TimedSeries("catch", history.years, history.catch)


def efforts_of(history: History) -> TimedSeries:
    assert history.effort is not None
    return history.timed_effort or TimedSeries("effort", history.years, history.effort)


def nodes_within(totals: TimedSeries, first_year: float, steps: int) -> tuple[Array, Array]:
    """For each interval its first node, and how many it holds."""
    first, end = (np.ceil((times - first_year - SAME_TIME / 2) * steps) for times in (totals.times, ends_of(totals)))
    if np.any(end == first):
        shortest = np.min(ends_of(totals) - totals.times)
        raise DataError(
            f"An interval of the {totals.name} is shorter than a step. Use {np.ceil(1 / shortest - 0.1):.0f} steps a "
            "year or more (--steps-per-year), or add up the shortest."
        )
    return first.astype(int), (end - first).astype(int)


def nearest_nodes(rows: Array, fractions: Array, steps: int) -> Array:
    """The earlier on a tie."""
    return np.asarray(rows * steps + np.ceil(fractions * steps - 0.5 - 1e-9).astype(int))


def column_lengths(terms: Array, years: int, steps: int, width: int) -> Array:
    """A state is tied to the next node by the dynamics, and to the rest of any sum that it is in, and of its year."""
    column = np.arange(width * (years * steps + 1))
    last_row = np.maximum((column // (width * steps) + 1) * width * steps - 1, column + width)
    np.maximum.at(last_row, width * terms[:, NODE], width * (terms[:, NODE] + terms[:, COUNT]) - 1)
    lengths = np.minimum(np.maximum.accumulate(last_row), column[-1]) - column + 1
    refuse_large(years, steps, width, int(lengths.max()))
    return np.asarray(lengths)


def refuse_large(years: int, steps: int, width: int, longest_column: int) -> None:
    if width * years * steps * longest_column > _LARGEST_BAND:
        raise DataError(f"{steps} steps a year over {years} years need too much memory. Use fewer.")
