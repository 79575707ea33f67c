"""An age-structured stock with Beverton-Holt recruitment.

Ages run from 1 to a plus group. Numbers are those at the start of the year, in units of the unfished recruitment.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._values import Array
from . import age_kernel as kernel

_LIFESPAN = 5.0  # in units of 1/M: fewer than 1% of the fish live longer, so the plus group starts there
# Maturity and selectivity rise from 50% to 95% over this share of the age at 50%, but over at least so many years.
_RISE_SHARE, _SHORTEST_RISE = 0.3, 0.6
HIGHEST_F = 5.0  # in units of Fmsy: a catch that would need more is not taken in full
_SEARCHED_F = 10.0  # in units of M: Fmsy is looked for below this


class Equilibrium(NamedTuple):
    """What a constant instantaneous ``f`` leads to."""

    f: float
    catch: float
    biomass: float  # exploitable, at the start of the year
    spawners: float  # in weight


@dataclass(frozen=True, kw_only=True)
class AgeStructuredStock:
    """A life history. ``natural_mortality`` and the von Bertalanffy ``k`` are per year, and the ages are in years.

    ``steepness`` is the share of the unfished recruitment that a fifth of the unfished spawners produce.
    """

    natural_mortality: float
    k: float
    age_at_maturity: float
    age_at_selection: float
    steepness: float

    @cached_property
    def ages(self) -> Array:
        return np.arange(1, math.floor(_LIFESPAN / self.natural_mortality) + 3)

    @cached_property
    def weight(self) -> Array:
        return self.length(self.ages) ** 3

    def length(self, age: Array | float) -> Array:
        """Give the length in the middle of the year, as a share of the asymptotic length."""
        return np.asarray(1 - np.exp(-self.k * (age + 0.5)))

    @cached_property
    def maturity(self) -> Array:
        return self._logistic(self.age_at_maturity)

    @cached_property
    def selectivity(self) -> Array:
        return self._logistic(self.age_at_selection)

    def _logistic(self, middle: float) -> Array:
        rise = max(_SHORTEST_RISE, _RISE_SHARE * middle)
        return np.asarray(1 / (1 + np.exp(-math.log(19) * (self.ages - middle) / rise)))

    @cached_property
    def _by_age(self) -> Array:
        return np.array([self.weight, self.maturity, self.selectivity])

    @cached_property
    def _rates(self) -> Array:
        rates = np.array([self.natural_mortality, self.steepness, math.nan])
        rates[kernel.UNFISHED_SPAWNERS] = self.spawners(kernel.per_recruit(self._by_age, rates, 0.0))
        return rates

    def biomass(self, numbers: Array) -> float:
        """Give the exploitable biomass."""
        return kernel.weight_of(numbers, self._by_age, kernel.SELECTIVITY)

    def spawners(self, numbers: Array) -> float:
        return kernel.weight_of(numbers, self._by_age, kernel.MATURITY)

    def catch(self, numbers: Array, f: float) -> float:
        """Give the year's catch in weight."""
        return kernel.catch_at(numbers, self._by_age, self._rates, float(f))[0]

    def share_caught(self, f: float) -> Array:
        """Give the share of the fish of each age that is caught in a year."""
        fishing = f * self.selectivity
        total = self.natural_mortality + fishing
        return np.asarray(fishing / total * -np.expm1(-total))

    def f_for_catch(self, numbers: Array, catch: float) -> float:
        """Find the instantaneous F that takes this catch, or the highest F allowed if that takes less."""
        return kernel.f_for_catch(numbers, self._by_age, self._rates, float(catch), HIGHEST_F * self.at_msy.f)[0]

    def next_year(self, numbers: Array, f: float, recruitment_factor: float = 1.0) -> Array:
        """Give the numbers a year later. ``recruitment_factor`` multiplies the expected recruits."""
        later = numbers.copy()
        kernel.grow_older(later, self._by_age, self._rates, float(f), recruitment_factor)
        return later

    def after_catches(self, numbers: Array, catches: Array, recruitment_factors: Array) -> tuple[Array, float]:
        """Give the numbers that some years of catches leave, and the total that could be taken."""
        later, highest = numbers.copy(), HIGHEST_F * self.at_msy.f
        return later, kernel.take_catches(later, self._by_age, self._rates, catches, recruitment_factors, highest)

    def numbers_at(self, f: float) -> Array:
        """Give the numbers at age to which a constant F leads. With no fishing, they are the unfished stock's."""
        return kernel.at_equilibrium(self._by_age, self._rates, float(f))

    def equilibrium(self, f: float) -> Equilibrium:
        numbers = self.numbers_at(f)
        return Equilibrium(f, self.catch(numbers, f), self.biomass(numbers), self.spawners(numbers))

    @cached_property
    def at_msy(self) -> Equilibrium:
        """The equilibrium with the highest catch. A production model's Fmsy is its catch over its biomass."""
        return self.equilibrium(kernel.best_f(self._by_age, self._rates, _SEARCHED_F * self.natural_mortality))
