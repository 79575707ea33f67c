"""A mixture that resembles a cloud of draws, from which to propose more."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from .chain_kernel import Mixture

FEW_PARAMETERS = 11  # those of a stock with one index. The parameters of further indices come after them
_ROUNDS = 3
_POINTS_A_COMPONENT = 300  # for so few parameters
# Of each Student's t. Among many parameters, tails as heavy as this would waste most proposals, so they get more.
_LEAST_FREEDOM = 8
_CHANCE = 12.0  # a squared correlation of this over the number of points is half believed, as the points are related


def mixture_of(shares: Array, centres: Array, scales: Array) -> Mixture:
    lower = np.linalg.cholesky(scales)
    log_heights = np.log(shares) - np.log(np.diagonal(lower, axis1=1, axis2=2)).sum(axis=1)
    return Mixture(
        shares=shares,
        centres=np.ascontiguousarray(centres),
        factors=np.ascontiguousarray(lower.transpose(0, 2, 1)),
        whiteners=np.ascontiguousarray(np.linalg.inv(lower)),
        heights=np.exp(log_heights - log_heights.max()),
        freedom=float(max(_LEAST_FREEDOM, centres.shape[1] - 2)),
    )


def _without_chance(scales: Array, counts: Array, guess: Mixture) -> Array:
    """Shrink those correlations of the further indices' parameters that so few points could show by chance.

    Beyond what the first ``guess`` knows, they are nearly independent. Their variances stay as they are.
    """
    size = scales.shape[-1]
    if size <= FEW_PARAMETERS:
        return scales
    whitener, factor = guess.whiteners[0], guess.factors[0]
    lower = np.linalg.cholesky(whitener @ scales @ whitener.T)
    own = np.diagonal(lower, axis1=1, axis2=2)
    evidence = counts[:, None, None] * (lower / own[:, :, None]) ** 2
    is_doubted = np.tri(size, k=-1, dtype=bool) & (np.arange(size) >= FEW_PARAMETERS)[:, None]
    shrunk = np.where(is_doubted, lower * evidence / (evidence + _CHANCE), lower)
    diagonal = np.arange(size)
    shrunk[:, diagonal, diagonal] = np.sqrt(own**2 + np.sum(lower**2 - shrunk**2, axis=2))
    shrunk = factor.T @ shrunk
    return np.asarray(shrunk @ shrunk.transpose(0, 2, 1))


def fitted_mixture(points: Array, components: int, guess: Mixture, random: np.random.Generator) -> Mixture:
    """A few rounds of EM, in which each component's scale is drawn toward that of the whole cloud."""
    size = points.shape[1]
    enough = _POINTS_A_COMPONENT * max(components, 3) * max(size, FEW_PARAMETERS) // FEW_PARAMETERS
    points = points[:: max(1, len(points) // enough)]
    centre = points.mean(axis=0)
    centred = points - centre
    whole = centred.T @ centred / len(points)
    whole += np.diag(1e-6 * np.diag(whole) + 1e-14)
    whole = _without_chance(whole[None], np.array([len(points)]), guess)[0]
    if components == 1:
        return mixture_of(np.ones(1), centre[None], whole[None])
    centres = centred[random.choice(len(points), components, replace=False)]
    mixture = mixture_of(np.full(components, 1 / components), centres, np.repeat(whole[None], components, axis=0))
    doubt = 3 * size  # how many points the whole cloud's scale counts for in each component
    for _ in range(_ROUNDS):
        white = (centred - mixture.centres[:, None]) @ mixture.whiteners.transpose(0, 2, 1)
        distance = np.einsum("kni,kni->kn", white, white)
        belonging = mixture.heights[:, None] * np.exp(-0.5 * (distance - distance.min(axis=0))) + 1e-300
        belonging /= belonging.sum(axis=0)
        counts = belonging.sum(axis=1) + 1e-6
        centres = belonging @ centred / counts[:, None]
        about_zero = (belonging[:, None] * centred.T) @ centred
        squares = about_zero - counts[:, None, None] * centres[:, :, None] * centres[:, None]
        scales = _without_chance((squares + 0.7 * doubt * whole) / (counts + doubt)[:, None, None], counts, guess)
        mixture = mixture_of((counts + doubt) / (counts + doubt).sum(), centres, scales)
    return mixture._replace(centres=mixture.centres + centre)
