"""Catch-MSY and DB-SRA under an assessment's options."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._values import Array
from ..analysis.cross_check import with_catch_only
from ..data.spans import every_catch
from ..datapoor import CatchOnly, LifeHistory, catch_msy, db_sra
from ..datapoor.catch_only import TITLES, depletion_range
from ..errors import DataError
from ..models.priors import GROWTH, checked_priors, range_of
from .options import Options
from .result import Assessment, noted

# Enough for a median and its limits.
_CATCH_MSY_DRAWS, _DB_SRA_DRAWS = 10_000, 1000
USED_PRIORS = frozenset({*GROWTH, "K", "initial_depletion", "depletion"})


def _ranges(options: Options, catches: Array) -> dict[str, Any]:
    """The user's priors and fixed start, as Catch-MSY takes them."""
    told = options.models.options
    given = {name: prior for name, prior in (told.get("priors") or {}).items() if name in USED_PRIORS}
    ranges: dict[str, Any] = {name: range_of(prior) for name, prior in checked_priors(given, USED_PRIORS).items()}
    if "initial_depletion" in told:
        ranges["initial_depletion"] = (told["initial_depletion"],) * 2
    shares: dict[str, Any] = {
        name: tuple(min(end, 1.0) for end in ranges[name]) for name in ranges if name.endswith("depletion")
    }
    if (fall := options.data_poor.depletion_change) is not None and "depletion" not in shares:
        left = float(np.mean(depletion_range("initial_depletion", shares.get("initial_depletion"), catches)[0])) - fall
        shares["depletion"] = (min(max(left - 0.1, 0.01), 0.8), min(max(left + 0.1, 0.2), 1.0))
        # A fall that the usual start has no room for began higher.
        shares.setdefault("initial_depletion", (min(fall + 0.1, 1.0),) * 2 if left < 0.1 else ())
    r = ranges.get("r") or tuple(2 * end for end in ranges.get("f_msy", ()))
    found = {"r": tuple(min(end, 3.0) for end in r), "carrying_capacity": ranges.get("K")}
    found |= {"initial_depletion": shares.get("initial_depletion"), "final_depletion": shares.get("depletion")}
    return {name: ends for name, ends in found.items() if ends}


def _age_at_maturity(life: LifeHistory) -> int | None:
    if not (life.l_maturity and life.l_inf and life.k):
        return None
    return max(1, round(-math.log1p(-life.l_maturity / life.l_inf) / life.k))


def with_catch_only_methods(assessment: Assessment, options: Options) -> Assessment:
    history, inputs, found = assessment.history, options.data_poor, dict[str, CatchOnly]()
    catches, notes = every_catch(history)
    shared: dict[str, Any] = {
        "catches": catches,
        "resilience": options.models.options.get("resilience"),
        "natural_mortality": inputs.assumed_mortality,
        "first_year": int(history.years[0]),
        "unit": history.catch_unit,
        "level": options.level,
        "seed": options.seed,
    }
    ranges = _ranges(options, catches)
    if inputs.depletion_change is not None and "depletion" not in (options.models.options.get("priors") or ()):
        notes.append("The catch-only methods' priors on B/K are set to suit the fall in biomass that you gave.")
    runs = {"catch-msy": partial(catch_msy, **shared, **ranges, draws=_CATCH_MSY_DRAWS)}
    if shared["resilience"] or shared["natural_mortality"]:
        own = {name: ends for name, ends in ranges.items() if name != "r"}
        age = _age_at_maturity(inputs.life_history)
        runs["db-sra"] = partial(db_sra, **shared, **own, age_at_maturity=age, draws=_DB_SRA_DRAWS)
    for method, run in runs.items():
        try:
            found[method] = run()
        except DataError as error:
            notes.append(f"{TITLES[method]} is left out. {error}")
    assessment = replace(assessment, catch_msy=found.get("catch-msy"), db_sra=found.get("db-sra"))
    if assessment.cross_check and assessment.headline:
        compared = with_catch_only(assessment.cross_check, assessment.headline, list(found.values()))
        return replace(assessment, cross_check=replace(compared, notes=(*compared.notes, *notes)))
    return noted(assessment, *notes)
