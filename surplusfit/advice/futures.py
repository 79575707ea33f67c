"""The replicates of a fit, run forward under a scenario."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._formatting import percent, significant
from .._values import Array, Values, generator, non_negative_number, whole_number
from ..analysis.uncertainty import Bootstrap, replicate_count, replicates_of
from ..curves import limited_growth
from ..errors import DataError
from ..memory import MOST_YEARS_AHEAD, need_room
from ..messages.phrases import with_unit
from ..models.dynamics import Year, fish
from ..models.estimates import Draws, Forecast, latest_productivity
from ..models.fit import Fit, need_path

COLLAPSED_BELOW = 1e-3  # of K


@dataclass(frozen=True)
class Interim:
    """What happens between the last catch and the first managed year."""

    catch: float | None = None  # in each year; without it, the last F goes on
    advice_year: int | None = None

    def years_after(self, last_year: int) -> int:
        """How many years that is."""
        if self.catch is not None:
            non_negative_number("interim_catch", self.catch)
        if self.advice_year is None:
            return int(self.catch is not None)
        count = (
            whole_number("advice_year", self.advice_year, last_year + 1, last_year + MOST_YEARS_AHEAD) - last_year - 1
        )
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
    # Of all that a manager knows, which is the median of each: the estimates, and last year's catch.
    known_biomass: Values
    known_size: Values
    known_catch: Values

    @cached_property
    def estimated_biomass(self) -> float:
        return float(np.median(self.known_biomass))

    @cached_property
    def b_over_b_msy(self) -> float:
        return float(np.median(self.known_size))

    @cached_property
    def last_catch(self) -> float:
        return float(np.median(self.known_catch))


class Scenario(NamedTuple):
    is_catch: bool
    amount: Callable[[Opening], Values]  # the catch or F
    description: str = ""
    assumption: str = ""


def constant(amount: float, is_catch: bool) -> Scenario:
    return Scenario(is_catch, lambda _: amount)


class Future(NamedTuple):
    """By replicate and year. A stock that collapses yields what it holds, at an infinite F, and then nothing."""

    biomass: Array  # with one more column, for the start of the year after
    catch: Array
    f: Array


def _process_noise(fit: Fit, draws: Draws, years: int, given: float | None, seed: int | None) -> tuple[Array, str]:
    """The factor on each year's biomass by replicate, and its description."""
    # A stream apart from the bootstrap's, which has the same seed.
    normal = generator(seed).spawn(1)[0].standard_normal((years, len(draws)))
    sigma: Values = draws.values.get("sigma_biomass", draws.process_sd)
    typical = fit.values.get("sigma_biomass", draws.process_sd)
    if given is not None:
        sigma = typical = non_negative_number("process_error", given)
    words = f"Biomass gets lognormal process noise of {significant(typical, 2)} a year"
    if not typical:
        words = (
            "There is no process noise: only the uncertainty of the fit is carried forward, so the real spread is wider"
        )
    if given is not None or draws.last_shock is None:
        return np.exp(sigma * normal - sigma**2 / 2), f"{words}."
    carried, shocks = draws.values["autocorrelation"], [draws.last_shock]
    for new in normal * sigma * np.sqrt(1 - carried**2):
        shocks.append(carried * shocks[-1] + new)
    lasting = f", of which {percent(fit.values['autocorrelation'])} lasts into the next" if carried.any() else ""
    return np.exp(shocks[1:]), f"{words}{lasting}."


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
        self._interim, self._waiting = interim, interim.years_after(last_year)
        self.advice_year = last_year + 1 + self._waiting
        self.years = last_year + 1 + np.arange(self._waiting + whole_number("years", years, 1, MOST_YEARS_AHEAD))
        count = replicates.replicates if isinstance(replicates, Bootstrap) else replicate_count(replicates)
        need_room(fit.history, count, years_ahead=len(self.years), refitted=False)
        self.fit, self.intervals = fit, replicates_of(fit, replicates, seed)
        draws = self.intervals.draws
        assert draws.path is not None
        self._changing = draws.path.productivity is not None
        latest = {name: draws.values[name] * latest_productivity(draws.path) for name in ("r", "f_msy")}
        self.values, self.last_f = {**draws.values, **latest}, draws.path.f[:, -1]
        self.b_msy, self.f_msy = self.values["b_msy"], self.values["f_msy"]
        self._dynamics, self._growth_limit = fit.model.outline.dynamics, draws.growth_limit
        self._noise, self._noise_words = _process_noise(fit, draws, len(self.years), process_error, seed)

        opening = Opening(
            managed_years=-self._waiting,
            biomass=self._unless_collapsed(draws.path.biomass[:, -1]),
            known_biomass=float(path.biomass[-1]),
            known_size=fit.status.b_over_b_msy or 0.0,
            known_catch=float(fit.history.catch[-1]),
        )
        waiting = Scenario(False, lambda _: self.last_f) if interim.catch is None else constant(interim.catch, True)
        self._before: list[tuple[Array, Array, Array]] = []
        self.start = self._through(waiting, opening, self._waiting, self._before)

    @cached_property
    def forecast(self) -> Forecast | None:
        """The model's own, which then sets the catches of the advice year."""
        return self.fit.model.forecast(self.fit.estimates, self._waiting, self._interim.catch)

    def run(self, scenario: Scenario) -> Future:
        years = list(self._before)
        last = self._through(scenario, self.start, len(self.years) - self._waiting, years)
        biomass, catch, f = (np.column_stack(columns) for columns in zip(*years, strict=True))
        return Future(np.column_stack([biomass, last.biomass]), catch, f)

    def _through(
        self, scenario: Scenario, opening: Opening, count: int, years: list[tuple[Array, Array, Array]]
    ) -> Opening:
        """Add each year's opening biomass, catch and F to ``years``, and return what stands after the last."""
        for _ in range(count):
            amount = scenario.amount(opening)
            year = self._fish(opening.biomass, amount, scenario.is_catch)
            left = self._unless_collapsed(year.biomass * self._noise[len(years)])
            years.append((opening.biomass, year.catch, np.where(left > 0, year.f, np.inf)))
            opening = Opening(
                managed_years=opening.managed_years + 1,
                biomass=left,
                known_biomass=left,
                known_size=left / self.b_msy,
                known_catch=amount if scenario.is_catch else year.catch,
            )
        return opening

    def _fish(self, biomass: Array, amount: Values, is_catch: bool) -> Year:
        r, k, m = (self.values[name] for name in ("r", "K", "m"))
        return fish(
            self._dynamics,
            np.asarray(limited_growth(r, biomass / k, self._growth_limit)),
            k,
            m,
            biomass,
            amount,
            is_catch,
        )

    def _unless_collapsed(self, biomass: Array) -> Array:
        return np.where(biomass > COLLAPSED_BELOW * self.values["K"], biomass, 0.0)

    def catches_at(self, f: Values, opening: Opening) -> Array:
        """What each replicate would yield in a year at this F."""
        return self._fish(opening.biomass, f, False).catch

    def probabilities(self, future: Future) -> dict[str, Array]:
        rebuilt = future.biomass[:, :-1] >= self.b_msy[:, None]
        careful = future.f <= self.f_msy[:, None] * (1 + 1e-9)
        events = {
            "p_b_above_b_msy": rebuilt,
            "p_f_below_f_msy": careful,
            "p_both": rebuilt & careful,
            "p_collapse": future.biomass[:, 1:] == 0,
        }
        return {name: event.mean(axis=0) for name, event in events.items()}

    @property
    def interim_words(self) -> str:
        """What is assumed of the years before management; empty where there are none."""
        history = self.fit.history
        years = " to ".join(dict.fromkeys(map(str, (self.years[0], self.advice_year - 1))))
        if not self._waiting:
            return ""
        if self._interim.catch is None:
            return f"In {years}, F stays as in {history.years[-1]}."
        yearly = " a year" if self._waiting > 1 else ""
        return f"The catch of {years} is {with_unit(self._interim.catch, history.catch_unit)}{yearly}."

    def assumptions(self, of_scenario: str = "") -> tuple[str, ...]:
        fit, lines = self.fit, [self.interim_words] if self._waiting else []
        if of_scenario:
            lines.append(of_scenario)
        period = str(fit.history.years[-1]) if self._changing else "the past"
        lines.append(f"The future has the productivity of {period} ({fit.label}), in {len(self.last_f):,} replicates.")
        lines.append(self._noise_words)
        lines.append(
            "Management is carried out exactly. A replicate that cannot yield the catch, or falls below "
            f"{COLLAPSED_BELOW:.1%} of K, has collapsed and stays so."
        )
        return (*lines, *self.intervals.notes[len(fit.estimates.warning) :])
