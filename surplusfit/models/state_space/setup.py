"""From a state-space model's options to its scaled objective."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._values import Array
from ...history import Index, rows_seen
from ..outline import Outline
from ..priors import Prior, log_prior, log_sd
from .laplace import Objective, prior_table
from .laplace_kernel import FIRST_Q, SIGMA_B, SIGMA_C, SIGMA_F, VAGUE_MEAN, VAGUE_SD, K, M, Observations, R

SHARED_NAMES = ("r", "K", "m", "sigma_biomass", "sigma_f", "sigma_catch")
VAGUE = log_prior(VAGUE_MEAN, VAGUE_SD)
_HELD_SD = 1e-3  # a state cannot be fixed outright


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """The model's options, checked and completed, in the user's units."""

    outline: Outline
    steps: int  # a year
    held: Mapping[str, float]
    priors: Mapping[str, Prior]  # every active one, the defaults too
    by_standard_errors: bool

    @cached_property
    def names(self) -> list[str]:
        """Of the entries of theta."""
        return [*SHARED_NAMES, *self.outline.names_of("q"), *self.outline.names_of("sigma")]

    @property
    def catch_scale(self) -> float:
        return float(self.outline.history.catch.max())

    @cached_property
    def log_units(self) -> Array:
        """What the scaled theta lacks: catches are in units of the largest, and indices of their means."""
        series, catch = self.outline.series, math.log(self.catch_scale)
        units = np.zeros(len(self.names))
        units[K] = catch
        units[FIRST_Q : FIRST_Q + len(series)] = [math.log(np.nanmean(index.values)) - catch for index in series]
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
        index_sigmas = range(size - len(self.outline.series), size)
        terms["index_noise_ratio"] = [{at: 1.0, SIGMA_B: -1.0} for at in index_sigmas]
        terms["catch_noise_ratio"] = [{SIGMA_C: 1.0, SIGMA_F: -1.0}]
        terms["f_msy"] = [{R: 1.0, M: -1.0}]
        priors = []
        for name, prior in self.priors.items():
            for term in terms.get(name, ()):
                unit = sum(units[at] * sign for at, sign in term.items())
                priors.append((term, math.log(prior.median) - unit, log_sd(prior)))
        return Objective(self._observations(), held[:-1], by_msy, **prior_table(size, priors))

    def _observations(self) -> Observations:
        series, catch = self.outline.series, self.outline.history.catch
        nodes = [self._nodes(index) for index in series]
        logs = [np.log(index.values[rows_seen(index)] / np.nanmean(index.values)) for index in series]
        start = self.priors.get("initial_depletion")
        return Observations(
            steps=self.steps,
            log_catch=np.log(np.where(catch > 0, catch, np.nan) / catch.max()),
            fished=np.repeat(catch > 0, self.steps).astype(float),
            node=np.concatenate(nodes),
            series=np.repeat(np.arange(len(series)), [len(part) for part in nodes]),
            log_index=np.concatenate(logs),
            log_scale=np.concatenate([self._log_scales(index) for index in series]),
            start_mean=math.log(start.median if start else self.held["initial_depletion"]),
            start_sd=log_sd(start) if start else _HELD_SD,
            lengths=_column_lengths(len(catch), self.steps),
        )

    def _nodes(self, index: Index) -> Array:
        """The node nearest to each value, the earlier on a tie. A year's mean counts as its middle."""
        seen = rows_seen(index)
        timing = self.outline.timings[index.name][seen]
        within_year = np.where(timing < 0, 0.5, timing) * self.steps
        return np.asarray(seen * self.steps + np.ceil(within_year - 0.5 - 1e-9).astype(int))

    def _log_scales(self, index: Index) -> Array:
        seen = rows_seen(index)
        if not self.by_standard_errors or index.standard_errors is None:
            return np.zeros(len(seen))
        errors = index.standard_errors[seen]
        return np.asarray(np.log(errors / np.median(errors)))


def _column_lengths(years: int, steps: int) -> Array:
    """A state is tied to the rest of its year by the catch, and to the next node by the dynamics."""
    per_year = 2 * steps
    column = np.arange(years * per_year + 2)
    end_of_year = (column // per_year + 1) * per_year - 1
    last_row = np.minimum(np.maximum(end_of_year, column + 2), column[-1])
    return np.asarray(last_row - column + 1)
