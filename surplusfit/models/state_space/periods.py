"""What a state-space fit says of seasons, of changing productivity, and of reference points under process noise."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._results import Row, rows_of
from ..._values import Array, FrozenMap
from ...messages import message
from ...messages.phrases import sentences
from ..estimates import Path, Quantities
from .features import Features
from .setup import Setup

_SEASON_POINTS = 48


def stochastic_values(values: Mapping[str, Any]) -> Quantities:
    """Apply Bordet and Rivest's (2014) corrections for process noise."""
    f, p, variance = values["f_msy"], values["m"] - 1, values["sigma_biomass"] ** 2
    return {
        "msy": values["msy"] * (1 - variance * (p + 1) / 2 / (f * (2 - f))),
        "b_msy": values["b_msy"] * (1 - variance * (1 + f * (p - 1) / 2) / (f * (2 - f) ** 2)),
        "f_msy": f - variance * p * (1 - f) / (2 - f) ** 2,
    }


def stochastic_reference_points(values: Mapping[str, float]) -> FrozenMap[float] | None:
    """Give MSY, Bmsy and Fmsy under process noise, or None where the corrections do not hold."""
    if not (values["m"] > 1 and values["f_msy"] < 1):
        return None
    points = stochastic_values(values)
    return FrozenMap(points) if min(points.values()) > 0 else None


def _stochastic_note(points: FrozenMap[float] | None) -> str:
    if points is None:
        return message("state_space.no_stochastic_points")
    return message("state_space.stochastic_points", msy=points["msy"], b_msy=points["b_msy"], f_msy=points["f_msy"])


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


def details_of(setup: Setup, theta: Array, values: Mapping[str, float], errors: Quantities, path: Path) -> Row:
    features = setup.features
    stochastic = stochastic_reference_points(values)
    notes = (period_words(setup, values, path), _stochastic_note(stochastic))
    details: dict[str, object] = {"stochastic": stochastic, "notes": tuple(note for note in notes if note)}
    if features.regime_starts:
        details["regimes"] = _regimes(setup, values, errors)
    if features.seasons > 1:
        times = np.arange(_SEASON_POINTS) / _SEASON_POINTS
        pattern = np.exp(theta[1 - features.seasons :] @ features.season_design(times))
        details["seasonal_pattern"] = rows_of({"time": times, "f_over_mean": pattern / pattern.mean()})
    return details
