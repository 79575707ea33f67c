"""Priors in a biologist's terms, and the checking of options that name parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias, TypeVar

from .._values import Z95, FrozenMap, between, checked_range, positive_number, probability
from ..errors import DataError
from ..limits import MOST_INITIAL_DEPLETION
from ..messages import message
from ..resilience import RESILIENCE, resilience_class

_V = TypeVar("_V")

GROWTH = frozenset({"r", "f_msy"})  # the names by which a prior can act on the rate of growth
FLAT_LOG_SD = 5.0  # a prior whose log has this standard deviation says nothing
OFF = "off"  # as a run file or a flag writes None
_VAGUE_SIGMA = (0.15, 1.5)  # our own median and CV for a sigma whose gamma prior says next to nothing


@dataclass(frozen=True, kw_only=True)
class Prior:
    """A lognormal prior.

    Parameters
    ----------
    median : float
        Its median.
    cv : float
        Its coefficient of variation.

    Examples
    --------
    >>> import surplusfit as sf
    >>> model = sf.ObservationErrorModel("arabian_shrimp", priors={"r": sf.Prior(median=0.9, cv=0.3)})
    """

    median: float
    cv: float

    def __post_init__(self) -> None:
        positive_number("A prior's median", self.median)
        if positive_number("A prior's CV", self.cv) < 1e-6:
            raise DataError("A prior with a CV that small is a known value: fix the parameter instead.")

    @classmethod
    def from_range(cls, low: float, high: float) -> Prior:
        """Make the lognormal prior that has 95% of its probability in a range.

        Parameters
        ----------
        low : float
            The lower end of the range.
        high : float
            The upper end of the range.

        Returns
        -------
        Prior
            The prior.
        """
        low, high = checked_range("A prior's range", (low, high))
        spread = math.log(high / low) / (2 * Z95)
        return cls(median=math.sqrt(low * high), cv=math.sqrt(math.expm1(min(spread**2, 200))))

    def in_words(self) -> str:
        """Describe the distribution, as a message that can follow the name of its quantity."""
        if log_sd(self) >= FLAT_LOG_SD:
            return message("priors.next_to_flat", median=float(self.median), sd=log_sd(self))
        low, high = range_of(self)
        return message("priors.lognormal", median=float(self.median), low=low, high=high)

    def __str__(self) -> str:
        return str(self.in_words())


@dataclass(frozen=True, kw_only=True)
class GammaPrecision(Prior):
    """A gamma prior on one over the square of a sigma. ``median`` and ``cv`` are those of a rough lognormal."""

    shape: float
    rate: float

    @classmethod
    def of(cls, shape: float, rate: float) -> GammaPrecision:
        shape, rate = positive_number("A gamma prior's shape", shape), positive_number("A gamma prior's rate", rate)
        median, cv = (math.sqrt(rate / shape), 0.5 / math.sqrt(shape)) if shape > 1 else _VAGUE_SIGMA
        return cls(median=median, cv=cv, shape=shape, rate=rate)

    def in_words(self) -> str:
        return message("priors.gamma", shape=float(self.shape), rate=float(self.rate))


@dataclass(frozen=True, kw_only=True)
class Beta(Prior):
    """A beta prior on a share. ``median`` and ``cv`` are its mean and its coefficient of variation."""

    alpha: float
    beta: float

    @classmethod
    def of(cls, alpha: float, beta: float) -> Beta:
        alpha, beta = positive_number("A beta prior's alpha", alpha), positive_number("A beta prior's beta", beta)
        total = alpha + beta
        return cls(median=alpha / total, cv=math.sqrt(beta / alpha / (total + 1)), alpha=alpha, beta=beta)

    @classmethod
    def from_mean(cls, beta_mean: float, cv: float) -> Beta:
        mean = probability("A beta prior's mean", beta_mean)
        total = (1 - mean) / mean / positive_number("A prior's CV", cv) ** 2 - 1
        if total <= 0:
            raise DataError(f"A beta prior with the mean {mean:g} needs a CV below {math.sqrt(1 / mean - 1):.3g}.")
        return cls.of(mean * total, (1 - mean) * total)

    def in_words(self) -> str:
        return message("priors.beta", alpha=float(self.alpha), beta=float(self.beta), mean=self.median, cv=self.cv)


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


PriorLike: TypeAlias = Prior | tuple[float, float] | Mapping[str, float] | str | None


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


def _from_log_sd(median: float, log_sd: float) -> Prior:
    spread = positive_number("A prior's log_sd", log_sd)
    between("A prior's log_sd", spread, 0, _WIDEST_LOG_SD, f"at most {_WIDEST_LOG_SD:g}")
    return Prior(median=median, cv=math.sqrt(math.expm1(spread**2)))


_WIDEST_LOG_SD = 20.0  # beyond which the CV overflows
# The keys with which a mapping gives each kind of prior.
_FORMS: Mapping[tuple[str, str], Callable[[float, float], Prior]] = {
    ("shape", "rate"): GammaPrecision.of,
    ("alpha", "beta"): Beta.of,
    ("beta_mean", "cv"): Beta.from_mean,
    ("median", "log_sd"): _from_log_sd,
    ("median", "cv"): lambda median, cv: Prior(median=median, cv=cv),
}


def as_prior(name: str, given: PriorLike) -> Prior:
    """Make a prior of any form in which a user may give it."""
    if isinstance(given, Prior):
        return given
    if not isinstance(given, Mapping):
        return Prior.from_range(*checked_range(f"The prior on {name}", given))
    for (first, second), make in _FORMS.items():
        # A recorded gamma or beta prior has its median and CV beside its own keys.
        recorded = {first, second, "median", "cv"} if first in ("shape", "alpha") else None
        if set(given) in ({first, second}, recorded):
            return make(given[first], given[second])
    raise DataError(
        f"The prior on {name} must have just the keys median and cv, or median and log_sd. The JABBA preset also "
        "takes shape and rate for a sigma, and beta_mean and cv for the initial depletion."
    )


def is_off(prior: object) -> bool:
    return prior is None or (isinstance(prior, str) and prior.strip().lower() == OFF)


def switched_on(priors: Mapping[str, Any] | None) -> dict[str, Any]:
    """Give the entries that are priors, and do not switch one off."""
    return {name: prior for name, prior in (priors or {}).items() if not is_off(prior)}


def switched_off(priors: Mapping[str, Any] | None) -> list[str]:
    return [name for name, prior in (priors or {}).items() if is_off(prior)]


def checked_priors(
    given: Mapping[str, PriorLike] | None, allowed: Collection[str], *, any_family: bool = False
) -> FrozenMap[Prior | None]:
    """Check the option ``priors``. None switches a default prior off."""
    entries = by_parameter("priors", given, allowed)
    priors = {name: None if is_off(prior) else as_prior(name, prior) for name, prior in entries.items()}
    for name, prior in priors.items():
        if isinstance(prior, GammaPrecision | Beta) and not any_family:
            raise DataError(f'The prior on {name} must be lognormal. Gamma and beta priors need the preset "jabba".')
    return FrozenMap(priors)


def with_resilience(priors: Mapping[str, Any] | None, resilience: str | None, shape: float | None) -> dict[str, Prior]:
    """Add the prior of a resilience class: on r = m Fmsy where the shape m is known, else on Fmsy."""
    priors = switched_on(priors)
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
