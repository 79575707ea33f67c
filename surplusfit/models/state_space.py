"""The state-space model of Pedersen and Berg (2017), with process and observation error at once."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._results import listed
from .._values import Array, choice, generator, whole_number
from ..errors import DataError, FitError, SurplusfitError
from ..history import History, Index
from ._laplace import Objective, Point, log_r_over_msy, prior_table
from ._laplace_kernel import FIRST_Q, SIGMA_B, SIGMA_C, SIGMA_F, VAGUE_MEAN, VAGUE_SD, K, Observations, R
from ._state_space_fit import covariance_draws, state_space_fit
from .checks import severe
from .equilibrium import EquilibriumModel
from .fit import Fit
from .model import Draws, Model, Resampling
from .observation_error import ObservationErrorModel
from .priors import Prior, PriorLike, checked_fixed, checked_priors, refuse_if_held, with_resilience

_SHARED = ("r", "K", "m", "sigma_biomass", "sigma_f", "sigma_catch")
_DEFAULT_SD = 2.0
_HELD_SD = 1e-3  # a state cannot be fixed outright
_MOST_STARTS = 10
# Tried in turn where the objective has no minimum. A fit that needs them is shown, but is never reliable.
_STAND_INS = (
    {"r": (0.05, 1.5), "initial_depletion": (0.2, 1.2)},
    {"r": (0.1, 0.6), "initial_depletion": (0.5, 1.0), "sigma_biomass": (0.05, 0.1), "sigma_catch": (0.05, 0.1)},
)
_LARGEST_BAND = 20_000_000


def _further_starts() -> Iterator[tuple[float, float, float, float]]:
    """Schaefer's r, K over the largest catch, B/K and the process noise: a few likely stocks, then a spread."""
    yield from ((0.2, 20.0, 0.7, 0.2), (0.8, 4.0, 0.4, 0.2), (1.0, 300.0, 1.0, 0.3), (0.4, 10.0, 0.2, 0.1))
    low, high = np.log([[0.05, 2.0, 0.05, 0.03], [2.5, 3000.0, 1.2, 0.5]])
    yield from np.exp(generator(None).uniform(low, high, (4, 4)))


def _has_optimum(fit: Fit) -> bool:
    return not any(check.name in ("convergence", "finite_variances") for check in fit._faults)


def _log_prior(mean: float, sd: float) -> Prior:
    return Prior(median=math.exp(mean), cv=math.sqrt(math.expm1(sd**2)))


@dataclass(frozen=True, eq=False, kw_only=True)
class StateSpaceModel(Model):
    """``d ln B = (P(B)/B - F - sigma_B^2/2) dt + sigma_B dW``, a random walk in ln F, and noisy data.

    ``fixed`` and ``priors`` take ``r``, ``K``, ``m``, ``msy``, ``initial_depletion``, ``sigma_biomass``,
    ``sigma_f``, ``sigma_catch``, and each ``q`` and ``sigma``. ``priors`` also takes ``index_noise_ratio``
    (each sigma over that of biomass) and ``catch_noise_ratio`` (that of catch over that of F), to replace
    their vague defaults. ``weights="standard-errors"`` scales each sigma value by value.
    """

    steps_per_year: int = 16
    initial_depletion: float | None = None
    weights: str = "estimated"
    fixed: Mapping[str, float] | None = None
    priors: Mapping[str, PriorLike] | None = None
    resilience: str | None = None

    method = "state-space"
    _title = "state-space"
    _residuals_may_be_biased = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._need_abundance()
        steps = whole_number("steps_per_year", self.steps_per_year, 1)
        if 4 * steps**2 * len(self.history) > _LARGEST_BAND:
            raise DataError(f"{steps} steps a year over {len(self.history)} years need too much memory. Use fewer.")
        first = min(np.argmax(self.history.catch > 0), *(index._seen[0] for index in self._series))
        if first:
            self._set(history=self.history.between(first=int(self.history.years[first])))
        if choice("weights", self.weights, ("estimated", "standard-errors")) == "standard-errors":
            self._need_standard_errors()
        absolute = [self._name_of("q", index) for index in self._series if index.absolute]
        names = [name for name in (*self._names, "msy", "initial_depletion") if name not in absolute]
        self._set(
            fixed=checked_fixed(self.fixed, names),
            priors=checked_priors(self.priors, [*names, "index_noise_ratio", "catch_noise_ratio"]),
        )
        refuse_if_held(self._held, prior=with_resilience(self.priors, self.resilience))
        if "r" in self._held and "msy" in self._held:
            raise DataError("r and msy cannot both be fixed. Fix one of them, and K.")

    def fit(self) -> Fit:
        """Minimise the Laplace approximation from several starts, and keep the lowest sound optimum."""
        self._need_observations(sum(len(index._seen) for index in self._series), 2 + len(self._series), "index values")
        own = self._search(_MOST_STARTS)
        taken = {*self._held, *with_resilience(self.priors, self.resilience)}
        for stand_ins in () if _has_optimum(own) else _STAND_INS:
            if extra := {name: ends for name, ends in stand_ins.items() if name not in taken}:
                steadied = replace(self, priors={**(self.priors or {}), **extra})._search(4)
                if _has_optimum(steadied):
                    advice = (
                        "The model has no optimum under its own priors, so these numbers lean on stand-in priors for "
                        f"{listed(list(extra))}. Give priors of your own (--resilience, --prior)."
                    )
                    checks = [severe("own_optimum", False, advice), *steadied._own_checks]
                    return replace(steadied, model=self, _own_checks=checks)
        return own

    def _search(self, most_starts: int) -> Fit:
        objective, found = self._objective(), list[Point]()
        work = objective.workspace()
        for tried, (theta, states) in enumerate(itertools.islice(self._starts(), most_starts), 1):
            start = objective.at(objective.free_of(theta), states, work)
            if start.value < math.inf:
                found.append(objective.minimise(start, work, found))
            if sum(point.settled for point in found) >= (2 if tried < 6 else 1) and tried >= 3:
                break
        if not found:
            raise FitError("The state-space model found no biomass path that explains these data, from any start.")
        settled = sorted((point for point in found if point.settled), key=lambda point: point.value)
        finished = []
        for point in {id(point): point for point in settled or [min(found, key=lambda point: point.slope)]}.values():
            finished.append(objective.finish(point, work))
            if finished[-1][1] is not None and finished[-1][2]:
                return state_space_fit(self, objective, *finished[-1], settled, tried)
        return state_space_fit(self, objective, *finished[0], settled, tried)

    def _draws(self, fit: Fit, resampling: Resampling) -> Draws:
        if resampling.block != 1 or not resampling.inflate:
            raise DataError("block and inflate apply to resampled residuals; a state-space fit uses its covariance.")
        return covariance_draws(self, fit._state, resampling)

    @property
    def _dynamics(self) -> str:
        return "continuous"

    @property
    def _variant(self) -> str:
        depletion = self._held.get("initial_depletion")
        return f"B0 = {depletion:g} K" if depletion else ""

    def _on(self, history: History) -> Self:
        renamed = {name: self._renamed(getattr(self, name), history) for name in ("fixed", "priors")}
        return replace(self, history=history, fixed=renamed["fixed"], priors=renamed["priors"])

    @property
    def _names(self) -> list[str]:
        """Of the entries of theta."""
        return [*_SHARED, *self._parameters_by_index("q", "sigma")]

    @cached_property
    def _held(self) -> dict[str, float]:
        known = {self._name_of("q", index): 1.0 for index in self._series if index.absolute}
        return self._fixed_values(
            {**(self.fixed or {}), **known}, m=self._shape, initial_depletion=self.initial_depletion
        )

    @cached_property
    def _log_units(self) -> Array:
        """What the scaled theta lacks, with MSY last: catches are in units of the largest, indices of their means."""
        catch = math.log(self.history.catch.max())
        units = np.zeros(len(self._names) + 1)
        units[[K, -1]] = catch
        units[FIRST_Q : FIRST_Q + len(self._series)] = [math.log(np.nanmean(i.values)) - catch for i in self._series]
        return units

    @cached_property
    def _priors(self) -> dict[str, Prior]:
        """Every active prior, the defaults too."""
        names, held, vague = self._names, self._held, _log_prior(VAGUE_MEAN, VAGUE_SD)
        priors = {} if "m" in held else {"m": _log_prior(math.log(2), _DEFAULT_SD)}
        ratios = {
            "index_noise_ratio": ("sigma_biomass", *names[-len(self._series) :]),
            "catch_noise_ratio": _SHARED[4:],
        }
        priors |= {name: _log_prior(0, _DEFAULT_SD) for name, parts in ratios.items() if not held.keys() >= set(parts)}
        priors |= {} if "initial_depletion" in held else {"initial_depletion": vague}
        return {**priors, "initial_f": vague, **with_resilience(self.priors, self.resilience)}

    def _observations(self) -> Observations:
        steps, series, catch = self.steps_per_year, self._series, self.history.catch
        nodes, logs, scales = [], [], []
        for index in series:
            seen = index._seen
            timing = self._timings(index)[seen]
            nodes.append(seen * steps + np.ceil(np.where(timing < 0, 0.5, timing) * steps - 0.5 - 1e-9).astype(int))
            logs.append(np.log(index.values[seen] / np.nanmean(index.values)))
            given = index.standard_errors if self.weights == "standard-errors" else None
            scales.append(np.zeros(len(seen)) if given is None else np.log(given[seen] / np.median(given[seen])))
        column = np.arange(2 * (len(catch) * steps + 1))
        last_row = np.minimum(np.maximum((column // (2 * steps) + 1) * 2 * steps - 1, column + 2), column[-1])
        start = self._priors.get("initial_depletion")
        return Observations(
            steps=steps,
            log_catch=np.log(np.where(catch > 0, catch, np.nan) / catch.max()),
            node=np.concatenate(nodes),
            series=np.repeat(np.arange(len(series)), [len(part) for part in nodes]),
            log_index=np.concatenate(logs),
            log_scale=np.concatenate(scales),
            start_mean=math.log(start.median if start else self._held["initial_depletion"]),
            start_sd=start._log_sd if start else _HELD_SD,
            lengths=last_row - column + 1,
        )

    def _objective(self) -> Objective:
        names, units, size = [*self._names, "msy"], self._log_units, len(self._names)
        held = np.log([self._held.get(name, np.nan) for name in names]) - units
        by_msy = "r" not in self._held
        if by_msy:
            held[R] = held[-1]
        terms: dict[str, list[dict[int, float]]] = {name: [{at: 1.0}] for at, name in enumerate(names)}
        terms["index_noise_ratio"] = [{at: 1.0, SIGMA_B: -1.0} for at in range(size - len(self._series), size)]
        terms["catch_noise_ratio"] = [{SIGMA_C: 1.0, SIGMA_F: -1.0}]
        priors = [
            (term, math.log(prior.median) - sum(units[at] * sign for at, sign in term.items()), prior._log_sd)
            for name, prior in self._priors.items()
            for term in terms.get(name, ())
        ]
        return Objective(self._observations(), held[:-1], by_msy, **prior_table(size, priors))

    def _starts(self) -> Iterator[tuple[Array, Array]]:
        """Scaled values of theta and the states: the usual start, the observation-error fit, then others."""
        catch = self.history.catch / self.history.catch.max()
        m = self._shape or 2.0
        tallest = np.array([np.nanmax(index.values) / np.nanmean(index.values) for index in self._series])

        def start(r: float, k: float, q: Array, biomass: Array, f: Array, noise: float = 0.2) -> tuple[Array, Array]:
            theta = np.log([r, k, m, noise, 0.2, 0.2, *q, *[0.2] * len(q)])
            times = np.arange(len(catch) * self.steps_per_year + 1) / self.steps_per_year
            logs = [
                np.interp(times, np.arange(len(path)) + lag, np.log(path)) for path, lag in ((biomass, 0), (f, 0.5))
            ]
            return theta, np.column_stack(logs).ravel()

        r = self._equilibrium_msy() * math.exp(log_r_over_msy(math.log(4), math.log(m))[0])
        yield start(r, 4.0, tallest / 4, np.array([2.0]), np.array([0.2 * r]))
        taken = np.maximum(catch, 1e-3)
        try:
            scale = self.history.catch.max()
            exact = ObservationErrorModel(
                self.history,
                curve="pella-tomlinson",
                shape=m,
                initial_depletion=self._held.get("initial_depletion", 1.0),
                bounds={"r": (0.05, 1.2), "K": (scale, 100 * scale)},
            ).fit()
            values = exact._values
            biomass = np.maximum(exact._need_path("a start").biomass, 0.03 * values["K"]) / scale
            q = np.array([values[name] for name in self._parameters_by_index("q")]) / np.exp(
                self._log_units[FIRST_Q : FIRST_Q + len(tallest)]
            )
            yield start(values["r"], values["K"] / scale, q, biomass, taken / biomass[:-1], 0.1)
        except SurplusfitError:
            pass
        for r, k, level, noise in _further_starts():
            biomass = np.array([level * k])
            yield start(r * m / 2, k, 1 / np.repeat(biomass, len(tallest)), biomass, taken / biomass, noise)

    def _equilibrium_msy(self) -> float:
        """Scaled; the mean catch where the regression is poor."""
        catch = self.history.catch
        try:
            longest = max(self._series, key=lambda index: len(index._seen))
            line = EquilibriumModel(self.history, index=longest.name).fit()
            if line.details["r_squared"] >= 0.3 and "msy" in line._values:
                return float(line._values["msy"] / catch.max())
        except SurplusfitError:
            pass
        return float(catch.mean() / catch.max())


def compile_kernels() -> None:
    """Fill the cache with this model's own kernels, by one evaluation on made-up data."""
    ones = np.ones(3)
    model = StateSpaceModel(History(years=np.arange(3), catch=ones, indices=(Index("index", ones),)))
    objective, (theta, states) = model._objective(), next(model._starts())
    objective.at(objective.free_of(theta), states, objective.workspace())
