"""From a posterior density to chains of draws.

A cloud of particles is first moved from a broad guess to the posterior by tempering, which finds separate modes
in their right proportions. A mixture fitted to the cloud then drives the chains. Every step leaves the
exact posterior unchanged, and the mixture is fitted anew only when a run doubles in length.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ...errors import FitError
from ...messages import message
from .chain_kernel import Mixture, Moves, Walkers, walk
from .convergence import diagnostics
from .density_kernel import F_MSY, LAST_Z, MSY, RECENT_PRESSURE, K, Problem
from .mixture import FEW_PARAMETERS, fitted_mixture

_SURVIVING = 0.4  # the effective share of the particles after each rise in heat
_MOST_RISES = 300
_LAST_MOVES = 4  # of each particle at full heat, which make the cloud
_USUAL_GLIDE = 0.2  # the shortest, as the standard deviation of what it renews
_STUCK_GLIDE = 0.05  # the same for chains that stick, as they do where only a few paths survive the catches
_LEAST_LEAP_SHARE = 0.3  # of the usual one. Only a leap can take a chain to another mode
# Chains that need so many steps between draws start their record again, with a cloud that is so many times as large.
_RENEWALS = {16: 4, 128: 16}
# The sampling error of the advice is the spread of a log over the root of its effective draws. So a converged run goes
# on until a share of its draws is effective that grows with the square of that spread, and is 1 at this spread.
_SPREAD_FOR_ALL_DRAWS = 0.9
# The most that is asked, by the steps between draws. Each doubling costs twice the last, so a run settles for less.
_MOST_EFFECTIVE_SHARES = {1: 0.7, 2: 0.7, 4: 0.55}

# The limits on work, in proposals times their cost. A hundred million take about three seconds.
_MOST_WORK = 200_000  # for a draw
_MOST_WORK_OF_CHAINS = 600_000_000  # however many draws there are
_MOST_WORK_OF_CLOUD = 1_000_000_000  # only dozens of long indices come near it, and their work is three times as quick
_WORK_OF_LARGER_CLOUD = 100_000_000


class Target(NamedTuple):
    """A posterior, with a first guess at its free parameters."""

    problem: Problem
    guess: Mixture
    watched: tuple[int, ...]  # the quantities on which convergence is judged, besides those of the advice


class Goal(NamedTuple):
    """How long a run is, and when it need not be longer."""

    chains: int
    draws: int  # a chain
    r_hat: float
    effective: float
    most_thin: int
    steady_advice: bool = False  # whether a converged run goes on, to lessen the sampling error of the advice
    particles: int = 320
    components: int = 4  # of the first mixture. Each doubling adds one
    tries: int = 8


class Run(NamedTuple):
    records: Array  # by chain and draw: the quantities, then z, then any catch errors
    thin: int
    r_hat: float  # the worst over the watched quantities
    effective: float
    is_steady: bool  # whether a longer run would do too little for the advice


class _Cloud(NamedTuple):
    """Particles that have reached the posterior."""

    walkers: Walkers
    points: Array  # the free parameters at their last moves
    work: float


def watched_in(problem: Problem) -> tuple[int, ...]:
    """Give the quantities on which convergence is judged."""
    watched = [at for at in (F_MSY, MSY) if at in problem.free]
    if watched and math.isnan(problem.held[K]):
        watched.append(K)
    return (*watched, RECENT_PRESSURE)


def _cost(problem: Problem) -> float:
    """The time that a proposal takes, in that of a year of its path. The weights were measured."""
    return len(problem.catch) + len(problem.year) / 6 + len(problem.rates) / 2 + len(problem.free) ** 2 / 20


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


def _crowding(problem: Problem) -> float:
    """How much harder further indices make the search: 1 for a single index, and about 2 for twenty."""
    return math.sqrt(max(len(problem.free) / FEW_PARAMETERS, 1.0))


def _leap_share(problem: Problem) -> float:
    """Leaps are less often accepted among many parameters."""
    return 0.8 / _crowding(problem)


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
    moves = Moves(base=base, heat=0.5, mixture=base, leap_share=1.0, shortest_glide=_USUAL_GLIDE, tries=1)
    return walkers, walk(walkers, problem, moves, 1, 1, random)[1]


def _tempered(target: Target, particles: int, random: np.random.Generator) -> _Cloud:
    """Move particles from the first guess to the posterior."""
    problem, base = target.problem, target.guess
    count, steps = round(particles * _crowding(problem)), round(2 * _crowding(problem) ** 1.5)
    walkers, ratios = _from_base(problem, base, 2 * count, random)
    if np.isfinite(ratios).sum() < count / 4:
        walkers, ratios = _from_base(problem, base, 40 * count, random)
    if np.isfinite(ratios).sum() <= len(problem.free):
        raise FitError(message("fit_checks.no_feasible_prior"))
    heat, first_work, work_of_rise = 0.0, len(ratios) * _cost(problem), count * steps * _cost(problem)
    most_rises = min(_MOST_RISES, math.ceil(_MOST_WORK_OF_CLOUD / work_of_rise))
    for rises in range(most_rises):
        rise = _next_rise(ratios, 1 - heat)
        heat = 1.0 if rise == 1 - heat else heat + rise
        weights = np.cumsum(np.exp(rise * (ratios - ratios.max())))
        walkers = _picked(walkers, np.searchsorted(weights, (random.random() + np.arange(count)) / count * weights[-1]))
        mixture = fitted_mixture(walkers.thetas, 1, base, random)
        moves = Moves(base, heat, mixture, 0.5 * _leap_share(problem), _USUAL_GLIDE, tries=1)
        records, ratios = walk(walkers, problem, moves, _LAST_MOVES if heat == 1 else 1, steps, random)
        if heat == 1:
            return _Cloud(walkers, _points(problem, records), first_work + (rises + _LAST_MOVES) * work_of_rise)
    raise FitError(message("bayesian.posterior_not_reached", stages=most_rises))


def _points(problem: Problem, records: Array) -> Array:
    """The free parameters in the records, with a row a draw."""
    return np.asarray(records[..., problem.free].reshape(-1, len(problem.free)))


def _joined(points: Array, drawn: Array) -> Array:
    """About as many points as there were, of which half are from the newer draws."""
    return np.vstack([points[::2], drawn[:: max(1, 2 * len(drawn) // len(points))]])


def _most_thin(problem: Problem, goal: Goal) -> int:
    """The most steps between draws that the limits allow, as a power of two."""
    work_of_draw = min(_MOST_WORK, _MOST_WORK_OF_CHAINS / (goal.chains * goal.draws))
    affordable = min(work_of_draw / (goal.tries * _cost(problem)), goal.most_thin)
    return 1 << int(math.log2(max(affordable, 1)))


def _judged(target: Target, records: Array, thin: int) -> Run:
    last_z = records[..., LAST_Z]
    for_advice = np.array([last_z, last_z + records[..., MSY]])  # Fmsy times the last biomass is MSY times B/Bmsy
    r_hats, effective = diagnostics(np.array([*for_advice, *(records[..., at] for at in target.watched)]))
    by_spread = for_advice.var(axis=(1, 2)) / _SPREAD_FOR_ALL_DRAWS**2
    wanted = last_z.size * np.minimum(by_spread, _MOST_EFFECTIVE_SHARES.get(thin, 0.0))
    is_steady = bool(np.all(effective[: len(for_advice)] >= wanted))
    return Run(records, thin, float(r_hats.max()), float(effective.min()), is_steady)


def _is_enough(run: Run, goal: Goal) -> bool:
    converged = run.r_hat <= goal.r_hat and run.effective >= goal.effective
    return converged and (run.is_steady or not goal.steady_advice)


def _larger_cloud(target: Target, goal: Goal, first: _Cloud, times: int, random: np.random.Generator) -> Array:
    """The points of a fresh cloud that is up to so many times the first; those of the first if there can be none."""
    affordable = min(times, int(_WORK_OF_LARGER_CLOUD / first.work))
    try:
        return _tempered(target, affordable * goal.particles, random).points if affordable else first.points
    except FitError:  # the chains can go on without it, and are judged all the same
        return first.points


def sample(target: Target, goal: Goal, random: np.random.Generator) -> Run:
    """Chains that meet the goal, if doubling their length can do it within the limit."""
    problem = target.problem
    cloud = _tempered(target, goal.particles, random)
    walkers = _picked(cloud.walkers, random.choice(len(cloud.walkers.thetas), goal.chains))
    points, components = cloud.points, goal.components
    leap_share, shortest_glide = _leap_share(problem), _USUAL_GLIDE

    def further(thin: int) -> Array:
        mixture = fitted_mixture(points, components, target.guess, random)
        moves = Moves(mixture, 1.0, mixture, leap_share, shortest_glide, goal.tries)
        return walk(walkers, problem, moves, goal.draws, thin, random)[0]

    run = _judged(target, further(1), 1)
    while run.thin < _most_thin(problem, goal) and not _is_enough(run, goal):
        thin, drawn = 2 * run.thin, _points(problem, run.records)
        components += 1
        leap_share = max(0.8 * leap_share, _LEAST_LEAP_SHARE * _leap_share(problem))
        if thin in _RENEWALS:
            # The run so far becomes a warm-up. The chains stay where they are, lest a place that is hard to leave
            # be forgotten, and the new mixture covers their draws as well as the new cloud.
            points = np.vstack([_larger_cloud(target, goal, cloud, _RENEWALS[thin], random), drawn])
            shortest_glide = _STUCK_GLIDE
            records = further(thin)
        else:
            # The chains go on for as long again, with a better mixture and more glides. Every second draw is kept.
            points = _joined(points, drawn)
            records = np.concatenate([run.records, further(run.thin)], axis=1)[:, 1::2]
        run = _judged(target, records, thin)
    return run
