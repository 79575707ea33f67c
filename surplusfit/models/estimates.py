"""What a model hands to the rest of the package: plain numbers, and what follows from them directly."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np

from .._results import Stored
from .._values import Array, FrozenMap, Values, medians
from ..curves import b_msy_over_k
from ..messages import message
from ..reference_points import ReferencePoints
from .checks import Check, Optimum
from .residuals import Residuals

STATES = ("b_over_b_msy", "f_over_f_msy")
SERIES = ("biomass", "f", *STATES)  # those of a trajectory
POINTS = tuple(point.name for point in fields(ReferencePoints))

# Parameters and reference points by name: a number each for a fit, and an array each for its replicates.
Quantities: TypeAlias = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Path:
    """Biomass and F by year, in the last axis; replicates add a first axis."""

    biomass: Array  # at the start of each year, and after the last
    fished_biomass: Array  # the biomass on which each year's F is defined
    f: Array
    productivity: Array | None = None  # where it changes: each year's r, MSY and Fmsy over those that are reported
    final_f: Array | None = None  # where the status takes the F of the last moment, and not the last year's mean

    @property
    def last_f(self) -> Array:
        """The F of the status."""
        return self.f[..., -1] if self.final_f is None else self.final_f


def latest_productivity(path: Path) -> Values:
    """Give the last year's productivity over that of the reported reference points."""
    return 1.0 if path.productivity is None else path.productivity[..., -1]


def status_values(values: Mapping[str, Any], path: Path) -> Quantities:
    """Give the numbers of :class:`Status`, for one fit or for its replicates."""
    biomass, f = path.biomass[..., -1], path.last_f
    return {
        "biomass": biomass,
        "depletion": biomass / values["K"],
        "f": f,
        "b_over_b_msy": biomass / values["b_msy"],
        "f_over_f_msy": f / (values["f_msy"] * latest_productivity(path)),
    }


def through_time(values: Mapping[str, Any], path: Path) -> dict[str, Array]:
    """Give the yearly series of a fit or its replicates. Those of biomass include the year after the last catch."""
    b_msy, f_msy = (np.asarray(values[name])[..., None] for name in ("b_msy", "f_msy"))
    if path.productivity is not None:
        f_msy = f_msy * path.productivity
    return {"biomass": path.biomass, "f": path.f, "b_over_b_msy": path.biomass / b_msy, "f_over_f_msy": path.f / f_msy}


@dataclass(frozen=True, eq=False)
class Draws:
    """Replicates of a fit, less the failed ones."""

    values: Mapping[str, Array]  # by the names of parameters and reference points
    path: Path | None = None
    failed: int = 0
    at_bound: Array | None = None  # for each replicate, whether it ended on a bound or the feasibility edge
    method: str = "residual bootstrap"
    # Where a model knows the standard error of a quantity's log exactly, its interval needs no draws.
    log_errors: Mapping[str, Any] = field(default_factory=dict)
    # Those at a bound beyond which MSY and F/Fmsy could run off. None stands for all that are at a bound.
    at_open_bound: Array | None = None
    # The yearly standard deviation of ln B, where it is not the parameter sigma_biomass.
    process_sd: float = 0.0
    # Where the noise is median-unbiased and has the parameter autocorrelation: each draw's shock in the last year.
    last_shock: Array | None = None
    growth_limit: float = 0.0  # the B/K below which growth falls in proportion
    chains: int = 1  # into which the draws of a posterior divide, in order

    def __len__(self) -> int:
        return len(self.values["msy"])


def drawn_quantities(draws: Draws) -> Quantities:
    """Give each replicate's parameters and reference points, and its status where there is one."""
    status = status_values(draws.values, draws.path) if draws.path else {}
    return {**draws.values, **status}


def thinned(draws: Draws, count: int) -> Draws:
    """Take at most so many of a posterior's draws, evenly spaced."""
    if count >= len(draws) or draws.path is None or draws.last_shock is None:
        return draws
    picks = np.arange(count) * len(draws) // count
    biomass = draws.path.biomass[picks]
    return replace(
        draws,
        values={name: drawn[picks] for name, drawn in draws.values.items()},
        path=Path(biomass, biomass[:, :-1], draws.path.f[picks]),
        last_shock=draws.last_shock[picks],
        chains=1,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Estimates(Stored):
    """What a :class:`Fit` wraps."""

    # Parameters and reference points by name. One that is given as NaN is unknown, and is left out.
    values: Mapping[str, float]
    # Standard errors relative to the estimate, which are those of its log. Absent for what is fixed.
    log_errors: Mapping[str, float]
    checks: Sequence[Check]
    # None where they are a computation of their own, which the model makes on demand.
    residuals: Sequence[Residuals] | None
    path: Path | None = None
    # Further columns of the trajectory, by name.
    columns: Mapping[str, Array] = field(default_factory=FrozenMap)
    level: float | None = None  # of the limits among those columns
    optima: Sequence[Optimum] = ()
    # Whatever else the model needs to go on from this fit, as data that can be saved.
    solution: Any = None
    # Where there is one, every estimate is its median, and so a ratio's is not quite the ratio of two others.
    posterior: Draws | None = None
    evidence: str | None = None  # what the data added to the priors: good, weak or none

    def __post_init__(self) -> None:
        known = {name: float(value) for name, value in self.values.items() if math.isfinite(value)}
        object.__setattr__(self, "values", FrozenMap(known))

    @cached_property
    def status(self) -> dict[str, float]:
        """The numbers of :class:`Status`; none without a path."""
        if self.posterior and self.posterior.path:
            drawn = status_values(self.posterior.values, self.posterior.path)
            return {name: float(medians(values)) for name, values in drawn.items()}
        if self.path is None:
            return {}
        return {name: float(value) for name, value in status_values(self.values, self.path).items()}

    @cached_property
    def series(self) -> dict[str, Array]:
        """The yearly series of biomass, F and status; none without a path."""
        if self.path is None:
            return {}
        series = through_time(self.values, self.path)
        if self.posterior and self.posterior.path:
            drawn = through_time(self.posterior.values, self.posterior.path)
            series |= {name: medians(drawn[name]) for name in STATES}
        return series

    @property
    def curve(self) -> tuple[float, float, float]:
        """r, K and m of one production curve that peaks at the estimates of MSY and Fmsy."""
        values = self.values
        if self.posterior is None:
            return values["r"], values["K"], values["m"]
        m, f_msy = values["m"], values["f_msy"]
        return m * f_msy, values["msy"] / f_msy / float(b_msy_over_k(m)), m

    @property
    def params(self) -> dict[str, float]:
        return {name: value for name, value in self.values.items() if name not in POINTS}

    @property
    def standard_errors(self) -> dict[str, float]:
        return {name: abs(value) * self.log_errors.get(name, math.nan) for name, value in self.params.items()}

    @property
    def failed(self) -> set[str]:
        """The names of the checks that failed."""
        return {check.name for check in self.checks if not check.passed}

    @property
    def faults(self) -> list[Check]:
        """The severe checks that failed."""
        return [check for check in self.checks if check.severity == "severe" and not check.passed]

    @property
    def warning(self) -> tuple[str, ...]:
        """The note that anything made from an unreliable fit carries."""
        return tuple(message("fit_checks.unreliable", reason=fault.advice) for fault in self.faults[:1])


@dataclass(frozen=True)
class Resampling:
    """The options of :func:`bootstrap`, checked."""

    count: int
    block: int
    inflate: bool
    random: np.random.Generator
    # Whether a model that has a posterior gives all its draws, in place of ``count`` of them.
    whole_posterior: bool = False


class Pressure(NamedTuple):
    """What a fit with no biomass relates yield to."""

    by_year: Array
    at_msy: float
    name: str
    unit: str


class Measurement(NamedTuple):
    """One that has not been made. Both arrays have a row for each draw, and a column for each number measured."""

    name: str
    words: str  # a phrase, such as "one survey of biomass"
    expected: Array
    errors: Array  # standard deviations, of normal errors


class Profiler(Protocol):
    """The best fit with one quantity held, for a model that can find it."""

    estimate: float
    spare_observations: float
    observations: int

    def at(self, value: float) -> tuple[float, float]:
        """Give the value reached and twice the loss in log likelihood, or NaN where a bound stops the fit."""


class Forecast(Protocol):
    """A model's own forecast of the advice year, in which F is the last one times a multiplier."""

    b_over_b_msy: float  # at its start
    to_f_msy: float  # the multiplier that gives Fmsy
    f: float  # at its start, with the season averaged out
    last_catch: float  # as fitted
    words: str

    def errors_at_start(self) -> tuple[float, float]:
        """Give the standard errors of the logs of B/Bmsy and of F/Fmsy at its start."""

    def catch(self, multiplier: float, share: float = 0.5) -> float:
        """Give this quantile of the catch."""

    def multiplier_for(self, catch: float) -> float:
        """Give the multiplier that yields this catch, or NaN where none does."""

    def outcome(self, multiplier: float) -> Mapping[str, float]:
        """Give the catch and the status that it leaves, with the standard errors of their logs."""


def aicc(negative_log_likelihood: float, observations: int, parameters: int) -> float | None:
    """Give Akaike's criterion with its correction for small samples, or None where the sample is too small."""
    spare = observations - parameters - 1
    return 2 * negative_log_likelihood + 2 * parameters * observations / spare if spare > 0 else None
