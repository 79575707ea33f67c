"""The stock's future under a catch, an F, an effort or a harvest rule, from the replicates of a fit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._formatting import significant, with_unit
from .._results import rows_of
from .._values import (
    Array,
    Values,
    as_array,
    choice,
    generator,
    non_negative,
    non_negative_number,
    positive_number,
    probability,
    quantiles,
    tails,
    whole_number,
)
from ..analysis.uncertainty import Bootstrap, draws_of, replicates_of
from ..errors import DataError, FitError
from ..models.dynamics import advance
from ..models.fit import Fit, FitResult, estimates_of, need_path, values_of
from ..models.model import outline_of

COLLAPSED_BELOW = 1e-3  # of K
MAX_YEARS = 200


@dataclass(frozen=True, kw_only=True)
class HockeyStick:
    """F is ``f_over_f_msy`` times Fmsy from ``trigger`` times Bmsy up, falls in proportion to biomass
    below that, and is zero under ``limit`` times Bmsy. The advice is that ``percentile`` of the catch."""

    f_over_f_msy: float = 1.0
    trigger: float = 0.5
    limit: float = 0.0
    percentile: float = 50.0

    def __post_init__(self) -> None:
        for name in ("f_over_f_msy", "trigger", "limit"):
            non_negative_number(name, getattr(self, name))
        if positive_number("percentile", self.percentile) >= 100:
            raise DataError("percentile must be below 100.")
        if self.limit > self.trigger:
            raise DataError("A rule's limit cannot be above its trigger.")

    def __str__(self) -> str:
        text = "F = Fmsy" if self.f_over_f_msy == 1 else f"F = {self.f_over_f_msy:g} Fmsy"
        text += f", falling in proportion to biomass below {self.trigger:g} Bmsy" if self.trigger else ""
        return text + (f" and zero below {self.limit:g} Bmsy" if self.limit else "")


def share_of_f_msy(rule: HockeyStick, b_over_b_msy: Array) -> Array:
    share = np.minimum(b_over_b_msy / rule.trigger, 1) if rule.trigger else 1.0
    return np.where(b_over_b_msy < rule.limit, 0.0, rule.f_over_f_msy * share)


RULES = {"ices": HockeyStick(limit=0.3, percentile=35), "hockey-stick": HockeyStick(), "f-msy": HockeyStick(trigger=0)}


class Scenario(NamedTuple):
    description: str
    is_catch: bool
    # The catch or F, from the number of managed years gone by and the opening biomass.
    amount: Callable[[int, Array], Values]


class Future(NamedTuple):
    """By replicate and year. A collapsed stock has no biomass, no catch and an infinite F."""

    biomass: Array  # with one more column, for the start of the year after
    catch: Array
    f: Array


class Futures:
    """The replicates of a fit, ready to be run under one scenario after another with the same noise."""

    def __init__(
        self,
        fit: Fit,
        years: int,
        interim_catch: float | None,
        process_error: float | None,
        replicates: int | Bootstrap,
        seed: int | None,
    ) -> None:
        need_path(fit, "a projection")
        self.fit, self.intervals = fit, replicates_of(fit, replicates, seed)
        draws = draws_of(self.intervals)
        assert draws.path is not None
        self.values, self.last_f, self._opening = draws.values, draws.path.f[:, -1], draws.path.biomass[:, -1]
        self._interim = [] if interim_catch is None else [non_negative_number("interim_catch", interim_catch)]
        self.first_managed = len(self._interim)
        self.years = (
            fit.history.years[-1] + 1 + np.arange(whole_number("years", years, 1, MAX_YEARS) + self.first_managed)
        )
        sigma: Values = self.values.get("sigma_biomass", 0.0)
        self._sigma = values_of(fit).get("sigma_biomass", 0.0)
        if process_error is not None:
            sigma = self._sigma = non_negative_number("process_error", process_error)
        # A stream apart from the bootstrap's, which has the same seed.
        normal = generator(seed).spawn(1)[0].standard_normal((len(self.years), len(self._opening)))
        self._noise = np.exp(sigma * normal - sigma**2 / 2)

    def run(self, scenario: Scenario) -> Future:
        r, k, m = (self.values[name] for name in ("r", "K", "m"))
        biomass = [np.where(self._opening > COLLAPSED_BELOW * k, self._opening, 0.0)]
        catch, f = [], []
        for t, noise in enumerate(self._noise):
            interim = t < self.first_managed
            amount = self._interim[0] if interim else scenario.amount(t - self.first_managed, biomass[-1])
            with np.errstate(all="ignore"):
                year = advance(
                    outline_of(self.fit.model).dynamics, biomass[-1], r, k, m, amount, interim or scenario.is_catch
                )
            alive = year.biomass * noise > COLLAPSED_BELOW * k
            biomass.append(np.where(alive, year.biomass * noise, 0.0))
            catch.append(np.nan_to_num(year.catch))
            f.append(np.where(alive, year.f, np.inf))
        return Future(*(np.column_stack(columns) for columns in (biomass, catch, f)))

    def probabilities(self, future: Future) -> dict[str, Array]:
        rebuilt = future.biomass[:, :-1] >= self.values["b_msy"][:, None]
        careful = future.f <= self.values["f_msy"][:, None] * (1 + 1e-9)
        events = {"p_b_above_b_msy": rebuilt, "p_f_below_f_msy": careful, "p_both": rebuilt & careful}
        return {
            name: event.mean(axis=0) for name, event in {**events, "p_collapse": future.biomass[:, 1:] == 0}.items()
        }

    def assumptions(self) -> tuple[str, ...]:
        fit, intervals = self.fit, self.intervals
        noise = (
            f"Biomass gets lognormal process noise of {significant(self._sigma, 2)} a year."
            if self._sigma
            else (
                "There is no process noise: only the uncertainty of the fit is carried "
                "forward, so the real spread is wider."
            )
        )
        return (
            *(
                f"The catch of {self.years[0]} is {with_unit(catch, fit.history.catch_unit)}."
                for catch in self._interim
            ),
            f"The future has the productivity of the past ({fit.label}), in {len(self._opening):,} replicates.",
            noise,
            "Management is carried out exactly. A replicate that cannot yield the catch, or falls below "
            f"{COLLAPSED_BELOW:.1%} of K, has collapsed and stays so.",
            *intervals.notes[len(estimates_of(fit).warning) :],
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Projection(FitResult):
    """``table`` has by year the medians and limits of opening biomass, catch, F and status, and probabilities.

    ``rebuilding_year`` is the first that opens with B at or above Bmsy with ``rebuilding_probability``.
    ``advice`` is a harvest rule's catch for ``advice_year``; other scenarios give none.
    """

    scenario: str
    assumptions: tuple[str, ...]
    level: float
    rebuilding_year: int | None
    rebuilding_probability: float
    advice: float | None
    advice_year: int | None
    reliable: bool
    _index = "year"


def project(
    fit: Fit,
    years: int | None = None,
    *,
    catch: ArrayLike | None = None,
    f: ArrayLike | None = None,
    effort: ArrayLike | None = None,
    rule: str | HockeyStick | None = None,
    interim_catch: float | None = None,
    process_error: float | None = None,
    replicates: int | Bootstrap = 1000,
    level: float = 0.95,
    rebuilding_probability: float = 0.5,
    seed: int | None = None,
) -> Projection:
    """Project ``years`` (10) managed years under one of ``catch``, ``f``, ``effort`` or ``rule``.

    The first three are one number or one a year; with none, the last year's F goes on. ``rule`` is
    ``"ices"``, ``"hockey-stick"``, ``"f-msy"`` or a :class:`HockeyStick`. ``interim_catch`` puts a year with
    a known catch first. ``process_error`` is the yearly standard deviation of log biomass; by default a
    state-space fit's own, and otherwise none.
    """
    given = {name: value for name, value in (("catch", catch), ("f", f), ("effort", effort)) if value is not None}
    if len(given) + (rule is not None) > 1:
        raise DataError("Give only one of catch, f, effort and rule.")
    amounts = {name: _by_year(name, value, years) for name, value in given.items()}
    count = next(map(len, amounts.values()), 10 if years is None else years)
    harvest = rule if rule is None or isinstance(rule, HockeyStick) else RULES[choice("rule", rule, RULES)]
    shares, wanted = (0.5, *tails(level)), probability("rebuilding_probability", rebuilding_probability)
    futures = Futures(fit, count, interim_catch, process_error, replicates, seed)
    scenario = _scenario(futures, amounts, harvest)
    future, values = futures.run(scenario), futures.values

    opening = future.biomass[:, :-1]
    series = {"biomass": opening, "catch": future.catch, "f": future.f}
    series |= {"b_over_b_msy": opening / values["b_msy"][:, None], "f_over_f_msy": future.f / values["f_msy"][:, None]}
    columns = {"year": futures.years}
    for name, drawn in series.items():
        columns |= dict(zip((name, f"{name}_lower", f"{name}_upper"), quantiles(drawn, shares), strict=True))
    columns |= futures.probabilities(future)
    first = futures.first_managed
    return Projection(
        _rows=rows_of(columns),
        _fit=fit,
        notes=estimates_of(fit).warning,
        scenario=scenario.description,
        assumptions=futures.assumptions(),
        level=level,
        rebuilding_year=next(map(int, futures.years[columns["p_b_above_b_msy"] >= wanted]), None),
        rebuilding_probability=wanted,
        advice=float(np.percentile(future.catch[:, first], harvest.percentile)) if harvest else None,
        advice_year=int(futures.years[first]) if harvest else None,
        reliable=fit.reliable,
    )


def _by_year(name: str, given: ArrayLike, years: int | None) -> Array:
    values = np.ravel(non_negative(name, as_array(name, given)))
    if not len(values) or np.isnan(values).any():
        raise DataError(f"Each year's {name} must be a finite number, zero or more.")
    if len(values) == 1:
        return np.repeat(values, whole_number("years", 10 if years is None else years, 1, MAX_YEARS))
    if years is not None and years != len(values):
        raise DataError(f"{name} has {len(values)} values for {years} years. Give one, or one a year.")
    return values


def _scenario(futures: Futures, amounts: dict[str, Array], rule: HockeyStick | None) -> Scenario:
    values, history = futures.values, futures.fit.history
    if rule is not None:
        description = f"{rule}; the advice is percentile {rule.percentile:g} of that catch"
        return Scenario(description, False, lambda _, b: values["f_msy"] * share_of_f_msy(rule, b / values["b_msy"]))
    if not amounts:
        return Scenario(f"F stays as in {history.years[-1]}", False, lambda *_: futures.last_f)
    ((name, by_year),) = amounts.items()
    per_unit: Values = 1.0
    if name == "effort":
        if "effort_msy" not in values:
            raise FitError("This fit has no single catchability that turns effort into F. Project a catch or an F.")
        per_unit = values["f_msy"] / values["effort_msy"]
    label, unit = {
        "catch": ("a catch", history.catch_unit),
        "f": ("an F", ""),
        "effort": ("an effort", history.effort_unit),
    }[name]
    steady = np.all(by_year == by_year[0])
    description = (
        f"{label} of {with_unit(by_year[0], unit)} a year"
        if steady
        else f"{label} of {', '.join(map(significant, by_year))} in turn"
    )
    return Scenario(description, name == "catch", lambda t, _: by_year[t] * per_unit)


def constant(amount: float, is_catch: bool) -> Scenario:
    return Scenario("", is_catch, lambda *_: amount)
