"""The observation-error model: exact dynamics, and all error in the indices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._results import listed
from .._values import Array, FrozenMap, choice, positive_number
from ..errors import DataError
from ..history import MEAN, History, Index
from ._objective_kernel import QUANTITIES, Problem
from ._observation_fit import fit_observations
from ._observation_problem import WALL, ScaledProblem
from ._observation_uncertainty import ObservationProfiler, bootstrap_draws
from ._trajectory_kernel import GAUSS
from .dynamics import DYNAMICS, MAX_F
from .fit import Fit
from .model import SHAPE_BOUNDS, Draws, Model, Profiler, Resampling
from .priors import (
    Prior,
    PriorLike,
    by_parameter,
    checked_fixed,
    checked_priors,
    checked_range,
    refuse_if_held,
    with_resilience,
)

WEIGHTINGS = ("equal", "standard-errors", "estimated")


@dataclass(frozen=True, eq=False, kw_only=True)
class ObservationErrorModel(Model):
    """Least squares on ``index = q B``, with ``B[t+1] = B[t] + P(B[t]) - C[t]`` or ``dB/dt = P(B) - F B``.

    ``initial_depletion`` fixes B0/K, which is otherwise estimated. ``weights`` is ``"equal"``, a weight
    for each index by name or in order, ``"standard-errors"``, or ``"estimated"`` (a sigma for each index).
    ``fixed``, ``bounds`` and ``priors`` take ``r``, ``K``, ``m``, ``B0``, ``msy``, ``initial_depletion``
    and the final ``depletion``; ``fixed`` also takes each ``q``. A prior is a :class:`Prior` or a 95% range.
    ``resilience`` is a prior on r by class. ``max_f`` limits F under continuous dynamics (8 unless given).
    """

    initial_depletion: float | None = None
    residuals: str = "log"
    dynamics: str = "annual"
    weights: str | Mapping[str, float] | Sequence[float] | None = "equal"
    fixed: Mapping[str, float] | None = None
    bounds: Mapping[str, tuple[float, float]] | None = None
    priors: Mapping[str, PriorLike] | None = None
    resilience: str | None = None
    max_f: float | None = None

    method = "observation"
    _title = "observation-error"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._need_abundance()
        choice("residuals", self.residuals, ("log", "plain"))
        choice("dynamics", self.dynamics, DYNAMICS)
        if self.max_f is not None and positive_number("max_f", self.max_f) and self.dynamics == "annual":
            raise DataError("max_f applies to continuous dynamics only.")
        ranges = by_parameter("bounds", self.bounds, QUANTITIES)
        relative = [self._name_of("q", index) for index in self._series if not index.absolute]
        self._set(
            fixed=checked_fixed(self.fixed, [*QUANTITIES, *relative]),
            bounds=FrozenMap({name: checked_range(f"The bounds on {name}", ends) for name, ends in ranges.items()}),
            priors=checked_priors(self.priors, QUANTITIES),
            weights=self._checked_weights(),
        )
        held = self._held
        refuse_if_held(held, bounds=ranges, prior=self._priors)
        for name, parts in (("B0", ("K", "initial_depletion")), ("msy", ("r", "K", "m"))):
            if all(part in held for part in parts) and name in (*held, *ranges, *self._priors):
                raise DataError(f"{name} follows from {listed(parts)}, which are fixed. Leave it out.")

    def fit(self) -> Fit:
        """Search from many starts for the global optimum, then finish with lmfit."""
        return fit_observations(self, self._scaled())

    def _draws(self, fit: Fit, resampling: Resampling) -> Draws:
        return bootstrap_draws(self, fit._state, resampling)

    def _profile(self, fit: Fit, quantity: str) -> Profiler:
        if quantity in self._held:
            raise DataError(f"{quantity} is fixed in this fit, so it has no profile.")
        return ObservationProfiler(fit._state, choice("The profiled quantity", quantity, QUANTITIES))

    @cached_property
    def _held(self) -> dict[str, float]:
        return self._fixed_values(self.fixed, m=self._shape, initial_depletion=self.initial_depletion)

    @property
    def _priors(self) -> dict[str, Prior]:
        return with_resilience(self.priors, self.resilience)

    @property
    def _dynamics(self) -> str:
        return self.dynamics

    def _timings(self, index: Index) -> Array:
        return index._timings(MEAN if self.dynamics == "continuous" else 0.0)

    @property
    def _variant(self) -> str:
        held = self._held
        depletion = held.get("initial_depletion")
        start = "B0 = K" if depletion == 1 else f"B0 = {depletion:g} K" if depletion else "B0 estimated"
        return ("B0 fixed" if "B0" in held else start) + (", continuous" if self.dynamics == "continuous" else "")

    def _on(self, history: History) -> Self:
        weights = self.weights
        if isinstance(weights, Mapping):
            weights = {index.name: weights[index.name] for index in history._abundance}
        return replace(self, history=history, weights=weights, fixed=self._renamed(self.fixed, history))

    def _checked_weights(self) -> str | FrozenMap[float]:
        names, weights = [index.name for index in self._series], self.weights
        if weights is None or isinstance(weights, str):
            weights = choice("weights", weights or "equal", WEIGHTINGS)
            if weights == "standard-errors":
                self._need_standard_errors()
            return weights
        if not isinstance(weights, Mapping):
            if np.shape(weights) != (len(names),):
                raise DataError(f"weights must give one number for each of {listed(names)}.")
            weights = dict(zip(names, weights, strict=True))
        given = by_parameter("weights", weights, names)
        return FrozenMap({name: positive_number(f"The weight of {name}", given.get(name, 1.0)) for name in names})

    def _weights_of(self, index: Index) -> Array:
        seen = index._seen
        if self.weights == "standard-errors" and index.standard_errors is not None:
            level = 1.0 if self.residuals == "log" else index.values[seen] / index.values[seen].mean()
            return np.asarray((index.standard_errors[seen] * level) ** -2)
        return np.full(len(seen), self.weights[index.name] if isinstance(self.weights, Mapping) else 1.0)

    def _ranges(self) -> dict[str, tuple[float, float]]:
        """The range of each limited quantity; a fixed one has both ends at its value."""
        largest = float(self.history.catch.max())
        defaults = {"r": (0.001, 2.0), "K": (0.1 * largest, 1e4 * largest)}
        defaults |= {"initial_depletion": (0.01, 3.0), "m": SHAPE_BOUNDS}
        held = {name: (value, value) for name, value in self._held.items() if name in QUANTITIES}
        return {**defaults, **(self.bounds or {}), **held}

    def _scaled(self) -> ScaledProblem:
        series, held = self._series, self._held
        catch_scale = float(self.history.catch.max())
        index_scales = np.array([np.nanmean(index.values) for index in series])
        values = np.concatenate([i.values[i._seen] / scale for i, scale in zip(series, index_scales, strict=True)])
        weights = np.concatenate([self._weights_of(index) for index in series])
        known_q = [1.0 if index.absolute else held.get(self._name_of("q", index), np.nan) for index in series]

        def scaled_log(name: str, value: float) -> float:
            return float(np.log(value / ScaledProblem.unit(name, catch_scale)))

        ranges = {name: [scaled_log(name, end) for end in ends] for name, ends in self._ranges().items()}
        lower, upper = np.array([ranges.pop(name) for name in QUANTITIES[:4]]).T.copy()
        penalties = [[QUANTITIES.index(name), *ends, WALL] for name, ends in ranges.items()]
        for name, prior in self._priors.items():
            centre = scaled_log(name, prior.median)
            penalties.append([QUANTITIES.index(name), centre, centre, 1 / prior._log_sd])
        problem = Problem(
            catch=self.history.catch / catch_scale,
            year=np.concatenate([index._seen for index in series]),
            timing=np.concatenate([self._timings(index)[index._seen] for index in series]),
            weight=np.sqrt(weights / weights.mean()),
            edges=np.cumsum([0, *(len(index._seen) for index in series)]),
            fixed_q=np.array(known_q) * catch_scale / index_scales,
            log_residuals=self.residuals == "log",
            sigma_each=self.weights == "estimated",
            lower=lower,
            upper=upper,
            max_f=float(self.max_f or MAX_F),
        )
        return ScaledProblem(
            problem=problem,
            gauss=GAUSS if self.dynamics == "continuous" else None,
            values=np.log(values) if problem.log_residuals else values,
            penalties=np.array(penalties, dtype=float).reshape(-1, 4),
            walls=len(ranges),
            catch_scale=catch_scale,
            index_scales=index_scales,
        )
