"""The true stocks of a closed loop. No procedure but the yardstick is ever handed one."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod

import numpy as np

from .._values import Array
from ..advice.futures import COLLAPSED_BELOW
from .age_structured import HIGHEST_F, AgeStructuredStock

_MOST_TAKEN = 0.95  # of what a stock without ages holds, after its growth


def autocorrelated(
    count: int, sd: float, autocorrelation: float, random: np.random.Generator, before: float | None = None
) -> Array:
    """Draw an AR(1) series, which goes on from the value ``before`` if there is one."""
    values, last = (sd * random.standard_normal(count)).tolist(), before
    renewed = math.sqrt(1 - autocorrelation**2)
    for year, value in enumerate(values):
        last = values[year] = value if last is None else autocorrelation * last + renewed * value
    return np.array(values)


class TrueStock(ABC):
    """A stock as a year opens, with its noise for the years to come. Its reference points never change."""

    msy: float
    b_msy: float
    biomass: float  # exploitable, in the unit of the catch

    @property
    def health(self) -> float:
        """The ratio by which risk is judged: the spawners, or else the biomass, over their level at MSY."""
        return self.biomass / self.b_msy

    @abstractmethod
    def fish(self, year: int, catch: float, productivity: float) -> float:
        """Go through a year, counted from 0, and give the catch that could be taken."""


class ProductionStock(TrueStock):
    """A stock that follows a production curve in annual steps, as a fit assumes."""

    def __init__(self, *, f_msy: float, b_msy: float, shape: float, biomass: float, shocks: Array) -> None:
        self.msy, self.b_msy, self.biomass = f_msy * b_msy, b_msy, biomass
        self._f_msy, self._power, self._factors = f_msy, shape - 1, np.exp(shocks).tolist()

    def fish(self, year: int, catch: float, productivity: float) -> float:
        size = math.log(self.biomass / self.b_msy)
        crowding = math.expm1(self._power * size) / self._power if self._power else size
        grown = self.biomass * max(1 + productivity * self._f_msy * (1 - crowding), 0.0)
        taken = min(catch, HIGHEST_F * self._f_msy * self.biomass, _MOST_TAKEN * grown)
        # A remnant is always left, so that an index has a value.
        self.biomass = max((grown - taken) * self._factors[year], COLLAPSED_BELOW * self.b_msy)
        return taken


class AgedStock(TrueStock):
    """An age-structured stock. ``scale`` is its unfished recruitment, and turns its weights into the catch's unit."""

    def __init__(self, life: AgeStructuredStock, numbers: Array, scale: float, recruitment_factors: Array) -> None:
        self._life, self._numbers, self._scale, self._factors = life, numbers, scale, recruitment_factors
        self.msy, self.b_msy = scale * life.at_msy.catch, scale * life.at_msy.biomass
        self.biomass = scale * life.biomass(numbers)

    @property
    def health(self) -> float:
        return self._life.spawners(self._numbers) / self._life.at_msy.spawners

    def fish(self, year: int, catch: float, productivity: float) -> float:
        factor = productivity * self._factors[year : year + 1]
        self._numbers, taken = self._life.after_catches(self._numbers, np.array([catch / self._scale]), factor)
        self.biomass = self._scale * self._life.biomass(self._numbers)
        return taken * self._scale
