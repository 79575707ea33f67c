"""The distribution from which the sampler starts, which only has to cover the posterior.

Several indices say much about each other's levels and errors before any stock is fitted. Here they are compared
through a common random walk, so that the sampler need not search for two more parameters for each of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._values import Array
from .chain_kernel import Mixture
from .density_kernel import FIRST_LEVEL, LEVEL, PER_INDEX, SIGMA, Problem
from .mixture import mixture_of

_YEARLY_STEP = 0.2  # the standard deviation of the random walk, which is about that of a lively stock
_ROUNDS = 6  # of EM
_WIDENING = 1.25  # of each standard deviation, since the walk is not the model
_GRID = np.linspace(-5.0, 5.0, 51)  # of each ln sigma, in standard deviations of its broad guess
_FEW = 2  # so few indices cannot tell which of them is the noisy one, and keep the broad guess of their sigmas
_MOST_VIEWS = 3
_TRUSTED_SIGMA, _DOUBTED_SIGMA = 0.05, 1.0  # where the search for another view starts
_OTHER_VIEW = 0.5  # a difference in some ln sigma that makes two views distinct
_LEAST_VARIANCE = 1e-6  # of an index value, which keeps the equations well conditioned


class _View(NamedTuple):
    """One way to reconcile the indices. Where they conflict, there is one for each side that can be trusted."""

    levels: Array
    level_covariance: Array
    log_sigmas: Array
    log_sigma_spreads: Array


def first_guess(problem: Problem, centre: Array, spread: Array) -> Mixture:
    """Sharpen a broad guess, which has a centre and a spread for each quantity, by what the indices say."""
    free, indices = problem.free, len(problem.edges) - 1
    if indices < 2:
        return mixture_of(np.ones(1), centre[None, free], np.diag(spread[free] ** 2)[None])
    levels, sigmas = (FIRST_LEVEL + part + PER_INDEX * np.arange(indices) for part in (LEVEL, SIGMA))
    views = _views(problem, centre[sigmas], spread[sigmas])
    centres = np.tile(centre, (len(views), 1))
    scales = np.tile(np.diag(spread**2), (len(views), 1, 1))
    for view, own_centre, scale in zip(views, centres, scales, strict=True):
        own_centre[levels] = view.levels
        scale[np.ix_(levels, levels)] = _WIDENING**2 * view.level_covariance + spread[levels[0]] ** 2
        if indices > _FEW:
            own_centre[sigmas] = view.log_sigmas
            least = spread[sigmas] * _FEW / indices
            scale[sigmas, sigmas] = np.maximum(_WIDENING * view.log_sigma_spreads, least) ** 2
    return mixture_of(np.full(len(views), 1 / len(views)), centres[:, free], scales[:, free][:, :, free])


def _views(problem: Problem, centres: Array, spreads: Array) -> list[_View]:
    """Trust all the indices alike at first, and then the one that has fitted worst, until nothing new is found."""
    views = [_reconciled(problem, centres, spreads, centres)]
    while len(centres) > _FEW and len(views) < _MOST_VIEWS:
        worst = np.argmax(np.min([view.log_sigmas for view in views], axis=0))
        start = np.log(np.where(np.arange(len(centres)) == worst, _TRUSTED_SIGMA, _DOUBTED_SIGMA))
        other = _reconciled(problem, centres, spreads, start)
        if any(np.abs(other.log_sigmas - view.log_sigmas).max() < _OTHER_VIEW for view in views):
            break
        views.append(other)
    return views


def _reconciled(problem: Problem, centres: Array, spreads: Array, log_sigmas: Array) -> _View:
    """Estimate the levels and the sigmas in turn. ``centres`` and ``spreads`` are a normal prior on each ln sigma."""
    series = np.repeat(np.arange(len(centres)), np.diff(problem.edges))
    known = problem.known_variance + _LEAST_VARIANCE
    grid = centres[:, None] + spreads[:, None] * _GRID
    variances = known[:, None] + np.exp(2 * grid)[series]
    log_variances = np.add.reduceat(np.log(variances), problem.edges[:-1])
    for _ in range(_ROUNDS):
        levels, covariance, squares = _levels(problem, series, 1 / (known + np.exp(2 * log_sigmas)[series]))
        misfit = np.add.reduceat(squares[:, None] / variances, problem.edges[:-1]) + log_variances + _GRID**2
        shares = np.exp(-0.5 * (misfit - misfit.min(axis=1, keepdims=True)))
        shares /= shares.sum(axis=1, keepdims=True)
        log_sigmas = np.sum(shares * grid, axis=1)
    sigma_variances = np.sum(shares * (grid - log_sigmas[:, None]) ** 2, axis=1)
    grid_variances = (grid[:, 1] - grid[:, 0]) ** 2 / 12
    return _View(levels, covariance, log_sigmas, np.sqrt(sigma_variances + grid_variances))


def _levels(problem: Problem, series: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Fit ``value + level = z`` by least squares, where z is a random walk and the levels have a mean of zero.

    Returns the levels, their covariance, and the expected square of each value's error.
    """
    seen, z_at = np.unique(problem.year, return_inverse=True)
    years, indices = len(seen), len(problem.edges) - 1
    level_at, size = years + series, years + indices
    precision = np.zeros((size, size))
    earlier, by_step = np.arange(years - 1), 1 / (_YEARLY_STEP**2 * np.diff(seen))
    np.add.at(precision, (earlier, earlier + 1), -by_step)
    np.add.at(precision, (z_at, level_at), -weights)
    precision += precision.T
    precision -= np.diag(precision.sum(axis=1))  # only differences are observed, so each row sums to zero
    precision[years:, years:] += 1 / (indices**2 * _LEAST_VARIANCE)
    weighted = weights * problem.value
    covariance = np.linalg.inv(precision)
    fitted = covariance @ (np.bincount(z_at, weighted, size) - np.bincount(level_at, weighted, size))
    errors = problem.value + fitted[level_at] - fitted[z_at]
    doubts = covariance[z_at, z_at] + covariance[level_at, level_at] - 2 * covariance[z_at, level_at]
    return fitted[years:], covariance[years:, years:], errors**2 + doubts
