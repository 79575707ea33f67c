"""One year of many stocks at once, for simulations, projections and hindcasts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._values import Array, Values
from ..curves import production

DYNAMICS = ("annual", "continuous")
MAX_F = 8.0


class Year(NamedTuple):
    """From :func:`advance`, all four are NaN for a stock that cannot yield the catch."""

    biomass: Array  # at the time asked for
    mean_biomass: Array
    catch: Array
    f: Array


def advance(
    dynamics: str, biomass: Values, r: Values, k: Values, m: Values, amount: Values, is_catch: bool, time: float = 1.0
) -> Year:
    """Fish for a year at a catch or an F, and give the biomass at ``time`` into it."""
    biomass, r, k, m, amount = (np.array(a, float, ndmin=1) for a in np.broadcast_arrays(biomass, r, k, m, amount))
    if dynamics == "continuous":
        from .flow_kernel import GAUSS, continuous_year

        scaled = amount / k if is_catch else amount
        later, mean, f = continuous_year(biomass / k, scaled, is_catch, r, m, time, GAUSS, MAX_F)
        return Year(later * k, mean * k, f * mean * k, f)
    catch = amount if is_catch else amount * biomass
    change = production(biomass, r, k, m) - catch
    opening = np.where(biomass + change > 0, biomass, np.nan)
    return Year(opening + time * change, opening + change / 2, catch + 0 * opening, catch / opening)


def fish(dynamics: str, r: Array, k: Array, m: Array, biomass: Array, amount: Values, is_catch: bool) -> Year:
    """:func:`advance` for a whole year, in which a stock that cannot yield the catch yields what it can and is gone."""
    with np.errstate(all="ignore"):
        year = advance(dynamics, biomass, r, k, m, amount, is_catch)
        failed = ~(year.biomass > 0)
        if not failed.any():
            return year
        if dynamics == "continuous":
            most = advance(dynamics, biomass, r, k, m, MAX_F, False).catch
        else:
            most = np.maximum(biomass + production(biomass, r, k, m), 0)
        wanted = amount if is_catch else amount * biomass
    taken = np.where(biomass > 0, np.minimum(wanted, most), 0.0)
    return Year(
        biomass=np.where(failed, 0.0, year.biomass),
        mean_biomass=np.where(failed, biomass / 2, year.mean_biomass),
        catch=np.where(failed, taken, year.catch),
        f=np.where(failed, np.inf, year.f),
    )
