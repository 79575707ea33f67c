"""The pieces of evidence that a fit can have beside its catches, in the form that the sampler takes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...species import DECAY
from . import mortality_kernel as kernel

_SMOOTHING = 2.0  # years, over which the values of Z are averaged to steer the sampler


class Abundance(NamedTuple):
    """An index, or some surveys of absolute biomass. ``q`` and ``sigma`` are the names of its parameters."""

    piece: str
    q: str
    sigma: str
    rows: Array
    fractions: Array  # of the year
    logs: Array
    known_variance: Array


class Rates(NamedTuple):
    """Values of total mortality. They follow F after two running means, each with one of the ``lags`` in years."""

    piece: str
    rows: Array
    logs: Array
    lags: tuple[float, float] = (0.0, 0.0)

    @property
    def bias(self) -> str:
        """The name of the factor by which all the values err."""
        return f"{self.piece}_bias"

    @property
    def error(self) -> str:
        """The name of the standard deviation of each value's log."""
        return f"{self.piece}_error"

    @property
    def memories(self) -> Array:
        """The share of last year's mean that each running mean keeps."""
        return np.array([lag / (1 + lag) for lag in self.lags])

    def followed(self, yearly: Array) -> Array:
        """Give a yearly series, in the last axis, as each of the values follows it."""
        count = yearly.shape[-1]
        weights, years_before = np.eye(count)[self.rows], np.subtract.outer(np.arange(count), np.arange(count))
        for memory in self.memories[self.memories > 0]:
            running_mean = np.tril((1 - memory) * memory ** np.abs(years_before))
            running_mean[:, 0] /= 1 - memory  # the first year stands for all before it
            weights = weights @ running_mean
        return np.asarray(yearly @ weights.T)

    def table(self, catch: Array) -> Array:
        """Give the rows that the kernel takes."""
        nearness = np.exp(-np.abs(np.subtract.outer(self.rows, self.rows)) / _SMOOTHING)
        table = np.empty((len(self.rows), kernel.RATE_COLUMNS))
        table[:, kernel.YEAR], table[:, kernel.LOG_RATE] = self.rows, self.logs
        table[:, kernel.STEERED_YEAR] = np.maximum(self.rows - round(sum(self.lags)), 0)
        table[:, kernel.STEERED_CATCH] = self.followed(catch)
        table[:, kernel.STEERED_LOG_RATE] = nearness @ self.logs / nearness.sum(axis=1)
        return table


class KnownStatus(NamedTuple):
    """A normal prior on the log of B/K or B/Bmsy at the start of one year, or of F/Fmsy over it."""

    row: int
    quantity: str
    centre: float
    spread: float


class MortalityLine(NamedTuple):
    """What is believed of ln M given ln Fmsy: a line, and the standard deviation about it."""

    intercept: float
    slope: float
    spread: float

    def draw(self, f_msy: Array, random: np.random.Generator) -> Array:
        """Draw an M for each Fmsy."""
        logs = self.intercept + self.slope * np.log(f_msy) + self.spread * random.standard_normal(len(f_msy))
        return np.asarray(np.exp(logs))


def total_mortality(f: Array, natural_mortality: Array) -> Array:
    """Give the instantaneous Z of a year in which the share ``f`` of the opening biomass is caught."""
    return np.asarray((natural_mortality + f) / np.maximum(1 - DECAY * f, kernel.LEAST_KEPT))
