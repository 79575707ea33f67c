"""Simulated age-structured stocks with widely varied life histories and pasts, for benchmarks."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._values import Array, choice
from ..data.history import History
from ..data.index import Index
from .age_structured import AgeStructuredStock
from .stocks import autocorrelated

PASTS = ("one way", "recovering", "long overfished", "lightly fished")
# Each quantity is drawn evenly from its range, and M evenly in its log. The ranges are ours, and span most bony fish.
_NATURAL_MORTALITY, _M_OVER_K, _STEEPNESS = (0.06, 0.7), (0.8, 1.8), (0.6, 0.9)
_MATURITY_TIMES_M, _SELECTION_OVER_MATURITY = (0.75, 1.05), (0.7, 1.1)
_RECRUITMENT_SD, _RECRUITMENT_AUTOCORRELATION = (0.4, 0.7), (0.2, 0.6)
_YEARS, _INDEX_YEARS, _INDEX_SD = (30, 50), (15, 30), (0.15, 0.35)
_HEAVY_FISHING, _LIGHT_FISHING, _EASED_FISHING = (2.0, 3.0), (0.15, 0.4), (0.4, 0.6)  # in units of Fmsy
_FIRST_FISHING = 0.1  # as a share of the heaviest
_FISHING_SD = 0.15  # of the log of each year's F about its trend
_DECLINE_YEARS = 15  # of a long overfished stock, before its index may start


class SimulatedPast(NamedTuple):
    """The data that an analyst would have, with the truth behind them."""

    history: History
    stock: AgeStructuredStock
    biomass: Array  # exploitable, at the start of each year and after the last
    numbers: Array  # at age, after the last year
    recruitment_sd: float
    recruitment_autocorrelation: float
    last_deviation: float  # of the log of recruitment
    index_sd: float
    f: Array  # instantaneous, by year
    catch_at_age: Array  # in numbers, by year and age


def random_life_history(random: np.random.Generator, natural_mortality: float | None = None) -> AgeStructuredStock:
    natural_mortality = natural_mortality or math.exp(random.uniform(*np.log(_NATURAL_MORTALITY)))
    age_at_maturity = random.uniform(*_MATURITY_TIMES_M) / natural_mortality
    return AgeStructuredStock(
        natural_mortality=natural_mortality,
        k=natural_mortality / random.uniform(*_M_OVER_K),
        age_at_maturity=age_at_maturity,
        age_at_selection=age_at_maturity * random.uniform(*_SELECTION_OVER_MATURITY),
        steepness=random.uniform(*_STEEPNESS),
    )


def random_recruitment(random: np.random.Generator) -> tuple[float, float]:
    """Draw the standard deviation of the log of recruitment, and its autocorrelation."""
    return random.uniform(*_RECRUITMENT_SD), random.uniform(*_RECRUITMENT_AUTOCORRELATION)


def simulated_past(past: str, random: np.random.Generator) -> SimulatedPast:
    """Draw a life history, and fish it from its unfished state in one of the ``PASTS``."""
    stock, years = random_life_history(random), int(random.integers(*_YEARS, endpoint=True))
    fishing = stock.at_msy.f * _fishing(choice("past", past, PASTS), years, random)
    sd, autocorrelation = random_recruitment(random)
    # A lifetime without fishing comes first, so that the fishery starts on year classes that vary.
    unfished_years = len(stock.ages)
    deviations = autocorrelated(unfished_years + years, sd, autocorrelation, random)
    numbers = stock.numbers_at(0.0)
    biomass, catch, at_age = [], [], []
    for f, deviation in zip([*np.zeros(unfished_years), *fishing], deviations, strict=True):
        biomass.append(stock.biomass(numbers))
        catch.append(stock.catch(numbers, f))
        at_age.append(numbers * stock.share_caught(f))
        numbers = stock.next_year(numbers, f, math.exp(deviation - sd**2 / 2))
    true_biomass = np.array([*biomass[unfished_years:], stock.biomass(numbers)])

    index_sd, index_years = random.uniform(*_INDEX_SD), int(random.integers(*_INDEX_YEARS, endpoint=True))
    if past == "long overfished":
        index_years = min(index_years, years - _DECLINE_YEARS)
    index = true_biomass[:-1] * np.exp(index_sd * random.standard_normal(years))
    index[: years - index_years] = np.nan
    history = History(
        years=np.arange(1, years + 1),
        catch=np.array(catch[unfished_years:]),
        indices=(Index("index", index),),
        name=f"simulated, {past}",
    )
    recruitment = sd, autocorrelation, deviations[-1]
    catch_at_age = np.array(at_age[unfished_years:])
    return SimulatedPast(history, stock, true_biomass, numbers, *recruitment, index_sd, fishing, catch_at_age)


def _fishing(past: str, years: int, random: np.random.Generator) -> Array:
    """Give each year's F/Fmsy."""
    heaviest = random.uniform(*(_LIGHT_FISHING if past == "lightly fished" else _HEAVY_FISHING))
    first, eased = _FIRST_FISHING * heaviest, random.uniform(*_EASED_FISHING)
    # The corners of each trend: when, as a share of the years, and how hard.
    when, how_hard = {
        "one way": ((0, 1), (first, heaviest)),
        "recovering": ((0, 0.5, 0.6, 0.8), (first, heaviest, heaviest, eased)),
        "long overfished": ((0, 0.2), (first, heaviest)),
        "lightly fished": ((0, 0.5), (first, heaviest)),
    }[past]
    trend = np.interp(np.linspace(0, 1, years), when, how_hard)
    fishing = trend * np.exp(_FISHING_SD * random.standard_normal(years))
    return np.minimum(fishing, max(_LIGHT_FISHING)) if past == "lightly fished" else fishing
