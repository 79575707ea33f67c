"""What a state-space fit says of seasons, of changing productivity, and of reference points under process noise."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._formatting import listed, significant
from ..._results import Row, rows_of
from ..._values import Array, FrozenMap
from ..estimates import Path, Quantities
from .setup import Setup

_SEASON_POINTS = 48


def stochastic_values(values: Mapping[str, Any]) -> Quantities:
    """Bordet and Rivest's (2014) corrections for process noise."""
    f, p, variance = values["f_msy"], values["m"] - 1, values["sigma_biomass"] ** 2
    return {
        "msy": values["msy"] * (1 - variance * (p + 1) / 2 / (f * (2 - f))),
        "b_msy": values["b_msy"] * (1 - variance * (1 + f * (p - 1) / 2) / (f * (2 - f) ** 2)),
        "f_msy": f - variance * p * (1 - f) / (2 - f) ** 2,
    }


def stochastic_reference_points(values: Mapping[str, float]) -> FrozenMap[float] | None:
    """None where the corrections do not hold."""
    if not (values["m"] > 1 and values["f_msy"] < 1):
        return None
    points = stochastic_values(values)
    return FrozenMap(points) if min(points.values()) > 0 else None


def _stochastic_note(points: FrozenMap[float] | None) -> str:
    if points is None:
        return (
            "These are deterministic. Stochastic reference points need m above 1, "
            "Fmsy below 1 and modest process noise."
        )
    msy, b_msy, f_msy = map(significant, points.values())
    return (
        "These are deterministic. The stochastic ones, with process noise, "
        f"are MSY {msy}, Bmsy {b_msy} and Fmsy {f_msy}."
    )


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
    """To which time the reference points belong; empty where productivity is constant."""
    if path.productivity is None:
        return ""
    features, last, ratio = setup.features, setup.outline.history.years[-1], float(path.productivity[-1])
    words = "MSY, Fmsy and r are those"
    if features.regime_starts:
        *earlier, now = _regimes(setup, values, {})
        before = listed([f"{significant(row['msy'])} in {row['first_year']} to {row['last_year']}" for row in earlier])
        words += f" of the regime since {now['first_year']} (MSY was {before})"
    if features.drifting or features.covariate:
        where = ["at the long-term mean of productivity"] * features.drifting
        where += [f"at the mean of {features.covariate.name}"] if features.covariate else []
        msy, f_msy = (significant(ratio * values[name]) for name in ("msy", "f_msy"))
        words += f" {listed(where)}. In {last}, MSY was {msy} and Fmsy {f_msy}"
    return f"{words}. F/Fmsy takes each year's own Fmsy, and advice that of {last}."


def details_of(setup: Setup, theta: Array, values: Mapping[str, float], errors: Quantities, path: Path) -> Row:
    stochastic, features = stochastic_reference_points(values), setup.features
    details: dict[str, object] = {
        "stochastic": stochastic,
        "notes": (*filter(None, [period_words(setup, values, path)]), _stochastic_note(stochastic)),
    }
    if features.regime_starts:
        details["regimes"] = _regimes(setup, values, errors)
    if features.seasons > 1:
        times = np.arange(_SEASON_POINTS) / _SEASON_POINTS
        pattern = np.exp(theta[1 - features.seasons :] @ features.season_design(times))
        details["seasonal_pattern"] = rows_of({"time": times, "f_over_mean": pattern / pattern.mean()})
    return details
