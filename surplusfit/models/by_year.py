"""The checks of the options that say something of the stock in particular years."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Real
from typing import Any, TypeVar

import numpy as np

from .._values import Array, FrozenMap, positive_number
from ..data.history import History
from ..errors import DataError, brief
from ..limits import MOST_INITIAL_DEPLETION
from ..messages import message
from ..messages.phrases import sentences
from .priors import Prior, checked_priors, switched_off, switched_on

_V = TypeVar("_V")

STATUS_QUANTITIES = ("depletion", "b_over_b_msy", "f_over_f_msy")
_CV_OF_STATUS = 0.3  # of a status that is given as one number; our own choice, about that of a full assessment


def _by_year(what: str, years: Array, given: Mapping[Any, _V]) -> dict[int, _V]:
    """A year may be given as text, as JSON and TOML write it."""
    found = {}
    for key, value in given.items():
        year = int(key) if isinstance(key, str) and key.strip().removeprefix("-").isdecimal() else key
        if not isinstance(year, Real) or isinstance(year, bool):
            raise DataError(f"The {what} must go by year, and {brief(key)} is not a year.")
        if year not in years:
            key = "knowledge_errors.survey_year" if what == "survey" else "knowledge_errors.status_year"
            outside = message(key, year=f"{year:g}", first=years[0], last=years[-1])
            is_later_survey = what == "survey" and year > years[-1]
            raise DataError(sentences(outside, message("knowledge_errors.later_survey") if is_later_survey else ""))
        found[int(float(year))] = value
    return found


def survey_by_year(years: Array, survey: float | Mapping[int, float] | None) -> dict[int, float]:
    """Check the survey biomass, and give it by year. One number belongs to the last year."""
    if survey is None:
        return {}
    given = _by_year("survey", years, survey if isinstance(survey, Mapping) else {int(years[-1]): survey})
    return {year: positive_number("survey_biomass", biomass) for year, biomass in given.items()}


def status_by_year(history: History, known: Mapping[int, Mapping[str, Any]] | None) -> dict[int, Mapping[str, Prior]]:
    """Check what is known of the status, and give a prior for each year and quantity."""
    if known is None:
        return {}
    if not isinstance(known, Mapping) or not all(isinstance(entry, Mapping) for entry in known.values()):
        raise DataError(f'known_status must be like {{1975: {{"depletion": (0.7, 1.0)}}}}, not {brief(known)}.')
    given = _by_year("status", history.years, known)
    return {year: _status_priors(history, year, entries) for year, entries in given.items()}


def _status_priors(history: History, year: int, entries: Mapping[str, Any]) -> Mapping[str, Prior]:
    if unknown := [name for name in entries if name not in STATUS_QUANTITIES]:
        raise DataError(f"known_status takes {', '.join(STATUS_QUANTITIES)}, and not {brief(unknown[0])}.")
    as_priors = {
        name: Prior(median=positive_number(f"The {name} of {year}", value), cv=_CV_OF_STATUS)
        for name, value in entries.items()
        if isinstance(value, Real)
    }
    if switched_off(entries):
        raise DataError(f"known_status needs a range or a number for each quantity of {year}.")
    priors = FrozenMap(switched_on(checked_priors({**entries, **as_priors}, STATUS_QUANTITIES)))
    if "depletion" in priors and priors["depletion"].median > MOST_INITIAL_DEPLETION:
        raise DataError(
            f"The depletion of {year} must be a share of K, such as 0.8, not {priors['depletion'].median:g}."
        )
    if "f_over_f_msy" in priors and not history.catch[np.searchsorted(history.years, year)] > 0:
        raise DataError(f"F/Fmsy in {year} says nothing of the stock, since that year's catch is zero or unknown.")
    return priors
