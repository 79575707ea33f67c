"""The warnings on the evidence beyond catches and an index: what was not used, is old, or cannot all be true."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from ..._results import Row
from ..._values import Z95
from ...messages import message
from ...messages.phrases import sentences
from ...species import FROM_AGE_SD, GIVEN_SD, mortality_from_age
from ..checks import Check, caution
from ..common_sense import OLDEST_INDEX
from ..estimates import Estimates
from .setup import Setup

_SURPRISING = 0.01


def further_checks(setup: Setup, estimates: Estimates, options: Row) -> list[Check]:
    """Give those that apply. ``options`` are the model's settings."""
    unused = [caution("evidence_used", False, sentences(*setup.further.unused))] if setup.further.unused else []
    return [*unused, *_is_current(setup), *_z_above_m(setup), *_ages_agree(options), *_surveys_agree(setup, estimates)]


def _is_current(setup: Setup) -> Iterator[Check]:
    """A fit that has an index is checked for this like any other."""
    if setup.outline.series:
        return
    years = setup.outline.history.years
    last_rows = [series.rows.max() for series in setup.abundance] + [rates.rows.max() for rates in setup.rates]
    last_year = int(years[max(last_rows)])
    age = int(years[-1]) - last_year
    advice = message("further.old_evidence", year=last_year, age=age)
    yield caution("index_is_current", age <= OLDEST_INDEX, advice, age, OLDEST_INDEX)


def _z_above_m(setup: Setup) -> Iterator[Check]:
    """The fit would reconcile a Z below M by making the stock all but unfished."""
    lowest = min((math.exp(rates.logs.mean()) for rates in setup.rates), default=math.inf)
    if setup.given_mortality and lowest < setup.given_mortality:
        advice = message("further.z_below_m", z=lowest, m=setup.given_mortality)
        yield caution("z_above_m", False, advice, lowest, setup.given_mortality)


def _ages_agree(options: Row) -> Iterator[Check]:
    if options["natural_mortality"] and options["max_age"]:
        given, from_age = float(options["natural_mortality"]), mortality_from_age(options["max_age"])
        distance = abs(math.log(given / from_age)) / math.hypot(GIVEN_SD, FROM_AGE_SD)
        if distance > Z95:
            advice = message("further.ages_disagree", given=given, from_age=from_age)
            yield caution("mortality_and_age", False, advice, distance, Z95)


def _surveys_agree(setup: Setup, estimates: Estimates) -> Iterator[Check]:
    """Test the scatter of the surveys about their own mean residual, since their error is not estimated."""
    survey = setup.further.survey
    if survey is None or len(survey.rows) < 2 or estimates.residuals is None:
        return
    residuals = estimates.residuals[len(setup.outline.series)].residual
    squares = np.sum((residuals - residuals.mean()) ** 2 / survey.known_variance)
    p_value = float(chdtrc(len(residuals) - 1, squares))
    if p_value < _SURPRISING:
        yield caution("surveys_agree", False, message("further.surveys_scatter"), p_value, _SURPRISING)
