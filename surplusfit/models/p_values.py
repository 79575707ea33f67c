"""Four tests of whether values are noise, written out because statsmodels takes a second to load."""

from __future__ import annotations

import math

import numpy as np

from .._values import Array

_LONG_SERIES = 50  # values, from which the runs test needs no correction for continuity, as in statsmodels


def _runs_about_median(values: Array) -> tuple[float, float]:
    """Give the number of runs less the number expected of noise, and the variance of that."""
    n = len(values)
    is_high = values >= np.median(values)
    mixed_pairs = 2.0 * np.sum(is_high) * np.sum(~is_high)
    excess = np.count_nonzero(np.diff(is_high)) - mixed_pairs / n
    return excess, mixed_pairs * (mixed_pairs - n) / (n * n * (n - 1.0))


def excess_runs(values: Array) -> float:
    """Give the number of runs beyond those of noise: negative for a trend, and positive for values that alternate."""
    return _runs_about_median(values)[0]


def first_autocovariance(values: Array) -> float:
    """Give the autocovariance at a lag of one."""
    centred = values - values.mean()
    return float(centred[1:] @ centred[:-1]) / len(values)


def runs(values: Array) -> float:
    """Give the two-sided p-value of Wald and Wolfowitz's test of the runs above and below the median.

    The correction for continuity moves the count toward its expectation, and never past it.
    """
    excess, variance = _runs_about_median(values)
    correction = 0.5 if len(values) < _LONG_SERIES else 0.0
    distance = abs(excess) - correction
    if distance <= 0:
        return 1.0
    return math.erfc(distance / np.sqrt(variance) / math.sqrt(2))


def ljung_box(values: Array) -> float:
    """Give the p-value of Ljung and Box's test of autocorrelation, over four lags or a fifth of the values."""
    from scipy.special import chdtrc

    n, centred = len(values), values - values.mean()
    lags = np.arange(1, min(4, n // 5) + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    return float(chdtrc(len(lags), n * (n + 2) * np.sum(correlations**2 / (n - lags))))


def anderson_darling(values: Array) -> float:
    """Give the p-value of Anderson and Darling's test of normality, where the mean and variance are estimated.

    The coefficients are those of the approximation of D'Agostino and Stephens.
    """
    from scipy.special import log_ndtr

    n = len(values)
    z = np.sort(values - values.mean()) / values.std(ddof=1)
    a = -n - np.mean((2 * np.arange(1, n + 1) - 1) * (log_ndtr(z) + log_ndtr(-z[::-1])))
    a *= 1 + 0.75 / n + 2.25 / n**2
    if a < 0.2:
        return 1 - math.exp(-13.436 + 101.14 * a - 223.73 * a**2)
    if a < 0.34:
        return 1 - math.exp(-8.318 + 42.796 * a - 59.938 * a**2)
    if a < 0.6:
        return math.exp(0.9177 - 4.279 * a - 1.38 * a**2)
    return math.exp(1.2937 - 5.709 * a + 0.0186 * a**2) if a <= 13 else 0.0


def zero_mean(values: Array) -> float:
    """Give the two-sided p-value of Student's t test of a mean of zero."""
    from scipy.special import stdtr

    t = abs(values.mean()) / values.std(ddof=1) * math.sqrt(len(values))
    return float(2 * stdtr(len(values) - 1, -t))
