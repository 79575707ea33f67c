"""From a Bayesian model's options to the scaled posterior that the sampler takes."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._values import Array, Keywords
from ...data.spans import guessed_catches
from ...limits import LEAST_VALUES
from ..evidence_names import DIRECT, INDEX, KNOWN_STATUS, SURVEY
from ..outline import Outline
from . import density_kernel as kernel
from .beliefs import LOGIT_OF_START, Beliefs, Term
from .broad_guess import broad_guess, guessed_path
from .catch_features import largest_mean, recent_shares
from .density_kernel import FIRST_LEVEL, PER_INDEX, Problem
from .first_guess import first_guess
from .further import Further
from .mortality_kernel import RATE_COLUMNS
from .pieces import Abundance, KnownStatus, MortalityLine, Rates
from .presets import Preset
from .sampler import Target, watched_in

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
    LOGIT_OF_START: kernel.START,
}
_PLACES_WITH_RATES = {"natural_mortality": kernel.NATURAL_MORTALITY, "mortality_deviation": kernel.MORTALITY_DEVIATION}
_HELD_SD = 1e-5  # a biomass cannot be fixed outright
_NOTHING = -40.0  # the log, or the logit, of a value that is fixed at zero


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
    further: Further
    given_mortality: float | None
    mortality: MortalityLine
    shared: Mapping[str, str]  # each q or sigma that is that of another index, with the name of that other
    left_out: frozenset[str] = frozenset()  # pieces of evidence
    keeps_counterweight: bool = False  # even with no index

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
    def abundance(self) -> list[Abundance]:
        """The indices and the surveys that are not left out."""
        outline = self.outline
        found = [
            Abundance(
                SURVEY if index.absolute else INDEX,
                outline.name_of("q", index),
                outline.name_of("sigma", index),
                points.rows,
                points.fractions,
                logs,
                variance,
            )
            for index, points, logs, variance in zip(
                outline.series, outline.points, self.index_logs, self.known_variances, strict=True
            )
        ]
        return [series for series in (*found, self.further.survey) if series and series.piece not in self.left_out]

    @property
    def rates(self) -> list[Rates]:
        return [rates for rates in self.further.rates if rates.piece not in self.left_out]

    @property
    def statuses(self) -> Sequence[KnownStatus]:
        return () if KNOWN_STATUS in self.left_out else self.further.statuses

    @property
    def pieces(self) -> list[str]:
        """The pieces of evidence on the path."""
        used = {series.piece for series in self.abundance} | {rates.piece for rates in self.rates}
        return [piece for piece in (INDEX, *DIRECT) if piece in used or (piece == KNOWN_STATUS and self.statuses)]

    def belief_about(self, name: str) -> tuple[float, float]:
        """Give the centre and the spread of the log of a parameter that is fixed or has a lognormal prior."""
        if name in self.held:
            return (math.log(self.held[name]) if self.held[name] else _NOTHING), 0.0
        return next((term.centre, term.spread) for term in self.beliefs.terms if term.name == name)

    def with_only(self, pieces: Collection[str]) -> Setup:
        """Give the same model with no other evidence than the catches and these pieces."""
        return replace(self, left_out=frozenset({INDEX, *DIRECT} - set(pieces)))

    @property
    def prior(self) -> Setup:
        """The priors of this model, with its catches and no other data."""
        return replace(self.with_only(()), keeps_counterweight=self._has_counterweight)

    @property
    def _has_counterweight(self) -> bool:
        """Without an index, the counterweight would have most stocks overfished."""
        return sum(len(series.rows) for series in self.abundance) >= LEAST_VALUES or self.keeps_counterweight

    @cached_property
    def places(self) -> dict[str, tuple[int, float]]:
        """For each name, its place among the kernel's quantities and the log of its unit there."""
        catch = math.log(self.catch_scale)
        places = {name: (at, catch if name in ("msy", "K") else 0.0) for name, at in _PLACES.items()}
        first = FIRST_LEVEL
        for series in self.abundance:
            places[series.q] = (first + kernel.Q, float(series.logs.mean()) - catch)
            places[series.sigma] = (first + kernel.SIGMA, 0.0)
            first += PER_INDEX
        for rates in self.rates:
            places |= {name: (at, 0.0) for name, at in _PLACES_WITH_RATES.items()}
            places |= {rates.bias: (first + kernel.LEVEL, 0.0), rates.error: (first + kernel.SIGMA, 0.0)}
            first += PER_INDEX
        return places

    @cached_property
    def posterior(self) -> Target:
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
            has_evidence=bool(self.pieces),
            kinds=kinds,
            priors_by_kind=priors_by_kind,
            recent=recent_shares(catch),
            anchors=self._anchors(),
            waves=self._waves,
            noisy_start=beliefs.noisy_start and not self._quiet_start and self._start_is_free,
            growth_limit=self.growth_limit,
            floor=beliefs.floor,
            lowest=float(lowest),
            highest=float(highest),
            **self._abundance_fields(),
            **self._rate_fields(),
            **self._parameters(),
        )
        return Target(problem, first_guess(problem, *broad_guess(problem)), watched_in(problem))

    def _abundance_fields(self) -> Keywords:
        every = self.abundance
        year = np.concatenate([np.zeros(0, int), *(series.rows for series in every)])
        value = np.concatenate([[], *(series.logs - series.logs.mean() for series in every)])
        guess, by_level = guessed_path(year, value, len(self.catch))
        return {
            "year": year,
            "timing": np.concatenate([[], *(series.fractions for series in every)]),
            "value": value,
            "known_variance": np.concatenate([[], *(series.known_variance for series in every)]),
            "edges": np.cumsum([0, *(len(series.rows) for series in every)]),
            "guess": guess,
            "guess_by_level": by_level,
        }

    def _rate_fields(self) -> Keywords:
        tables = [rates.table(self.catch / self.catch_scale) for rates in self.rates]
        return {
            "rates": np.vstack([np.zeros((0, RATE_COLUMNS)), *tables]),
            "rate_edges": np.cumsum([0, *map(len, tables)]),
            "rate_memories": np.array([rates.memories for rates in self.rates]).reshape(-1, 2),
            "mortality_line": np.array([self.mortality.intercept, self.mortality.slope]),
        }

    @cached_property
    def _waves(self) -> Array:
        return _waves_of(len(self.outline.history))

    @property
    def _first_seen(self) -> int:
        return int(min((points.rows.min() for points in self.outline.points), default=0))

    @property
    def _quiet_start(self) -> bool:
        return self.early_process_sd is not None and self._first_seen > 0

    @property
    def _start_is_free(self) -> bool:
        return not {"initial_depletion", "B0"} & self.held.keys()

    def _parameters(self) -> Keywords:
        """Give the fields of a problem that say what is fixed, what is sampled, and under which priors."""
        width = FIRST_LEVEL + PER_INDEX * (len(self.abundance) + len(self.rates))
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
        sampled += self._sampled_of_series(known)
        sampled += [kernel.START] if self._has_beta_start else []
        ties = self._ties(known)
        free = [at for at in sampled if at not in {*known, *ties[:, kernel.FOLLOWER]}]
        terms = [*self.beliefs.terms, *(self.beliefs.counterweight if self._has_counterweight else ())]
        rows = np.array(self._rows(terms), float).reshape(-1, kernel.PRIOR_COLUMNS)
        return {"held": held, "free": np.array(free), "ties": ties, "priors": rows}

    @property
    def _has_beta_start(self) -> bool:
        return any(term.name == LOGIT_OF_START for term in self.beliefs.terms)

    def _ties(self, known: Collection[int]) -> Array:
        """Indices that share a q have levels that differ as their means do."""
        rows = []
        for follower, leader in self.shared.items():
            if follower in self.places and self.places[follower][0] not in known:
                (at, unit), (leader_at, leader_unit) = self.places[follower], self.places[leader]
                to_level = kernel.LEVEL - kernel.Q if (at - FIRST_LEVEL) % PER_INDEX == kernel.Q else 0
                rows.append([at + to_level, leader_at + to_level, unit - leader_unit])
        return np.array(rows, float).reshape(-1, kernel.TIE_COLUMNS)

    def _sampled_of_series(self, known: Collection[int]) -> Iterator[int]:
        """Of an index's q and level, the one is sampled that depends less on the size of the stock."""
        for series in self.abundance:
            (q, _), (sigma, _) = self.places[series.q], self.places[series.sigma]
            yield q if series.piece == SURVEY or q in known else q - kernel.Q + kernel.LEVEL
            yield sigma
        for rates in self.rates:
            yield from (self.places[name][0] for name in (rates.bias, rates.error))
        if self.rates:
            yield kernel.MORTALITY_DEVIATION

    def _rows(self, terms: Sequence[Term]) -> list[list[float]]:
        own = (term for term in terms if term.name not in self.shared)
        placed = ((term, *self.places[term.name]) for term in own if term.name in self.places)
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
        """Give what is known of the biomass in single years, with the prior on the first year first."""
        known = {term.name: (term.centre, term.spread) for term in self.beliefs.terms}
        known |= {name: (math.log(value), _HELD_SD) for name, value in self.held.items() if value}
        known |= {LOGIT_OF_START: (0.0, _HELD_SD)} if self._has_beta_start else {}
        where = {
            "initial_depletion": (0, kernel.K, 0.0),
            LOGIT_OF_START: (0, kernel.START_BIOMASS, 0.0),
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
        rows += map(self._anchor_of, self.statuses)
        return np.array(rows, float).reshape(-1, kernel.ANCHOR_COLUMNS)

    def _anchor_of(self, status: KnownStatus) -> list[float]:
        if status.quantity == "f_over_f_msy":  # the biomass is the catch over this ratio and over Fmsy
            log_catch = math.log(self.catch[status.row] / self.catch_scale)
            return [status.row, kernel.PER_F_MSY, log_catch - status.centre, status.spread]
        return [status.row, kernel.K if status.quantity == "depletion" else kernel.B_MSY, status.centre, status.spread]


def _waves_of(years: int) -> Array:
    """Give orthonormal waves in a path's noise: the first z alone, and then the slowest cosines over the shocks.

    The first z has its own, since a ceiling on the initial depletion cuts off a part of its noise.
    """
    cosines = min(kernel.WAVES - 1, years)
    waves = np.zeros((1 + cosines, 1 + years))
    waves[0, 0] = 1.0
    waves[1:, 1:] = np.cos(np.pi * np.arange(cosines)[:, None] * (np.arange(years) + 0.5) / years)
    return np.asarray(waves / np.linalg.norm(waves, axis=1, keepdims=True))
