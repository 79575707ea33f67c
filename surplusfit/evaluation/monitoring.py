"""The data that a simulated stock yields, added year by year to its real history."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._values import Array
from ..data.history import History
from ..data.index import Index
from ..datapoor import LifeHistory
from ..species import DECAY
from .settings import Stresses

MORTALITY_ERROR = 0.15  # the SD of the log of a year's Z, whether from ages or from lengths; our own choice
_LEAST_KEPT = 0.05  # so that the highest catch still has a finite Z


class IndexGauge(NamedTuple):
    """How one index goes on."""

    name: str
    level: float  # its expected value at the biomass with which management begins
    error: float  # the SD of its log
    timing: float  # as a fraction of the year


class MortalityGauge(NamedTuple):
    """How Z, or the mean length, goes on."""

    natural_mortality: float
    bias: float
    recent_f: float  # as a share of the biomass
    lag: float  # in years
    life: LifeHistory | None = None  # for lengths

    def expected(self, f: float) -> float:
        return self.bias * (self.natural_mortality + f) / max(1 - DECAY * f, _LEAST_KEPT)

    def reading(self, total_mortality: float) -> float:
        """Give Z itself, or the mean length at which Beverton and Holt's formula gives it."""
        life = self.life
        if life is None or life.k is None or life.l_inf is None or life.l_capture is None:
            return total_mortality
        return (life.k * life.l_inf + total_mortality * life.l_capture) / (life.k + total_mortality)


@dataclass(frozen=True)
class Gauges:
    """The series that go on. Any other series of the history has no new values."""

    indices: Sequence[IndexGauge] = ()
    total_mortality: MortalityGauge | None = None
    mean_length: MortalityGauge | None = None


class Monitoring:
    """A history that grows. It holds nothing of a year before that year has been fished."""

    def __init__(
        self, past: History, gauges: Gauges, stresses: Stresses, biomass: float, years: int, random: np.random.Generator
    ) -> None:
        self._past, self._gauges, self._stresses, self._first_biomass = past, gauges, stresses, biomass
        self._noise = random.standard_normal((years, len(gauges.indices) + 2)).tolist()
        self._catches: list[float] = []
        self._values: dict[str, list[float]] = {gauge.name: [] for gauge in gauges.indices}
        by_name = {"total_mortality": gauges.total_mortality, "mean_length": gauges.mean_length}
        self._rate_gauges = {name: gauge for name, gauge in by_name.items() if gauge}
        self._recent_f = {name: gauge.recent_f for name, gauge in self._rate_gauges.items()}
        self._rates: dict[str, list[float]] = {name: [] for name in self._rate_gauges}

    def record(self, catch: float, opening: float, closing: float) -> None:
        """Add a year, from its catch and from the true biomass at its start and its end."""
        year, stresses = len(self._catches), self._stresses
        noise = iter(self._noise[year])
        self._catches.append(catch)
        for gauge in self._gauges.indices:
            change = opening * (closing / opening) ** gauge.timing / self._first_biomass
            expected = gauge.level * change**stresses.index_power * (1 + stresses.unseen_creep) ** (year + 1)
            self._values[gauge.name].append(expected * math.exp(gauge.error * next(noise)))
        for name, of_rate in self._rate_gauges.items():
            self._recent_f[name] += (catch / opening - self._recent_f[name]) / (1 + of_rate.lag)
            observed = of_rate.expected(self._recent_f[name]) * math.exp(MORTALITY_ERROR * next(noise))
            self._rates[name].append(of_rate.reading(observed))

    def history(self) -> History:
        """Give the data that are at hand for the next advice."""
        past, count = self._past, max(len(self._catches) - self._stresses.data_lag, 0)
        gaps = [math.nan] * count
        series = {
            name: _joined(values, self._rates.get(name, gaps)[:count])
            for name in ("total_mortality", "mean_length")
            if (values := getattr(past, name)) is not None
        }
        return past.with_checked(
            years=_joined(past.years, range(past.years[-1] + 1, past.years[-1] + 1 + count)),
            catch=_joined(past.catch, self._catches[:count]),
            indices=tuple(_longer(index, self._values.get(index.name, gaps)[:count]) for index in past.indices),
            **series,
        )


def _joined(past: Array, later: Sequence[float]) -> Array:
    joined = np.concatenate([past, np.array(later, past.dtype)])
    joined.flags.writeable = False
    return joined


def _longer(index: Index, values: Sequence[float]) -> Index:
    """The new values have the timing and the standard error of the last one."""
    errors, timing = index.standard_errors, index.timing
    if errors is not None or isinstance(timing, np.ndarray):
        last = np.flatnonzero(index.values > 0)[-1]
        errors = None if errors is None else _joined(errors, [errors[last]] * len(values))
        timing = _joined(timing, [timing[last]] * len(values)) if isinstance(timing, np.ndarray) else timing
    longer = _joined(index.values, values)
    return replace(index, values=longer, standard_errors=errors, timing=timing)
