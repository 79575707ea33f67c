"""Operating models: for each run, a true stock and the data with which its management begins."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol, Self

import numpy as np

from .._values import Array
from ..assessment.options import assumed_mortality
from ..assessment.settings import Settings
from ..data.history import History
from ..data.index import MEAN, Index, rows_seen, timings_of
from ..data.spans import yearly
from ..datapoor import LifeHistory
from ..datapoor.life_history import growth_with, total_mortality_from_length
from ..limits import LEAST_VALUES
from ..models.common_sense import OLDEST_INDEX
from ..models.estimates import Draws, latest_productivity
from ..models.fit import Fit
from ..species import GIVEN_SD, f_msy_from_mortality
from .matching import matched_stock
from .monitoring import MORTALITY_ERROR, Gauges, IndexGauge, MortalityGauge
from .procedures import Knowledge
from .stocks import AgedStock, ProductionStock, TrueStock, autocorrelated
from .varied_stocks import PASTS, simulated_past

_USUAL_MORTALITY = 0.2  # at which the ratio of M to Fmsy is taken, where M is not known
# What is known of a stock of the benchmark set, where more than its catches and index are.
_SURVEY_ERROR, _LENGTH_BIAS, _RECENT_YEARS = 0.35, 0.15, 10


class Start(NamedTuple):
    stock: TrueStock
    history: History
    gauges: Gauges
    knowledge: Knowledge


class OperatingModel(Protocol):
    def start(self, run: int, years: int, random: np.random.Generator) -> Start | None:
        """Give one run's start, with its noise for so many years, or None if no stock can be found for it."""

    def for_runs(self, runs: range) -> Self:
        """Give as much of this model as some runs need, to send to a worker."""


class Draw(NamedTuple):
    """One stock that a fit allows."""

    f_msy: float
    b_msy: float
    shape: float
    initial_depletion: float
    biomass: Array  # at the start of each year, and after the last
    process_sd: float
    autocorrelation: float
    last_shock: float | None  # None where the noise is unbiased in the mean, and has no memory


def history_for_the_loop(fit: Fit) -> History:
    """Give the data as they were fitted, by year, with any catch rate as an index. Effort is not simulated."""
    history = yearly(fit.history)
    return replace(history, indices=history.abundance, effort=None, covariates=())


def draws_for(runs: int, draws: Draws, random: np.random.Generator) -> dict[int, Draw]:
    """Give each run a draw, in a random order. With more runs than draws, each is used again."""
    assert draws.path is not None
    values, biomass = draws.values, draws.path.biomass
    usable = random.permutation(np.flatnonzero(np.all(biomass > 0, axis=1)))

    def by_draw(value: Array | float) -> list[float]:
        return list(np.broadcast_to(value, len(draws)).tolist())

    columns = [
        by_draw(values["f_msy"] * latest_productivity(draws.path)),
        *(by_draw(column) for column in (values["b_msy"], values["m"], biomass[:, 0] / values["K"])),
        biomass,
        by_draw(values.get("sigma_biomass", draws.process_sd)),
        by_draw(values.get("autocorrelation", 0.0)),
        [None] * len(draws) if draws.last_shock is None else by_draw(draws.last_shock),
    ]
    return {run: Draw._make(column[at] for column in columns) for run, at in enumerate(np.resize(usable, runs))}


@dataclass(frozen=True)
class FromFit:
    """A user's own stock. Each run is one draw of the fit, or an age-structured stock in the state of that draw."""

    history: History
    knowledge: Knowledge
    draws: Mapping[int, Draw]  # by run
    has_ages: bool

    @property
    def has_noise(self) -> bool:
        return self.has_ages or any(draw.process_sd for draw in self.draws.values())

    def for_runs(self, runs: range) -> Self:
        return replace(self, draws={run: self.draws[run] for run in runs})

    def start(self, run: int, years: int, random: np.random.Generator) -> Start | None:
        draw, history, life = self.draws[run], self.history, self.knowledge.settings.life_history
        given_mortality = assumed_mortality(self.knowledge.settings)
        natural_mortality = given_mortality and given_mortality * random.lognormal(0, GIVEN_SD)
        stock: TrueStock | None
        if self.has_ages:
            status = draw.biomass[-1] / draw.b_msy
            stock = matched_stock(
                history.catch, draw.f_msy, draw.initial_depletion, status, natural_mortality, life, years, random
            )
        else:
            stock = _production_stock(draw, years, random)
        if stock is None:
            return None
        gauges = Gauges([_index_gauge(index, draw.biomass) for index in history.indices if _goes_on(index.values)])
        if history.total_mortality is not None or history.mean_length is not None:
            from_f_msy = draw.f_msy * _USUAL_MORTALITY / f_msy_from_mortality(_USUAL_MORTALITY)
            f = history.catch / draw.biomass[:-1]
            gauges = _with_mortality_gauges(gauges, history, f, float(natural_mortality or from_f_msy), life)
        return Start(stock, history, gauges, self.knowledge)


def _production_stock(draw: Draw, years: int, random: np.random.Generator) -> ProductionStock:
    shocks = autocorrelated(years, draw.process_sd, draw.autocorrelation, random, draw.last_shock)
    shocks -= draw.process_sd**2 / 2 if draw.last_shock is None else 0.0
    biomass = float(draw.biomass[-1])
    return ProductionStock(f_msy=draw.f_msy, b_msy=draw.b_msy, shape=draw.shape, biomass=biomass, shocks=shocks)


def _goes_on(values: Array) -> bool:
    """A series goes on if it is up to date, and more than a few single surveys."""
    seen = np.flatnonzero(values > 0)
    return len(seen) >= LEAST_VALUES and bool(len(values) - 1 - seen[-1] <= OLDEST_INDEX)


def _index_gauge(index: Index, biomass: Array) -> IndexGauge:
    """Take the catchability and the error from how the index has followed this run's own biomass."""
    rows = rows_seen(index)
    timings = timings_of(index, 0.0)[rows]
    timings = np.where(timings == MEAN, 0.5, timings)
    residuals = np.log(index.values[rows] / biomass[rows] ** (1 - timings) / biomass[rows + 1] ** timings)
    level = math.exp(residuals.mean()) * float(biomass[-1])
    return IndexGauge(index.name, level, float(residuals.std(ddof=1)), float(timings[-1]))


def _with_mortality_gauges(
    gauges: Gauges, history: History, f: Array, natural_mortality: float, life: LifeHistory | None
) -> Gauges:
    """Continue Z and the mean length if they have a recent value, with the bias that they show against this F."""

    def gauge_for(rates: Array, for_lengths: LifeHistory | None) -> MortalityGauge | None:
        seen = np.flatnonzero(rates > 0)
        if not len(seen) or len(rates) - 1 - seen[-1] > OLDEST_INDEX:
            return None
        lag = 1 / float(np.median(rates[seen])) if for_lengths else 0.0
        gauge, followed = MortalityGauge(natural_mortality, 1.0, 0.0, lag, for_lengths), _followed(f, lag)
        bias = math.exp(np.mean([math.log(rates[row] / gauge.expected(followed[row])) for row in seen]))
        return gauge._replace(bias=bias, recent_f=followed[-1])

    if history.total_mortality is not None:
        gauges = replace(gauges, total_mortality=gauge_for(history.total_mortality, None))
    if history.mean_length is not None and life and life.l_capture is not None:
        from_lengths = total_mortality_from_length(**growth_with(life, "l_capture"), mean_length=history.mean_length)
        gauges = replace(gauges, mean_length=gauge_for(np.asarray(from_lengths), life))
    return gauges


def _followed(f: Array, lag: float) -> list[float]:
    followed = [float(f[0])]
    for value in f[1:].tolist():
        followed.append(followed[-1] + (value - followed[-1]) / (1 + lag))
    return followed


@dataclass(frozen=True)
class VariedStocks:
    """The benchmark set: each run is another age-structured stock, with the four pasts in turn.

    The analyst may also have M and one survey, or mean lengths with the growth curve.
    """

    has_survey: bool = False
    has_lengths: bool = False

    def for_runs(self, runs: range) -> Self:
        return self

    def start(self, run: int, years: int, random: np.random.Generator) -> Start:
        past = simulated_past(PASTS[run % len(PASTS)], random)
        life, history, sd = past.stock, past.history, past.recruitment_sd
        deviations = autocorrelated(years, sd, past.recruitment_autocorrelation, random, past.last_deviation)
        stock = AgedStock(life, past.numbers, 1.0, np.exp(deviations - sd**2 / 2))
        gauges, settings = Gauges([IndexGauge("index", stock.biomass, past.index_sd, 0.0)]), Settings()
        of_mortality, of_survey, bias = random.lognormal(0, [GIVEN_SD, _SURVEY_ERROR, _LENGTH_BIAS])
        if self.has_survey:
            survey = {int(history.years[-1]): float(past.biomass[-2] * of_survey)}
            settings = Settings(natural_mortality=float(life.natural_mortality * of_mortality), survey_biomass=survey)
        if self.has_lengths:
            growth = LifeHistory(l_inf=1.0, k=life.k, l_capture=float(life.length(life.age_at_selection)))
            lag = 1 / (life.natural_mortality + float(past.f[-_RECENT_YEARS:].mean()))
            followed = _followed(history.catch / past.biomass[:-1], lag)
            gauge = MortalityGauge(life.natural_mortality, float(bias), followed[-1], lag, growth)
            errors = random.lognormal(0, MORTALITY_ERROR, len(followed))
            lengths = [gauge.reading(gauge.expected(f) * error) for f, error in zip(followed, errors, strict=True)]
            history, gauges = replace(history, mean_length=np.array(lengths)), replace(gauges, mean_length=gauge)
            settings = replace(settings, life_history=growth)
        return Start(stock, history, gauges, Knowledge(settings))
