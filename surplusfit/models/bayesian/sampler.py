"""From a posterior density to chains of draws.

A cloud of particles is first moved from a broad guess to the posterior by tempering, which finds separate modes
in their right proportions. A mixture fitted to the cloud then drives the chains. Every step leaves the
exact posterior unchanged, and the mixture is fitted anew only when a run doubles in length.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...errors import FitError
from .chain_kernel import Mixture, Moves, Walkers, walk
from .convergence import r_hat_and_effective
from .density_kernel import Problem
from .mixture import fitted_mixture, mixture_of

_SURVIVING = 0.4  # the effective share of the particles after each rise in heat
_MOST_RISES = 300
_LAST_MOVES = 5  # of each particle at full heat, which make the cloud
_COMPONENTS = 4
_MOST_WORK = 50_000  # for a draw: proposals times years and index values


class Target(NamedTuple):
    """A posterior, with the centre and spread of a first guess at its free parameters."""

    problem: Problem
    centre: Array
    spread: Array
    watched: tuple[int, ...]  # the quantities on which convergence is judged


class Goal(NamedTuple):
    """How long a run is, and when it need not be longer."""

    chains: int
    draws: int  # a chain
    r_hat: float
    effective: float
    most_thin: int
    particles: int = 320
    tries: int = 8


class Run(NamedTuple):
    records: Array  # by chain and draw: the quantities, then z, then any catch errors
    thin: int
    r_hat: float  # the worst over the watched quantities
    effective: float


def _next_rise(ratios: Array, room: float) -> float:
    """The largest rise in heat, up to ``room``, that leaves enough effective particles."""
    alive = ratios[np.isfinite(ratios)]
    below_best = alive - alive.max()
    rise = room
    while True:
        weights = np.exp(rise * below_best)
        if weights.sum() ** 2 >= _SURVIVING * len(alive) * (weights @ weights):
            return rise
        rise *= 0.7


def _leap_share(size: int) -> float:
    """Leaps are seldom accepted among many parameters."""
    return 0.7 * min(1.0, (7 / size) ** 2)


def _picked(walkers: Walkers, picks: Array) -> Walkers:
    return Walkers(*(part[picks] for part in walkers))


def _from_base(problem: Problem, base: Mixture, count: int, random: np.random.Generator) -> tuple[Walkers, Array]:
    """Particles drawn from the first guess, and the log of posterior over guess for each."""
    years = len(problem.catch)
    noises = years + 1 + (years if problem.catch_sd.any() else 0)
    walkers = Walkers(
        thetas=np.zeros((count, len(problem.free))),
        noises=np.zeros((count, noises)),
        densities=np.full(count, -np.inf),
        records=np.zeros((count, len(problem.held) + noises)),
    )
    moves = Moves(base=base, heat=0.5, mixture=base, leap_share=1.0, tries=1)
    return walkers, walk(walkers, problem, moves, 1, 1, random)[1]


def _tempered(target: Target, particles: int, random: np.random.Generator) -> tuple[Walkers, Array]:
    """Particles that have reached the posterior, and the records of their last moves."""
    problem, size = target.problem, len(target.centre)
    count, steps = particles * max(size, 13) // 13, max(2, size // 3)
    base = mixture_of(np.ones(1), target.centre[None], np.diag(target.spread**2)[None])
    walkers, ratios = _from_base(problem, base, 2 * count, random)
    if np.isfinite(ratios).sum() < count / 4:
        walkers, ratios = _from_base(problem, base, 40 * count, random)
    if np.isfinite(ratios).sum() <= size:
        raise FitError(
            "Hardly any stock that the priors and fixed values allow could have yielded these catches. "
            "Free or raise K, r or the initial depletion."
        )
    heat = 0.0
    for _ in range(_MOST_RISES):
        rise = _next_rise(ratios, 1 - heat)
        heat = 1.0 if rise == 1 - heat else heat + rise
        weights = np.cumsum(np.exp(rise * (ratios - ratios.max())))
        walkers = _picked(walkers, np.searchsorted(weights, (random.random() + np.arange(count)) / count * weights[-1]))
        moves = Moves(base, heat, fitted_mixture(walkers.thetas, 1, random), 0.6 * _leap_share(size), tries=1)
        records, ratios = walk(walkers, problem, moves, _LAST_MOVES if heat == 1 else 1, steps, random)
        if heat == 1:
            return walkers, records
    raise FitError(
        "The sampler cannot find its way to the posterior. Check that the priors do not contradict the data."
    )


def sample(target: Target, goal: Goal, random: np.random.Generator) -> Run:
    """Chains that meet the goal, if doubling their length can do it within the limit."""
    problem, size = target.problem, len(target.centre)
    walkers, records = _tempered(target, goal.particles, random)
    walkers = _picked(walkers, random.choice(len(walkers.thetas), goal.chains))
    archive = np.ascontiguousarray(records[..., problem.free].reshape(-1, size))
    cost = goal.tries * (len(problem.catch) + len(problem.year))
    thin, leap_share = 1, _leap_share(size)

    def further(steps: int) -> Array:
        mixture = fitted_mixture(archive, _COMPONENTS, random)
        return walk(walkers, problem, Moves(mixture, 1.0, mixture, leap_share, goal.tries), goal.draws, steps, random)[
            0
        ]

    records = further(thin)
    while True:
        found = [r_hat_and_effective(records[..., at]) for at in target.watched]
        r_hat, effective = max(pair[0] for pair in found), min(pair[1] for pair in found)
        at_limit = thin >= goal.most_thin or 2 * thin * cost > _MOST_WORK
        if at_limit or (r_hat <= goal.r_hat and effective >= goal.effective):
            return Run(records, thin, r_hat, effective)
        # The chains go on for as long again, with a better mixture and more glides, and every second draw is kept.
        drawn = records[..., problem.free].reshape(-1, size)
        archive = np.vstack([archive[::2], drawn[:: max(1, 2 * len(drawn) // len(archive))]])
        leap_share *= 0.7
        records, thin = np.concatenate([records, further(thin)], axis=1)[:, 1::2], 2 * thin
