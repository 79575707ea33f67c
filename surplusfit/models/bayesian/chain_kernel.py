"""Compiled Metropolis-Hastings steps on the parameters and the path's noise together.

A step makes several proposals, picks one in proportion to its weight, and accepts it or stays. A leap proposes
from a mixture that resembles the posterior, and can cross it at once. A glide keeps a part of the present place
(Cotter et al. 2013; for Student's t, Nishihara et al. 2014), and works where the mixture fits less well. Both leave
the mixture unchanged, so a proposal's weight is the posterior over the mixture.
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

FREEDOM = 8  # of each Student's t in a mixture; even, which makes its chi-square quick to draw
_LEAST_KEPT, _MOST_KEPT = 0.35, 0.93  # the correlation over each half of a glide


class Mixture(NamedTuple):
    shares: Array
    centres: Array
    factors: Array  # Cholesky's, of each component's scale
    whiteners: Array  # their inverses
    heights: Array  # each component's share over its factor's determinant, relative to the largest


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
    leap_share: float
    tries: int  # proposals a step, which must divide LANES


@inlined_kernel
def _log_mixture(thetas: Array, mixture: Mixture, out: Array, spare: Array) -> None:
    size, white, distance = len(thetas), spare[0], spare[1]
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
            out[i] += height * exp(-0.5 * (FREEDOM + size) * log(1 + distance[i] / FREEDOM))
    for i in range(LANES):
        out[i] = log(out[i])


@inner_kernel
def _leap(mixture: Mixture, random: np.random.Generator, thetas: Array, noise: Array, lanes: range) -> None:
    for lane in lanes:
        k, rest = 0, random.random() - mixture.shares[0]
        while rest > 0 and k < len(mixture.shares) - 1:
            k += 1
            rest -= mixture.shares[k]
        product = 1.0
        for _ in range(FREEDOM // 2):
            product *= 1 - random.random()
        stretch = math.sqrt(FREEDOM / (1e-300 - 2 * math.log(product)))
        for a in range(len(thetas)):
            thetas[a, lane] = mixture.centres[k, a]
        for b in range(len(thetas)):
            normal = stretch * random.standard_normal()
            for a in range(b, len(thetas)):
                thetas[a, lane] += mixture.factors[k, a, b] * normal
        for a in range(len(noise)):
            noise[a, lane] = random.standard_normal()


@inner_kernel
def _glide(
    theta: Array,
    own_noise: Array,
    mixture: Mixture,
    random: np.random.Generator,
    thetas: Array,
    noise: Array,
    lanes: range,
) -> None:
    """Draw a component and a stretch that could have given ``theta``, and renew a part of its normals.

    The glide goes to a centre, and from there by the same law to each proposal, so the chain's place is like them.
    """
    size, total, k, distance = len(theta), 0.0, 0, 0.0
    white = np.zeros((len(mixture.shares), size))
    for j in range(len(white)):
        squares = 0.0
        for a in range(size):
            for b in range(a + 1):
                white[j, a] += mixture.whiteners[j, a, b] * (theta[b] - mixture.centres[j, b])
            squares += white[j, a] ** 2
        weight = mixture.heights[j] * (1 + squares / FREEDOM) ** (-0.5 * (FREEDOM + size))
        total += weight
        if random.random() * total <= weight:
            k, distance = j, squares
    kept = _LEAST_KEPT + (_MOST_KEPT - _LEAST_KEPT) * random.random()
    renewed = math.sqrt(1 - kept**2)
    stretched = renewed * math.sqrt((FREEDOM + distance) / random.chisquare(FREEDOM + size))
    for a in range(size):
        for lane in lanes:
            thetas[a, lane] = mixture.centres[k, a]
    for b in range(size):
        centre = kept * white[k, b] + stretched * random.standard_normal()
        for lane in lanes:
            normal = kept * centre + stretched * random.standard_normal()
            for a in range(b, size):
                thetas[a, lane] += mixture.factors[k, a, b] * normal
    for a in range(len(noise)):
        centre = kept * own_noise[a] + renewed * random.standard_normal()
        for lane in lanes:
            noise[a, lane] = kept * centre + renewed * random.standard_normal()


@inner_kernel
def _chosen(log_weights: Array, lanes: range, own: float, random: np.random.Generator) -> int:
    """The lane to move to, or -1 to stay. ``own`` is the log weight of the chain's place."""
    top = own
    for lane in lanes:
        top = max(top, log_weights[lane])
    total, pick, picked = 0.0, -1, 0.0
    for lane in lanes:
        weight = math.exp(log_weights[lane] - top)
        if weight > 0:
            total += weight
            if random.random() * total <= weight:
                pick, picked = lane, weight
    return pick if random.random() * (total - picked + math.exp(own - top)) < total else -1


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
    work = workspace(len(problem.held), len(problem.catch))
    thetas, noise = np.zeros((size, LANES)), np.zeros((walkers.noises.shape[1], LANES))
    at_base, at_mixture, log_weights = np.zeros(LANES), np.zeros(LANES), np.zeros(LANES)
    own_base, own_mixture = np.zeros(LANES), np.zeros(LANES)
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
                chain, lanes = first + j, range(j * tries, (j + 1) * tries)
                if random.random() < moves.leap_share:
                    _leap(moves.mixture, random, thetas, noise, lanes)
                else:
                    _glide(walkers.thetas[chain], walkers.noises[chain], moves.mixture, random, thetas, noise, lanes)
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
