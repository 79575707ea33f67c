"""An age-structured stock that the real catches would have left in a given state."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from .._values import Array
from ..datapoor import LifeHistory
from .age_structured import HIGHEST_F, AgeStructuredStock
from .stocks import AgedStock, autocorrelated
from .varied_stocks import random_life_history, random_recruitment

_TRIES = 10  # life histories and recruitments, for one draw
_LEAST_MORTALITY, _MOST_MORTALITY = 0.02, 1.5  # beyond these, ages in whole years no longer describe a stock
_F_MSY_OVER_M = 0.8  # about that of these stocks, as a first guess
_SMALLEST, _LARGEST = 0.02, 200.0  # the MSY over the largest catch, between which R0 is looked for
_TOLERANCE = 0.03  # of the log of the status, and of the share of the catches that could not be taken


def matched_stock(
    catches: Array,
    f_msy: float,
    initial_depletion: float,
    b_over_b_msy: float,
    natural_mortality: float | None,
    growth: LifeHistory | None,
    years: int,
    random: np.random.Generator,
) -> AgedStock | None:
    """Draw a life history and recruitments, and solve for R0. Give None if several such draws all fail."""
    for _ in range(_TRIES):
        life = _life_history(f_msy, natural_mortality, growth, random)
        sd, autocorrelation = random_recruitment(random)
        factors = np.exp(autocorrelated(len(catches) + years, sd, autocorrelation, random) - sd**2 / 2)
        if found := _scaled_to(life, _numbers_at_start(life, initial_depletion), catches, factors, b_over_b_msy):
            numbers, scale = found
            return AgedStock(life, numbers, scale, factors[len(catches) :])
    return None


def _life_history(
    f_msy: float, natural_mortality: float | None, growth: LifeHistory | None, random: np.random.Generator
) -> AgeStructuredStock:
    """Draw one around what is known. Without an M, that is chosen to give about this Fmsy."""
    life = random_life_history(random, _possible(natural_mortality or f_msy / _F_MSY_OVER_M))
    if natural_mortality is None:
        faster = _possible(life.natural_mortality * f_msy * life.at_msy.biomass / life.at_msy.catch)
        pace = faster / life.natural_mortality
        ages = {name: getattr(life, name) / pace for name in ("age_at_maturity", "age_at_selection")}
        life = replace(life, natural_mortality=faster, k=pace * life.k, **ages)
    if growth is None or growth.k is None or growth.l_inf is None:
        return life
    lengths = {"age_at_selection": growth.l_capture, "age_at_maturity": growth.l_maturity}
    ages = {name: -math.log1p(-size / growth.l_inf) / growth.k - 0.5 for name, size in lengths.items() if size}
    return replace(life, k=growth.k, **ages)


def _possible(natural_mortality: float) -> float:
    return min(max(natural_mortality, _LEAST_MORTALITY), _MOST_MORTALITY)


def _numbers_at_start(life: AgeStructuredStock, depletion: float) -> Array:
    """Give the equilibrium that has this share of the unfished biomass, or the nearest that there is."""
    wanted, highest = depletion * life.equilibrium(0.0).biomass, HIGHEST_F * life.at_msy.f

    def surplus(f: float) -> float:
        return life.biomass(life.numbers_at(f)) - wanted

    if depletion >= 1:
        return life.numbers_at(0.0)
    return life.numbers_at(highest if surplus(highest) >= 0 else brentq(surplus, 0.0, highest, rtol=1e-3))


def _scaled_to(
    life: AgeStructuredStock, numbers: Array, catches: Array, factors: Array, b_over_b_msy: float
) -> tuple[Array, float] | None:
    """Give the numbers after the catches, and R0, or None if no R0 gives this status and yields those catches."""

    def left_by(log_scale: float) -> tuple[Array, float]:
        return life.after_catches(numbers, catches / math.exp(log_scale), factors)

    def excess(log_scale: float) -> float:
        return math.log(max(life.biomass(left_by(log_scale)[0]), 1e-300) / life.at_msy.biomass / b_over_b_msy)

    low, high = (math.log(multiple * catches.max() / life.at_msy.catch) for multiple in (_SMALLEST, _LARGEST))
    if not excess(low) < 0 < excess(high):
        return None
    log_scale = float(brentq(excess, low, high, xtol=1e-4))
    later, taken = left_by(log_scale)
    shortfall = 1 - taken * math.exp(log_scale) / catches.sum()
    return (later, math.exp(log_scale)) if max(shortfall, abs(excess(log_scale))) < _TOLERANCE else None
