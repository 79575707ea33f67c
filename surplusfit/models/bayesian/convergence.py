"""R-hat and effective draws, rank-normalised and on split chains (Vehtari et al. 2021).

The last two axes of every array here are the chain and the draw. The first is the quantity.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from ..._values import Array


def _split(chains: Array) -> Array:
    half = chains.shape[-1] // 2
    return np.concatenate([chains[..., :half], chains[..., -half:]], axis=1)


@lru_cache(maxsize=4)
def _scores_by_rank(count: int) -> Array:
    """The normal scores of the ranks 1, 1.5, 2 and so on. Draws that tie share their mean rank."""
    ranks = np.arange(2, 2 * count + 1) / 2
    return np.asarray(ndtri((ranks - 3 / 8) / (count + 1 / 4)))


def _normal_scores(draws: Array) -> tuple[Array, float]:
    """Give the scores of one quantity's draws, and their median."""
    flat, count = draws.ravel(), draws.size
    order = np.argsort(flat)
    ordered = flat[order]
    edges = np.flatnonzero(np.concatenate([[True], ordered[1:] != ordered[:-1], [True]]))
    starts, ends = edges[:-1], edges[1:]
    scores = np.empty(count)
    scores[order] = np.repeat(_scores_by_rank(count)[starts + ends - 1], ends - starts)
    return scores.reshape(draws.shape), (ordered[(count - 1) // 2] + ordered[count // 2]) / 2


def _plain_r_hat(chains: Array) -> Array:
    length = chains.shape[-1]
    within, between = chains.var(axis=-1, ddof=1).mean(axis=-1), chains.mean(axis=-1).var(axis=-1, ddof=1)
    ratio = np.divide(between, within, out=np.full(len(chains), math.inf), where=within > 0)
    return np.asarray(np.sqrt((length - 1) / length + ratio))


def _effective(chains: Array) -> Array:
    """By Geyer's initial monotone sequence."""
    quantities, count, length = chains.shape
    means = chains.mean(axis=-1)
    spectrum = np.fft.rfft(chains - means[..., None], 2 * length)
    covariance = np.fft.irfft((spectrum.real**2 + spectrum.imag**2).mean(axis=1))[:, :length] / length
    within = covariance[:, :1] * length / (length - 1)
    total = covariance[:, :1] + means.var(axis=1, ddof=1, keepdims=True)
    correlations = 1 - np.divide(within - covariance, total, out=np.zeros_like(covariance), where=total > 0)
    correlations[:, 0] = 1
    all_pairs = correlations[:, : (length - 1) // 2 * 2].reshape(quantities, -1, 2).sum(axis=2)
    times = []
    for correlation, pairs in zip(correlations, all_pairs, strict=True):
        last = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
        times.append(-1 + 2 * np.minimum.accumulate(pairs[:last]).sum() + max(correlation[2 * last], 0))
    return np.asarray(count * length / np.maximum(times, 1 / math.log10(count * length)))


def diagnostics(chains: Array) -> tuple[Array, Array]:
    """For each quantity: R-hat, and the effective draws in the bulk."""
    halves = _split(chains)
    scores, folded = np.empty_like(halves), np.empty_like(halves)
    for at, draws in enumerate(halves):
        scores[at], median = _normal_scores(draws)
        folded[at], _ = _normal_scores(np.abs(draws - median))
    return np.maximum(_plain_r_hat(scores), _plain_r_hat(folded)), _effective(scores)


def r_hat_and_effective(chains: Array) -> tuple[float, float]:
    """The same for the draws of one quantity, with a row a chain."""
    r_hat, effective = diagnostics(np.asarray(chains, float)[None])
    return float(r_hat[0]), float(effective[0])
