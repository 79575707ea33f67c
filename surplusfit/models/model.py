"""What every model shares, and what the analyses ask of a model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from .._results import plain, public_fields
from .._values import Array, positive_number
from ..curves import fixed_shape
from ..errors import DataError, FitError
from ..history import History, Index

if TYPE_CHECKING:
    from .fit import Fit

SHAPE_BOUNDS = (0.2, 6.0)


def parameter_name(parameter: str, index: str, indices: int) -> str:
    """``q`` with one index, ``q_<name>`` with several."""
    if parameter == "sigma" and index in ("biomass", "f", "catch"):
        index = f"index_{index}"  # those names belong to the state-space model's own sigmas
    return parameter if indices == 1 else f"{parameter}_{index}"


@dataclass(frozen=True, eq=False)
class Path:
    """Biomass and F by year, in the last axis; replicates add a first axis."""

    biomass: Array  # at the start of each year, and after the last
    fished_biomass: Array  # the biomass on which each year's F is defined
    f: Array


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


@dataclass(frozen=True)
class Resampling:
    count: int
    block: int
    inflate: bool
    random: np.random.Generator


@dataclass(frozen=True, eq=False)
class Model:
    """Data and options, checked. A new model supplies ``method``, :meth:`fit` and :meth:`_draws`.

    A stock is overfished below ``overfished_below`` times Bmsy, and overfishing is an F above
    ``overfishing_above`` times Fmsy.
    """

    history: History = field(repr=False)
    _: KW_ONLY
    curve: str = "schaefer"
    shape: float | None = None
    overfished_below: float = 0.5
    overfishing_above: float = 1.0

    method: ClassVar[str]
    _title: ClassVar[str]
    # Whether residuals can have a mean other than zero, which is then worth a test.
    _residuals_may_be_biased: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if not isinstance(self.history, History):
            raise DataError("A model needs a History. Make one with read_history or History.from_frame.")
        fixed_shape(self.curve, self.shape)
        positive_number("overfished_below", self.overfished_below)
        positive_number("overfishing_above", self.overfishing_above)

    def fit(self) -> Fit:
        """Estimate the parameters. No starting values are needed."""
        raise NotImplementedError

    def _draws(self, fit: Fit, resampling: Resampling) -> Draws:
        raise NotImplementedError

    def _profile(self, fit: Fit, quantity: str) -> Profiler:
        raise FitError(
            f"A likelihood profile is offered for observation-error fits only, not for a {self._title} fit. "
            "Use bootstrap for its intervals."
        )

    def _pressure(self, fit: Fit) -> tuple[Array, float, str]:
        """For a fit with no biomass: what it relates yield to by year, that measure at MSY, and its label."""
        raise NotImplementedError

    @property
    def _shape(self) -> float | None:
        return fixed_shape(self.curve, self.shape)

    @property
    def _dynamics(self) -> str:
        return "annual"

    @property
    def _series(self) -> tuple[Index, ...]:
        """The abundance series that this model fits."""
        return self.history._abundance

    def _timings(self, index: Index) -> Array:
        """When in each year this model takes the index to measure the stock."""
        return index._timings(0.0)

    @property
    def _variant(self) -> str:
        """What sets this model apart from others of its method and curve."""
        return ""

    @property
    def _label(self) -> str:
        curve = self.curve.title() + ("" if self.shape is None else f" (m = {self.shape:.3g})")
        return ", ".join(filter(None, (self._title, curve, self._variant)))

    def _on(self, history: History) -> Self:
        """The same options on a part of the data."""
        return replace(self, history=history)

    def _settings(self) -> dict[str, Any]:
        options = {name: value for name, value in public_fields(self).items() if name != "history"}
        return dict(plain({"method": self.method, **options}))

    def _set(self, **checked: object) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @staticmethod
    def _fixed_values(fixed: Mapping[str, float] | None, **options: float | None) -> dict[str, float]:
        """``fixed``, with the parameters that other options fix."""
        held = dict(fixed or {})
        for name, value in options.items():
            if value is not None and name in held:
                raise DataError(f"{name} is fixed twice: by fixed, and by the curve, shape or its own option.")
            if value is not None:
                held[name] = positive_number(name, value)
        return held

    def _need_abundance(self) -> None:
        if not self.history._abundance:
            raise DataError(
                f"{self.history.name} has no effort, index or biomass, which the {self._title} model needs. "
                "With catches alone, use dcac or assess."
            )

    def _need_standard_errors(self) -> None:
        for index in self._series:
            if index.standard_errors is None or np.isnan(index.standard_errors[index._seen]).any():
                raise DataError(
                    f"Weights from standard errors need one for every value of {index.name}. "
                    f"Fill in the column se_{index.name}, or choose other weights."
                )

    def _need_observations(self, count: int, parameters: int, what: str = "observations") -> None:
        if count <= parameters:
            raise DataError(
                f"Too few years: {self.history.name} gives {count} {what}, and the {self._title} model has "
                f"{parameters} parameters to estimate. Add years, or use the data-poor estimates."
            )

    def _name_of(self, parameter: str, index: Index) -> str:
        return parameter_name(parameter, index.name, len(self._series))

    def _parameters_by_index(self, *parameters: str) -> list[str]:
        return [self._name_of(parameter, index) for parameter in parameters for index in self._series]

    def _renamed(self, entries: Mapping[str, Any] | None, history: History) -> dict[str, Any]:
        """Options keyed by parameter, for a part of the data that may have lost some indices."""
        left = [index.name for index in history._abundance]
        names: dict[str, str | None] = {}
        for parameter in ("q", "sigma"):
            for index in self._series:
                name = parameter_name(parameter, index.name, len(left))
                names[self._name_of(parameter, index)] = name if index.name in left else None
        return {new: value for key, value in (entries or {}).items() if (new := names.get(key, key))}

    def _effort_catchability(self, values: Mapping[str, Any], f: Array) -> Any:
        """F per unit of effort, where effort has one meaning. ``f`` is by year, in its last axis."""
        history, (first, *others) = self.history, self._series
        rate = history._catch_rate
        if rate is None:
            return None if others or first.absolute else values["q"]
        if not others and np.allclose(first.values, rate.values, rtol=1e-3, atol=0, equal_nan=True):
            return values["q"]
        # The indices have their own units, so tie F to the effort column directly.
        seen = rate._seen
        return np.exp(np.mean(np.log(f[..., seen] * rate.values[seen] / history.catch[seen]), axis=-1))


class Profiler:
    """The best fit with one quantity held, for a model that can find it."""

    estimate: float
    spare_observations: float
    observations: int

    def at(self, value: float) -> tuple[float, float]:
        """The value reached and twice the loss in log likelihood. NaN where a bound, not the data, resists."""
        raise NotImplementedError
