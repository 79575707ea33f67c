"""Reference points under process noise (Bordet and Rivest 2014), as SPiCT reports them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..._values import FrozenMap
from ..estimates import Quantities

# The other targets are set in relation to Fmsy or MSY, and so move with them.
_FOLLOWERS = dict.fromkeys(("effort_msy", "f01", "effort_f01", "f_two_thirds", "effort_two_thirds"), "f_msy")
_FOLLOWERS |= dict.fromkeys(("yield_f01", "yield_two_thirds"), "msy")


def stochastic_values(values: Mapping[str, Any]) -> Quantities:
    """Apply the corrections to MSY, Bmsy and Fmsy."""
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


def stochastic_factors(values: Mapping[str, Any]) -> Quantities:
    """Give each stochastic reference point over its deterministic value, the MSY of earlier regimes included."""
    factors = {name: point / values[name] for name, point in stochastic_values(values).items()}
    for name in [name for name in values if name.startswith("msy_regime")]:
        of_regime = {**values, "msy": 1.0, "f_msy": values[name] / values["b_msy"]}
        factors[name] = stochastic_values(of_regime)["msy"]
    return factors


def corrections_hold(values: Mapping[str, float]) -> bool:
    return stochastic_reference_points(values) is not None and min(stochastic_factors(values).values()) > 0


def with_factors(values: Mapping[str, Any], factors: Mapping[str, Any]) -> Quantities:
    """Multiply the reference points by their factors. With no factors, they stay as they are."""
    return {name: value * factors.get(_FOLLOWERS.get(name, name), 1.0) for name, value in values.items()}
