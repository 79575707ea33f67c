"""The replicates of a fit, run forward under a scenario."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._values import Array, Values, generator, non_negative_number, whole_number
from ..analysis.uncertainty import Bootstrap, replicate_count, replicate_notes, replicates_of
from ..curves import limited_growth
from ..errors import DataError
from ..limits import MOST_YEARS_AHEAD
from ..memory import need_room
from ..messages import Message, message
from ..messages.phrases import with_unit
from ..models.dynamics import Year, fish
from ..models.estimates import Draws, Forecast, latest_productivity
from ..models.fit import Fit, need_path

# The share of K below which a stock has collapsed. It is our own choice, since a modelled stock may never reach zero.
COLLAPSED_BELOW = 1e-3
# An F that was set at a threshold may exceed it by this factor through rounding alone.
ROUNDING_MARGIN = 1 + 1e-9


@dataclass(frozen=True)
class Interim:
    """What happens between the last catch and the first managed year."""

    catch: float | None = None  # in each year; without it, the last F goes on
    advice_year: int | None = None

    def years_after(self, last_year: int) -> int:
        """Count the years between the last year of data and the first managed year."""
        if self.catch is not None:
            non_negative_number("interim_catch", self.catch)
        if self.advice_year is None:
            return int(self.catch is not None)
        advice_year = whole_number("advice_year", self.advice_year, last_year + 1, last_year + MOST_YEARS_AHEAD)
        count = advice_year - last_year - 1
        if self.catch is not None and not count:
            raise DataError(
                f"The data end in {last_year}, so no year before advice_year {self.advice_year} could have the "
                "interim_catch. Give a later year, or leave one of them out."
            )
        return count


@dataclass(frozen=True, eq=False)
class Opening:
    """What stands at the start of a managed year."""

    managed_years: int  # gone by
    biomass: Array  # by replicate
    # A manager knows only the median of each of these. The catch is that of the year before.
    known_biomass: Values
    known_b_over_b_msy: Values
    known_catch: Values

    @cached_property
    def estimated_biomass(self) -> float:
        return float(np.median(self.known_biomass))

    @cached_property
    def b_over_b_msy(self) -> float:
        return float(np.median(self.known_b_over_b_msy))

    @cached_property
    def last_catch(self) -> float:
        return float(np.median(self.known_catch))


class Scenario(NamedTuple):
    """A way to set each year's catch or F."""

    is_catch: bool
    amount: Callable[[Opening], Values]  # the catch or F
    description: str = ""
    assumption: str = ""


def constant_scenario(amount: float, is_catch: bool) -> Scenario:
    return Scenario(is_catch, lambda _: amount)


class Future(NamedTuple):
    """A projection by replicate and year.

    A stock that collapses yields what it holds, at an infinite F, and then nothing.
    """

    biomass: Array  # with one more column, for the start of the year after
    catch: Array
    f: Array


class _ProjectedYear(NamedTuple):
    opening_biomass: Array
    catch: Array
    f: Array


def _process_error(fit: Fit, draws: Draws, years: int, given: float | None, seed: int | None) -> tuple[Array, Message]:
    """Draw the factor on biomass by year and replicate, and describe it."""
    # A stream apart from the bootstrap's, which has the same seed.
    normal = generator(seed).spawn(1)[0].standard_normal((years, len(draws)))
    sigma: Values = draws.values.get("sigma_biomass", draws.process_sd)
    estimate = fit.values.get("sigma_biomass", draws.process_sd)
    if given is not None:
        sigma = estimate = non_negative_number("process_error", given)
    description = message("futures.process_error", sigma=estimate) if estimate else message("futures.no_process_error")
    if given is not None or draws.last_shock is None:
        return np.exp(sigma * normal - sigma**2 / 2), description

    autocorrelation, shocks = draws.values["autocorrelation"], [draws.last_shock]
    for innovation in normal * sigma * np.sqrt(1 - autocorrelation**2):
        shocks.append(autocorrelation * shocks[-1] + innovation)
    if estimate and autocorrelation.any():
        description = message(
            "futures.autocorrelated_process_error", sigma=estimate, autocorrelation=fit.values["autocorrelation"]
        )
    return np.exp(shocks[1:]), description


class Futures:
    """The replicates of a fit, ready to be run under one scenario after another with the same noise."""

    def __init__(
        self,
        fit: Fit,
        years: int,
        interim: Interim,
        process_error: float | None,
        replicates: int | Bootstrap | None,
        seed: int | None,
    ) -> None:
        path, last_year = need_path(fit, "a projection"), int(fit.history.years[-1])
        self._interim, self._interim_years = interim, interim.years_after(last_year)
        self._managed_years = whole_number("years", years, 1, MOST_YEARS_AHEAD)
        self.advice_year = last_year + 1 + self._interim_years
        self.years = np.arange(last_year + 1, self.advice_year + self._managed_years)
        count = replicates.replicates if isinstance(replicates, Bootstrap) else replicate_count(replicates)
        need_room(fit.history, count, years_ahead=len(self.years), refitted=False)
        self.fit, self.intervals = fit, replicates_of(fit, replicates, seed)
        draws = self.intervals.draws
        assert draws.path is not None
        self._productivity_changes = draws.path.productivity is not None
        latest = {name: draws.values[name] * latest_productivity(draws.path) for name in ("r", "f_msy")}
        self.values, self.last_f = {**draws.values, **latest}, draws.path.last_f
        self.b_msy, self.f_msy = self.values["b_msy"], self.values["f_msy"]
        self._dynamics, self._growth_limit = fit.model.outline.dynamics, draws.growth_limit
        self._noise, self._noise_description = _process_error(fit, draws, len(self.years), process_error, seed)

        opening = Opening(
            managed_years=-self._interim_years,
            biomass=self._unless_collapsed(draws.path.biomass[:, -1]),
            known_biomass=float(path.biomass[-1]),
            known_b_over_b_msy=fit.status.b_over_b_msy or 0.0,
            known_catch=float(fit.history.catch[-1]),
        )
        if interim.catch is None:
            before_advice = Scenario(is_catch=False, amount=lambda _: self.last_f)
        else:
            before_advice = constant_scenario(interim.catch, is_catch=True)
        self._before: list[_ProjectedYear] = []
        self.start = self._advance(before_advice, opening, self._interim_years, self._before)

    @cached_property
    def forecast(self) -> Forecast | None:
        """The model's own forecast, if it has one. It then sets the catches of the advice year."""
        return self.fit.model.forecast(self.fit.estimates, self._interim_years, self._interim.catch)

    def run(self, scenario: Scenario) -> Future:
        """Project the interim years, and then the managed years under this scenario."""
        years = list(self._before)
        last = self._advance(scenario, self.start, self._managed_years, years)
        biomass, catch, f = (np.column_stack(columns) for columns in zip(*years, strict=True))
        return Future(np.column_stack([biomass, last.biomass]), catch, f)

    def _advance(self, scenario: Scenario, opening: Opening, count: int, years: list[_ProjectedYear]) -> Opening:
        """Add ``count`` more years to ``years``, and return what stands after the last."""
        for _ in range(count):
            amount = scenario.amount(opening)
            year = self._fish(opening.biomass, amount, scenario.is_catch)
            left = self._unless_collapsed(year.biomass * self._noise[len(years)])
            years.append(_ProjectedYear(opening.biomass, year.catch, np.where(left > 0, year.f, np.inf)))
            opening = Opening(
                managed_years=opening.managed_years + 1,
                biomass=left,
                known_biomass=left,
                known_b_over_b_msy=left / self.b_msy,
                known_catch=amount if scenario.is_catch else year.catch,
            )
        return opening

    def _fish(self, biomass: Array, amount: Values, is_catch: bool) -> Year:
        r, k, m = (self.values[name] for name in ("r", "K", "m"))
        growth = np.asarray(limited_growth(r, biomass / k, self._growth_limit))
        return fish(self._dynamics, growth, k, m, biomass, amount, is_catch)

    def _unless_collapsed(self, biomass: Array) -> Array:
        return np.where(biomass > COLLAPSED_BELOW * self.values["K"], biomass, 0.0)

    def catches_at(self, f: Values, opening: Opening) -> Array:
        """Give what each replicate would yield in a year at this F."""
        return self._fish(opening.biomass, f, False).catch

    def probabilities(self, future: Future) -> dict[str, Array]:
        """Give the yearly probabilities of the Kobe matrix, and of collapse."""
        rebuilt = future.biomass[:, :-1] >= self.b_msy[:, None]
        within_f_msy = future.f <= self.f_msy[:, None] * ROUNDING_MARGIN
        events = {
            "p_b_above_b_msy": rebuilt,
            "p_f_below_f_msy": within_f_msy,
            "p_both": rebuilt & within_f_msy,
            "p_collapse": future.biomass[:, 1:] == 0,
        }
        return {name: event.mean(axis=0) for name, event in events.items()}

    @property
    def interim_assumption(self) -> str:
        """What is assumed of the years before management. It is empty where there are none."""
        count = self._interim_years
        if not count:
            return ""
        first, last = int(self.years[0]), self.advice_year - 1
        if self._interim.catch is None:
            return message("futures.interim_f", count=count, first=first, last=last, last_data_year=first - 1)
        catch = with_unit(self._interim.catch, self.fit.history.catch_unit)
        return message("futures.interim_catch", count=count, first=first, last=last, catch=catch)

    def assumptions(self, of_scenario: str = "") -> tuple[str, ...]:
        """List all that a projection assumes, with any assumption of its own scenario."""
        fit, simulations = self.fit, len(self.last_f)
        if self._productivity_changes:
            year = int(fit.history.years[-1])
            productivity = message("futures.latest_productivity", simulations=simulations, year=year, model=fit.label)
        else:
            productivity = message("futures.past_productivity", simulations=simulations, model=fit.label)
        lines = (
            self.interim_assumption,
            of_scenario,
            productivity,
            self._noise_description,
            message("futures.exact_management", share=COLLAPSED_BELOW),
            *replicate_notes(self.intervals.fit, self.intervals.draws, self.intervals.level),
        )
        return tuple(line for line in lines if line)
