"""What every model shares: its options, and the members that the author of a model supplies."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

import numpy as np

from .._results import JsonData, Stored, plain, public_fields
from .._values import Array, choice, keyword, positive_number
from ..conventions import CONVENTIONS, DEFAULT_CONVENTION, THRESHOLDS, ByConvention
from ..curves import fixed_shape
from ..data.history import History
from ..data.index import Index, has_every_error, timings_of
from ..data.spans import known_span, left_out, whole_span
from ..errors import DataError, FitError
from ..messages import message
from ..messages.phrases import phrases
from .creep import checked_creep, corrected
from .estimates import Draws, Estimates, Forecast, Measurement, Pressure, Profiler, Resampling
from .estimates import Path as Path  # released pickles look for it here
from .outline import Caution, Citation, Outline, Traits, parameter_name
from .priors import GROWTH, Prior, PriorChange
from .remedies import remedies_used
from .residuals import Residuals

_V = TypeVar("_V")
# A Fit holds its model, so this file cannot import it. Each model declares that its own ``fit`` returns one.
_Fit: TypeAlias = Any

SHAPE_BOUNDS = (0.2, 6.0)  # of an estimated m; our choice, which lets Bmsy lie from 0.13 K to 0.70 K
_KEYWORDS = {"curve", "convention", "residuals", "dynamics", "weights", "estimator", "response", "preset", "group"}
_KEYWORDS |= {"productivity", "effort_as", "reference_points"}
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

    method: ClassVar[str]  # the name by which the command line, ``assess`` and saved files know the model
    traits: ClassVar[Traits]

    def __post_init__(self) -> None:
        self.take_input()
        fixed_shape(self.curve, self.shape)
        self.store_checked(catchability_creep=checked_creep(self.catchability_creep, self.history))
        convention = CONVENTIONS[choice("convention", self.convention, CONVENTIONS)]
        for name in THRESHOLDS:
            given = getattr(self, name)
            if given is None or isinstance(given, ByConvention):
                self.store_checked(**{name: ByConvention(getattr(convention, name))})
            positive_number(name, getattr(self, name))

    def take_input(self) -> None:
        """Read the data if they came as a path or a frame, and spell each keyword in the usual way.

        A model that looks at its options before it calls this class's ``__post_init__`` calls this first.
        """
        if not isinstance(self.history, History):
            from ..io.sources import as_history

            self.store_checked(history=as_history(self.history))
        self.store_checked(**{name: keyword(value) for name, value in vars(self).items() if name in _KEYWORDS})

    def fit(self) -> _Fit:
        """Estimate the parameters, and return a :class:`Fit`. No starting values are needed."""
        raise NotImplementedError

    def fit_for_advice(self) -> _Fit:
        """Fit for one year's advice, as a closed loop does thousands of times. A model may leave out all else."""
        return self.fit()

    # What a model can do with its own estimates.

    def draw_replicates(self, estimates: Estimates, resampling: Resampling) -> Draws:
        """Draw replicates of the estimates, from which intervals, probabilities and projections are made."""
        raise NotImplementedError

    def find_residuals(self, estimates: Estimates) -> Sequence[Residuals]:
        """Give the residuals of each fitted series. A model that leaves them out of its estimates finds them here."""
        return estimates.residuals or ()

    def profiler(self, estimates: Estimates, quantity: str) -> Profiler:
        """Give the means to refit with one quantity held, for a model that has a likelihood profile."""
        raise FitError(
            f"A likelihood profile is offered for observation-error fits only, not for a {self.traits.title} fit. "
            "Use bootstrap for its intervals."
        )

    def fishing_pressure(self, estimates: Estimates) -> Pressure:
        """Give the effort or F to which yield is related, for a model whose estimates have no biomass."""
        raise NotImplementedError

    def trajectory_limits(self, estimates: Estimates, level: float) -> Mapping[str, Array]:
        """Give the further columns of the trajectory at another level, for a model whose trajectory has limits."""
        raise NotImplementedError

    def statsmodels_result(self) -> Any:
        """Give the model as a fitted regression of statsmodels, or None if it is no linear regression."""
        return None

    def with_history(self, history: History) -> Self:
        """Give the same model on other data. A model with options for each index drops those of a lost index."""
        return replace(self, history=history)

    def refit(self, history: History) -> _Fit:
        """Fit a part of the data. Only the estimates will be read, so a model may leave out the rest."""
        return self.with_history(history).fit()

    def fit_with_prior(self, priors: Mapping[str, Prior], change: PriorChange) -> _Fit:
        """Fit with one of the active ``priors`` changed. Only the estimates will be read."""
        given = public_fields(self)
        changed = change.of(priors[change.name])
        options: dict[str, Any] = {"priors": {**given["priors"], change.name: changed}}
        if change.name in GROWTH and given.get("resilience"):
            options["resilience"] = None
        return replace(self, **options).fit()

    def forecast(self, estimates: Estimates, waiting: int, interim_catch: float | None) -> Forecast | None:
        """Forecast the advice year, after ``waiting`` interim years, or give None to leave that to the replicates."""
        return None

    # For a model that weighs several kinds of evidence.

    @property
    def pieces(self) -> tuple[str, ...]:
        """The names of the pieces of evidence that the model takes beside the catches, if it can tell them apart."""
        return ()

    def draws_given(self, pieces: Collection[str]) -> Draws:
        """Give a short run of the posterior with only the catches and these pieces."""
        raise NotImplementedError

    def measurements(self, draws: Draws, later_biomass: Array, random: np.random.Generator) -> list[Measurement]:
        """Give the further measurements that it could take. ``later_biomass`` is by draw and year after the data."""
        raise NotImplementedError

    def independent_of(self, inputs: Collection[str]) -> Self:
        """Give this model, or if it uses any of these pieces, the same on the catches and the indices alone."""
        return self

    # The parts of its outline.

    def usable_span(self) -> History:
        """Give the years of the history that the model can fit."""
        return whole_span(self.history) if self.traits.estimates_catches else known_span(self.history)

    @cached_property
    def _corrected(self) -> tuple[History, str]:
        return corrected(self.usable_span(), self.catchability_creep)

    @property
    def data(self) -> History:
        """The history as this model fits it: its usable span, corrected for catchability creep."""
        return self._corrected[0]

    @property
    def fixed_shape(self) -> float | None:
        """The shape m that the options fix, or None where it is estimated."""
        return fixed_shape(self.curve, self.shape)

    @property
    def kind_of_dynamics(self) -> str:
        """How projections step the stock forward: ``"annual"`` or ``"continuous"``."""
        return "annual"

    @property
    def series(self) -> tuple[Index, ...]:
        """The abundance series that the model fits."""
        return self.series_in(self.data)

    def series_in(self, history: History) -> tuple[Index, ...]:
        """Give the abundance series that the model would fit in this history."""
        return history.abundance

    def timings_for(self, index: Index) -> Array:
        """Give the time within each year at which an index is assumed to measure the stock."""
        return timings_of(index, 0.0)

    @property
    def variant(self) -> str:
        """The end of the fit's label, which sets it apart from other fits of its method and curve."""
        return ""

    @property
    def description(self) -> str:
        """Whole sentences that describe the model, for the methods paragraph of a report."""
        return message("models.description", title=self.traits.title)

    @property
    def citations(self) -> tuple[Citation, ...]:
        """The authors and year of each paper that the description cites."""
        return ()

    @property
    def caution(self) -> Caution:
        """How advice from this model allows for uncertainty."""
        return Caution.NONE

    @property
    def priors_note(self) -> str:
        """A sentence for the reader, if the model's default priors are not today's."""
        return ""

    @property
    def anchored_to_last_year(self) -> bool:
        """Whether an option describes the stock in the last year, and so cannot hold for a shorter history."""
        return False

    @cached_property
    def outline(self) -> Outline:
        """What this model fits and how, gathered from the members above for the rest of the package."""
        curve = self.curve.title()
        if self.shape is not None:
            curve = message("names.curve_with_shape", curve=curve, shape=self.shape)
        years_with_catch = self.history.years[~np.isnan(self.history.catch)]
        _, creep_note = self._corrected
        return Outline(
            history=self.data,
            title=self.traits.title,
            label=phrases(self.traits.title, curve, self.variant),
            variant=self.variant,
            description=self.description,
            citations=self.citations,
            shape=self.fixed_shape,
            dynamics=self.kind_of_dynamics,
            series=self.series,
            timings={index.name: self.timings_for(index) for index in self.series},
            anchored_to_last_year=self.anchored_to_last_year,
            left_out=() if self.traits.takes_intervals else left_out(self.history, self.data),
            stops_early=bool(self.data.years[-1] < years_with_catch[-1]),
            creep=creep_note,
            caution=self.caution,
            remedies_used=remedies_used(
                public_fields(self), has_fixed_shape=self.fixed_shape is not None, indices=len(self.series)
            ),
            priors_note=self.priors_note,
        )

    # Help with checking options.

    def store_checked(self, **checked: object) -> None:
        """Replace options by their checked forms. A model is frozen, so this is for ``__post_init__`` alone."""
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def need_abundance(self) -> None:
        """Refuse a history with no effort, index or biomass in the years that the model can fit."""
        if self.history.abundance and not self.data.abundance:
            raise DataError(message("fit_checks.index_without_catch", method=self.traits.title))
        if not self.history.abundance:
            raise DataError(message("fit_checks.no_abundance", name=self.history.name, method=self.traits.title))

    def need_standard_errors(self) -> None:
        """Refuse a history in which a fitted index lacks a standard error for any value."""
        for index in self.series:
            if not has_every_error(index):
                raise DataError(
                    f"Weights from standard errors need one for every value of {index.name}. "
                    f"Fill in the column se_{index.name}, or choose other weights."
                )

    def name_of(self, parameter: str, index: Index) -> str:
        """Give the name of a parameter of one index, such as ``q`` or ``q_survey``."""
        return parameter_name(parameter, index.name, len(self.series))

    def renamed_for(self, entries: Mapping[str, _V] | None, history: History) -> dict[str, _V]:
        """Rename the parameters in an option, for a part of the data that may have lost some indices."""
        remaining = [index.name for index in self.series_in(history)]
        new_names, lost = {}, set()
        for parameter in ("q", "sigma"):
            for index in self.series:
                old_name = self.name_of(parameter, index)
                if index.name in remaining:
                    new_names[old_name] = parameter_name(parameter, index.name, len(remaining))
                else:
                    lost.add(old_name)
        return {new_names.get(name, name): value for name, value in (entries or {}).items() if name not in lost}


def settings_of(model: Model) -> JsonData:
    """Give the method and every option of a model as plain data."""
    options = {name: value for name, value in public_fields(model).items() if name != "history"}
    return dict(plain({"method": model.method, **options, **(model.traits.built_in or {})}))
