"""The options of an assessment, grouped by what they act on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields

from .._results import JsonData, plain, public_fields
from .._values import Keywords, between, choice, generator, number, positive_number, tails, whole_number
from ..advice.futures import Interim
from ..advice.rules import HockeyStick, Policy
from ..analysis.cross_check import checked_proxy
from ..conventions import CONVENTIONS, DEFAULT_CONVENTION
from ..datapoor.life_history import LifeHistory, pauly_levels
from ..errors import DataError
from ..memory import MOST_REPLICATES, MOST_YEARS_AHEAD
from ..models.priors import with_resilience

# The options of models that ``assess`` takes by name.
_NAMED = ("initial_depletion", "resilience", "priors", "convention")


@dataclass(frozen=True, kw_only=True)
class ModelChoice:
    """What the user has said of the models."""

    method: str | None = None
    curve: str | None = None
    shape: float | None = None
    # For each model that has them. The headline's method must have all.
    options: Keywords = field(default_factory=dict)
    slow_models: bool = True
    # What is known of the stock, for any model that can use it.
    facts: Keywords = field(default_factory=dict)

    @classmethod
    def from_keywords(cls, keywords: Keywords) -> ModelChoice:
        options = {name: value for name, value in keywords.items() if value is not None}
        method, curve, shape = (options.pop(name, None) for name in ("method", "curve", "shape"))
        return cls(method=method, curve=curve, shape=shape, options=options)

    def check(self) -> None:
        with_resilience(self.options.get("priors"), self.options.get("resilience"), None)
        choice("convention", self.options.get("convention", DEFAULT_CONVENTION), CONVENTIONS)


@dataclass(frozen=True, kw_only=True)
class DataPoorInputs:
    """What the cross-check and the data-poor estimators are given."""

    natural_mortality: float | None
    life_history: LifeHistory
    f_msy_proxy: str | float | None
    f_msy_over_m: float | None
    survey_biomass: float | Mapping[int, float] | None
    depletion_change: float | None
    area: float | None = None

    @property
    def assumed_mortality(self) -> float | None:
        """The M given, or else Pauly's."""
        if self.natural_mortality is not None:
            return positive_number("natural_mortality", self.natural_mortality)
        levels = pauly_levels(self.life_history)
        return levels[1] if levels else None

    def check(self) -> None:
        checked_proxy(self.f_msy_proxy, self.assumed_mortality, self.f_msy_over_m, self.life_history)
        if self.area is not None:
            positive_number("area", self.area)
        if self.depletion_change is not None:
            change = number("depletion_change", self.depletion_change)
            between("depletion_change", change, -1, 1, "a share of the unfished biomass, -1 to 1")
            if self.assumed_mortality is None:
                raise DataError("depletion_change is for DCAC, which also needs the natural mortality.")


@dataclass(frozen=True, kw_only=True)
class Advising:
    """How the advice is set, and how far the stock is projected."""

    rule: str | HockeyStick = "ices"
    max_change: float | None = None
    interim_catch: float | None = None
    advice_year: int | None = None
    years: int = 10

    def check(self, last_year: int) -> None:
        Policy.checked(self.rule, self.max_change)
        Interim(self.interim_catch, self.advice_year).years_after(last_year)
        whole_number("years", self.years, 1, MOST_YEARS_AHEAD)

    def of_one_year(self) -> Keywords:
        """As ``catch_scenarios`` takes them."""
        return {name: value for name, value in public_fields(self).items() if name != "years"}

    def given(self) -> list[str]:
        """The names of those that differ from their defaults."""
        return [name for name, value in public_fields(self).items() if value != getattr(Advising, name)]


def check_interval_options(replicates: int, level: float, seed: int | None) -> None:
    """The options of the intervals, before there is a fit to draw from."""
    whole_number("replicates", replicates, 2, MOST_REPLICATES)
    tails(level)
    generator(seed)


@dataclass(frozen=True, kw_only=True)
class Options:
    models: ModelChoice
    data_poor: DataPoorInputs
    advising: Advising
    replicates: int
    level: float
    seed: int | None
    sensitivity: bool = False

    @classmethod
    def from_keywords(cls, given: Keywords) -> Options:
        """From a value for each option of ``assess``."""

        def own(group: type) -> Keywords:
            return {part.name: given[part.name] for part in fields(group)}

        data_poor = DataPoorInputs(**{**own(DataPoorInputs), "life_history": given["life_history"] or LifeHistory()})
        of_models = {**{name: given[name] for name in _NAMED}, **(given["model_options"] or {})}
        models = ModelChoice(
            method=given["method"],
            curve=given["curve"],
            shape=given["shape"],
            options={name: value for name, value in of_models.items() if value is not None},
            slow_models=given["state_space"],
            facts={"natural_mortality": data_poor.assumed_mortality, "seed": given["seed"]},
        )
        others = {name: given[name] for name in ("replicates", "level", "seed", "sensitivity")}
        return cls(models=models, data_poor=data_poor, advising=Advising(**own(Advising)), **others)

    def check(self, last_year: int) -> None:
        """Refuse bad options before the work."""
        self.advising.check(last_year)
        self.data_poor.check()
        check_interval_options(self.replicates, self.level, self.seed)

    def settings(self) -> JsonData:
        """The options under the names that ``assess`` takes."""
        models = self.models
        settings = {
            "method": models.method,
            "curve": models.curve,
            "shape": models.shape,
            **dict.fromkeys(_NAMED),
            **models.options,
            **public_fields(self.data_poor),
            "replicates": self.replicates,
            "level": self.level,
            "seed": self.seed,
            "state_space": models.slow_models,
            "sensitivity": self.sensitivity,
            **public_fields(self.advising),
        }
        return dict(plain(settings))
