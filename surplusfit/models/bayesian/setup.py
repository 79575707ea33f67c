"""From a Bayesian model's options to the scaled posterior that the sampler takes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._values import Array, Keywords
from ...data.spans import guessed_catches
from ..outline import Outline
from . import density_kernel as kernel
from .beliefs import Beliefs, Term
from .catch_features import largest_mean, recent_shares
from .density_kernel import FIRST_LEVEL, PER_INDEX, Problem
from .first_guess import first_guess
from .presets import Preset
from .sampler import Target

_PLACES = {
    "f_msy": kernel.F_MSY,
    "msy": kernel.MSY,
    "m": kernel.M,
    "sigma_biomass": kernel.SIGMA_B,
    "autocorrelation": kernel.PERSISTENCE,
    "r": kernel.R,
    "K": kernel.K,
    "recent_f_over_f_msy": kernel.RECENT_PRESSURE,
    "first_depletion": kernel.FIRST_DEPLETION,  # for a ceiling. A normal prior on initial_depletion is an anchor
    "scaled_sigma": kernel.SCALED_SIGMA,
}
_HELD_SD = 1e-5  # a biomass cannot be fixed outright
_NOTHING = -40.0  # the log, or the logit, of a value that is fixed at zero
_SMOOTHING = 1.5  # years, over which the indices are averaged for a first guess of the path
_FIRST_GUESS = 0.5  # of z, before any index


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """The model's options, checked and completed, in the user's units."""

    outline: Outline
    beliefs: Beliefs
    held: Mapping[str, float]
    known_variances: Sequence[Array]  # by series, for each value
    errors_used: bool  # whether those hold the standard errors that were given
    catch_sd: float
    early_process_sd: float | None  # that of the years before the first index value, where it is not estimated
    growth_limit: float
    preset: Preset

    @property
    def catch_scale(self) -> float:
        return float(self.catch.max())

    @cached_property
    def catch(self) -> Array:
        """With a guess for each unknown one."""
        return guessed_catches(self.outline.history.catch)[0]

    @cached_property
    def index_logs(self) -> list[Array]:
        return [np.log(points.values) for points in self.outline.points]

    @cached_property
    def places(self) -> dict[str, tuple[int, float]]:
        """For each name, its place among the kernel's quantities and the log of its unit there."""
        catch = math.log(self.catch_scale)
        places = {name: (at, catch if name in ("msy", "K") else 0.0) for name, at in _PLACES.items()}
        for j, index in enumerate(self.outline.series):
            first = FIRST_LEVEL + PER_INDEX * j
            places[self.outline.name_of("q", index)] = (first + kernel.Q, float(self.index_logs[j].mean()) - catch)
            places[self.outline.name_of("sigma", index)] = (first + kernel.SIGMA, 0.0)
        return places

    @cached_property
    def posterior(self) -> Target:
        seen = [points.rows for points in self.outline.points]
        year, timing = np.concatenate(seen), np.concatenate([points.fractions for points in self.outline.points])
        value = np.concatenate([logs - logs.mean() for logs in self.index_logs])
        guess, by_level = _guessed_path(year, value, len(self.outline.history))
        problem = self.prior.problem._replace(
            year=year,
            timing=timing,
            value=value,
            known_variance=np.concatenate(self.known_variances),
            edges=np.cumsum([0, *map(len, seen)]),
            guess=guess,
            guess_by_level=by_level,
            **self._parameters(len(seen)),
        )
        return self._target(problem)

    @cached_property
    def prior(self) -> Target:
        """The same model with no index: what the priors and the catches say alone."""
        (catch, doubt), beliefs = guessed_catches(self.outline.history.catch), self.beliefs
        lowest, highest = np.log(beliefs.walls) if beliefs.walls else (-math.inf, math.inf)
        process_sd = np.full(len(catch), np.nan)
        if self.early_process_sd is not None:
            process_sd[: max(self._first_seen - 1, 0)] = self.early_process_sd
        kinds, priors_by_kind = self._kinds()
        problem = Problem(
            catch=catch / self.catch_scale,
            peak_catch=largest_mean(catch) / self.catch_scale,
            catch_sd=np.where(catch > 0, np.hypot(self.catch_sd, doubt), 0.0),
            process_sd=process_sd,
            year=np.zeros(0, int),
            timing=np.zeros(0),
            value=np.zeros(0),
            known_variance=np.zeros(0),
            edges=np.zeros(1, int),
            kinds=kinds,
            priors_by_kind=priors_by_kind,
            recent=recent_shares(catch),
            anchors=self._anchors(),
            guess=np.full(len(catch) + 1, _FIRST_GUESS),
            guess_by_level=np.zeros(len(catch) + 1),
            waves=self._waves,
            noisy_start=beliefs.noisy_start and not self._quiet_start and self._start_is_free,
            growth_limit=self.growth_limit,
            floor=beliefs.floor,
            lowest=float(lowest),
            highest=float(highest),
            **self._parameters(0),
        )
        return self._target(problem)

    @cached_property
    def _waves(self) -> Array:
        return _waves_of(len(self.outline.history))

    @property
    def _first_seen(self) -> int:
        return int(min(points.rows.min() for points in self.outline.points))

    @property
    def _quiet_start(self) -> bool:
        return self.early_process_sd is not None and self._first_seen > 0

    @property
    def _start_is_free(self) -> bool:
        return not {"initial_depletion", "B0"} & self.held.keys()

    def _parameters(self, indices: int) -> Keywords:
        """The fields of a problem that depend on how many indices it has."""
        width = FIRST_LEVEL + PER_INDEX * indices
        held = np.full(width, np.nan)
        held[kernel.ZERO] = 0.0
        for name, value in self.held.items():
            at, unit = self.places.get(name, (width, 0.0))
            if at < width:
                scaled = value / (1 - value) if at == kernel.PERSISTENCE else value
                held[at] = math.log(scaled) - unit if scaled else _NOTHING
        known = set(np.flatnonzero(~np.isnan(held)).tolist())
        if kernel.R in known or known >= {kernel.K, kernel.MSY}:
            known.add(kernel.F_MSY)
        if kernel.K in known:
            known.add(kernel.MSY)
        sampled = [kernel.F_MSY, kernel.MSY, kernel.M, kernel.SIGMA_B, kernel.PERSISTENCE]
        sampled += range(kernel.FIRST_WAVE, kernel.FIRST_WAVE + len(self._waves))
        for first in range(FIRST_LEVEL, width, PER_INDEX):
            sampled += (
                [first + kernel.SIGMA] if first + kernel.Q in known else [first + kernel.LEVEL, first + kernel.SIGMA]
            )
        free = [at for at in sampled if at not in known]
        rows = [row for row in self._rows(self.beliefs.terms) if row[kernel.QUANTITY] < width]
        return {"held": held, "free": np.array(free), "priors": np.array(rows, float).reshape(-1, kernel.PRIOR_COLUMNS)}

    def _rows(self, terms: Sequence[Term]) -> list[list[float]]:
        placed = ((term, *self.places[term.name]) for term in terms if term.name in self.places)
        return [[at, term.family, term.centre - unit, term.spread] for term, at, unit in placed]

    def _kinds(self) -> tuple[Array, Array]:
        kinds = self.beliefs.kinds
        table = np.full((len(kinds), kernel.KIND_COLUMNS), np.nan)
        for row, kind in zip(table, kinds, strict=True):
            row[kernel.LOG_SHARE] = math.log(kind.share) - sum(math.log(term.spread) for term in kind.terms)
            if kind.start:
                row[kernel.START_CENTRE], row[kernel.START_SD] = kind.start.centre, kind.start.spread
        rows = np.array([self._rows(kind.terms) for kind in kinds], float)
        return table, rows.reshape(len(kinds), len(kinds[0].terms) if kinds else 0, kernel.PRIOR_COLUMNS)

    def _anchors(self) -> Array:
        """What is known of the first and the last biomass, the first before the last."""
        known = {term.name: (term.centre, term.spread) for term in self.beliefs.terms}
        known |= {name: (math.log(value), _HELD_SD) for name, value in self.held.items() if value}
        where = {
            "initial_depletion": (0, kernel.K, 0.0),
            "initial_b_over_b_msy": (0, kernel.B_MSY, 0.0),
            "B0": (0, kernel.ZERO, math.log(self.catch_scale)),
            "depletion": (len(self.outline.history), kernel.K, 0.0),
        }
        rows = [
            [year, unit, known[name][0] - scale, known[name][1]]
            for name, (year, unit, scale) in where.items()
            if name in known
        ]
        if self.beliefs.noisy_start and self._quiet_start and self._start_is_free:
            rows[0][kernel.ANCHOR_SD] = math.hypot(rows[0][kernel.ANCHOR_SD], self.early_process_sd or 0.0)
        return np.array(rows, float).reshape(-1, kernel.ANCHOR_COLUMNS)

    def _target(self, problem: Problem) -> Target:
        """The first guess only has to cover the posterior. It is a typical stock, moved to where the user says."""
        centre, spread = np.zeros(len(problem.held)), np.full(len(problem.held), 0.8)
        centre[[kernel.F_MSY, kernel.M, kernel.SIGMA_B, kernel.PERSISTENCE]] = -1.8, 0.2, -2.4, -0.5
        centre[kernel.MSY] = math.log(problem.peak_catch) - 0.2
        centre[FIRST_LEVEL + kernel.SIGMA :: PER_INDEX] = -1.8
        spread[[kernel.M, kernel.SIGMA_B, kernel.PERSISTENCE]] = 0.5, 0.6, 1.4
        spread[kernel.FIRST_WAVE : FIRST_LEVEL] = 1.0
        told = {at: (value, 0.0) for at, value in enumerate(problem.held) if not math.isnan(value)}
        told |= {int(at): (mean, sd) for at, family, mean, sd in problem.priors if family == kernel.NORMAL}
        for at, (mean, sd) in told.items():
            centre[at], spread[at] = mean, max(sd, 0.05)
        if kernel.SCALED_SIGMA in told:  # the turnover is about Fmsy, where the peak catch is about MSY
            centre[kernel.SIGMA_B] = centre[kernel.SCALED_SIGMA] + 0.5 * centre[kernel.F_MSY]
        if kernel.R in told:
            centre[kernel.F_MSY] = centre[kernel.R] - centre[kernel.M]
        sizes = [-told[at][0] for at in range(FIRST_LEVEL + kernel.Q, len(centre), PER_INDEX) if at in told]
        sizes += [centre[kernel.K] - math.log(2)] if kernel.K in told else []
        if sizes and kernel.MSY not in told:
            centre[kernel.MSY] = centre[kernel.F_MSY] + sizes[-1]
        watched = [at for at in (kernel.F_MSY, kernel.MSY) if at in problem.free]
        if watched and math.isnan(problem.held[kernel.K]):
            watched.append(kernel.K)
        return Target(problem, first_guess(problem, centre, spread), (*watched, kernel.RECENT_PRESSURE))


def _waves_of(years: int) -> Array:
    """Give orthonormal waves in a path's noise: the first z alone, and then the slowest cosines over the shocks.

    The first z has its own, since a ceiling on the initial depletion cuts off a part of its noise.
    """
    cosines = min(kernel.WAVES - 1, years)
    waves = np.zeros((1 + cosines, 1 + years))
    waves[0, 0] = 1.0
    waves[1:, 1:] = np.cos(np.pi * np.arange(cosines)[:, None] * (np.arange(years) + 0.5) / years)
    return np.asarray(waves / np.linalg.norm(waves, axis=1, keepdims=True))


def _guessed_path(year: Array, value: Array, years: int) -> tuple[Array, Array]:
    """The smoothed indices, and how much of their level each year takes on: less and less before they begin."""
    times = np.arange(years + 1)
    totals, counts = np.bincount(year, value, years + 1), np.bincount(year, minlength=years + 1)
    seen = np.flatnonzero(counts)
    filled = np.interp(times, seen, totals[seen] / counts[seen])
    window = np.exp(-np.abs(np.arange(-4, 5)) / _SMOOTHING)
    smooth = np.convolve(np.pad(filled, 4, mode="edge"), window / window.sum(), "valid")
    by_level = np.minimum(times / seen[0], 1.0) if seen[0] else np.ones(years + 1)
    return by_level * smooth + (1 - by_level) * _FIRST_GUESS, by_level
