"""The form in which a preset states its priors: as terms of the density, and as they are printed."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..._values import Z95
from ...messages import message
from ..priors import Prior, PriorChange, log_sd
from .density_kernel import GAMMA_PRECISION, NORMAL, STUDENT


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


def lognormal_terms(priors: Mapping[str, Prior]) -> list[Term]:
    return [Term(name, NORMAL, math.log(prior.median), log_sd(prior)) for name, prior in priors.items()]


def range_words(centre: float, half_width: float) -> str:
    """Describe a median and its 95% limits, from their logs."""
    median, low, high = (math.exp(centre + side * half_width) for side in (0, -1, 1))
    return message("priors.range", median=median, low=low, high=high)


def correlation_words(centre: float, spread: float) -> str:
    """Describe a correlation whose logit is normal."""
    median, low, high = (1 / (1 + math.exp(-centre - side * Z95 * spread)) for side in (0, -1, 1))
    return message("priors.correlation_range", median=median, low=low, high=high)
