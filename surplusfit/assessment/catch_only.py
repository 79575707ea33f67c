"""Catch-MSY and DB-SRA under an assessment's settings."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from .._values import Array
from ..analysis.cross_check import with_catch_only
from ..data.spans import every_catch
from ..datapoor import CatchOnly, LifeHistory, catch_msy, db_sra
from ..datapoor.catch_only import TITLES, depletion_range
from ..errors import DataError, words_of
from ..messages import message
from ..models.priors import GROWTH, as_prior, range_of, switched_on
from .options import assumed_mortality, life_history_of
from .result import Assessment, noted
from .settings import Settings

_Range: TypeAlias = tuple[float, float]

USED_PRIORS = frozenset({*GROWTH, "K", "initial_depletion", "depletion"})
# Enough for a median and its limits.
_CATCH_MSY_DRAWS, _DB_SRA_DRAWS = 10_000, 1000
_HIGHEST_R = 3.0  # beyond this, annual steps of the Schaefer curve turn chaotic and then negative
# A judgement of the fall in biomass is taken to be good to this share of K, as DCAC takes it by default.
_ERROR_OF_FALL = 0.1
_LOWEST_DEPLETION = 0.01  # our own floor: a stock that is still fished is not extinct


def with_catch_only_methods(assessment: Assessment, settings: Settings) -> Assessment:
    history, natural_mortality = assessment.history, assumed_mortality(settings)
    catches, notes = every_catch(history)
    shared: dict[str, Any] = {
        "catches": catches,
        "resilience": settings.resilience,
        "natural_mortality": natural_mortality,
        "first_year": int(history.years[0]),
        "unit": history.catch_unit,
        "level": settings.level,
        "seed": settings.seed,
        **_ranges(settings, catches),
    }
    if settings.depletion_change is not None and "depletion" not in switched_on(settings.priors):
        notes.append(message("assessment.priors_suit_the_fall"))
    runs = {"catch-msy": partial(catch_msy, **shared, draws=_CATCH_MSY_DRAWS)}
    if settings.resilience or natural_mortality:
        without_r = {name: value for name, value in shared.items() if name != "r"}
        age = _age_at_maturity(life_history_of(settings))
        runs["db-sra"] = partial(db_sra, **without_r, age_at_maturity=age, draws=_DB_SRA_DRAWS)
    found: dict[str, CatchOnly] = {}
    for method, run in runs.items():
        try:
            found[method] = run()
        except DataError as error:
            notes.append(message("assessment.catch_only_left_out", method=TITLES[method], reason=words_of(error)))
    assessment = replace(assessment, catch_msy=found.get("catch-msy"), db_sra=found.get("db-sra"))
    if assessment.cross_check and assessment.headline:
        compared = with_catch_only(assessment.cross_check, assessment.headline, list(found.values()))
        return replace(assessment, cross_check=replace(compared, notes=(*compared.notes, *notes)))
    return noted(assessment, *notes)


def _ranges(settings: Settings, catches: Array) -> dict[str, _Range]:
    """Give the user's priors and initial depletion as Catch-MSY takes them."""
    usable = {name: prior for name, prior in switched_on(settings.priors).items() if name in USED_PRIORS}
    given = {name: range_of(as_prior(name, prior)) for name, prior in usable.items()}
    if settings.initial_depletion is not None:
        given["initial_depletion"] = (settings.initial_depletion, settings.initial_depletion)
    initial, final = _at_most(given.get("initial_depletion"), 1.0), _at_most(given.get("depletion"), 1.0)
    if settings.depletion_change is not None and final is None:
        initial, final = _after_a_fall(initial, settings.depletion_change, catches)
    r = given.get("r")
    if r is None and "f_msy" in given:
        low, high = given["f_msy"]
        r = (2 * low, 2 * high)  # under the Schaefer curve
    ranges = {
        "r": _at_most(r, _HIGHEST_R),
        "carrying_capacity": given.get("K"),
        "initial_depletion": initial,
        "final_depletion": final,
    }
    return {name: ends for name, ends in ranges.items() if ends}


def _at_most(ends: _Range | None, most: float) -> _Range | None:
    return None if ends is None else (min(ends[0], most), min(ends[1], most))


def _after_a_fall(initial: _Range | None, fall: float, catches: Array) -> tuple[_Range | None, _Range]:
    """Give the ranges of the initial and the final depletion that suit a fall in biomass, as a share of K."""
    (lowest_start, highest_start), _ = depletion_range("initial_depletion", initial, catches)
    left = (lowest_start + highest_start) / 2 - fall
    # The range keeps its full width where it would otherwise pass 0 or 1.
    width = 2 * _ERROR_OF_FALL
    low = min(max(left - _ERROR_OF_FALL, _LOWEST_DEPLETION), 1 - width)
    high = min(max(left + _ERROR_OF_FALL, width), 1.0)
    if initial is None and left < _ERROR_OF_FALL:
        # The usual start has no room for such a fall, so the stock began higher.
        start = min(fall + _ERROR_OF_FALL, 1.0)
        initial = (start, start)
    return initial, (low, high)


def _age_at_maturity(life: LifeHistory) -> int | None:
    """Give the age, in whole years, at which von Bertalanffy growth reaches the length at maturity."""
    if not (life.l_maturity and life.l_inf and life.k):
        return None
    return max(1, round(-math.log1p(-life.l_maturity / life.l_inf) / life.k))
