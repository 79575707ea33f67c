"""A mixture that resembles a cloud of draws, from which to propose more."""

from __future__ import annotations

import numpy as np

from ..._values import Array
from .chain_kernel import Mixture

_ROUNDS = 6
_MOST_POINTS = 800  # for each seven parameters


def mixture_of(shares: Array, centres: Array, scales: Array) -> Mixture:
    factors = np.linalg.cholesky(scales)
    log_heights = np.log(shares) - np.log(np.diagonal(factors, axis1=1, axis2=2)).sum(axis=1)
    whiteners = np.ascontiguousarray(np.linalg.inv(factors))
    return Mixture(shares, centres, factors, whiteners, np.exp(log_heights - log_heights.max()))


def fitted_mixture(points: Array, components: int, random: np.random.Generator) -> Mixture:
    """A few rounds of EM, in which each component's scale is drawn toward that of the whole cloud."""
    size = points.shape[1]
    points = points[:: max(1, 7 * len(points) // (_MOST_POINTS * max(size, 7)))]
    centre = points.mean(axis=0)
    centred = points - centre
    whole = centred.T @ centred / len(points)
    whole += np.diag(1e-6 * np.diag(whole) + 1e-14)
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
        scales = (squares + 0.7 * doubt * whole) / (counts + doubt)[:, None, None]
        mixture = mixture_of((counts + doubt) / (counts + doubt).sum(), centres, scales)
    return mixture._replace(centres=mixture.centres + centre)
