"""Compiled Metropolis-Hastings steps on the parameters and the path's noise together.

A step makes several proposals at once, and accepts or rejects each in turn. A leap proposes from a mixture that
resembles the posterior, and can cross it at once. A glide keeps a part of the present place (Cotter et al. 2013; for
Student's t, Nishihara et al. 2014), and works where the mixture fits less well. Both leave the mixture unchanged, so
a proposal's weight is the posterior over the mixture.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._values import Array
from ..kernels import inlined_kernel, inner_kernel, kernel
from .density_kernel import Problem, Work, evaluate, workspace
from .lanes_kernel import LANES, exp, log
from .path_kernel import CATCH_ERROR, NEXT, Z

_LONGEST_GLIDE = 0.94  # the standard deviation of what is renewed in each half of a glide


class Mixture(NamedTuple):
    shares: Array
    centres: Array
    factors: Array  # Cholesky's upper triangle, of each component's scale
    whiteners: Array  # the inverses of the lower triangles
    heights: Array  # each component's share over its factor's determinant, relative to the largest
    freedom: float  # of each component, which is a Student's t


class Walkers(NamedTuple):
    """Where each of several chains stands, with a row a chain. The steps change it in place."""

    thetas: Array
    noises: Array
    densities: Array  # log posterior, up to a constant; minus infinity for a chain that stands nowhere yet
    records: Array  # the quantities, then z, then the catch errors


class Moves(NamedTuple):
    base: Mixture
    heat: float  # the chains follow base^(1 - heat) posterior^heat
    mixture: Mixture
    leap_share: float  # of the proposals. The others are glides
    shortest_glide: float  # in the same terms as the longest
    tries: int  # proposals a step, which must divide LANES


@inlined_kernel
def _log_mixture(thetas: Array, mixture: Mixture, out: Array, spare: Array) -> None:
    size, freedom, white, distance = len(thetas), mixture.freedom, spare[0], spare[1]
    for i in range(LANES):
        out[i] = 1e-300
    for k in range(len(mixture.shares)):
        for i in range(LANES):
            distance[i] = 0.0
        for a in range(size):
            for i in range(LANES):
                white[i] = 0.0
            for b in range(a + 1):
                factor, centre, row = mixture.whiteners[k, a, b], mixture.centres[k, b], thetas[b]
                for i in range(LANES):
                    white[i] += factor * (row[i] - centre)
            for i in range(LANES):
                distance[i] += white[i] * white[i]
        height = mixture.heights[k]
        for i in range(LANES):
            out[i] += height * exp(-0.5 * (freedom + size) * log(1 + distance[i] / freedom))
    for i in range(LANES):
        out[i] = log(out[i])


@inlined_kernel
def _place(mixture: Mixture, k: int, white: Array, point: Array, thetas: Array, lane: int) -> None:
    """Put in a lane the parameters that component ``k`` makes of the standardised ``white``."""
    for a in range(len(point)):
        point[a] = mixture.centres[k, a]
    for b in range(len(point)):
        row, length = mixture.factors[k, b], white[b]
        for a in range(len(point)):
            point[a] += row[a] * length
    for a in range(len(point)):
        thetas[a, lane] = point[a]


@inner_kernel
def _leap(
    mixture: Mixture, random: np.random.Generator, thetas: Array, noise: Array, lanes: range, room: Array
) -> None:
    white, point = room[-1], room[-2]
    for lane in lanes:
        k, rest = 0, random.random() - mixture.shares[0]
        while rest > 0 and k < len(mixture.shares) - 1:
            k += 1
            rest -= mixture.shares[k]
        stretch = math.sqrt(mixture.freedom / random.chisquare(mixture.freedom))
        for a in range(len(white)):
            white[a] = stretch * random.standard_normal()
        _place(mixture, k, white, point, thetas, lane)
        for a in range(len(noise)):
            noise[a, lane] = random.standard_normal()


@inlined_kernel
def _source(theta: Array, mixture: Mixture, random: np.random.Generator, whites: Array) -> tuple[int, float]:
    """Draw a component and a stretch that could have given ``theta``. Each row of ``whites`` gets it standardised."""
    size, freedom = len(theta), mixture.freedom
    total, source, distance = 0.0, 0, 0.0
    for k in range(len(mixture.shares)):
        squares = 0.0
        for a in range(size):
            white = 0.0
            for b in range(a + 1):
                white += mixture.whiteners[k, a, b] * (theta[b] - mixture.centres[k, b])
            whites[k, a] = white
            squares += white * white
        weight = mixture.heights[k] * exp(-0.5 * (freedom + size) * log(1 + squares / freedom))
        total += weight
        if random.random() * total <= weight:
            source, distance = k, squares
    return source, math.sqrt((freedom + distance) / random.chisquare(freedom + size))


@inner_kernel
def _glide(
    theta: Array,
    own_noise: Array,
    moves: Moves,
    random: np.random.Generator,
    thetas: Array,
    noise: Array,
    lanes: range,
    room: Array,
) -> None:
    """Renew a part of the normals that gave the chain's place.

    The glide goes to a centre, and from there by the same law to each proposal, so the chain's place is like them.
    """
    k, stretch = _source(theta, moves.mixture, random, room)
    centre, white, point = room[k], room[-1], room[-2]
    renewed = moves.shortest_glide + (_LONGEST_GLIDE - moves.shortest_glide) * random.random()
    kept = math.sqrt(1 - renewed**2)
    shares_centre = len(lanes) > 1
    if shares_centre:
        for a in range(len(centre)):
            centre[a] = kept * centre[a] + renewed * stretch * random.standard_normal()
    else:  # both halves in one, which needs half the normals
        kept, renewed = kept**2, math.sqrt(1 - kept**4)
    for lane in lanes:
        for a in range(len(white)):
            white[a] = kept * centre[a] + renewed * stretch * random.standard_normal()
        _place(moves.mixture, k, white, point, thetas, lane)
    for a in range(len(noise)):
        middle = kept * own_noise[a] + renewed * random.standard_normal() if shares_centre else own_noise[a]
        for lane in lanes:
            noise[a, lane] = kept * middle + renewed * random.standard_normal()


@inner_kernel
def _chosen(log_weights: Array, lanes: range, own: float, random: np.random.Generator) -> int:
    """The last lane that is accepted, or -1 to stay. ``own`` is the log weight of the chain's place.

    Given the centre of its glides, a step's proposals are independent of each other and of that place. So each can
    have a Metropolis test of its own, which leaves a chain in its place less often than one choice among them would.
    """
    pick = -1
    for lane in lanes:
        if random.random() < math.exp(min(log_weights[lane] - own, 0.0)) and log_weights[lane] > -math.inf:
            pick, own = lane, log_weights[lane]
    return pick


@inner_kernel
def _move(walkers: Walkers, chain: int, lane: int, thetas: Array, noise: Array, work: Work) -> None:
    record, width, years = walkers.records[chain], len(work.quantities), len(work.paths) // NEXT - 1
    walkers.densities[chain] = work.densities[lane]
    for a in range(len(thetas)):
        walkers.thetas[chain, a] = thetas[a, lane]
    for a in range(len(noise)):
        walkers.noises[chain, a] = noise[a, lane]
    for a in range(width):
        record[a] = work.quantities[a, lane]
    for t in range(years + 1):
        record[width + t] = work.paths[t * NEXT + Z + lane]
    for t in range(len(record) - width - years - 1):
        record[width + years + 1 + t] = work.paths[t * NEXT + CATCH_ERROR + lane]


@kernel
def walk(
    walkers: Walkers, problem: Problem, moves: Moves, keep: int, thin: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Run each chain for ``keep`` times ``thin`` steps. One that stands nowhere yet takes its first possible proposal.

    Returns the records by chain and kept step, and each chain's last log of posterior over base.
    """
    (chains, size), tries = walkers.thetas.shape, moves.tries
    work = workspace(len(problem.held), len(problem.catch), len(problem.rates))
    thetas, noise = np.zeros((size, LANES)), np.zeros((walkers.noises.shape[1], LANES))
    at_base, at_mixture, log_weights = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    own_base, own_mixture = np.zeros(LANES), np.zeros(LANES)
    room = np.zeros((len(moves.mixture.shares) + 2, size))
    records, ratios = np.empty((chains, keep, walkers.records.shape[1])), np.empty(chains)
    for first in range(0, chains, LANES // tries):
        together = min(LANES // tries, chains - first)
        for j in range(together):
            for a in range(size):
                thetas[a, j] = walkers.thetas[first + j, a]
        _log_mixture(thetas, moves.base, own_base, work.spare)
        _log_mixture(thetas, moves.mixture, own_mixture, work.spare)
        for step in range(keep * thin):
            for j in range(together):
                # The glides are tried first, since they start from the chain's place and the leaps do not.
                chain, first_leap = first + j, (j + 1) * tries - int(moves.leap_share * tries + random.random())
                glides, leaps = range(j * tries, first_leap), range(first_leap, (j + 1) * tries)
                if len(glides):
                    _glide(walkers.thetas[chain], walkers.noises[chain], moves, random, thetas, noise, glides, room)
                _leap(moves.mixture, random, thetas, noise, leaps, room)
            evaluate(thetas, noise, problem, work)
            _log_mixture(thetas, moves.mixture, at_mixture, work.spare)
            if moves.heat < 1:
                _log_mixture(thetas, moves.base, at_base, work.spare)
            for j in range(together):
                chain, lanes = first + j, range(j * tries, (j + 1) * tries)
                for lane in lanes:
                    tempered = moves.heat * work.densities[lane] + (1 - moves.heat) * at_base[lane]
                    log_weights[lane] = tempered - at_mixture[lane]
                own = moves.heat * walkers.densities[chain] + (1 - moves.heat) * own_base[j] - own_mixture[j]
                pick = _chosen(log_weights, lanes, own, random)
                if pick >= 0:
                    _move(walkers, chain, pick, thetas, noise, work)
                    own_base[j], own_mixture[j] = at_base[pick], at_mixture[pick]
                if (step + 1) % thin == 0:
                    for a in range(records.shape[2]):
                        records[chain, step // thin, a] = walkers.records[chain, a]
                ratios[chain] = walkers.densities[chain] - own_base[j]
    return records, ratios
