"""The compiled arithmetic of an age-structured stock.

``ages`` has a column for each age, with the rows below. ``rates`` holds M, the steepness and the unfished spawners.
"""

from __future__ import annotations

import math

import numpy as np

from .._values import Array
from ..models.kernels import kernel

WEIGHT, MATURITY, SELECTIVITY = range(3)
NATURAL_MORTALITY, STEEPNESS, UNFISHED_SPAWNERS = range(3)

_MOST_STEPS = 40
_GRID = 40  # steps of F, which find the hill of the yield curve: the catch is zero for every F beyond collapse
_GOLDEN = (math.sqrt(5) - 1) / 2


@kernel
def weight_of(numbers: Array, ages: Array, share: int) -> float:
    """Give the biomass of the fish that are mature, or that are selected."""
    total = 0.0
    for age in range(len(numbers)):
        total += numbers[age] * ages[WEIGHT, age] * ages[share, age]
    return total


@kernel
def catch_at(numbers: Array, ages: Array, rates: Array, f: float) -> tuple[float, float]:
    """Give the year's catch in weight by Baranov's equation, and its slope in F."""
    catch = slope = 0.0
    for age in range(len(numbers)):
        selected = ages[SELECTIVITY, age]
        total = rates[NATURAL_MORTALITY] + f * selected
        surviving, fished = math.exp(-total), numbers[age] * ages[WEIGHT, age] * selected / total
        catch += fished * f * (1 - surviving)
        slope += fished * ((1 - surviving) * rates[NATURAL_MORTALITY] / total + f * selected * surviving)
    return catch, slope


@kernel
def f_for_catch(numbers: Array, ages: Array, rates: Array, wanted: float, highest: float) -> tuple[float, float]:
    """Give the F, up to the highest, that takes a catch, and the catch that it does take.

    The catch is concave in F, so Newton's method rises to the answer from below.
    """
    f = 0.0
    for _ in range(_MOST_STEPS):
        catch, slope = catch_at(numbers, ages, rates, f)
        if wanted - catch <= 1e-10 * wanted:
            return f, wanted
        if f == highest:
            break
        f = min(f + (wanted - catch) / slope, highest)
    return f, catch


@kernel
def grow_older(numbers: Array, ages: Array, rates: Array, f: float, recruitment_factor: float) -> None:
    """Change the numbers to those of a year later."""
    depletion, h = weight_of(numbers, ages, MATURITY) / rates[UNFISHED_SPAWNERS], rates[STEEPNESS]
    last = len(numbers) - 1
    numbers[last] *= math.exp(-rates[NATURAL_MORTALITY] - f * ages[SELECTIVITY, last])
    for age in range(last - 1, -1, -1):
        survivors = numbers[age] * math.exp(-rates[NATURAL_MORTALITY] - f * ages[SELECTIVITY, age])
        numbers[age + 1] = survivors + (numbers[last] if age + 1 == last else 0.0)
    numbers[0] = recruitment_factor * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)


@kernel
def take_catches(numbers: Array, ages: Array, rates: Array, catches: Array, factors: Array, highest: float) -> float:
    """Change the numbers to those that some years of catches leave, and give the total that could be taken."""
    total = 0.0
    for year in range(len(catches)):
        f, taken = f_for_catch(numbers, ages, rates, catches[year], highest)
        grow_older(numbers, ages, rates, f, factors[year])
        total += taken
    return total


@kernel
def per_recruit(ages: Array, rates: Array, f: float) -> Array:
    """Give the numbers at age under a constant F."""
    numbers, alive, survival = np.zeros(ages.shape[1]), 1.0, 1.0
    for age in range(len(numbers)):
        numbers[age], survival = alive, math.exp(-rates[NATURAL_MORTALITY] - f * ages[SELECTIVITY, age])
        alive *= survival
    numbers[-1] /= 1 - survival
    return numbers


@kernel
def at_equilibrium(ages: Array, rates: Array, f: float) -> Array:
    """Give the numbers at age to which a constant F leads."""
    numbers, h = np.zeros(ages.shape[1]), rates[STEEPNESS]
    for_one = per_recruit(ages, rates, f)
    potential = weight_of(for_one, ages, MATURITY) / rates[UNFISHED_SPAWNERS]
    recruits = max((4 * h * potential - (1 - h)) / ((5 * h - 1) * potential), 0.0)
    for age in range(len(numbers)):
        numbers[age] = recruits * for_one[age]
    return numbers


@kernel
def best_f(ages: Array, rates: Array, highest: float) -> float:
    """Give the F with the highest catch at equilibrium."""
    catches = np.zeros(_GRID + 1)
    step, best = highest / _GRID, 0
    for point in range(_GRID + 1):
        catches[point] = catch_at(at_equilibrium(ages, rates, point * step), ages, rates, point * step)[0]
        best = point if catches[point] > catches[best] else best
    low, high = max(best - 1, 0) * step, min(best + 1, _GRID) * step
    for _ in range(_MOST_STEPS):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        at_left = catch_at(at_equilibrium(ages, rates, left), ages, rates, left)[0]
        at_right = catch_at(at_equilibrium(ages, rates, right), ages, rates, right)[0]
        low, high = (left, high) if at_left < at_right else (low, right)
    return (low + high) / 2
