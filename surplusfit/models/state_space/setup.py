"""From a state-space model's options to its scaled objective."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._values import Array
from ...data.index import Index, Points
from ...data.timed import SAME_TIME, TimedSeries, ends_of, factors_of, picked
from ..outline import Outline
from ..priors import Prior, log_prior, log_sd
from .features import Features
from .grid import catches_of, column_lengths, efforts_of, nearest_nodes, nodes_within
from .laplace import Objective, prior_table
from .laplace_kernel import (
    FIRST_Q,
    FISHED,
    GROWS,
    NODE,
    SIGMA_B,
    SIGMA_C,
    SIGMA_F,
    K,
    M,
    Observations,
    R,
)

SHARED_NAMES = ("r", "K", "m", "sigma_biomass", "sigma_f", "sigma_catch")
_VAGUE_MEAN = -0.2234
VAGUE = log_prior(_VAGUE_MEAN, 10.0)  # on the first B/K and the first F, as in SPiCT
_FLAT_SD = 1e3  # a state cannot be without a prior, but one so wide has no effect
_HELD_SD = 1e-3  # a state cannot be fixed outright


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """The model's options, checked and completed, in the user's units."""

    outline: Outline
    steps: int  # a year
    held: Mapping[str, float]
    priors: Mapping[str, Prior]  # every active one, the defaults too
    by_standard_errors: bool
    features: Features
    reference_points: str | None = None  # as the user chose
    ahead: tuple[float, ...] = ()  # for a forecast: a catch, or NaN, for each year after the data

    @cached_property
    def names(self) -> list[str]:
        """Of the entries of theta."""
        by_series = (self.names_of(parameter) for parameter in ("q", "sigma"))
        return [*SHARED_NAMES, *itertools.chain(*by_series), *self.features.starts]

    def names_of(self, parameter: str) -> list[str]:
        """For each index, and then the effort."""
        return [*self.outline.names_of(parameter), *[f"{parameter}_effort"] * self.features.with_effort]

    @cached_property
    def times(self) -> Array:
        """Of the nodes."""
        years = len(self.outline.history) + len(self.ahead)
        return np.asarray(self.outline.history.years[0] + np.arange(years * self.steps + 1) / self.steps)

    @cached_property
    def _usual_effort(self) -> float:
        efforts = efforts_of(self.outline.history)
        return float(np.mean(efforts.values / (ends_of(efforts) - efforts.times)))

    @cached_property
    def catch_scale(self) -> float:
        return float(np.nanmax(self.outline.history.catch))

    @cached_property
    def log_units(self) -> Array:
        """What the scaled theta lacks: catches are in units of the largest, and indices of their means."""
        series, catch = self.outline.series, math.log(self.catch_scale)
        units = np.zeros(len(self.names))
        units[K] = catch
        units[FIRST_Q : FIRST_Q + len(series)] = [math.log(np.nanmean(index.values)) - catch for index in series]
        if self.features.with_effort:
            units[FIRST_Q + len(series)] = -math.log(self._usual_effort)
        return units

    @cached_property
    def objective(self) -> Objective:
        size = len(self.names)
        names, units = [*self.names, "msy"], np.append(self.log_units, math.log(self.catch_scale))
        held = np.log([self.held.get(name, np.nan) for name in names]) - units
        by_msy = "r" not in self.held
        if by_msy:
            held[R] = held[-1]
        # Each prior acts on one or more sums of logs, given as coefficients by position.
        terms: dict[str, list[dict[int, float]]] = {name: [{at: 1.0}] for at, name in enumerate(names)}
        index_sigmas = [self.names.index(name) for name in self.outline.names_of("sigma")]
        terms["index_noise_ratio"] = [{at: 1.0, SIGMA_B: -1.0} for at in index_sigmas]
        terms["catch_noise_ratio"] = [{SIGMA_C: 1.0, SIGMA_F: -1.0}]
        terms["narrow_odds"] = terms.get("logit_narrow_share", [])
        terms["f_msy"] = [{R: 1.0, M: -1.0}]
        priors = []
        for name, prior in self.priors.items():
            for term in terms.get(name, ()):
                unit = sum(units[at] * sign for at, sign in term.items())
                priors.append((term, math.log(prior.median) - unit, log_sd(prior)))
        return Objective(self._observations(), held[:-1], by_msy, **prior_table(size, priors))

    def _observations(self) -> Observations:
        outline, features, times = self.outline, self.features, self.times
        catches, by_step = self.catches, np.zeros((3, len(times) - 1))
        by_step[GROWS] = by_step[FISHED] = 1.0
        for node, count in np.transpose(nodes_within(catches, times[0], self.steps))[catches.values == 0]:
            by_step[FISHED, node : node + count] = 0.0
        parts = [self._index_terms(*pair) for pair in zip(outline.series, outline.points, strict=True)]
        parts.append(self._sum_terms(picked(catches, catches.values > 0), self.catch_scale, -1, SIGMA_C))
        if features.with_effort:
            places = self.names.index("q_effort"), self.names.index("sigma_effort")
            parts.append(self._sum_terms(self.efforts, self._usual_effort, *places))
        terms, logs, log_scales = (np.concatenate(columns) for columns in zip(*parts, strict=True))
        first = int(min(terms[:, NODE].min(), (catches.times[0] - times[0] + SAME_TIME / 2) * self.steps))
        by_step[[GROWS, FISHED], :first] = 0.0
        (start_mean, start_sd), (start_f_mean, start_f_sd) = map(self._first_state, ("initial_depletion", "initial_f"))
        width = 2 + features.drifting
        return Observations(
            steps=self.steps,
            width=width,
            terms=terms,
            logs=logs,
            log_scales=log_scales,
            by_step=by_step,
            growth=features.growth_design(times),
            season=features.season_design(times),
            drift_at=self.names.index("sigma_productivity") if features.drifting else -1,
            first=first,
            start_mean=start_mean,
            start_sd=start_sd,
            start_f_mean=start_f_mean,
            start_f_sd=start_f_sd,
            lengths=column_lengths(terms, (len(times) - 1) // self.steps, self.steps, width),
            work_done=np.zeros(2),
        )

    def _first_state(self, name: str) -> tuple[float, float]:
        """Give the mean and the standard deviation of its log."""
        if name in self.held:
            return math.log(self.held[name]), _HELD_SD
        prior = self.priors.get(name)
        return (math.log(prior.median), log_sd(prior)) if prior else (_VAGUE_MEAN, _FLAT_SD)

    @property
    def as_spict_reports(self) -> bool:
        """Whether the status takes the stochastic reference points, and the F of the last moment."""
        return self.reference_points == "stochastic"

    @cached_property
    def catches(self) -> TimedSeries:
        known, end = catches_of(self.outline.history), self.outline.history.years[-1] + 1
        ones = np.ones(len(self.ahead))
        return TimedSeries(
            "catch",
            np.append(known.times, end + np.arange(len(ones))),
            np.append(known.values, self.ahead),
            intervals=np.append(ends_of(known) - known.times, ones),
            sd_factors=np.append(factors_of(known), ones),
        )

    @cached_property
    def efforts(self) -> TimedSeries:
        """Less any effort of zero, and any that reaches into a closed season."""
        efforts, closed = efforts_of(self.outline.history), picked(self.catches, self.catches.values == 0)
        following = np.searchsorted(ends_of(closed), efforts.times + SAME_TIME)
        is_open = np.append(closed.times, np.inf)[following] >= ends_of(efforts) - SAME_TIME
        return replace(picked(efforts, is_open & (efforts.values > 0)), name="effort")

    def _terms(self, name: str, nodes: Array, counts: Array | int, q_at: int, sigma_at: int) -> Array:
        robust_at = self.names.index("logit_narrow_share") if name in self.features.robust else -1
        return np.column_stack(np.broadcast_arrays(nodes, counts, q_at, sigma_at, robust_at))

    def _index_terms(self, index: Index, points: Points) -> tuple[Array, Array, Array]:
        places = (self.names.index(self.outline.name_of(parameter, index)) for parameter in ("q", "sigma"))
        scales = points.factors
        # A SPiCT file's factors may have been read as standard errors too, and count once.
        if self.by_standard_errors and not np.array_equal(points.factors, points.errors):
            scales = scales * (points.errors / np.nanmedian(points.errors))
        terms = self._terms(index.name, nearest_nodes(points.rows, points.fractions, self.steps), 0, *places)
        return terms, np.log(points.values / np.nanmean(index.values)), np.log(np.nan_to_num(scales, nan=1.0))

    def _sum_terms(self, totals: TimedSeries, unit: float, q_at: int, sigma_at: int) -> tuple[Array, Array, Array]:
        """Where an interval is no whole number of steps, its total is scaled to the nodes that it holds."""
        nodes, counts = nodes_within(totals, self.times[0], self.steps)
        held = counts / self.steps / (ends_of(totals) - totals.times)
        terms = self._terms(totals.name, nodes, counts, q_at, sigma_at)
        return terms, np.log(totals.values * held / unit), np.log(factors_of(totals))
