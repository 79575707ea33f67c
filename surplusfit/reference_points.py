"""Reference points of a production curve, and the status of a stock against them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from ._results import Result
from ._values import Array, Values
from .curves import b_msy_over_k, equilibrium_biomass
from .messages import message


class _OfFit(Result):
    """Values that can be printed apart from their fit, and must then still warn if it is unreliable."""

    __slots__ = ("_is_reliable",)  # no field, so it is neither compared nor stored


_V = TypeVar("_V", bound=_OfFit)


def marked(values: _V, *, is_reliable: bool) -> _V:
    object.__setattr__(values, "_is_reliable", is_reliable)
    return values


def is_of_reliable_fit(values: _OfFit) -> bool:
    return getattr(values, "_is_reliable", True)


@dataclass(frozen=True, repr=False, kw_only=True)
class ReferencePoints(_OfFit):
    """Long-term targets and limits. Each is None if the method or the curve cannot give it.

    Attributes
    ----------
    msy, b_msy, f_msy, effort_msy : float or None
        The maximum sustainable yield, and the biomass, F and effort that give it.
    f_collapse, effort_collapse : float or None
        The F and the effort at which the stock collapses.
    f01, effort_f01, yield_f01 : float or None
        The point at which the slope of the yield curve is a tenth of its slope at the origin.
    f_two_thirds, effort_two_thirds, yield_two_thirds : float or None
        The point at two thirds of the effort at MSY.
    """

    msy: float | None = None
    b_msy: float | None = None
    f_msy: float | None = None
    effort_msy: float | None = None
    f_collapse: float | None = None
    effort_collapse: float | None = None
    f01: float | None = None
    effort_f01: float | None = None
    yield_f01: float | None = None
    f_two_thirds: float | None = None
    effort_two_thirds: float | None = None
    yield_two_thirds: float | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Status(_OfFit):
    """The state of the stock at the end of the data. A value is None if the method cannot know it.

    Attributes
    ----------
    year : int
        The last year.
    biomass, depletion, b_over_b_msy : float or None
        The biomass that is left after that year's catch: by itself, over K, and over Bmsy.
    f, f_over_f_msy : float or None
        That year's F: by itself, and over Fmsy.
    overfished, overfishing : bool or None
        Whether biomass is below its threshold, and whether F is above its threshold.
    """

    year: int
    biomass: float | None = None
    depletion: float | None = None
    f: float | None = None
    b_over_b_msy: float | None = None
    f_over_f_msy: float | None = None
    overfished: bool | None = None
    overfishing: bool | None = None


def _solve_f01(m: Values) -> Array:
    """F0.1 over r. The yield curve's slope is ``x (1 - m F)/(1 - (m-1) F)``, with x the equilibrium B/K."""
    f = 0.5 / m
    for _ in range(16):
        # Newton's method on 1 - m F = 0.1 (1 - (m-1) F)/x, which is nearly a straight line.
        room, x = 1 - (m - 1) * f, equilibrium_biomass(f, 1.0, 1.0, m)
        step = (1 - m * f - 0.1 * room / x) / (m + 0.1 * (2 - m) / x)
        f = np.minimum(f + step, 1 / m)
        if not np.any(np.abs(step) > 1e-13 * f):
            break
    return np.asarray(f)


@lru_cache(maxsize=64)
def _f01_of_shape(m: float) -> float:
    return float(_solve_f01(m))


def _f01_over_r(m: Values) -> Values:
    shapes = np.ravel(m)
    return _f01_of_shape(float(shapes[0])) if np.all(shapes == shapes[0]) else _solve_f01(m)


def reference_values(r: Values, k: Values, m: Values, q: Values | None = None) -> dict[str, Values]:
    """The fields of :class:`ReferencePoints`, for numbers or arrays. Effort needs the catchability ``q``."""
    f_msy, b_msy = r / m, k * b_msy_over_k(m)
    f_collapse = r / np.where(m > 1, m - 1, np.nan)
    f01, f_two_thirds = r * _f01_over_r(m), 2 / 3 * f_msy
    values: dict[str, Values] = {
        "msy": f_msy * b_msy,
        "b_msy": b_msy,
        "f_msy": f_msy,
        "f_collapse": f_collapse,
        "f01": f01,
        "yield_f01": f01 * equilibrium_biomass(f01, r, k, m),
        "f_two_thirds": f_two_thirds,
        "yield_two_thirds": f_two_thirds * equilibrium_biomass(f_two_thirds, r, k, m),
    }
    if q is not None:
        rates = {"msy": f_msy, "collapse": f_collapse, "f01": f01, "two_thirds": f_two_thirds}
        values |= {f"effort_{name}": f / q for name, f in rates.items()}
    return values


COLLAPSE_POINTS = ("f_collapse", "effort_collapse")  # which a curve has only where m is above 1


def without_false_collapse(values: Mapping[str, float]) -> dict[str, float]:
    """Leave out the points of collapse where m is at or below 1. Medians of draws can have them even there."""
    return {name: value for name, value in values.items() if values["m"] > 1 or name not in COLLAPSE_POINTS}


LABELS: dict[str, str] = {
    "msy": message("names.msy"),
    "b_msy": message("names.b_msy"),
    "f_msy": message("names.f_msy"),
    "effort_msy": message("names.effort_msy"),
    "f_collapse": "F at collapse",
    "effort_collapse": "Effort at collapse",
    "f01": "F0.1",
    "effort_f01": "Effort at F0.1",
    "yield_f01": "Yield at F0.1",
    "f_two_thirds": "2/3 Fmsy",
    "effort_two_thirds": "2/3 effort at MSY",
    "yield_two_thirds": "Yield at 2/3 Fmsy",
    "f_mbp": "F at MBP",
    "z_mbp": "Z at MBP",
    "b_mbp": "Biomass at MBP",
    "yield_mbp": "Yield at MBP",
    "mbp": "Maximum biological production (MBP)",
    "biomass": message("names.biomass"),
    "depletion": "B/K",
    "f": "F",
    "b_over_b_msy": message("names.b_over_b_msy"),
    "f_over_f_msy": message("names.f_over_f_msy"),
}


def unit_of(quantity: str, catch_unit: str, effort_unit: str) -> str:
    """The unit of a parameter or reference point, given those of the data."""
    if quantity in ("msy", "b_msy", "K", "B0", "biomass", "b_mbp", "mbp", "ofl") or quantity.startswith(
        ("yield", "msy_")
    ):
        return catch_unit
    if quantity.startswith("effort"):
        return effort_unit
    return (
        message("words.per_year")
        if quantity
        in ("r", "M", "natural_mortality", "f", "f_msy", "f_collapse", "f01", "f_two_thirds", "f_mbp", "z_mbp")
        else ""
    )
