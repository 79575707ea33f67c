"""Four tests of whether values are noise. They equal those of statsmodels, which takes a second to load."""

from __future__ import annotations

import math

import numpy as np

from .._values import Array


def runs(values: Array) -> float:
    """Wald and Wolfowitz's, about the median, with a correction for continuity below 50 values."""
    high, n = values >= np.median(values), len(values)
    mixed = 2.0 * np.sum(high) * np.sum(~high)
    excess = np.count_nonzero(np.diff(high)) - mixed / n
    if n < 50:
        excess -= 0.5 * np.sign(excess - 0.5)
    z = excess / np.sqrt(mixed * (mixed - n) / (n * n * (n - 1.0)))
    return math.erfc(abs(z) / math.sqrt(2))


def ljung_box(values: Array) -> float:
    """Over four lags, or a fifth of the values."""
    from scipy.special import chdtrc

    n, centred = len(values), values - values.mean()
    lags = np.arange(1, min(4, n // 5) + 1)
    correlations = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    return float(chdtrc(len(lags), n * (n + 2) * np.sum(correlations**2 / (n - lags))))


def anderson_darling(values: Array) -> float:
    """For a normal whose mean and variance are estimated, by the approximation of D'Agostino and Stephens."""
    from scipy.special import log_ndtr

    n, z = len(values), np.sort(values - values.mean()) / values.std(ddof=1)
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
    """Student's."""
    from scipy.special import stdtr

    return float(2 * stdtr(len(values) - 1, -abs(values.mean()) / values.std(ddof=1) * math.sqrt(len(values))))
