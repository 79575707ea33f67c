"""What follows from the settings taken together."""

from __future__ import annotations

from dataclasses import dataclass

from .._values import Keywords, choice
from ..advice.futures import Interim
from ..advice.own_scenarios import own_scenarios
from ..advice.rules import Policy
from ..analysis.cross_check import checked_proxy
from ..conventions import CONVENTIONS, DEFAULT_CONVENTION
from ..datapoor.life_history import LifeHistory, best_mortality
from ..errors import DataError
from ..models.priors import with_resilience
from ..models.registry import methods, model_class, options_of
from .settings import EVIDENCE, NAMED_MODEL_OPTIONS, PRIORS_VERSIONS, Settings


@dataclass(frozen=True, kw_only=True)
class ModelChoice:
    """What the user has said of the models."""

    method: str | None
    curve: str | None
    shape: float | None
    # These go to each model that has them. The method of the base case must have them all.
    options: Keywords
    slow_models: bool
    # What is known of the stock, for any model that can use it.
    facts: Keywords

    @classmethod
    def of(cls, settings: Settings) -> ModelChoice:
        options = dict(options_for_models(settings))
        facts: dict[str, object] = {name: getattr(settings, name) for name in ("natural_mortality", "seed", *EVIDENCE)}
        if options.get("preset") in PRIORS_VERSIONS and uses_default_priors(settings):
            # These were a default, so they leave the choice of the base case as open as the default does.
            facts["preset"] = options.pop("preset")
        return cls(
            method=settings.method,
            curve=settings.curve,
            shape=settings.shape,
            options=options,
            slow_models=settings.state_space,
            facts=facts,
        )

    def check(self) -> None:
        with_resilience(self.options.get("priors"), self.options.get("resilience"), None)
        choice("convention", self.options.get("convention", DEFAULT_CONVENTION), CONVENTIONS)


def options_for_models(settings: Settings) -> Keywords:
    """Gather the options that the user gave for the models, by name or in ``model_options``."""
    named = {name: getattr(settings, name) for name in NAMED_MODEL_OPTIONS}
    given = {name: value for name, value in named.items() if value is not None}
    return {**given, **(settings.model_options or {})}


def uses_default_priors(settings: Settings) -> bool:
    """Say whether these settings let a model that has presets be the base case."""
    needed = {"preset", *options_for_models(settings)}
    return any(needed <= options_of(method) for method in ([settings.method] if settings.method else methods()))


def foreign_to_default(settings: Settings) -> list[str]:
    """Name the options that choose another method than the first, where the user has named none."""
    first = methods()[0]
    known = {*options_of(first), *model_class(first).traits.implied_options}
    return [] if settings.method else [name for name in options_for_models(settings) if name not in known]


def life_history_of(settings: Settings) -> LifeHistory:
    return settings.life_history or LifeHistory()


def assumed_mortality(settings: Settings) -> float | None:
    """Give the M that the user gave or that follows from the oldest age, or else Pauly's."""
    mortality = best_mortality(settings.natural_mortality, settings.max_age, settings.life_history)
    return mortality.median if mortality else None


def stated_mortality(settings: Settings) -> float | None:
    """Give that M for an analysis that finds Pauly's by itself."""
    mortality = best_mortality(settings.natural_mortality, settings.max_age)
    return mortality.median if mortality else None


def advice_options(settings: Settings) -> Keywords:
    """Give the settings of one year's advice, as ``catch_scenarios`` takes them."""
    return {name: getattr(settings, name) for name in ("rule", "max_change", "interim_catch", "advice_year")}


def check_together(settings: Settings, last_year: int) -> None:
    """Refuse settings that do not suit each other or the data, before any work is done."""
    own_scenarios(settings.scenarios, Policy.checked(settings.rule, settings.max_change).rule)
    Interim(settings.interim_catch, settings.advice_year).years_after(last_year)
    natural_mortality = assumed_mortality(settings)
    checked_proxy(settings.f_msy_proxy, natural_mortality, settings.f_msy_over_m, life_history_of(settings))
    if settings.depletion_change is not None and natural_mortality is None:
        raise DataError("depletion_change is for DCAC, which also needs the natural mortality.")
