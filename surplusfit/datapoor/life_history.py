"""Mortality and its safe limits from growth and sizes (Die and Caddy).

``l_inf`` and ``k`` are the von Bertalanffy parameters. Pauly's formula needs centimetres and years.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._results import JsonData, public_fields
from .._values import Array, Values, between, non_negative, number, positive, positive_number, result, where_defined
from ..errors import DataError
from ..messages import message
from ..species import FROM_AGE_SD, GIVEN_SD, PAULY_SD, Mortality, mortality_from_age

# Rough limits of M, as multiples of Pauly's value. Die and Caddy take them from Gulland and Rosenberg (1992).
PAULY_LIMITS = {"low": 0.66, "high": 2.03}
Z_MBP_LIGHT = "Z above ZMBP"  # the name of that row of the warning lights


def pauly_mortality(*, l_inf: Values, k: Values, temperature: Values) -> Values:
    """Estimate natural mortality from growth and the water temperature (Pauly 1980).

    The formula is ``log10 M = -0.0066 - 0.279 log10 L_inf + 0.6543 log10 K + 0.4634 log10 T``.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    temperature : float or array_like
        The mean water temperature, in °C.

    Returns
    -------
    float or ndarray
        M, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.pauly_mortality(l_inf=30, k=0.4, temperature=22), 3)
    0.877
    """
    warmth = between("temperature", temperature, 1e-3, 45, "above 0 and at most 45 °C")
    return result(10**-0.0066 * positive("l_inf", l_inf) ** -0.279 * positive("k", k) ** 0.6543 * warmth**0.4634)


def pauly_range(*, l_inf: Values, k: Values, temperature: Values) -> tuple[Values, Values, Values]:
    """Give Pauly's M with its rough limits, which are 0.66 and 2.03 times that value.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    temperature : float or array_like
        The mean water temperature, in °C.

    Returns
    -------
    tuple
        The low, the middle and the high M.

    Examples
    --------
    >>> import surplusfit as sf
    >>> [round(m, 2) for m in sf.datapoor.pauly_range(l_inf=30, k=0.4, temperature=22)]
    [0.58, 0.88, 1.78]
    """
    middle = pauly_mortality(l_inf=l_inf, k=k, temperature=temperature)
    return PAULY_LIMITS["low"] * middle, middle, PAULY_LIMITS["high"] * middle


def below_l_inf(name: str, length: Array, l_inf: Array) -> Array:
    return where_defined(length, length < l_inf, message("knowledge_errors.above_l_inf", name=name))


def total_mortality_from_length(*, l_inf: Values, k: Values, mean_length: Values, l_capture: Values) -> Values:
    """Estimate total mortality by Beverton and Holt's formula, ``Z = K (L_inf - mean)/(mean - Lc)``.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    mean_length : float or array_like
        The mean length of the fish in the catch that are above the length at first capture, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        Z, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.total_mortality_from_length(l_inf=30, k=0.4, mean_length=15, l_capture=9), 3)
    1.0
    """
    l_inf, l_capture = positive("l_inf", l_inf), non_negative("l_capture", l_capture)
    mean = below_l_inf("mean_length", positive("mean_length", mean_length), l_inf)
    mean = where_defined(mean, mean > l_capture, "mean_length must be above l_capture, the smallest size caught.")
    return result(positive("k", k) * (l_inf - mean) / (mean - l_capture))


def z_limit(*, l_inf: Values, k: Values, l_maturity: Values, l_capture: Values) -> Values:
    """Give Z*, the total mortality at which the mean length of the catch falls to the length at maturity.

    It is ``K (L_inf - Lm)/(Lm - Lc)``, and is infinite if fish mature before they are caught.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_maturity : float or array_like
        The length at maturity, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        Z*, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.z_limit(l_inf=30, k=0.4, l_maturity=12, l_capture=9), 3)
    2.4
    """
    l_inf = positive("l_inf", l_inf)
    maturity = below_l_inf("l_maturity", positive("l_maturity", l_maturity), l_inf)
    capture = below_l_inf("l_capture", non_negative("l_capture", l_capture), l_inf)
    with np.errstate(divide="ignore"):
        return result(positive("k", k) * (l_inf - maturity) / np.maximum(maturity - capture, 0))


def f_limit(*, l_inf: Values, k: Values, l_maturity: Values, l_capture: Values, natural_mortality: Values) -> Values:
    """Give the limit ``F* = Z* - M``, which is undefined if M alone reaches Z*.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_maturity : float or array_like
        The length at maturity, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.
    natural_mortality : float or array_like
        Natural mortality M, per year.

    Returns
    -------
    float or ndarray
        F, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.f_limit(l_inf=30, k=0.4, l_maturity=12, l_capture=9, natural_mortality=0.88), 3)
    1.52
    """
    z = z_limit(l_inf=l_inf, k=k, l_maturity=l_maturity, l_capture=l_capture)
    f = np.asarray(z - positive("natural_mortality", natural_mortality))
    reason = (
        "M is above Z*: even unfished, the mean size from capture on is below maturity, so no F is safe. "
        "Raise the size at capture."
    )
    return result(where_defined(f, f > 0, reason))


def least_capture_length(*, l_inf: Values, k: Values, l_maturity: Values, natural_mortality: Values) -> Values:
    """Give the length at first capture below which no F is safe, ``Lm - K (L_inf - Lm)/M``.

    Parameters
    ----------
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_maturity : float or array_like
        The length at maturity, in cm.
    natural_mortality : float or array_like
        Natural mortality M, per year.

    Returns
    -------
    float or ndarray
        The length, which is zero if any size is safe.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.least_capture_length(l_inf=30, k=0.4, l_maturity=12, natural_mortality=0.88), 3)
    3.818
    """
    l_inf = positive("l_inf", l_inf)
    maturity = below_l_inf("l_maturity", positive("l_maturity", l_maturity), l_inf)
    margin = positive("k", k) * (l_inf - maturity) / positive("natural_mortality", natural_mortality)
    return result(np.maximum(maturity - margin, 0))


def warning_lights(
    *,
    total_mortality: float | None = None,
    z_mbp: float | None = None,
    z_limit: float | None = None,
    mean_length: float | None = None,
    l_maturity: float | None = None,
) -> list[JsonData]:
    """Give the signals of overfishing that the inputs allow.

    Parameters
    ----------
    total_mortality : float, optional
        Total mortality Z, per year.
    z_mbp : float, optional
        The total mortality at maximum biological production.
    z_limit : float, optional
        The limit Z*, from :func:`z_limit`.
    mean_length : float, optional
        The mean length of the fish in the catch that are above the length at first capture, in cm.
    l_maturity : float, optional
        The length at maturity, in cm.

    Returns
    -------
    list of dict
        A row for each signal, with its ``light``, ``value`` and ``limit``, and whether it is ``lit``.

    Examples
    --------
    >>> import surplusfit as sf
    >>> [row["lit"] for row in sf.datapoor.warning_lights(total_mortality=1.2, z_limit=0.9)]
    [True]
    """
    lights = []
    for light, limit in ((Z_MBP_LIGHT, z_mbp), ("Z above Z*", z_limit)):
        if total_mortality is not None and limit is not None:
            z = positive_number("total_mortality", total_mortality)
            between("A limit on Z", limit, 0, np.inf, "zero or more")
            lights.append({"light": light, "value": z, "limit": float(limit), "lit": bool(z > limit)})
    if mean_length is not None and l_maturity is not None:
        mean, limit = positive_number("mean_length", mean_length), positive_number("l_maturity", l_maturity)
        lights.append({"light": "Mean length below maturity", "value": mean, "limit": limit, "lit": mean < limit})
    return lights


@dataclass(frozen=True, kw_only=True)
class LifeHistory:
    """What is known of the growth and the sizes of a species. Every value is optional.

    Parameters
    ----------
    l_inf : float, optional
        The asymptotic length, in cm.
    k : float, optional
        The von Bertalanffy growth rate K, per year.
    temperature : float, optional
        The mean water temperature, in °C.
    l_capture : float, optional
        The length at first capture, in cm.
    l_maturity : float, optional
        The length at maturity, in cm.
    mean_length : float, optional
        The mean length of the last year's catch, in cm.

    Examples
    --------
    >>> import surplusfit as sf
    >>> sardine = sf.LifeHistory(l_inf=30, k=0.4, temperature=22, l_capture=9)
    """

    l_inf: float | None = None
    k: float | None = None
    temperature: float | None = None
    l_capture: float | None = None
    l_maturity: float | None = None
    mean_length: float | None = None

    def __post_init__(self) -> None:
        given = {name: number(name, value) for name, value in public_fields(self).items() if value is not None}
        for name, value in given.items():
            checked = (non_negative if name == "l_capture" else positive)(name, value)
            if name in ("l_capture", "l_maturity", "mean_length") and "l_inf" in given:
                below_l_inf(name, checked, np.asarray(given["l_inf"]))
        uses_growth = bool(given.keys() & {"temperature", "l_capture"})
        if ("l_inf" in given) != ("k" in given) or (uses_growth and "k" not in given):
            raise DataError(message("knowledge_errors.no_growth"))
        if given.keys() & {"l_maturity", "mean_length"} and "l_capture" not in given:
            raise DataError(message("knowledge_errors.no_size_at_capture"))
        if "k" in given and not uses_growth:
            raise DataError(message("knowledge_errors.growth_alone"))


def growth_with(life: LifeHistory, *sizes: str) -> Mapping[str, Any]:
    """Give ``l_inf``, ``k`` and the named sizes as keywords for the formulas."""
    return {name: getattr(life, name) for name in ("l_inf", "k", *sizes)}


def pauly_levels(life: LifeHistory) -> tuple[float, ...]:
    """Give the low, middle and high M from Pauly's formula, or nothing without a temperature."""
    if life.temperature is None:
        return ()
    return tuple(float(level) for level in pauly_range(**growth_with(life, "temperature")))


def best_mortality(given: float | None, max_age: float | None, life: LifeHistory | None = None) -> Mortality | None:
    """Combine the estimates of M. Pauly's, from growth, is far less certain, and is used only by itself."""
    if given is not None and max_age is not None:
        # A published M often comes from the oldest age, so the two together are no more certain than one.
        return Mortality(math.sqrt(given * mortality_from_age(max_age)), GIVEN_SD)
    if given is not None:
        return Mortality(float(given), GIVEN_SD)
    if max_age is not None:
        return Mortality(mortality_from_age(max_age), FROM_AGE_SD)
    low_middle_high = pauly_levels(life) if life else ()
    return Mortality(low_middle_high[1], PAULY_SD) if low_middle_high else None


def age_at_capture(life: LifeHistory) -> float:
    growth = growth_with(life, "l_capture")
    return float(-np.log1p(-growth["l_capture"] / growth["l_inf"]) / growth["k"])
