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
    """The stock at its point of maximum biological production. ``catch_rate_mbp`` needs a catchability."""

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
    """The maximum of ``P(B) + M B``, which lies at ``F = (r - M)/m``: ``(r - M)/2`` for Schaefer.

    Where M is above r no fishing is implied, and the point is the unfished stock.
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
    """Yield plus natural deaths at equilibrium, ``P(B) + M B``."""
    biomass, k = non_negative("biomass", biomass), positive("carrying_capacity", carrying_capacity)
    surplus = production(biomass, positive("r", r), k, known_shape(curve, shape))
    return result(surplus + positive("natural_mortality", natural_mortality) * biomass)


def f_msy_from_catch_rate(
    *, catch_rate: Values, slope: Values, total_mortality: Values, natural_mortality: Values
) -> Values:
    """Fmsy of a fished Schaefer stock, ``U/2b' + (Z - M)/2``.

    ``slope`` is b', the fall in catch rate for each unit of mortality, as a positive number.
    """
    f = positive("total_mortality", total_mortality) - positive("natural_mortality", natural_mortality)
    f = where_defined(f, f >= 0, "Total mortality is below natural mortality, which would make F negative.")
    return result((positive("catch_rate", catch_rate) / positive("slope", slope) + f) / 2)


def msy_from_catch_rate(
    *, virgin_biomass: Values, catch_rate: Values, slope: Values, total_mortality: Values, natural_mortality: Values
) -> Values:
    """MSY of a fished Schaefer stock, ``K (U/b' + Z - M)/4``."""
    f_msy = f_msy_from_catch_rate(
        catch_rate=catch_rate, slope=slope, total_mortality=total_mortality, natural_mortality=natural_mortality
    )
    return result(positive("virgin_biomass", virgin_biomass) * f_msy / 2)
