"""The form in which a preset states its priors: as terms of the density, and as they are printed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..._values import Z95
from ...messages import message
from ..priors import Beta, GammaPrecision, Prior, PriorChange, log_prior, log_sd
from .density_kernel import BETA, CEILING, GAMMA_PRECISION, NORMAL, STUDENT

LOGIT_OF_START = "logit_of_initial_depletion"
_SWITCHED_OFF_SD = 2.0  # of the log, as in SPiCT's vague priors: the 95% range spans a factor of 2,500


class Term(NamedTuple):
    """A prior on the log of the quantity ``name``, in the user's units. See density_kernel for the families."""

    name: str
    family: int
    centre: float
    spread: float
    printed_as: str = ""  # where that is not its name

    def changed(self, change: PriorChange) -> Term:
        if (self.printed_as or self.name) != change.name:
            return self
        if self.family == GAMMA_PRECISION:
            shape, rate = self.centre / change.widening**2, self.spread / change.widening**2
            return self._replace(centre=shape, spread=rate * math.exp(2 * change.shift(0.5 / math.sqrt(self.centre))))
        if self.family == BETA:  # the move is in the odds
            total, odds = (self.centre + self.spread) / change.widening**2, self.centre / self.spread
            odds *= math.exp(change.shift(math.sqrt(1 / self.centre + 1 / self.spread)))
            return self._replace(centre=total * odds / (1 + odds), spread=total / (1 + odds))
        if self.family in (NORMAL, STUDENT):
            return self._replace(centre=self.centre + change.shift(self.spread), spread=self.spread * change.widening)
        return self


class Kind(NamedTuple):
    """One of the two kinds of stock in a mixed prior."""

    share: float
    terms: Sequence[Term]  # all normal
    start: Term | None  # on the first B/Bmsy


@dataclass(frozen=True, kw_only=True)
class DescribedPrior(Prior):
    """A prior that is not one lognormal. ``median`` and ``cv`` are those of the nearest that is."""

    description: str

    def in_words(self) -> str:
        return self.description


@dataclass(frozen=True, kw_only=True)
class Beliefs:
    terms: Sequence[Term]
    printed: Mapping[str, Prior]
    kinds: Sequence[Kind] = ()
    # Further terms that offset the pull of an index toward a vast stock, and so act only where there is one.
    counterweight: Sequence[Term] = ()
    held: Mapping[str, float] = field(default_factory=dict)  # beside those that the user fixed
    # Whether a year's process noise lies between the initial depletion and the first biomass.
    noisy_start: bool = False
    floor: float = 0.0  # the least B/K that a year leaves
    walls: tuple[float, float] | None = None  # on B/K

    def changed(self, change: PriorChange) -> Beliefs:
        """A default keeps its form, and the others stay, which a user's prior in its place would not ensure."""
        kinds = [
            Kind(kind.share, [term.changed(change) for term in kind.terms], kind.start and kind.start.changed(change))
            for kind in self.kinds
        ]
        printed = {**self.printed, change.name: change.of(self.printed[change.name])}
        return replace(self, terms=[term.changed(change) for term in self.terms], kinds=kinds, printed=printed)

    def without(self, name: str) -> Beliefs:
        """Switch a default prior off. A posterior must be proper, so a very wide prior takes its place."""
        median = self.printed[name].median

        def widened(term: Term) -> Term:
            if (term.printed_as or term.name) != name:
                return term
            centre = term.centre if term.family in (NORMAL, STUDENT) else math.log(median)
            return term._replace(family=NORMAL, centre=centre, spread=_SWITCHED_OFF_SD)

        terms = [widened(term) for term in self.terms if term.name != name or term.family != CEILING]
        kinds = [
            Kind(kind.share, list(map(widened, kind.terms)), kind.start and widened(kind.start)) for kind in self.kinds
        ]
        wide = log_prior(math.log(median), _SWITCHED_OFF_SD)
        words = message("priors.switched_off", prior=wide.in_words())
        if name == "autocorrelation":
            odds = math.log(median / (1 - median))
            words = message("priors.switched_off", prior=correlation_words(odds, _SWITCHED_OFF_SD))
        printed = {**self.printed, name: DescribedPrior(median=median, cv=wide.cv, description=words)}
        is_counterweight = any(term.name == name for term in self.counterweight[:1])
        counterweight = () if is_counterweight else self.counterweight
        return replace(self, terms=terms, kinds=kinds, printed=printed, counterweight=counterweight)


def terms_of(priors: Mapping[str, Prior]) -> list[Term]:
    def term(name: str, prior: Prior) -> Term:
        if isinstance(prior, GammaPrecision):
            return Term(name, GAMMA_PRECISION, prior.shape, prior.rate)
        if isinstance(prior, Beta):
            return Term(LOGIT_OF_START, BETA, prior.alpha, prior.beta, name)
        return Term(name, NORMAL, math.log(prior.median), log_sd(prior))

    return [term(name, prior) for name, prior in priors.items()]


def range_words(centre: float, half_width: float) -> str:
    """Describe a median and its 95% limits, from their logs."""
    median, low, high = (math.exp(centre + side * half_width) for side in (0, -1, 1))
    return message("priors.range", median=median, low=low, high=high)


def correlation_words(centre: float, spread: float) -> str:
    """Describe a correlation whose logit is normal."""
    median, low, high = (1 / (1 + math.exp(-centre - side * Z95 * spread)) for side in (0, -1, 1))
    return message("priors.correlation_range", median=median, low=low, high=high)
