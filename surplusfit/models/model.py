"""What every model shares: its options, and the members that the author of a model supplies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from .._results import JsonData, Stored, plain, public_fields
from .._values import Array, Keywords, choice, positive_number
from ..conventions import CONVENTIONS, DEFAULT_CONVENTION, THRESHOLDS, ByConvention
from ..curves import fixed_shape
from ..data.history import History
from ..data.index import Index, has_every_error, timings_of
from ..data.spans import known_span, left_out, whole_span
from ..errors import DataError, FitError
from ..messages import message
from .creep import checked_creep, corrected
from .estimates import Draws, Estimates, Forecast, Pressure, Profiler, Resampling
from .estimates import Path as Path  # released pickles look for it here
from .outline import Citation, Outline, Traits, parameter_name
from .priors import GROWTH, Prior, PriorChange
from .residuals import Residuals

SHAPE_BOUNDS = (0.2, 6.0)
_DEFAULT_BELOW = ByConvention(CONVENTIONS[DEFAULT_CONVENTION].overfished_below)
_DEFAULT_ABOVE = ByConvention(CONVENTIONS[DEFAULT_CONVENTION].overfishing_above)


@dataclass(frozen=True, eq=False)
class Model(Stored):
    """Data and options, checked. A new model supplies ``method``, ``traits``, :meth:`fit` and :meth:`draw_replicates`.

    ``curve`` is ``"schaefer"``, ``"fox"`` or ``"pella-tomlinson"``, whose m is estimated unless ``shape`` gives it.
    A stock is overfished below ``overfished_below`` times Bmsy, and overfishing is an F above
    ``overfishing_above`` times Fmsy. ``convention`` (``"us"``, ``"kobe"`` or ``"ices"``) sets both, with their words.
    ``catchability_creep`` is a yearly rise in q, such as 0.02, for the effort and the catch rates, or by name.
    """

    history: History = field(repr=False)
    _: KW_ONLY
    curve: str = "schaefer"
    shape: float | None = None
    overfished_below: float = _DEFAULT_BELOW
    overfishing_above: float = _DEFAULT_ABOVE
    convention: str = DEFAULT_CONVENTION
    catchability_creep: float | Mapping[str, float] | None = None

    method: ClassVar[str]
    traits: ClassVar[Traits]

    def __post_init__(self) -> None:
        if not isinstance(self.history, History):
            raise DataError("A model needs a History. Make one with read_history or History.from_frame.")
        fixed_shape(self.curve, self.shape)
        self._set(catchability_creep=checked_creep(self.catchability_creep, self.history))
        convention = CONVENTIONS[choice("convention", self.convention, CONVENTIONS)]
        for name in THRESHOLDS:
            if getattr(self, name) is None or isinstance(getattr(self, name), ByConvention):
                self._set(**{name: ByConvention(getattr(convention, name))})
            positive_number(name, getattr(self, name))

    def fit(self) -> Any:
        """Estimate the parameters, and return a :class:`Fit`. No starting values are needed."""
        raise NotImplementedError

    # What a model can do with its own estimates.

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        raise NotImplementedError

    def find_residuals(self, estimates: Estimates) -> Sequence[Residuals]:
        return estimates.residuals or ()

    def profiler(self, estimates: Estimates, quantity: str) -> Profiler:
        raise FitError(
            f"A likelihood profile is offered for observation-error fits only, not for a {self.traits.title} fit. "
            "Use bootstrap for its intervals."
        )

    def fishing_pressure(self, estimates: Estimates) -> Pressure:
        raise NotImplementedError

    def trajectory_limits(self, estimates: Estimates, level: float) -> Mapping[str, Array]:
        """For a model whose trajectory has limits: its further columns at another level."""
        raise NotImplementedError

    def with_history(self, history: History) -> Self:
        return replace(self, history=history)

    def refit(self, history: History) -> Any:
        """The fit to a part of the data, of which only the estimates will be read."""
        return self.with_history(history).fit()

    def fit_with_prior(self, priors: Mapping[str, Prior], change: PriorChange) -> Any:
        """The fit with one of its active ``priors`` changed, of which only the estimates will be read."""
        own = public_fields(self)
        options: dict[str, Any] = {"priors": {**own["priors"], change.name: change.of(priors[change.name])}}
        if change.name in GROWTH and own.get("resilience"):
            options["resilience"] = None
        return replace(self, **options).fit()

    def forecast(self, estimates: Estimates, waiting: int, interim_catch: float | None) -> Forecast | None:
        """For a model that has a way of its own from an F to a catch, in the year after so many others."""
        return None

    # The parts of its outline.

    def usable_span(self) -> History:
        return whole_span(self.history) if self.traits.estimates_catches else known_span(self.history)

    @cached_property
    def _corrected(self) -> tuple[History, str]:
        return corrected(self.usable_span(), self.catchability_creep)

    @property
    def data(self) -> History:
        """The history as this model takes it."""
        return self._corrected[0]

    @property
    def fixed_shape(self) -> float | None:
        return fixed_shape(self.curve, self.shape)

    @property
    def kind_of_dynamics(self) -> str:
        return "annual"

    @property
    def series(self) -> tuple[Index, ...]:
        return self.series_in(self.data)

    def series_in(self, history: History) -> tuple[Index, ...]:
        return history.abundance

    def timings_for(self, index: Index) -> Array:
        return timings_of(index, 0.0)

    @property
    def variant(self) -> str:
        return ""

    @property
    def description(self) -> str:
        return message("models.description", title=self.traits.title)

    @property
    def citations(self) -> tuple[Citation, ...]:
        return ()

    @property
    def anchored_to_last_year(self) -> bool:
        return False

    @cached_property
    def outline(self) -> Outline:
        curve = self.curve.title() + ("" if self.shape is None else f" (m = {self.shape:.3g})")
        return Outline(
            history=self.data,
            title=self.traits.title,
            label=", ".join(filter(None, (self.traits.title, curve, self.variant))),
            variant=self.variant,
            description=self.description,
            citations=self.citations,
            shape=self.fixed_shape,
            dynamics=self.kind_of_dynamics,
            series=self.series,
            timings={index.name: self.timings_for(index) for index in self.series},
            anchored_to_last_year=self.anchored_to_last_year,
            left_out=() if self.traits.takes_intervals else left_out(self.history, self.data),
            stops_early=bool(self.data.years[-1] < self.history.years[~np.isnan(self.history.catch)][-1]),
            creep=self._corrected[1],
        )

    # Help with checking options.

    def _set(self, **checked: object) -> None:
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _need_abundance(self) -> None:
        if self.history.abundance and not self.data.abundance:
            raise DataError(
                f"The {self.traits.title} model needs effort or an index in years whose catch is known. "
                "Use --method bayesian or state-space."
            )
        if not self.history.abundance:
            raise DataError(
                f"{self.history.name} has no effort, index or biomass, which the {self.traits.title} model needs. "
                "With catches alone, use dcac or assess."
            )

    def _need_standard_errors(self) -> None:
        for index in self.series:
            if not has_every_error(index):
                raise DataError(
                    f"Weights from standard errors need one for every value of {index.name}. "
                    f"Fill in the column se_{index.name}, or choose other weights."
                )

    def _name_of(self, parameter: str, index: Index) -> str:
        return parameter_name(parameter, index.name, len(self.series))

    def _renamed(self, entries: Mapping[str, Any] | None, history: History) -> Keywords:
        """Options keyed by parameter, for a part of the data that may have lost some indices."""
        left = [index.name for index in self.series_in(history)]
        new_names: dict[str, str | None] = {}
        for parameter in ("q", "sigma"):
            for index in self.series:
                name = parameter_name(parameter, index.name, len(left))
                new_names[self._name_of(parameter, index)] = name if index.name in left else None
        return {new: value for key, value in (entries or {}).items() if (new := new_names.get(key, key))}


def settings_of(model: Model) -> JsonData:
    options = {name: value for name, value in public_fields(model).items() if name != "history"}
    return dict(plain({"method": model.method, **options, **(model.traits.built_in or {})}))
