"""Maximum biological production (MBP): the peak of yield plus natural deaths (Caddy and Csirke 1983)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .._results import Result
from .._values import Array, Values, non_negative, positive, result, where_defined
from ..curves import equilibrium_biomass, production
from .one_year import known_shape


@dataclass(frozen=True, repr=False, kw_only=True)
class BiologicalProduction(Result):
    """The stock at its point of maximum biological production (MBP).

    Attributes
    ----------
    mbp : float or ndarray
        The yield plus the natural deaths.
    f_mbp, z_mbp, b_mbp, yield_mbp : float or ndarray
        F, Z, the biomass and the yield at that point.
    catch_rate_mbp : float, ndarray or None
        The catch rate there, if a catchability was given.
    """

    f_mbp: Values
    z_mbp: Values
    b_mbp: Values
    yield_mbp: Values
    mbp: Values
    catch_rate_mbp: Values | None


def maximum_biological_production(
    *,
    r: Values,
    carrying_capacity: Values,
    natural_mortality: Values,
    catchability: Values | None = None,
    curve: str = "schaefer",
    shape: float | None = None,
) -> BiologicalProduction:
    """Find the maximum of ``P(B) + M B``, which lies at ``F = (r - M)/m``.

    If M is above r, no fishing is implied, and the point is the unfished stock.

    Parameters
    ----------
    r : float or array_like
        The intrinsic rate of growth, per year.
    carrying_capacity : float or array_like
        The carrying capacity.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    catchability : float or array_like, optional
        The catchability q, which adds the catch rate at that point.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m, which the Pella-Tomlinson curve needs.

    Returns
    -------
    BiologicalProduction
        The stock at that point.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.maximum_biological_production(r=1, carrying_capacity=100, natural_mortality=0.1).mbp, 2)
    30.25
    """
    m, k = known_shape(curve, shape), positive("carrying_capacity", carrying_capacity)
    point = point_of_most_production(positive("r", r), k, m, positive("natural_mortality", natural_mortality))
    rate = None if catchability is None else result(positive("catchability", catchability) * point["b_mbp"])
    return BiologicalProduction(**{name: result(value) for name, value in point.items()}, catch_rate_mbp=rate)


def point_of_most_production(r: Array, k: Array, m: Values, natural: Values) -> dict[str, Array]:
    """Unchecked, and with a shape that may vary, so that it serves a fit's replicates too."""
    f = np.maximum(r - natural, 0) / m
    biomass = equilibrium_biomass(f, r, k, m)
    return {
        "f_mbp": f,
        "z_mbp": f + natural,
        "b_mbp": biomass,
        "yield_mbp": f * biomass,
        "mbp": (f + natural) * biomass,
    }


def biological_production(
    *,
    biomass: Values,
    r: Values,
    carrying_capacity: Values,
    natural_mortality: Values,
    curve: str = "schaefer",
    shape: float | None = None,
) -> Values:
    """Give the yield plus the natural deaths at equilibrium, ``P(B) + M B``.

    Parameters
    ----------
    biomass : float or array_like
        The year's mean biomass of the sizes that are caught.
    r : float or array_like
        The intrinsic rate of growth, per year.
    carrying_capacity : float or array_like
        The carrying capacity.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m, which the Pella-Tomlinson curve needs.

    Returns
    -------
    float or ndarray
        The biological production.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.biological_production(biomass=50, r=1, carrying_capacity=100, natural_mortality=0.1))
    30
    """
    biomass, k = non_negative("biomass", biomass), positive("carrying_capacity", carrying_capacity)
    surplus = production(biomass, positive("r", r), k, known_shape(curve, shape))
    return result(surplus + positive("natural_mortality", natural_mortality) * biomass)


def f_msy_from_catch_rate(
    *, catch_rate: Values, slope: Values, total_mortality: Values, natural_mortality: Values
) -> Values:
    """Give the Fmsy of a fished Schaefer stock, ``U/2b' + (Z - M)/2``.

    Parameters
    ----------
    catch_rate : float or array_like
        The present catch rate U.
    slope : float or array_like
        The fall b' in the catch rate for each unit of mortality, as a positive number.
    total_mortality : float or array_like
        Total mortality Z, per year.
    natural_mortality : float or array_like
        Natural mortality M, per year.

    Returns
    -------
    float or ndarray
        Fmsy, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> inputs = dict(catch_rate=30, slope=100, total_mortality=0.5, natural_mortality=0.2)
    >>> round(sf.datapoor.f_msy_from_catch_rate(**inputs), 3)
    0.3
    """
    f = positive("total_mortality", total_mortality) - positive("natural_mortality", natural_mortality)
    f = where_defined(f, f >= 0, "Total mortality is below natural mortality, which would make F negative.")
    return result((positive("catch_rate", catch_rate) / positive("slope", slope) + f) / 2)


def msy_from_catch_rate(
    *, virgin_biomass: Values, catch_rate: Values, slope: Values, total_mortality: Values, natural_mortality: Values
) -> Values:
    """Give the MSY of a fished Schaefer stock, ``K (U/b' + Z - M)/4``.

    Parameters
    ----------
    virgin_biomass : float or array_like
        The unfished biomass.
    catch_rate : float or array_like
        The present catch rate U.
    slope : float or array_like
        The fall b' in the catch rate for each unit of mortality, as a positive number.
    total_mortality : float or array_like
        Total mortality Z, per year.
    natural_mortality : float or array_like
        Natural mortality M, per year.

    Returns
    -------
    float or ndarray
        MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> inputs = dict(virgin_biomass=1000, catch_rate=30, slope=100, total_mortality=0.5, natural_mortality=0.2)
    >>> round(sf.datapoor.msy_from_catch_rate(**inputs))
    150
    """
    f_msy = f_msy_from_catch_rate(
        catch_rate=catch_rate, slope=slope, total_mortality=total_mortality, natural_mortality=natural_mortality
    )
    return result(positive("virgin_biomass", virgin_biomass) * f_msy / 2)
