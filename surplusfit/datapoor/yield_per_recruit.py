"""Beverton and Holt's yield per recruit, and what follows from it.

Recruitment is taken to be constant. Results are per recruit at length zero, in units of the
asymptotic weight.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._values import Array, Values, non_negative, positive, result, where_defined
from ..curves import bisect
from .life_history import below_l_inf

# A peak beyond this many times M is a plateau in all but name.
_FARTHEST = 100.0


class _Stock(NamedTuple):
    natural: Array
    k: Array
    growth_left: Array  # S = 1 - Lc/L_inf

    def _terms(self, f: Values, power: int) -> Array:
        z, k, s = f + self.natural, self.k, self.growth_left
        terms = z**-power - 3 * s / (z + k) ** power + 3 * s**2 / (z + 2 * k) ** power - s**3 / (z + 3 * k) ** power
        return np.asarray(terms)

    def biomass(self, f: Values) -> Array:
        return np.asarray(self.growth_left ** (self.natural / self.k) * self._terms(f, 1))

    def slope(self, f: Values) -> Array:
        """Of yield against F, up to the survival to capture."""
        return np.asarray(self._terms(f, 1) - f * self._terms(f, 2))

    def solve(self, falling: Callable[[Array], Array]) -> Array:
        reach = _FARTHEST * np.broadcast_arrays(*self)[0]
        return np.where(falling(reach) <= 0, bisect(falling, 0.0, reach), np.nan)


def _stock(natural_mortality: Values, k: Values, l_inf: Values, l_capture: Values) -> _Stock:
    l_inf = positive("l_inf", l_inf)
    capture = below_l_inf("l_capture", non_negative("l_capture", l_capture), l_inf)
    return _Stock(positive("natural_mortality", natural_mortality), positive("k", k), 1 - capture / l_inf)


def biomass_per_recruit(*, f: Values, natural_mortality: Values, k: Values, l_inf: Values, l_capture: Values) -> Values:
    """Give the mean biomass of catchable fish for each recruit.

    It is ``S^(M/K) (1/Z - 3S/(Z+K) + 3S^2/(Z+2K) - S^3/(Z+3K))``, with ``S = 1 - Lc/L_inf``.

    Parameters
    ----------
    f : float or array_like
        Fishing mortality, per year.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_inf : float or array_like
        The asymptotic length, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        The biomass, in units of the asymptotic weight.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.biomass_per_recruit(f=0.2, natural_mortality=0.3, k=0.4, l_inf=30, l_capture=9), 3)
    0.456
    """
    return result(_stock(natural_mortality, k, l_inf, l_capture).biomass(non_negative("f", f)))


def yield_per_recruit(*, f: Values, natural_mortality: Values, k: Values, l_inf: Values, l_capture: Values) -> Values:
    """Give the yield for each recruit, which is F times :func:`biomass_per_recruit`.

    Parameters
    ----------
    f : float or array_like
        Fishing mortality, per year.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_inf : float or array_like
        The asymptotic length, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        The yield, in units of the asymptotic weight.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.yield_per_recruit(f=0.2, natural_mortality=0.3, k=0.4, l_inf=30, l_capture=9), 3)
    0.091
    """
    f = non_negative("f", f)
    return result(f * _stock(natural_mortality, k, l_inf, l_capture).biomass(f))


def f_max(*, natural_mortality: Values, k: Values, l_inf: Values, l_capture: Values) -> Values:
    """Give the F of the highest yield per recruit. There is none if fish are caught late or die fast.

    Parameters
    ----------
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_inf : float or array_like
        The asymptotic length, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        F, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.f_max(natural_mortality=0.58, k=0.4, l_inf=30, l_capture=9), 3)
    0.62
    """
    stock = _stock(natural_mortality, k, l_inf, l_capture)
    f = stock.solve(stock.slope)
    return result(where_defined(f, f > 0, "There is no finite Fmax: yield per recruit keeps rising with F. Use F0.1."))


def f01(*, natural_mortality: Values, k: Values, l_inf: Values, l_capture: Values) -> Values:
    """Give F0.1, at which yield per recruit rises a tenth as fast as it does at F = 0.

    Parameters
    ----------
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_inf : float or array_like
        The asymptotic length, in cm.
    l_capture : float or array_like
        The length at first capture, in cm.

    Returns
    -------
    float or ndarray
        F, per year.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.f01(natural_mortality=0.58, k=0.4, l_inf=30, l_capture=9), 3)
    0.365
    """
    stock = _stock(natural_mortality, k, l_inf, l_capture)
    tenth = 0.1 * stock.slope(0.0)
    f = stock.solve(lambda f: stock.slope(f) - tenth)
    return result(where_defined(f, f > 0, "F0.1 cannot be found for values so extreme."))


class YieldFactors(NamedTuple):
    """MSY as a share of the total virgin biomass (c1) and of the recruited virgin biomass (c2)."""

    c1: Values
    c2: Values


def beddington_cooke_factors(*, natural_mortality: Values, k: Values, age_at_recruitment: Values) -> YieldFactors:
    """Give Beddington and Cooke's (1983) factors for any M and K.

    They are undefined if there is no finite Fmax, because the highest yield would then need unlimited effort.

    Parameters
    ----------
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    age_at_recruitment : float or array_like
        The age at recruitment, in years from length zero.

    Returns
    -------
    tuple
        The factors on the total and on the recruited unfished biomass, by name.

    Examples
    --------
    >>> import surplusfit as sf
    >>> factors = sf.datapoor.beddington_cooke_factors(natural_mortality=0.3, k=0.2, age_at_recruitment=2)
    """
    natural, k = positive("natural_mortality", natural_mortality), positive("k", k)
    capture = -np.expm1(-k * non_negative("age_at_recruitment", age_at_recruitment))
    f = f_max(natural_mortality=natural, k=k, l_inf=1.0, l_capture=capture)
    recruited, total = _stock(natural, k, 1.0, capture), _stock(natural, k, 1.0, 0.0)
    msy = f * recruited.biomass(f)
    return YieldFactors(result(msy / total.biomass(0.0)), result(msy / recruited.biomass(0.0)))


def beddington_cooke(
    *, virgin_biomass: Values, natural_mortality: Values, k: Values, age_at_recruitment: Values, recruited: bool = True
) -> Values:
    """Estimate the MSY of an unfished stock by Beddington and Cooke's (1983) method.

    Parameters
    ----------
    virgin_biomass : float or array_like
        The unfished biomass.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    age_at_recruitment : float or array_like
        The age at recruitment, in years from length zero.
    recruited : bool, default True
        Whether the biomass is that of the recruited fish. If false, it is that of all ages.

    Returns
    -------
    float or ndarray
        MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> inputs = dict(virgin_biomass=1000, natural_mortality=0.3, k=0.2, age_at_recruitment=2)
    >>> round(sf.datapoor.beddington_cooke(**inputs))
    84
    """
    factors = beddington_cooke_factors(natural_mortality=natural_mortality, k=k, age_at_recruitment=age_at_recruitment)
    return result((factors.c2 if recruited else factors.c1) * positive("virgin_biomass", virgin_biomass))
