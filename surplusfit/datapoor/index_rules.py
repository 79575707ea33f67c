"""ICES's rules for a stock that has an index and no accepted model (Fischer et al. 2020, 2022).

``index`` has the values in the order of their years, and NaN for a gap. The rules take its last five values. Below the
``trigger``, by default 1.4 times the lowest value, the advice falls in proportion to the index. At or above it, the
advice stays between 0.7 and 1.2 times the ``previous_advice``, unless ``capped`` is false.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._values import Array, as_array, non_negative_number, positive_number
from ..errors import DataError

LEAST_INDEX_VALUES = 5
FASTEST_GROWTH_FOR_RFB = 0.32  # von Bertalanffy's k
_SLOW_GROWTH = 0.2
_TRIGGER_OVER_LOWEST = 1.4
_LOWEST_CHANGE, _HIGHEST_CHANGE = 0.7, 1.2


def _values_of(index: ArrayLike, least: int) -> Array:
    values = as_array("index", index).ravel()
    values = values[~np.isnan(values)]
    if len(values) < least or not 0 < values.min() <= values.max() < np.inf:
        raise DataError(f"index must hold at least {least} values, each a finite number above zero.")
    return values


def index_trigger(index: ArrayLike) -> float:
    """Give the index value below which the rules reduce the catch. ICES sets it once, in the first year."""
    return _TRIGGER_OVER_LOWEST * float(_values_of(index, 1).min())


def length_ratio(mean_length: Array | float, l_capture: float, l_inf: float) -> Array:
    """Give the mean length over that at F = M, which is ``0.75 Lc + 0.25 L_inf`` where M/k is 1.5."""
    return np.asarray(mean_length / (0.75 * l_capture + 0.25 * l_inf))


def _trend(values: Array) -> float:
    fifth_last, fourth_last, third_last, second_last, last = values[-LEAST_INDEX_VALUES:].tolist()
    return float((second_last + last) / 2 / ((fifth_last + fourth_last + third_last) / 3))


def _safeguarded(catch: float, values: Array, previous: float, trigger: float | None, capped: bool) -> float:
    trigger = index_trigger(values) if trigger is None else positive_number("trigger", trigger)
    if values[-1] < trigger:
        return catch * float(values[-1]) / trigger
    return min(max(catch, _LOWEST_CHANGE * previous), _HIGHEST_CHANGE * previous) if capped else catch


def rfb(
    *,
    previous_advice: float,
    index: ArrayLike,
    mean_length: float,
    l_capture: float,
    l_inf: float,
    k: float,
    trigger: float | None = None,
    capped: bool = True,
) -> float:
    """Give the advice of ICES's rule rfb, ``A r f b m``.

    r is the mean of the last two index values over that of the three before. f is the mean length over ``0.75 Lc + 0.25
    L_inf``. b is the last index value over the trigger, and at most 1. m is 0.95 if k is below 0.2, and 0.90 up to
    0.32. The rule is not for faster growth.

    Parameters
    ----------
    previous_advice : float
        The last advice, A.
    index : array_like
        The index values, with the latest last.
    mean_length : float
        The mean length of the fish in the catch that are above the length at first capture, in cm.
    l_capture : float
        The length at first capture, in cm.
    l_inf : float
        The asymptotic length, in cm.
    k : float
        The von Bertalanffy growth rate K, per year.
    trigger : float, optional
        The index value below which the advice is reduced further. The default is 1.4 times the lowest value.
    capped : bool, default True
        Whether the advice stays between 0.7 A and 1.2 A while the index is above the trigger.

    Returns
    -------
    float
        The catch.

    Examples
    --------
    >>> import surplusfit as sf
    >>> inputs = dict(previous_advice=100, index=[4, 8, 7, 7, 6], mean_length=45, l_capture=30, l_inf=90, k=0.15)
    >>> round(sf.datapoor.rfb(**inputs))
    98
    """
    previous, values = non_negative_number("previous_advice", previous_advice), _values_of(index, LEAST_INDEX_VALUES)
    if positive_number("k", k) > FASTEST_GROWTH_FOR_RFB:
        raise DataError(f"The rfb rule is for a k of at most {FASTEST_GROWTH_FOR_RFB}. For faster growth, use chr.")
    sizes = non_negative_number("l_capture", l_capture), positive_number("l_inf", l_inf)
    lengths = float(length_ratio(positive_number("mean_length", mean_length), *sizes))
    multiplier = 0.95 if k < _SLOW_GROWTH else 0.9
    return _safeguarded(previous * _trend(values) * lengths * multiplier, values, previous, trigger, capped)


def rb(*, previous_advice: float, index: ArrayLike, trigger: float | None = None, capped: bool = True) -> float:
    """Give the advice of ICES's rule rb, ``0.5 A r b``, for a stock with no lengths. The factors are as in :func:`rfb`.

    Parameters
    ----------
    previous_advice : float
        The last advice, A.
    index : array_like
        The index values, with the latest last.
    trigger : float, optional
        The index value below which the advice is reduced further. The default is 1.4 times the lowest value.
    capped : bool, default True
        Whether the advice stays between 0.7 A and 1.2 A while the index is above the trigger.

    Returns
    -------
    float
        The catch.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.rb(previous_advice=100, index=[4, 5, 6, 7, 8]))
    75
    """
    previous, values = non_negative_number("previous_advice", previous_advice), _values_of(index, LEAST_INDEX_VALUES)
    return _safeguarded(0.5 * previous * _trend(values), values, previous, trigger, capped)


def chr(
    *, previous_advice: float, index: ArrayLike, harvest_rate: float, trigger: float | None = None, capped: bool = True
) -> float:
    """Give the advice of ICES's rule chr, ``0.5 I H b``.

    I is the last index value, H is a constant harvest rate, and b is as in :func:`rfb`.

    Parameters
    ----------
    previous_advice : float
        The last advice, A.
    index : array_like
        The index values, with the latest last.
    harvest_rate : float
        H, the mean of catch over index in the years whose mean length was above that at F = M.
    trigger : float, optional
        The index value below which the advice is reduced further. The default is 1.4 times the lowest value.
    capped : bool, default True
        Whether the advice stays between 0.7 A and 1.2 A while the index is above the trigger.

    Returns
    -------
    float
        The catch.

    Examples
    --------
    >>> import surplusfit as sf
    >>> round(sf.datapoor.chr(previous_advice=100, index=[4, 5, 6, 7, 8], harvest_rate=25))
    100
    """
    previous, values = non_negative_number("previous_advice", previous_advice), _values_of(index, 1)
    catch = 0.5 * float(values[-1]) * non_negative_number("harvest_rate", harvest_rate)
    return _safeguarded(catch, values, previous, trigger, capped)
