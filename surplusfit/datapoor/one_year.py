"""MSY from one year's biomass and catch (Garcia, Sparre and Csirke 1989).

Biomass is the year's mean, of the sizes that the fishery takes. All of these assume equilibrium.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass

import numpy as np

from .._values import Array, Values, non_negative, positive, result
from ..curves import b_msy_over_k, equilibrium_biomass, fixed_shape, inverse_box_cox
from ..errors import DataError, SurplusfitWarning
from ..messages import message

GARCIA_SHAPES = {"schaefer": 2.0, "fox": 1.0}  # the m of each curve for which Garcia et al. give an estimator
# From this share of the F of collapse on, a tenth more catch raises the Schaefer estimate by 40% or more.
_UNSTABLE = 0.75
# The multiple of Fmsy beyond which an estimate gets a warning. It is our own choice, for curves that never collapse.
_FAR_ABOVE_F_MSY = 3


def known_shape(curve: str, shape: float | None) -> float:
    """Give the m of a curve, which these estimators cannot estimate."""
    m = fixed_shape(curve, shape)
    if m is None:
        raise DataError("The Pella-Tomlinson curve needs a shape here: one year of data cannot estimate it.")
    return m


def gulland(*, natural_mortality: Values, virgin_biomass: Values, x: Values = 0.5) -> Values:
    """Estimate the MSY of an unfished stock as ``x M B`` (Gulland 1971).

    Parameters
    ----------
    natural_mortality : float or array_like
        Natural mortality M, per year.
    virgin_biomass : float or array_like
        The unfished biomass.
    x : float or array_like, default 0.5
        The factor. The value 0.5 assumes a Schaefer stock with Fmsy = M, and is usually too high.

    Returns
    -------
    float or ndarray
        MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.gulland(natural_mortality=0.2, virgin_biomass=10_000))
    1000
    """
    rate = positive("x", x) * positive("natural_mortality", natural_mortality)
    return result(rate * positive("virgin_biomass", virgin_biomass))


def cadima(
    *,
    biomass: Values,
    catch: Values | None = None,
    natural_mortality: Values | None = None,
    total_mortality: Values | None = None,
) -> Values:
    """Estimate MSY as half of all deaths: ``0.5 (Y + M B)``, or ``0.5 Z B`` from total mortality.

    This is right only if Fmsy equals M, and the stock is either fished at MSY or is an unfished Schaefer stock.

    Parameters
    ----------
    biomass : float or array_like
        The year's mean biomass of the sizes that are caught.
    catch : float or array_like, optional
        The year's catch, in the unit of the biomass.
    natural_mortality : float or array_like, optional
        Natural mortality M, per year.
    total_mortality : float or array_like, optional
        Total mortality Z, per year.

    Returns
    -------
    float or ndarray
        MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.cadima(biomass=10_000, catch=1000, natural_mortality=0.2))
    1500
    """
    biomass = positive("biomass", biomass)
    if total_mortality is not None and catch is None and natural_mortality is None:
        return result(0.5 * positive("total_mortality", total_mortality) * biomass)
    if total_mortality is not None or catch is None or natural_mortality is None:
        raise DataError("Cadima's estimator takes either catch and natural_mortality, or total_mortality alone.")
    return result(0.5 * (non_negative("catch", catch) + positive("natural_mortality", natural_mortality) * biomass))


def garcia_formula(biomass: Values, catch: Values, f_msy: Values, m: float) -> Array:
    """The estimator with no check of its inputs: NaN where it is undefined or overflows."""
    at_f_msy = np.asarray(f_msy * biomass)
    with np.errstate(all="ignore"):
        if m == 2:
            msy = at_f_msy**2 / (2 * at_f_msy - catch)
        elif m == 1:
            msy = at_f_msy * np.exp(catch / at_f_msy - 1)
        else:
            msy = at_f_msy * np.exp(-inverse_box_cox(1 - catch / at_f_msy, m - 1))
    if msy.size and not (msy.min() > 0 and msy.max() < np.inf):
        msy = np.where((msy > 0) & (msy < np.inf), msy, np.nan)
    return np.asarray(msy)


def is_near_pole(f_over_f_msy: Values, m: float) -> Array | bool:
    """Say whether F is so near that of collapse, or beyond it, that a small change in it moves the estimate far."""
    return f_over_f_msy * (m - 1) / m >= _UNSTABLE


def garcia_caveat(biomass: float, catch: float, f_msy: float, m: float) -> str:
    """Say why one estimate is undefined or not to be trusted. The text is empty where it is neither."""
    f_over_f_msy = catch / (f_msy * biomass)
    f_over_f_collapse = f_over_f_msy * (m - 1) / m
    if f_over_f_collapse >= 1:
        return message("one_year.undefined")
    if is_near_pole(f_over_f_msy, m):
        return message("one_year.unstable")
    return message("one_year.far_above_f_msy") if f_over_f_msy > _FAR_ABOVE_F_MSY else ""


def garcia(
    *, biomass: Values, catch: Values, f_msy: Values, curve: str = "schaefer", shape: float | None = None
) -> Values:
    """Estimate MSY from the curve that passes through this year's biomass and catch, and that peaks at Fmsy.

    For Schaefer it is ``(F B)^2 / (2 F B - Y)``, for Fox ``F B exp(Y/(F B) - 1)``, and for any shape ``F B (m - (m-1)
    Y/(F B))^(-1/(m-1))`` (Garcia et al. 1989). For m above 1, it is undefined from ``Y/B = F m/(m-1)`` on. A single
    estimate near there comes with a ``SurplusfitWarning``.

    Parameters
    ----------
    biomass : float or array_like
        The year's mean biomass of the sizes that are caught.
    catch : float or array_like
        The year's catch, in the unit of the biomass.
    f_msy : float or array_like
        The assumed Fmsy, per year.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m, which the Pella-Tomlinson curve needs.

    Returns
    -------
    float or ndarray
        MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.garcia(biomass=10_000, catch=1000, f_msy=0.58, curve="fox"))
    2535
    """
    m = known_shape(curve, shape)
    biomass, catch, f_msy = (positive("biomass", biomass), non_negative("catch", catch), positive("f_msy", f_msy))
    msy = garcia_formula(biomass, catch, f_msy, m)
    if msy.ndim == 0:
        caveat = garcia_caveat(float(biomass), float(catch), float(f_msy), m)
        if not msy > 0:
            raise DataError(caveat or message("one_year.undefined"))
        if caveat:
            warnings.warn(caveat, SurplusfitWarning, stacklevel=2)
    return result(msy)


@dataclass(frozen=True, kw_only=True)
class YieldCurve:
    """The production curve that a one-year estimate implies.

    Attributes
    ----------
    msy, f_msy, b_msy : float or ndarray
        Its reference points.
    r, K, m : float or ndarray
        Its parameters.
    """

    msy: Values
    f_msy: Values
    b_msy: Values
    r: Values
    K: Values
    m: float

    def biomass_at(self, f: Values) -> Values:
        """Give the equilibrium biomass at an F.

        Parameters
        ----------
        f : float or array_like
            Fishing mortality, per year.

        Returns
        -------
        float or ndarray
            The biomass.
        """
        return result(equilibrium_biomass(non_negative("f", f), self.r, self.K, self.m))

    def yield_at(self, f: Values) -> Values:
        """Give the equilibrium yield at an F.

        Parameters
        ----------
        f : float or array_like
            Fishing mortality, per year.

        Returns
        -------
        float or ndarray
            The yield.
        """
        return result(non_negative("f", f) * self.biomass_at(f))


def garcia_curve(
    *, biomass: Values, catch: Values, f_msy: Values, curve: str = "schaefer", shape: float | None = None
) -> YieldCurve:
    """Give the whole production curve behind the estimate of :func:`garcia`.

    Parameters
    ----------
    biomass : float or array_like
        The year's mean biomass of the sizes that are caught.
    catch : float or array_like
        The year's catch, in the unit of the biomass.
    f_msy : float or array_like
        The assumed Fmsy, per year.
    curve : str, default "schaefer"
        The production curve: ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``.
    shape : float, optional
        The shape m, which the Pella-Tomlinson curve needs.

    Returns
    -------
    YieldCurve
        The curve.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.garcia_curve(biomass=10_000, catch=1000, f_msy=0.1).K)
    20000
    """
    msy = garcia(biomass=biomass, catch=catch, f_msy=f_msy, curve=curve, shape=shape)
    m, f_msy = known_shape(curve, shape), result(positive("f_msy", f_msy))
    b_msy = msy / f_msy
    return YieldCurve(msy=msy, f_msy=f_msy, b_msy=b_msy, r=m * f_msy, K=result(b_msy / b_msy_over_k(m)), m=m)


def staged_target(*, msy: Values) -> tuple[Values, Values]:
    """Give a first catch target for a stock that is fished lightly or not at all.

    Parameters
    ----------
    msy : float or array_like
        The estimate of MSY.

    Returns
    -------
    tuple
        A half and two thirds of MSY.

    Examples
    --------
    >>> import surplusfit as sf
    >>> [round(target) for target in sf.datapoor.staged_target(msy=600)]
    [300, 400]
    """
    msy = positive("msy", msy)
    return result(msy / 2), result(2 * msy / 3)
