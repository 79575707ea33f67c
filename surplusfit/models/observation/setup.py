"""From an observation-error model's options to its scaled numerical problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._values import Array
from ...data.index import rows_seen
from ..flow_kernel import GAUSS
from ..outline import Outline
from ..priors import Prior, log_sd
from .objective_kernel import QUANTITIES, STIFFNESS, Problem
from .problem import WALL, ScaledProblem, scaled_unit
from .trajectory_kernel import PARAMETERS

R_BOUNDS = (0.001, 2.0)  # unless the user gives others


@dataclass(frozen=True, eq=False, kw_only=True)
class Setup:
    """The model's options, checked and completed, in the user's units."""

    outline: Outline
    held: Mapping[str, float]
    ranges: Mapping[str, tuple[float, float]]  # of each limited quantity; a held one has both ends at its value
    priors: Mapping[str, Prior]
    weights: Sequence[Array]  # by series, for each value
    log_residuals: bool
    sigma_each: bool
    by_standard_errors: bool
    max_f: float

    @cached_property
    def scaled(self) -> ScaledProblem:
        outline, series = self.outline, self.outline.series
        catch_scale = float(outline.history.catch.max())
        index_scales = np.array([np.nanmean(index.values) for index in series])
        seen = [rows_seen(index) for index in series]
        values = np.concatenate([index.values[seen[j]] / index_scales[j] for j, index in enumerate(series)])
        weights = np.concatenate(self.weights)
        known_q = [1.0 if index.absolute else self.held.get(outline.name_of("q", index), np.nan) for index in series]

        def scaled_log(name: str, value: float) -> float:
            return float(np.log(value / scaled_unit(name, catch_scale)))

        # The entries of theta have true bounds. Other quantities are kept in their ranges by walls.
        ranges = {name: [scaled_log(name, end) for end in ends] for name, ends in self.ranges.items()}
        lower, upper = np.array([ranges.pop(name) for name in QUANTITIES[:PARAMETERS]]).T.copy()
        penalties = [[QUANTITIES.index(name), *ends, WALL] for name, ends in ranges.items()]
        for name, prior in self.priors.items():
            centre = scaled_log(name, prior.median)
            penalties.append([QUANTITIES.index(name), centre, centre, 1 / log_sd(prior)])
        problem = Problem(
            catch=outline.history.catch / catch_scale,
            year=np.concatenate(seen),
            timing=np.concatenate([outline.timings[index.name][seen[j]] for j, index in enumerate(series)]),
            weight=np.sqrt(weights / weights.mean()),
            edges=np.cumsum([0, *map(len, seen)]),
            fixed_q=np.array(known_q) * catch_scale / index_scales,
            log_residuals=self.log_residuals,
            sigma_each=self.sigma_each,
            lower=lower,
            upper=upper,
            max_f=self.max_f,
        )
        return ScaledProblem(
            problem=problem,
            gauss=GAUSS if outline.dynamics == "continuous" else None,
            values=np.log(values) if self.log_residuals else values,
            penalties=np.array(penalties, dtype=float).reshape(-1, STIFFNESS + 1),
            walls=len(ranges),
            catch_scale=catch_scale,
            index_scales=index_scales,
        )
