"""Proxies for an unknown Fmsy, and the sustainable yield that the most careful of them gives."""

from __future__ import annotations

import numpy as np

from .._values import Values, positive, result, where_defined
from ..errors import DataError
from .life_history import LifeHistory, f_limit, growth_with
from .one_year import garcia
from .yield_per_recruit import f01, f_max

PROXIES = {"m": "M", "f01": "F0.1", "fmax": "Fmax", "fmbp": "FMBP"}


def proxy_f(
    proxy: str, natural_mortality: Values, life: LifeHistory, *, ratio: float, r: Values | None, capped: bool
) -> Values:
    """X M, F0.1, Fmax or FMBP, capped by ``F* = Z* - M`` where asked."""
    f: Values
    if proxy == "m":
        f = ratio * natural_mortality
    elif proxy == "fmbp":
        f = np.asarray(positive("r", r) - natural_mortality) / 2  # type: ignore[arg-type]
        f = where_defined(f, f > 0, "M is at least r, so production is highest unfished and FMBP is zero.")
    elif life.l_capture is None:
        raise DataError(f"{PROXIES[proxy]} needs l_inf, k and l_capture (--l-inf, --k, --l-capture).")
    else:
        f = (f01 if proxy == "f01" else f_max)(natural_mortality=natural_mortality, **growth_with(life, "l_capture"))
    if capped:
        f = np.minimum(f, f_limit(natural_mortality=natural_mortality, **growth_with(life, "l_capture", "l_maturity")))
    return result(f)


def sustainable_yield(
    *,
    biomass: Values,
    catch: Values,
    natural_mortality: Values,
    l_inf: Values,
    k: Values,
    l_capture: Values,
    l_maturity: Values,
    curve: str = "schaefer",
    shape: float | None = None,
) -> Values:
    """Give Die and Caddy's conservative yield: Garcia's estimator, with Fmsy taken as F0.1 and at most ``Z* - M``.

    Parameters
    ----------
    biomass : float or array_like
        The year's mean biomass of the sizes that are caught.
    catch : float or array_like
        The year's catch, in the unit of the biomass.
    natural_mortality : float or array_like
        Natural mortality M, per year.
    l_inf : float or array_like
        The asymptotic length, in cm.
    k : float or array_like
        The von Bertalanffy growth rate K, per year.
    l_capture : float or array_like
        The length at first capture, in cm.
    l_maturity : float or array_like
        The length at maturity, in cm.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m, which the Pella-Tomlinson curve needs.

    Returns
    -------
    float or ndarray
        The yield.

    Examples
    --------
    >>> import surplusfit as sf
    >>> inputs = dict(biomass=10_000, catch=1000, natural_mortality=0.88, l_inf=30, k=0.4, l_capture=9, l_maturity=12)
    >>> round(sf.datapoor.sustainable_yield(**inputs))
    3056
    """
    stock = {"natural_mortality": natural_mortality, "l_inf": l_inf, "k": k, "l_capture": l_capture}
    f = np.minimum(f01(**stock), f_limit(l_maturity=l_maturity, **stock))
    return garcia(biomass=biomass, catch=catch, f_msy=f, curve=curve, shape=shape)
