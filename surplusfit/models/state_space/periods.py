"""What a state-space fit says of seasons, of changing productivity, and of which reference points it reports."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from ..._results import Row, rows_of
from ..._values import Array, FrozenMap
from ...messages import message
from ...messages.phrases import sentences
from ..estimates import Path, Quantities
from .features import Features
from .setup import Setup
from .stochastic import stochastic_reference_points
from .variances import parameters_at, reports_stochastic

_SEASON_POINTS = 48


def _points_note(deterministic: Mapping[str, float], is_stochastic: bool) -> str:
    """Say which reference points the fit reports, and give the others."""
    others = deterministic if is_stochastic else stochastic_reference_points(deterministic)
    if others is None:
        return message("state_space.no_stochastic_points")
    key = "state_space.deterministic_points" if is_stochastic else "state_space.stochastic_points"
    return message(key, msy=others["msy"], b_msy=others["b_msy"], f_msy=others["f_msy"])


def _regimes(setup: Setup, values: Mapping[str, float], errors: Quantities) -> tuple[Row, ...]:
    years, starts = setup.outline.history.years, setup.features.regime_starts
    edges = [int(years[0]), *starts, int(years[-1]) + 1]
    names = [*(f"msy_regime_{number + 1}" for number in range(len(starts))), "msy"]
    return tuple(
        {
            "first_year": math.floor(edges[number]),
            "last_year": math.ceil(edges[number + 1]) - 1,
            "msy": values[name],
            "f_msy": values[name] / values["b_msy"],
            "msy_log_error": errors.get(name, math.nan),
        }
        for number, name in enumerate(names)
    )


def period_words(setup: Setup, values: Mapping[str, float], path: Path) -> str:
    """Say to which time the reference points belong. Nothing is said where productivity is constant."""
    if path.productivity is None:
        return ""
    features, last_year = setup.features, int(setup.outline.history.years[-1])
    parts = []
    if features.regime_starts:
        parts.append(_regime_note(setup, values))
    if features.drifting or features.covariate:
        productivity = float(path.productivity[-1])
        msy, f_msy = productivity * values["msy"], productivity * values["f_msy"]
        parts.append(_mean_note(features))
        parts.append(message("state_space.latest_productivity", year=last_year, msy=msy, f_msy=f_msy))
    return sentences(*parts, message("state_space.yearly_f_msy", year=last_year))


def _regime_note(setup: Setup, values: Mapping[str, float]) -> str:
    *earlier_regimes, current = _regimes(setup, values, {})
    earlier = [
        message("state_space.msy_of_regime", msy=row["msy"], first_year=row["first_year"], last_year=row["last_year"])
        for row in earlier_regimes
    ]
    return message("state_space.current_regime", year=current["first_year"], earlier=earlier)


def _mean_note(features: Features) -> str:
    if not features.covariate:
        return message("state_space.at_mean_productivity")
    if features.drifting:
        return message("state_space.at_both_means", covariate=features.covariate.name)
    return message("state_space.at_mean_covariate", covariate=features.covariate.name)


def details_of(setup: Setup, free: Array, values: Mapping[str, float], errors: Quantities, path: Path) -> Row:
    features, theta, is_stochastic = setup.features, setup.objective.theta(free), reports_stochastic(setup, free)
    deterministic = {name: float(value) for name, value in parameters_at(setup, free).items()}
    notes = [period_words(setup, values, path), _points_note(deterministic, is_stochastic)]
    if path.final_f is not None:
        notes.append(message("state_space.final_f", year=int(setup.outline.history.years[-1])))
    details: dict[str, object] = {"stochastic": stochastic_reference_points(deterministic)}
    details["notes"] = tuple(note for note in notes if note)
    if is_stochastic:
        details["deterministic"] = FrozenMap({name: deterministic[name] for name in ("msy", "b_msy", "f_msy")})
    if features.regime_starts:
        details["regimes"] = _regimes(setup, values, errors)
    if features.seasons > 1:
        times = np.arange(_SEASON_POINTS) / _SEASON_POINTS
        pattern = np.exp(theta[1 - features.seasons :] @ features.season_design(times))
        details["seasonal_pattern"] = rows_of({"time": times, "f_over_mean": pattern / pattern.mean()})
    return details
