"""R-hat and effective draws, rank-normalised and on split chains (Vehtari et al. 2021)."""

from __future__ import annotations

import math

import numpy as np
from scipy.special import ndtri

from ..._values import Array


def _split(chains: Array) -> Array:
    half = chains.shape[1] // 2
    return np.vstack([chains[:, :half], chains[:, -half:]])


def _normal_scores(draws: Array) -> Array:
    _, place, counts = np.unique(draws, return_inverse=True, return_counts=True)
    mean_ranks = np.cumsum(counts) - (counts - 1) / 2
    return np.asarray(ndtri((mean_ranks - 3 / 8) / (draws.size + 1 / 4))[place].reshape(draws.shape))


def _plain_r_hat(chains: Array) -> float:
    length, within = chains.shape[1], chains.var(axis=1, ddof=1).mean()
    if within == 0:
        return math.inf
    return math.sqrt((length - 1) / length + chains.mean(axis=1).var(ddof=1) / within)


def _effective(chains: Array) -> float:
    """By Geyer's initial monotone sequence."""
    count, length = chains.shape
    spectrum = np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)
    covariance = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=0))[:length] / length
    within = covariance[0] * length / (length - 1)
    total = covariance[0] + chains.mean(axis=1).var(ddof=1)
    correlation = 1 - (within - covariance) / total
    correlation[0] = 1
    pairs = correlation[: (length - 1) // 2 * 2].reshape(-1, 2).sum(axis=1)
    last = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
    time = -1 + 2 * np.minimum.accumulate(pairs[:last]).sum() + max(correlation[2 * last], 0)
    return float(count * length / max(time, 1 / math.log10(count * length)))


def r_hat_and_effective(chains: Array) -> tuple[float, float]:
    """For the draws of one quantity, with a row a chain: R-hat, and the effective draws in the bulk."""
    halves = _split(chains)
    scores, folded = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    return max(_plain_r_hat(scores), _plain_r_hat(folded)), _effective(scores)
