"""From what the user has stated to the whole set of priors, with a preset's defaults for all the rest."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ..._formatting import listed
from ...errors import DataError
from ...messages import message
from ...species import Mortality
from ..evidence_names import NATURAL_MORTALITY
from ..outline import Outline
from ..priors import Prior, log_prior, with_resilience
from .beliefs import Beliefs, DescribedPrior, Term, terms_of
from .density_kernel import CEILING, NORMAL
from .further import LEAST_RATE_ERROR, Further
from .jabba import jabba_beliefs
from .learnt import index_beliefs, learnt_beliefs, mortality_line, specifies_growth
from .pieces import MortalityLine
from .presets import JABBA, RELEASE_0_2, Preset
from .two_kinds import two_kinds_beliefs

_DEFAULT_ON = {"initial_depletion": "initial_b_over_b_msy"}  # where a default has another name than its parameter
_STEEPNESS_OF_FLOOR = 0.05  # the SD, in logs, with which a prior falls below its floor


@dataclass(frozen=True, kw_only=True)
class Stated:
    """The options of a model that decide its priors."""

    priors: Mapping[str, Prior]
    held: Mapping[str, float]
    with_errors: Collection[str]  # the indices whose standard errors are used
    resilience: str | None
    mortality: Mortality | None
    group: str
    switched_off: Collection[str]
    shared: Collection[str]  # the parameters that follow those of another index

    @property
    def specified(self) -> set[str]:
        return {*self.priors, *self.held}

    def mortality_line(self) -> MortalityLine:
        return mortality_line(self.mortality, self.group, specifies_growth(self.specified))


def beliefs_from(stated: Stated, preset: Preset, outline: Outline, further: Further) -> Beliefs:
    """Give every prior of a model."""
    beliefs = _with_all_defaults(stated, preset, outline, further)
    printed = {name: prior for name, prior in beliefs.printed.items() if name not in stated.shared}
    beliefs = replace(beliefs, printed=printed)
    for given in stated.switched_off:
        name = given if given in printed else _DEFAULT_ON.get(given, given)
        if name not in printed:
            defaults = [name for name in printed if name not in stated.priors]
            raise DataError(f"There is no default prior on {given} to switch off. There are {listed(defaults, 20)}.")
        beliefs = beliefs.without(name)
    return beliefs


def _with_all_defaults(stated: Stated, preset: Preset, outline: Outline, further: Further) -> Beliefs:
    own = {name: prior for name, prior in stated.priors.items() if name != NATURAL_MORTALITY}
    if preset is JABBA:
        own = with_resilience(own, stated.resilience, outline.shape)
        return _with_priors(jabba_beliefs(outline, own, stated.held), own)
    own = index_beliefs(outline, stated.specified, stated.with_errors) | _of_further(stated, outline, further) | own
    specified, mortality = {*own, *stated.held}, stated.mortality
    if preset is RELEASE_0_2:
        natural_mortality = mortality.median if mortality else None
        return _with_priors(two_kinds_beliefs(outline, specified, stated.resilience, natural_mortality), own)
    beliefs = _with_priors(learnt_beliefs(outline, specified, stated.resilience, mortality, stated.group), own)
    held = {name: value for name, value in further.default_values().items() if name not in specified}
    estimated = [rates.error for rates in further.rates if rates.error not in {*held, *stated.specified}]
    floors = [Term(name, CEILING, math.log(LEAST_RATE_ERROR), -_STEEPNESS_OF_FLOOR) for name in estimated]
    beliefs = replace(beliefs, held=held, terms=[*beliefs.terms, *floors])
    return _with_mortality(beliefs, stated) if further.rates else beliefs


def _with_priors(beliefs: Beliefs, priors: Mapping[str, Prior]) -> Beliefs:
    return replace(beliefs, terms=[*beliefs.terms, *terms_of(priors)], printed={**beliefs.printed, **priors})


def _of_further(stated: Stated, outline: Outline, further: Further) -> dict[str, Prior]:
    """Give the default priors on the catchabilities, biases and errors of the further evidence."""
    priors = further.default_priors()
    for index in further.survey_columns:
        priors |= {outline.name_of(name, index): prior for name, prior in further.priors_of_column().items()}
    return {name: prior for name, prior in priors.items() if name not in stated.specified}


def _with_mortality(beliefs: Beliefs, stated: Stated) -> Beliefs:
    """Make M a parameter. Without Z or lengths it need not be one, since it acts through Fmsy alone."""
    line = stated.mortality_line()
    if stated.mortality:
        printed = log_prior(math.log(stated.mortality.median), stated.mortality.spread)
    else:
        ratio = log_prior(line.intercept, line.spread)
        words = message("priors.mortality_from_f_msy", prior=ratio.in_words())
        printed = DescribedPrior(median=ratio.median, cv=ratio.cv, description=words)
    term = Term("mortality_deviation", NORMAL, 0.0, line.spread, NATURAL_MORTALITY)
    return replace(beliefs, terms=[*beliefs.terms, term], printed={**beliefs.printed, NATURAL_MORTALITY: printed})
