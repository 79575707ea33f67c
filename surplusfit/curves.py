"""The one production curve, ``P(B) = r/(m-1) B (1 - (B/K)^(m-1))``.

Schaefer is m = 2 and Fox the limit m -> 1. Everything here is smooth through m = 1 and takes arrays.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ._values import Array, Values, choice, keyword, positive_number
from .errors import DataError

CURVES = {"schaefer": 2.0, "fox": 1.0, "pella-tomlinson": None}


def fixed_shape(curve: str, shape: float | None) -> float | None:
    """The shape m that the options fix, or None where it is to be estimated."""
    own = CURVES[choice("curve", keyword(curve), CURVES)]
    if shape is None:
        return own
    if own is not None:
        raise DataError(
            f"The {curve.title()} curve has its own shape (m = {own:g}). "
            "Leave the shape out, or choose the pella-tomlinson curve."
        )
    if not 0.01 <= positive_number("shape", shape) <= 50:
        raise DataError(f"shape must be from 0.01 to 50, not {shape:g}.")
    return float(shape)


def _off_zero(p: Values) -> Array:
    # expm1 and log1p are exact for so small a number, which gives the limit at 0 with no second formula.
    return np.where(p == 0, 1e-150, p)


def box_cox(log_x: Values, p: Values) -> Array:
    """``(x^p - 1)/p`` from ``ln x``; ``ln x`` itself at p = 0."""
    power = _off_zero(p)
    return np.asarray(np.expm1(power * log_x) / power)


def inverse_box_cox(value: Values, p: Values) -> Array:
    """The ``ln x`` whose :func:`box_cox` is ``value``; NaN where there is none."""
    power = _off_zero(p)
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(np.log1p(power * value) / power)


def production(biomass: Values, r: Values, k: Values, m: Values) -> Array:
    """Surplus production in a year; none at zero biomass."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(biomass == 0, 0.0, -r * biomass * box_cox(np.log(biomass / k), m - 1))


def limited_growth(r: Values, depletion: Values, limit: float) -> Values:
    """r, falling in proportion to B/K below ``limit``, if there is one."""
    return r * np.minimum(depletion / limit, 1) if limit else r


def b_msy_over_k(m: Values) -> Array:
    """``m^(-1/(m-1))``: one half for Schaefer, 1/e for Fox."""
    return np.asarray(np.exp(-inverse_box_cox(1.0, m - 1)))


def shape_for(b_msy_share: float) -> float:
    """The shape m that puts Bmsy at this share of K."""
    return float(np.exp(bisect(lambda log_m: b_msy_share - b_msy_over_k(np.exp(log_m)), -10.0, 10.0)))


def equilibrium_biomass(f: Values, r: Values, k: Values, m: Values) -> Array:
    """The biomass at which a constant F takes just the surplus; zero from the F of collapse on."""
    with np.errstate(over="ignore"):
        return np.where((m - 1) * f >= r, 0.0, k * np.exp(inverse_box_cox(-f / r, m - 1)))


def bisect(falling: Callable[[Array], Values], low: Values, high: Values, steps: int = 52) -> Array:
    """Where a function goes from positive to negative, for whole arrays at once and without SciPy."""
    start, width = np.asarray(low, dtype=float), np.asarray(high - low, dtype=float)
    for _ in range(steps):
        width = width / 2
        start = start + width * (falling(start + width) > 0)
    return np.asarray(start + width / 2)
