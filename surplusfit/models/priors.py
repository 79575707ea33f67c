"""Priors in a biologist's terms, and the checking of options that name parameters."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

from .._values import Z95, FrozenMap, checked_range, positive_number
from ..errors import DataError
from ..limits import MOST_INITIAL_DEPLETION
from ..messages import message
from ..resilience import RESILIENCE, resilience_class

_V = TypeVar("_V")

GROWTH = frozenset({"r", "f_msy"})  # the names by which a prior can act on the rate of growth


@dataclass(frozen=True, kw_only=True)
class Prior:
    """A lognormal prior, given by its median and coefficient of variation."""

    median: float
    cv: float

    def __post_init__(self) -> None:
        positive_number("A prior's median", self.median)
        if positive_number("A prior's CV", self.cv) < 1e-6:
            raise DataError("A prior with a CV that small is a known value: fix the parameter instead.")

    @classmethod
    def from_range(cls, low: float, high: float) -> Prior:
        """The prior that puts 95% of its weight between ``low`` and ``high``."""
        low, high = checked_range("A prior's range", (low, high))
        spread = math.log(high / low) / (2 * Z95)
        return cls(median=math.sqrt(low * high), cv=math.sqrt(math.expm1(min(spread**2, 200))))

    def in_words(self) -> str:
        """Describe the distribution, as a message that can follow the name of its quantity."""
        low, high = range_of(self)
        return message("priors.lognormal", median=float(self.median), low=low, high=high)

    def __str__(self) -> str:
        return str(self.in_words())


def log_sd(prior: Prior) -> float:
    return math.sqrt(math.log1p(prior.cv**2))


def range_of(prior: Prior) -> tuple[float, float]:
    """Give the range that holds 95% of a prior's probability."""
    factor = math.exp(Z95 * log_sd(prior))
    return prior.median / factor, prior.median * factor


def log_prior(mean: float, sd: float) -> Prior:
    """Make the prior whose log has this mean and standard deviation."""
    return Prior(median=math.exp(mean), cv=math.sqrt(math.expm1(sd**2)))


class PriorChange(NamedTuple):
    """For a sensitivity run: one prior moved down (-1) or up (1), and a factor on its spread."""

    name: str
    direction: int = 0
    widening: float = 1.0

    def shift(self, sd: float) -> float:
        """Give the move in logs for a prior with this spread: one standard deviation, but a factor of two at most."""
        return self.direction * min(sd, math.log(2))

    def of(self, prior: Prior) -> Prior:
        sd = log_sd(prior)
        return log_prior(math.log(prior.median) + self.shift(sd), sd * self.widening)


PriorLike: TypeAlias = Prior | tuple[float, float] | Mapping[str, float]


def by_parameter(option: str, given: Mapping[str, _V] | None, allowed: Collection[str]) -> dict[str, _V]:
    """Check the entries of an option such as ``fixed``, each of which must name a parameter that takes it."""
    if given is not None and not isinstance(given, Mapping):
        raise DataError(f"{option} must map parameter names to values, not {given!r}.")
    for name in given or {}:
        if name not in allowed:
            raise DataError(f"{option} cannot name {name!r} in this model. It takes {', '.join(allowed)}.")
    return dict(given or {})


def checked_fixed(given: Mapping[str, float] | None, allowed: Collection[str]) -> FrozenMap[float]:
    entries = by_parameter("fixed", given, allowed)
    return FrozenMap({name: positive_number(f"The fixed {name}", value) for name, value in entries.items()})


def held_values(fixed: Mapping[str, float] | None, **options: float | None) -> dict[str, float]:
    """Give ``fixed``, together with the parameters that other options fix."""
    held = dict(fixed or {})
    for name, value in options.items():
        if value is not None and name in held:
            raise DataError(f"{name} is fixed twice: by fixed, and by the curve, shape or its own option.")
        if value is not None:
            held[name] = positive_number(name, value)
    return held


def refuse_absurd_start(held: Mapping[str, float]) -> None:
    """Stop a fit whose initial depletion is fixed far above K. A stored model with such a value must still open."""
    start = held.get("initial_depletion", 1.0)
    if start > MOST_INITIAL_DEPLETION:
        raise DataError(f"initial_depletion must be a share of K, such as 0.8, not {start:g}.")


def checked_priors(given: Mapping[str, PriorLike] | None, allowed: Collection[str]) -> FrozenMap[Prior]:
    priors = {}
    for name, prior in by_parameter("priors", given, allowed).items():
        if isinstance(prior, Mapping):
            if set(prior) != {"median", "cv"}:
                raise DataError(f"The prior on {name} must have just the keys median and cv.")
            prior = Prior(**prior)
        elif not isinstance(prior, Prior):
            prior = Prior.from_range(*checked_range(f"The prior on {name}", prior))
        priors[name] = prior
    return FrozenMap(priors)


def with_resilience(priors: Mapping[str, Any] | None, resilience: str | None, shape: float | None) -> dict[str, Prior]:
    """Add the prior of a resilience class: on r = m Fmsy where the shape m is known, else on Fmsy."""
    priors = dict(priors or {})
    if resilience is None:
        return priors
    if taken := GROWTH & priors.keys():
        raise DataError(f"Resilience is a prior on growth, and {min(taken)} already has one. Give one or the other.")
    name, per_f_msy = ("f_msy", 1.0) if shape is None else ("r", shape)
    low, high = RESILIENCE[resilience_class(resilience)]
    low_f_msy, high_f_msy = low / 2, high / 2  # the classes give Schaefer's r
    return {**priors, name: Prior.from_range(low_f_msy * per_f_msy, high_f_msy * per_f_msy)}


def refuse_if_held(held: Collection[str], **options: Collection[str]) -> None:
    """Stop where an option would have no effect, because its parameter is not estimated."""
    for option, names in options.items():
        for name in names:
            if name in held:
                raise DataError(f"{name} is fixed, so its {option} would have no effect. Drop one of them.")
