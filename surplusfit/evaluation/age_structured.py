"""An age-structured stock with Beverton-Holt recruitment.

Ages run from 1 to a plus group. Numbers are those at the start of the year, in units of the unfished recruitment.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from .._values import Array

_LIFESPAN = 5.0  # in units of 1/M: fewer than 1% of the fish live longer, so the plus group starts there
# Maturity and selectivity rise from 50% to 95% over this share of the age at 50%, but over at least so many years.
_RISE_SHARE, _SHORTEST_RISE = 0.3, 0.6
_HIGHEST_F = 5.0  # in units of Fmsy: a catch that would need more is not taken in full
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

    def biomass(self, numbers: Array) -> float:
        """Give the exploitable biomass."""
        return float(numbers @ (self.weight * self.selectivity))

    def spawners(self, numbers: Array) -> float:
        return float(numbers @ (self.weight * self.maturity))

    def catch(self, numbers: Array, f: float) -> float:
        """Give the year's catch in weight."""
        return float(numbers @ (self.weight * self.share_caught(f)))

    def share_caught(self, f: float) -> Array:
        """Give the share of the fish of each age that is caught in a year, by Baranov's equation."""
        fishing = f * self.selectivity
        total = self.natural_mortality + fishing
        return np.asarray(fishing / total * -np.expm1(-total))

    def f_for_catch(self, numbers: Array, catch: float) -> float:
        """Find the instantaneous F that takes this catch, or the highest F allowed if that takes less."""
        highest = _HIGHEST_F * self.at_msy.f
        if self.catch(numbers, highest) <= catch:
            return highest
        return float(brentq(lambda f: self.catch(numbers, f) - catch, 0.0, highest))

    def next_year(self, numbers: Array, f: float, recruitment_factor: float = 1.0) -> Array:
        """Give the numbers a year later. ``recruitment_factor`` multiplies the expected recruits."""
        survivors = numbers * np.exp(-self.natural_mortality - f * self.selectivity)
        depletion, h = self.spawners(numbers) / self._unfished_spawners, self.steepness
        recruits = 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
        later = np.concatenate([[recruits * recruitment_factor], survivors[:-1]])
        later[-1] += survivors[-1]
        return later

    def numbers_per_recruit(self, f: float) -> Array:
        """Give the numbers at age under a constant F. With no fishing, they are those of the unfished stock."""
        survival = np.exp(-self.natural_mortality - f * self.selectivity)
        numbers = np.concatenate([[1.0], np.cumprod(survival[:-1])])
        numbers[-1] /= 1 - survival[-1]
        return numbers

    @cached_property
    def _unfished_spawners(self) -> float:
        return self.spawners(self.numbers_per_recruit(0.0))

    def equilibrium(self, f: float) -> Equilibrium:
        per_recruit, h = self.numbers_per_recruit(f), self.steepness
        spawning_potential = self.spawners(per_recruit) / self._unfished_spawners
        recruits = (4 * h * spawning_potential - (1 - h)) / ((5 * h - 1) * spawning_potential)
        numbers = max(recruits, 0.0) * per_recruit
        return Equilibrium(f, self.catch(numbers, f), self.biomass(numbers), self.spawners(numbers))

    @cached_property
    def at_msy(self) -> Equilibrium:
        """The equilibrium with the highest catch. A production model's Fmsy is its catch over its biomass."""
        # The catch is zero for every F beyond collapse, so a grid first finds the hill.
        grid = np.linspace(0, _SEARCHED_F * self.natural_mortality, 41)
        best = int(np.argmax([self.equilibrium(f).catch for f in grid]))
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        found = minimize_scalar(lambda f: -self.equilibrium(f).catch, bounds=bounds, options={"xatol": 1e-9})
        return self.equilibrium(float(found.x))
